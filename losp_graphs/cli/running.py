"""From the flags of the `losp` command to its graph, and on to the job that they ask for."""

import sys

from ..adapters import PreparedGraph
from ..api.batch import check_n_jobs
from ..api.warming import warm_up
from ..checks import quoted_list
from ..features import with_features
from ..files import check_arguments, is_url, read_graph
from ..files.tsv import shown
from ..lazy import LazyGraph
from ..query.options import DEFAULTS, checked_options, checked_sizes
from .flags import INPUTS, READ_OPTIONS, Arguments, given
from .jobs import check_outputs, run_job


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
    (title, *notes), counts = graph.notes, {"node": len(graph), "edge": len(graph.csr.indices) // 2}
    sizes = [f"{count:,} {what}{'s' * (count != 1)}" for what, count in counts.items()]
    if graph.layer_rows:
        notes.append(f"layers {quoted_list(list(map(str, graph.layer_rows.names)), 8)}")
    if not any(note.startswith("weights") for note in notes):
        sizes.append("weighted" if len(graph.csr.weights) else "unweighted")
    return f"{title}: {', '.join(sizes + notes)}"


def _read(args: Arguments) -> PreparedGraph:
    if "file" not in args:
        graph = with_features(None, args["features"], None, args.get("encoding"))
        graph.notes = ["features alone"]
        return graph
    graph = read_graph(args["file"], **given(args, READ_OPTIONS))
    if "features" in args:
        return with_features(graph, args["features"], None, args.get("encoding"))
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
