"""The `losp` command, from its flags to its exit status."""

import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial

from ..adapters import Snapshot
from ..api.warming import warm_up
from ..checks import quoted_list
from ..features import with_features
from ..files import read_snapshot
from ..files.tsv import shown
from ..lazy import LazyGraph
from ..prepared import as_prepared
from ..query.options import DEFAULTS
from .flags import INPUTS, READ_OPTIONS, Arguments, given, make_parser
from .jobs import check_outputs, run_job
from .messages import say
from .misuse import misuse_of


def _summary(graph: Snapshot) -> str:
    (title, *notes), counts = graph.notes, {"node": len(graph), "edge": len(graph.csr.indices) // 2}
    sizes = [f"{count:,} {what}{'s' * (count != 1)}" for what, count in counts.items()]
    if graph.layers:
        notes.append(f"layers {quoted_list(list(map(str, graph.layers.names)), 8)}")
    if not any(note.startswith("weights") for note in notes):
        sizes.append("weighted" if len(graph.csr.weights) else "unweighted")
    return f"{title}: {', '.join(sizes + notes)}"


def _read(args: Arguments) -> Snapshot:
    if "file" not in args:
        graph = with_features(None, args["features"], None, args.get("encoding"))
        graph.notes = ["features alone"]
        return graph
    graph = read_snapshot(args["file"], **given(args, READ_OPTIONS))
    if "features" in args:
        return with_features(graph, args["features"], None, args.get("encoding"))
    return graph


def _run(args: Arguments) -> list[str]:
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
        as_prepared(graph).save(args["save"])
    return run_job(as_prepared(graph), args, options)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = make_parser()
    args = vars(parser.parse_args(argv))
    if "kinds" in args:
        args["kinds"] = [column for columns in args["kinds"] for column in columns]
    if misuse := misuse_of(args):
        parser.error(misuse)
    try:
        with warnings.catch_warnings():
            say_once = cache(partial(say, "warning"))  # --ask repeats the query.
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
        say("error", message)
        return 1
    return 0
