"""The `losp` command."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any, Literal, NoReturn, get_args, get_origin, get_type_hints

from .api import losp_expansion, read_graph
from .batch import losp_communities
from .files.seed_sets import as_node, read_seed_sets
from .options import DEFAULTS, Options, checked_options
from .prepared import PreparedGraph

# The options that have a flag of the same name, with its placeholder and help.
QUERY_FLAGS = {
    "resolution": ("R", "larger gives smaller communities"),
    "walk": (None, "the random walk"),
    "alpha": (None, "the walk's parameter"),
    "steps": ("K", "steps before the subspace begins"),
    "dimension": ("D", "the subspace's dimension"),
    "beta": (None, "with --no-refine, the rise that confirms a minimum"),
    "solver": (None, "a cvxpy solver, or 'direct', which starts faster"),
}
READ_OPTIONS = ("source", "target", "weight", "header", "delimiter", "decimal", "encoding")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"losp: error: {message} (see losp --help)\n")


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _accepted(option: str) -> dict[str, Any]:
    """Return an option's declared type or choices, as argparse takes them."""
    hint = get_type_hints(Options)[option]
    if get_origin(hint) is Literal:
        return {"choices": get_args(hint)}
    return {"type": (get_args(hint) or [hint])[0]}


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="losp",
        usage="losp FILE --seed NODE [--seed NODE ...] [options]",
        description="Print the community of some seed nodes, one member a line.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="an edge list, GraphML, GML, Matrix Market or saved graph")
    add("--version", action="version", version=f"losp {version('losp_graphs')}")
    add = parser.add_mutually_exclusive_group().add_argument
    add("-s", "--seed", action="append", metavar="NODE", help="a known member; may be repeated")
    add("--seed-sets", metavar="FILE", help="a seed set a line; prints a community a line")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="OUT.png", help="draw the community; needs the extra 'plot'")
    add("--save", metavar="OUT.losp", help="save the graph, to give as FILE later")

    add = parser.add_argument_group("the query").add_argument
    add("--size", type=int, metavar="N", help="return this many nodes")
    add("--max-size", type=int, metavar="N", help="return at most this many nodes")
    add("--no-refine", dest="refine", action="store_false", help="run the published algorithm")
    for name, (placeholder, text) in QUERY_FLAGS.items():
        default = "" if DEFAULTS[name] is None else f" ({DEFAULTS[name]})"
        add(f"--{name}", metavar=placeholder, help=text + default, **_accepted(name))
    add("--jobs", type=int, metavar="N", help="threads for --seed-sets (1)")

    add = parser.add_argument_group(
        "reading FILE", "A COLUMN is a name, or counts from 0."
    ).add_argument
    add("--source", type=_column, metavar="COLUMN", help="one end of each edge")
    add("--target", type=_column, metavar="COLUMN", help="the other end")
    add("--weight", type=_column, metavar="COLUMN", help="the weights")
    add("--unweighted", dest="weight", action="store_const", const=None, help="ignore weights")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="one character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the weights' decimal mark")
    add("--encoding", help="such as cp1251; UTF-8, UTF-16 and Windows-1252 are detected")
    return parser


def _in_order(nodes: set[Any]) -> list[Any]:
    return sorted(nodes, key=lambda node: (isinstance(node, str), node))


def _shown(node: Any) -> str:
    """Quote a label that would otherwise break a line, or steer the terminal."""
    text = str(node)
    has_control = any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in text)
    return json.dumps(text) if has_control else text


def _one_query(graph: PreparedGraph, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    expansion = losp_expansion(graph, [as_node(graph, text) for text in args["seed"]], **options)
    if "plot" in args:
        expansion.plot().savefig(args["plot"], dpi=150)
    members = _in_order(expansion.nodes)
    if "json" not in args:
        return list(map(_shown, members))
    record = {
        "seeds": _in_order(expansion.seeds),
        "nodes": members,
        "membership": [round(expansion.membership[node], 6) for node in members],
        "conductance": expansion.conductance,
        "confidence": None if expansion.confidence is None else round(expansion.confidence, 6),
        "levels": list(map(_in_order, expansion.levels)),
    }
    return [json.dumps(record)]


def _batch(graph: PreparedGraph, args: dict[str, Any], options: dict[str, Any]) -> list[str]:
    seed_sets = read_seed_sets(args["seed_sets"], graph, args.get("encoding"))
    communities = losp_communities(graph, seed_sets, n_jobs=args.get("jobs"), **options)
    if "json" not in args:
        return ["\t".join(map(_shown, _in_order(nodes))) for nodes in communities]
    pairs = zip(seed_sets, communities, strict=True)
    return [json.dumps([{"seeds": _in_order({*s}), "nodes": _in_order(c)} for s, c in pairs])]


def _run(args: dict[str, Any]) -> list[str]:
    options = {name: args[name] for name in DEFAULTS if name in args}
    checked_options(options)  # Before a long read.
    options |= {name: args[name] for name in ("size", "max_size") if name in args}
    if "plot" in args:
        from .plotting import use_files_only

        use_files_only()
    graph = read_graph(args["file"], **{name: args[name] for name in READ_OPTIONS if name in args})
    if "save" in args:
        graph.save(args["save"])
    if "seed" in args:
        return _one_query(graph, args, options)
    return _batch(graph, args, options) if "seed_sets" in args else []


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    args = vars(parser.parse_args(argv))
    if not args.keys() & {"seed", "seed_sets", "save"}:
        parser.error("give --seed, --seed-sets or --save")
    if "plot" in args and "seed" not in args:
        parser.error("--plot draws one community, so it needs --seed")
    if "plot" in args and os.path.realpath(args["plot"]) == os.path.realpath(args["file"]):
        parser.error("--plot would overwrite FILE")
    try:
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
        print("losp: error:", " ".join(message.splitlines()), file=sys.stderr)
        return 1
    return 0
