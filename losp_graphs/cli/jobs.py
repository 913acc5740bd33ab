"""From the flags of the `losp` command to its graph, and to the lines that each job prints."""

import json
import os
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from ..adapters import PreparedGraph, Source
from ..adapters.labels import label_order, spelt
from ..adapters.tables.column import Reading
from ..adapters.tables.table import checked_reading
from ..api.batch import check_n_jobs, losp_communities
from ..api.candidates import losp_candidates
from ..api.community import losp_expansion
from ..api.cover import losp_cover
from ..api.labels import losp_labels
from ..api.seed_checks import check_seeds
from ..api.warming import warm_up
from ..checks import plural, quoted_list
from ..features import with_features
from ..files import check_arguments, is_url, read_graph
from ..files.answers import read_answers, write_answers
from ..files.nodes import as_node, as_shown, respelt
from ..files.seeds import read_labelled_seeds, read_seed_sets, read_seeds, read_weighted_seeds
from ..files.tsv import shown, tsv_row
from ..lazy import LazyGraph
from ..query.options import DEFAULTS, checked_options, checked_sizes
from ..results.candidates import candidate_columns, trust_in
from ..results.expansion import Expansion, advice_on_seeds_alone, ranked_columns
from ..results.labels import label_columns
from ..runtime.writing import check_writable, whole_file
from ..sources import as_source
from .dialogue import ask
from .flags import FOR_ALL_FILES, INPUTS, ONE_QUERY, READ_OPTIONS, Arguments, given, say


def _in_order(nodes: set[Any]) -> list[Any]:
    listed = list(nodes)
    order = label_order(listed)
    return listed if order is None else [listed[at] for at in order]


def _table(rows: Iterable[Iterable[Any]]) -> list[str]:
    on_terminal = sys.stdout.isatty()
    return [tsv_row(row, on_terminal) for row in rows]


def _headed(columns: dict[str, list[Any]]) -> list[str]:
    rows = zip(*columns.values(), strict=True)
    return _table([columns, *(["" if cell is None else cell for cell in row] for row in rows)])


def _records(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _layer_weights(result: Any) -> dict[str, Any]:
    return {"layer_weights": result.layer_weights} if result.layer_weights else {}


def _seed_reading(args: Arguments) -> Reading:
    return checked_reading(**given(args, FOR_ALL_FILES))


def _seeds(graph: Source, args: Arguments) -> Arguments:
    """Return the arguments `seeds` and, if the file has them, `seed_weights`."""
    seeds = [as_node(graph, text) for text in args.get("seed", [])]
    how = graph, _seed_reading(args), args.get("seed_column")
    if "seed_weights" not in args:
        listed = read_seeds(args["seed_file"], *how) if "seed_file" in args else []
        return {"seeds": respelt(graph, seeds + listed)}
    weights = read_weighted_seeds(args["seed_file"], *how, args["seed_weights"])
    seeds = respelt(graph, [*weights, *seeds])
    return {"seeds": seeds, "seed_weights": dict(zip(seeds, weights.values(), strict=False))}


def _candidates(G: Any, args: Arguments, options: Arguments) -> list[str]:
    found = losp_candidates(G, count=args["candidates"], **options)
    if "quiet" not in args:
        print(trust_in(found), file=sys.stderr)
    if not args.keys() & {"table", "json"}:
        return list(map(shown, found.nodes))
    columns = candidate_columns(found)
    if "table" in args:
        return _headed(columns | {"seeds": [", ".join(map(spelt, x)) for x in columns["seeds"]]})
    record = {"candidates": _records(columns), "recovery": found.recovery}
    return [json.dumps(record | _layer_weights(found))]


def _labels(G: Any, graph: Source, args: Arguments, options: Arguments) -> list[str]:
    columns = args.get("seed_column"), args.get("label_column")
    seeds = read_labelled_seeds(args["labels"], graph, _seed_reading(args), *columns)
    labels = losp_labels(G, seeds, **options)
    if "json" in args:
        return [json.dumps({"nodes": _records(label_columns(labels))} | _layer_weights(labels))]
    return _headed(label_columns(labels)) if "table" in args else _table(labels.items())


def _check(G: Any, args: Arguments, options: Arguments) -> list[str]:
    check = check_seeds(G, **options)
    if "table" in args:
        return _headed(check._columns)
    record = {"p_value": check.p_value, "recovery": check.recovery}
    return [
        json.dumps(record | {"seeds": _records(check._columns)}) if "json" in args else str(check)
    ]


def _picture_format(path: str) -> str:
    from ..results.plotting import picture_format  # It needs an extra.

    return picture_format(path)


def check_outputs(args: Arguments) -> None:
    """Refuse a file that could not be written, before any work or question."""
    for flag in sorted(args.keys() & {"html", "plot", "save"}):
        check_writable(args[flag])
    if "ask" in args and "answers" in args:
        check_writable(args["answers"])
    if "plot" in args:
        _picture_format(args["plot"])


def _one_query(G: Any, args: Arguments, options: Arguments) -> list[str]:
    expand = partial(losp_expansion, G, **options)
    if "ask" in args:
        keep = partial(write_answers, args["answers"]) if "answers" in args else None
        expansion = ask(expand, options.get("answers", {}), keep)
    else:
        expansion = expand()
    advice = advice_on_seeds_alone(expansion)
    if advice:
        say("note", advice)
    lines = _community(expansion, args)
    try:
        if "plot" in args:
            with whole_file(args["plot"]) as file:
                expansion.plot().savefig(file, format=_picture_format(args["plot"]), dpi=150)
        if "html" in args:
            expansion.to_html(args["html"])
    except OSError:
        if "ask" in args:  # What the answers came to must not be lost.
            print(*lines, sep="\n")
        raise
    return lines


def _community(expansion: Expansion, args: Arguments) -> list[str]:
    members = _in_order(expansion.nodes)
    if "table" in args:
        return _headed(ranked_columns(expansion))
    if "json" not in args:
        return list(map(shown, members))
    record = {
        "seeds": _in_order(expansion.seeds),
        "nodes": members,
        "membership": [round(expansion.membership[node], 6) for node in members],
        "conductance": expansion.conductance,
        "confidence": None if expansion.confidence is None else round(expansion.confidence, 6),
        "levels": list(map(_in_order, expansion.levels)),
        "stray_seeds": _in_order(expansion.stray_seeds),
        "divided": expansion.divided,
    }
    return [json.dumps(record | _layer_weights(expansion))]


def _batch(G: Any, args: Arguments, options: Arguments) -> list[str]:
    columns = args.get("seed_column"), args.get("label_column")
    how = _seed_reading(args), columns, args.get("set_names"), "skip_missing" in args
    with as_source(G, "weight") as graph:
        given = read_seed_sets(args["seed_sets"], graph, *how)
    # A set without a node keeps its line, so that the lines of the two files still match.
    answers = iter(losp_communities(G, [*filter(None, given)], n_jobs=args.get("jobs"), **options))
    found = [next(answers) if seeds else set() for seeds in given]
    pairs = list(zip(given, found, strict=True))
    alone = sum(nodes <= {*seeds} for seeds, nodes in pairs if seeds)
    if alone and not args.keys() & {"size", "max_size"}:
        count = f"for {alone:,} of {len(found):,} seed sets"
        say("note", f"{count}, the answer is only the seeds; to get other nodes too, give --size")
    if "json" not in args:
        return _table(map(_in_order, found))
    return [json.dumps([{"seeds": _in_order({*s} & c), "nodes": _in_order(c)} for s, c in pairs])]


def _cover(graph: PreparedGraph, args: Arguments, options: Arguments) -> list[str]:
    cover = losp_cover(graph, n_jobs=args.get("jobs"), **options)
    found = [_in_order(as_shown(graph, nodes)) for nodes in cover]
    return [json.dumps([{"nodes": nodes} for nodes in found])] if "json" in args else _table(found)


def _among(graph: Source, args: Arguments) -> Any:
    """Return the kind that --among names, or else the nodes in the file that it names."""
    text = args["among"]
    kinds = {str(kind): kind for kind in getattr(graph, "kinds", ())}
    if text in kinds or (kinds and not os.path.exists(text)):
        return kinds.get(text, text)
    return respelt(graph, read_seeds(text, graph, _seed_reading(args), args.get("seed_column")))


def run_job(G: Any, args: Arguments, options: Arguments) -> list[str]:
    """Run what `args` ask for, with these `options` of the method."""
    with as_source(G, "weight") as graph:
        options["exclude"] = respelt(graph, [as_node(graph, x) for x in args.get("exclude", [])])
        if "among" in args:
            options["among"] = _among(graph, args)
        if args.keys() & ONE_QUERY:
            options |= _seeds(graph, args)
        if "answers" in args and ("ask" not in args or os.path.exists(args["answers"])):
            options["answers"] = read_answers(args["answers"], graph)
    if "layer_weight" in args:
        options["layer_weights"] = dict(args["layer_weight"])
    if "check" in args:
        return _check(G, args, options)
    if "candidates" in args:
        return _candidates(G, args, options)
    if "labels" in args:
        return _labels(G, graph, args, options)
    if "cover" in args:
        return _cover(graph.snapshot(), args, options)
    if "seed_sets" in args:
        return _batch(G, args, options)
    return _one_query(G, args, options) if args.keys() & ONE_QUERY else []


def wrong_value_in(args: Arguments) -> str | None:
    """Return the fault of a value that would be wrong whatever the file, if there is one."""
    if "edge_table" not in args and is_url(args.get("file", "")):
        return "FILE is a URL; for a database, name its table of edges with --edge-table"
    try:
        options = checked_options(given(args, DEFAULTS))
        checked_sizes(args.get("size"), args.get("max_size"), 1, options)
        check_n_jobs(args.get("jobs"))
        check_arguments(**given(args, READ_OPTIONS))
    except ValueError as error:
        return str(error)
    return None


def _summary(graph: PreparedGraph) -> str:
    title, *notes = graph.notes
    counts = {"node": len(graph), "edge": graph.number_of_edges()}
    sizes = [f"{count:,} {plural(what, count)}" for what, count in counts.items()]
    if graph.layers:
        notes.append(f"layers {quoted_list(list(map(str, graph.layers)), 8)}")
    if not any(note.startswith("weights") for note in notes):
        sizes.append("weighted" if graph.is_weighted else "unweighted")
    return f"{title}: {', '.join(sizes + notes)}"


def _read(args: Arguments) -> PreparedGraph:
    if "features" not in args:
        return read_graph(args["file"], **given(args, READ_OPTIONS))
    edges = read_graph(args["file"], **given(args, READ_OPTIONS)) if "file" in args else None
    reading = checked_reading(**given(args, Reading._fields))
    how = given(args, ["node_column", "text", "skip_missing"])
    graph = with_features(edges, Path(args["features"]), args.get("file"), reading, **how)
    if edges is None:
        graph.notes = ["features alone"]
    return graph


def run_command(args: Arguments) -> list[str]:
    """Do all that `args` ask for, and return the lines to print."""
    if "warm_up" in args:
        warm_up()
    if not args.keys() & INPUTS:
        return []
    options = given(args, [*DEFAULTS, "size", "max_size", "skip_missing"])
    check_outputs(args)
    if "edge_table" in args:
        columns = given(args, ["source", "target", "weight", "max_reads"])
        lazy = LazyGraph.from_sql(args["file"], args["edge_table"], **columns)
        if "quiet" not in args:
            print(shown(repr(lazy)), file=sys.stderr)
        return run_job(lazy, args, options)
    graph = _read(args)
    if "quiet" not in args:  # So that a wrong guess shows at once.
        print(shown(_summary(graph)), file=sys.stderr)
    if "save" in args:
        graph.save(args["save"])
    return run_job(graph, args, options)
