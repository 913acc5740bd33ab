"""The flags of the `losp` command, and what each runs."""

import argparse
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product
from typing import Any, Literal, NoReturn, get_args, get_origin, get_type_hints

from .. import __version__
from ..adapters import Snapshot, Source
from ..adapters.labels import label_order
from ..api.batch import check_n_jobs, losp_communities
from ..api.community import losp_expansion
from ..api.cover import losp_cover
from ..api.seed_checks import check_seeds
from ..api.warming import warm_up
from ..checks import quoted_list
from ..features import with_features
from ..files import check_arguments, is_url, read_snapshot
from ..files.recognition import FORMAT_NAMES
from ..files.seed_list import read_seeds
from ..files.seed_sets import as_node, as_shown, read_seed_sets, respelt
from ..files.tsv import shown, tsv_row
from ..lazy import LazyGraph
from ..prepared import as_prepared, as_source
from ..query.options import DEFAULTS, Options, checked_options, checked_sizes
from ..results.expansion import advice_on_seeds_alone, ranked_columns
from .dialogue import ask

# The options that have a flag of the same name, with its placeholder and help.
QUERY_FLAGS = {
    "expected_size": ("N", "a rough guess at the size"),
    "resolution": ("R", "larger gives smaller communities"),
    "walk": (None, "the random walk"),
    "alpha": (None, "the walk's parameter"),
    "steps": ("K", "steps before the subspace begins"),
    "dimension": ("D", "the subspace's dimension"),
    "beta": (None, "with --no-refine, the rise that confirms a minimum"),
    "solver": (None, "a cvxpy solver, or 'direct', which starts faster"),
}
READ_OPTIONS = (
    "format",
    "source",
    "target",
    "weight",
    "min_weight",
    "skip_incomplete",
    "layer",
    "kinds",
    "header",
    "delimiter",
    "decimal",
    "encoding",
)
# How a message's advice reads on a command line.
AS_FLAGS = {
    "skip_missing=True": "--skip-missing",
    "skip_incomplete=True": "--skip-incomplete",
    r"with LazyGraph.from_sql\(path, table\)": "with --edge-table NAME",
    r"\bformat='(\w+)'": r"--format \1",
    "source= and target=(, in read_graph, prepare or from_sql)?": "--source and --target",
    r"\b(source|target)=(?=')": r"--\1 ",
    "give size=": "give --size ",
    "a rough expected_size": "a rough --expected-size",
    "beta=": "--beta ",
    "with refine=True; leave it out, or give refine=False": "without --no-refine",
    r"\bweight=None": "--unweighted",
    r"\bweight=(?=['0-9])": "--weight ",
    r"\bweight=,": "--weight,",
    r"layer_weights=\{'(\w+)': 1\}": r"--layer-weight \1=1",
    "a frame whose index has the nodes, or a mapping from nodes to vectors": (
        "a table whose first column has the nodes"
    ),
    r"give kinds=\['(.*)', '(.*)'\]": r"give --kinds '\1,\2'",
    "max_reads=": "--max-reads ",
    "max_reads": "--max-reads",
    "header=True or header=False": "--header or --no-header",
}
INPUTS = {"file", "features"}
ONE_QUERY = {"seed", "seed_file"}
SIZE_OPTIONS = ("size", "max_size", "expected_size", "resolution")
NOT_FOR_CHECK = {*DEFAULTS, "ask", "html", "plot"} - {*SIZE_OPTIONS}


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = re.sub(r"://(?!/)\S*", "://...", message)  # A URL may hold a password.
        self.exit(2, f"losp: error: {message} (see losp --help)\n")


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> list[str | int]:
    return [_column(name.strip()) for name in text.split(",")]


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _pair(text: str) -> tuple[str, float]:
    name, _, weight = text.rpartition("=")
    with suppress(ValueError):
        return name, float(weight if name else "")
    raise argparse.ArgumentTypeError(f"{text!r} is not a layer's name and a weight, as in work=2")


def _accepted(option: str) -> dict[str, Any]:
    """Return an option's declared type or choices, as argparse takes them."""
    hint = get_type_hints(Options)[option]
    if get_origin(hint) is Literal:
        return {"choices": get_args(hint)}
    return {"type": (get_args(hint) or [hint])[0]}


def _parser() -> argparse.ArgumentParser:
    parser = _ArgumentParser(
        prog="losp",
        usage="losp FILE --seed NODE [--seed NODE ...] [options]",
        description="Print the community of some seed nodes, one member a line.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="a graph in any common format, a saved one, or a database's URL",
    )
    add("--version", action="version", version=f"losp {__version__}")
    add("--warm-up", action="store_true", help="compile everything now; needs no FILE")

    add = parser.add_argument_group("seeds").add_argument
    add("-s", "--seed", action="append", metavar="NODE", help="a known member; may be repeated")
    add("--seed-file", metavar="FILE", help="more known members, one a line")
    add("--seed-sets", metavar="FILE", help="a seed set a line; prints a community a line")
    add("--cover", action="store_true", help="no seeds: print all the communities, one a line")
    add("--exclude", action="append", metavar="NODE", help="known not to belong; may be repeated")
    add("--among", metavar="KIND|FILE", help="return only this kind, or the nodes in this file")
    add("--skip-missing", action="store_true", help="go on without nodes that are not in FILE")
    add("--ask", action="store_true", help="answer yes or no about some nodes, to set the size")
    add("--check", action="store_true", help="print whether the seeds belong together")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON")
    add("--table", action="store_true", help="print the ranking, as TSV with a header")
    add("--plot", metavar="OUT.png", help="draw the community; needs the extra 'plot'")
    add("--html", metavar="OUT.html", help="write a page on which to explore the community")
    add("-q", "--quiet", action="store_true", help="do not say what was read")
    add("--save", metavar="OUT.losp", help="save the graph, to give as FILE later")

    add = parser.add_argument_group("the query").add_argument
    add("--size", type=int, metavar="N", help="return this many nodes")
    add("--max-size", type=int, metavar="N", help="return at most this many nodes")
    add("--layer-weight", action="append", type=_pair, metavar="NAME=W", help="may be repeated")
    add("--no-refine", dest="refine", action="store_false", help="run the published algorithm")
    for name, (placeholder, text) in QUERY_FLAGS.items():
        default = "" if DEFAULTS[name] is None else f" ({DEFAULTS[name]})"
        flag = "--" + name.replace("_", "-")
        add(flag, metavar=placeholder, help=text + default, **_accepted(name))
    add("--jobs", type=int, metavar="N", help="threads for --seed-sets and --cover (1)")

    add = parser.add_argument_group(
        "reading FILE", "A COLUMN is a name, or counts from 0."
    ).add_argument
    add("--format", metavar="NAME", help=f"overrule the guess: {', '.join(FORMAT_NAMES)}")
    add("--source", type=_column, metavar="COLUMN", help="one end of each edge")
    add("--target", type=_column, metavar="COLUMN", help="the other end")
    add("--weight", type=_column, metavar="COLUMN", help="the weights")
    add(
        "--kinds",
        type=_columns,
        nargs="+",
        action="extend",
        metavar="A,B,C",
        help="the columns of nodes in records",
    )
    add("--features", metavar="FILE", help="a table, .npy or .npz with a row for each node")
    add("--layer", type=_column, metavar="COLUMN", help="each edge's kind, to make layers")
    add("--unweighted", dest="weight", action="store_const", const=None, help="ignore weights")
    add("--min-weight", type=float, metavar="W", help="drop the edges that weigh less")
    add("--skip-incomplete", action="store_true", help="leave out the rows that lack an end")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="one character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the weights' decimal mark")
    add("--encoding", help="such as cp1251; UTF-8, UTF-16 and Windows-1252 are detected")

    add = parser.add_argument_group("reading a database", "It needs the extra 'sql'.").add_argument
    add("--edge-table", metavar="NAME", help="the table of edges, if FILE is SQLite, or a URL")
    add("--max-reads", type=int, metavar="N", help="the most nodes that one query may read")
    return parser


def _in_order(nodes: set[Any]) -> list[Any]:
    listed = list(nodes)
    order = label_order(listed)
    return listed if order is None else [listed[at] for at in order]


def _table(rows: Iterable[Iterable[Any]]) -> list[str]:
    on_terminal = sys.stdout.isatty()
    return [tsv_row(row, on_terminal) for row in rows]


def _seeds(graph: Source, args: dict[str, Any]) -> list[Any]:
    seeds = [as_node(graph, text) for text in args.get("seed", [])]
    if "seed_file" in args:
        seeds += read_seeds(args["seed_file"], graph, args.get("encoding"))
    return respelt(graph, seeds)


def _check(G: Any, graph: Source, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    check = check_seeds(G, _seeds(graph, args), **options)
    columns = check._columns
    rows = list(zip(*columns.values(), strict=True))
    if "table" in args:
        return _table([columns, *(["" if cell is None else cell for cell in row] for row in rows)])
    if "json" not in args:
        return [str(check)]
    seeds = [dict(zip(columns, row, strict=True)) for row in rows]
    return [json.dumps({"p_value": check.p_value, "recovery": check.recovery, "seeds": seeds})]


def _one_query(G: Any, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    with as_source(G, "weight") as graph:
        expand = partial(losp_expansion, G, _seeds(graph, args), **options)
    expansion = ask(expand) if "ask" in args else expand()
    if advice := advice_on_seeds_alone(expansion):
        _say("note", advice)
    if "plot" in args:
        expansion.plot().savefig(args["plot"], dpi=150)
    if "html" in args:
        expansion.to_html(args["html"])
    members = _in_order(expansion.nodes)
    if "table" in args:
        columns = ranked_columns(expansion)
        return _table([columns, *zip(*columns.values(), strict=True)])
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
    if expansion.layer_weights:
        record["layer_weights"] = expansion.layer_weights
    return [json.dumps(record)]


def _batch(G: Any, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    with as_source(G, "weight") as graph:
        given = read_seed_sets(
            args["seed_sets"], graph, args.get("encoding"), "skip_missing" in args
        )
    found = losp_communities(G, given, n_jobs=args.get("jobs"), **options)
    pairs = list(zip(given, found, strict=True))
    alone = sum(nodes <= {*seeds} for seeds, nodes in pairs)
    if alone and not args.keys() & {"size", "max_size"}:
        count = f"for {alone:,} of {len(found):,} seed sets"
        _say("note", f"{count}, the answer is only the seeds; to get other nodes too, give --size")
    if "json" not in args:
        return _table(map(_in_order, found))
    return [json.dumps([{"seeds": _in_order({*s} & c), "nodes": _in_order(c)} for s, c in pairs])]


def _cover(graph: Snapshot, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    cover = losp_cover(as_prepared(graph), n_jobs=args.get("jobs"), **options)
    found = [_in_order(as_shown(graph, nodes)) for nodes in cover]
    return [json.dumps([{"nodes": nodes} for nodes in found])] if "json" in args else _table(found)


def _given(args: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: args[name] for name in names if name in args}


def _summary(graph: Snapshot) -> str:
    (title, *notes), counts = graph.notes, {"node": len(graph), "edge": len(graph.csr.indices) // 2}
    sizes = [f"{count:,} {what}{'s' * (count != 1)}" for what, count in counts.items()]
    if graph.layers:
        notes.append(f"layers {quoted_list(list(map(str, graph.layers.names)), 8)}")
    if not any(note.startswith("weights") for note in notes):
        sizes.append("weighted" if len(graph.csr.weights) else "unweighted")
    return f"{title}: {', '.join(sizes + notes)}"


def _among(graph: Source, text: str, encoding: str | None) -> Any:
    """Return the kind that `text` names, or else the nodes in the file that it names."""
    kinds = {str(kind): kind for kind in getattr(graph, "kinds", ())}
    if text in kinds or (kinds and not os.path.exists(text)):
        return kinds.get(text, text)
    return respelt(graph, read_seeds(text, graph, encoding))


def _query(G: Any, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    with as_source(G, "weight") as graph:
        options["exclude"] = respelt(graph, [as_node(graph, x) for x in args.get("exclude", [])])
        if "among" in args:
            options["among"] = _among(graph, args["among"], args.get("encoding"))
    if "layer_weight" in args:
        names = {str(name): name for name in getattr(G, "layers", ())}
        options["layer_weights"] = {names.get(x, x): weight for x, weight in args["layer_weight"]}
    if "check" in args:
        return _check(G, graph, args, options)
    if "cover" in args:
        return _cover(graph.snapshot(), args, options)
    if "seed_sets" in args:
        return _batch(G, args, options)
    return _one_query(G, args, options) if args.keys() & ONE_QUERY else []


def _read(args: dict[str, Any]) -> Snapshot:
    if "file" not in args:
        graph = with_features(None, args["features"], None, args.get("encoding"))
        graph.notes = ["features alone"]
        return graph
    graph = read_snapshot(args["file"], **_given(args, READ_OPTIONS))
    if "features" in args:
        return with_features(graph, args["features"], None, args.get("encoding"))
    return graph


def _run(args: dict[str, Any]) -> list[str]:
    if "warm_up" in args:
        warm_up()
    if not args.keys() & INPUTS:
        return []
    options = _given(args, [*DEFAULTS, "size", "max_size", "skip_missing"])
    if "plot" in args:
        from ..results.plotting import use_files_only

        use_files_only()
    if "edge_table" in args:
        given = _given(args, ["source", "target", "weight", "max_reads"])
        lazy = LazyGraph.from_sql(args["file"], args["edge_table"], **given)
        if "quiet" not in args:
            print(shown(repr(lazy)), file=sys.stderr)
        return _query(lazy, args, options)
    graph = _read(args)
    if "quiet" not in args:  # So that a wrong guess shows at once.
        print(shown(_summary(graph)), file=sys.stderr)
    if "save" in args:
        as_prepared(graph).save(args["save"])
    return _query(as_prepared(graph), args, options)


def _database_misuse(args: dict[str, Any]) -> str | None:
    if "edge_table" not in args:
        if is_url(args.get("file", "")):
            return "FILE is a URL; for a database, name its table of edges with --edge-table"
        return (
            "--max-reads is for a database, and needs --edge-table" if "max_reads" in args else None
        )
    for flag in sorted(args.keys() & {"check", "cover", "features", "save"}):
        return f"--{flag} needs the whole graph, which is never read from a database"
    for name in sorted(args.keys() & {*READ_OPTIONS} - {"source", "target", "weight", "encoding"}):
        return f"--{name.replace('_', '-')} is for a file, and not for a database"
    return "--max-reads must be at least 1" if args.get("max_reads", 1) < 1 else None


def _misuse(args: dict[str, Any]) -> str | None:
    """Return what is wrong with these flags or their values, if anything."""
    if not args.keys() & INPUTS:
        return None if args.keys() == {"warm_up"} else "the following arguments are required: FILE"
    for name in sorted(args.keys() & {*READ_OPTIONS} - {"encoding"}) if "file" not in args else []:
        return f"--{name.replace('_', '-')} is about FILE, and not about the features"
    if misuse := _database_misuse(args):
        return misuse
    is_single = bool(args.keys() & ONE_QUERY)
    if not is_single and not args.keys() & {"seed_sets", "cover", "save"}:
        return "give --seed, --seed-file, --seed-sets, --cover or --save"
    if "cover" in args and args.keys() & {*ONE_QUERY, "seed_sets", "size"}:
        return "--cover chooses its own seeds and sizes"
    if "cover" in args and "among" in args:
        return "--cover covers every node, so it takes no --among"
    if is_single and "seed_sets" in args:
        return "--seed-sets is not allowed with --seed or --seed-file"
    for flag in (
        sorted(args.keys() & {"ask", "check", "html", "plot", "table"}) if not is_single else []
    ):
        return f"--{flag} is about one community, so it needs --seed or --seed-file"
    for name in sorted(args.keys() & NOT_FOR_CHECK) if "check" in args else []:
        flag = {"refine": "no-refine"}.get(name, name.replace("_", "-"))
        return f"--check runs the default method and only prints a report, so it takes no --{flag}"
    if "ask" in args and "refine" in args:
        return "--ask is not allowed with --no-refine"
    if "table" in args and "json" in args:
        return "give --table or --json, not both"
    # An SQLite database is a file too.
    paths = {
        name: re.sub(r"^sqlite[+\w]*:///([^?]*).*", r"\1", path)
        for name, path in _given(
            args, [*INPUTS, "among", "seed_file", "save", "plot", "html"]
        ).items()
    }
    for flag, other in product(paths.keys() & {"plot", "html"}, paths):
        if flag != other and os.path.realpath(paths[flag]) == os.path.realpath(paths[other]):
            return f"--{flag} would overwrite {paths[other]}"
    try:
        checked_sizes(
            args.get("size"), args.get("max_size"), 1, checked_options(_given(args, DEFAULTS))
        )
        check_n_jobs(args.get("jobs"))
        check_arguments(**_given(args, READ_OPTIONS))
    except ValueError as error:
        return str(error)
    return None


def _say(kind: str, message: object) -> None:
    text = " ".join(str(message).splitlines())
    for argument, flag in AS_FLAGS.items():
        text = re.sub(argument, flag, text)
    print(f"losp: {kind}: {text}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    args = vars(parser.parse_args(argv))
    if "kinds" in args:
        args["kinds"] = [column for columns in args["kinds"] for column in columns]
    if misuse := _misuse(args):
        parser.error(misuse)
    try:
        with warnings.catch_warnings():
            say_once = cache(partial(_say, "warning"))  # --ask repeats the query.
            warnings.showwarning = lambda message, *_: say_once(str(message))
            lines = _run(args)
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="backslashreplace")
        sys.stdout.writelines(line + "\n" for line in lines)
        sys.stdout.flush()
    except BrokenPipeError:  # As under `| head`. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except (ValueError, TypeError, OSError, ImportError, MemoryError) as error:
        message = str(error) or type(error).__name__
        if isinstance(error, OSError) and error.filename:
            message = f"{error.filename}: {error.strerror}"
        _say("error", message)
        return 1
    return 0
