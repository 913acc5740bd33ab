"""The flags of the `losp` command, and the form of its messages."""

import argparse
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Literal, NoReturn, get_args, get_origin, get_type_hints

from .. import __version__
from ..checks import suggestion
from ..query.options import DEFAULTS, Options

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
    "missing",
    "header",
    "delimiter",
    "decimal",
    "encoding",
)
FOR_ALL_FILES = ("missing", "decimal", "encoding")
INPUTS = {"file", "features"}
ONE_QUERY = {"seed", "seed_file"}

Arguments = dict[str, Any]  # Those that were given, by name.


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = re.sub(r"://(?!/)\S*", "://...", message)  # A URL may hold a password.
        mistyped = re.match(r"unrecognized arguments:.*? (--[\w-]+)", message)
        if mistyped:
            message += suggestion(mistyped[1], re.findall(r"--\w[\w-]*", self.format_help()))
        self.exit(2, f"losp: error: {message} (see losp --help)\n")


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> list[str | int]:
    return [_column(name.strip()) for name in text.split(",")]


def _node_column(text: str) -> str | int | None:
    return None if text == "none" else _column(text)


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


def make_parser() -> argparse.ArgumentParser:
    """Return a parser that leaves out the flags that were not given."""
    parser = _ArgumentParser(
        prog="losp",
        usage="losp FILE --seed NODE [--seed NODE ...] [options]",
        description="Print the community of some seed nodes, one member a line.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    add, either = parser.add_argument, argparse.BooleanOptionalAction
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
    add("--seed-weights", type=_column, metavar="COLUMN", help="their weights, in --seed-file")
    add("--seed-column", type=_column, metavar="COLUMN", help="the nodes in a table of seeds")
    add("--candidates", type=int, metavar="N", help="print the N likeliest other members")
    add("--labels", metavar="FILE", help="seeds and their labels; prints a label for each node")
    add("--label-column", type=_column, metavar="COLUMN", help="the labels, or the sets' names")
    add("--seed-sets", metavar="FILE", help="a seed set a line; prints a community a line")
    add("--set-names", action=either, help="whether each of its lines begins with a name")
    add("--cover", action="store_true", help="no seeds: print all the communities, one a line")
    add("--exclude", action="append", metavar="NODE", help="known not to belong; may be repeated")
    add("--among", metavar="KIND|FILE", help="return only this kind, or the nodes in this file")
    add("--skip-missing", action="store_true", help="go on without nodes that are not in FILE")
    add("--ask", action="store_true", help="answer yes or no about some nodes, to steer it")
    add("--answers", metavar="FILE", help="earlier answers; --ask keeps the new ones there too")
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
    add("--format", metavar="NAME", help="such as edgelist or matrix; a wrong name lists them all")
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
    add("--features", metavar="FILE", help="a table or a matrix with a row for each node")
    add("--node-column", type=_node_column, metavar="COLUMN", help="its nodes, or 'none'")
    add(
        "--day-first", action=either, help="whether its dates such as 03/04/2021 begin with the day"
    )
    add("--text", type=_column, action="append", metavar="COLUMN", help="a column of prose in it")
    add("--layer", type=_column, metavar="COLUMN", help="each edge's kind, to make layers")
    add("--unweighted", dest="weight", action="store_const", const=None, help="ignore weights")
    add("--min-weight", type=float, metavar="W", help="drop the edges that weigh less")
    add("--skip-incomplete", action="store_true", help="leave out the rows that lack a cell")
    add("--missing", action="append", metavar="WORD", help="means an empty cell; '' for no word")
    add("--header", action=either, help="whether a row names the columns")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="one character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    add("--encoding", help="such as cp1251; UTF-8, UTF-16 and Windows-1252 are detected")

    add = parser.add_argument_group("reading a database", "It needs the extra 'sql'.").add_argument
    add("--edge-table", metavar="NAME", help="the table of edges, if FILE is SQLite, or a URL")
    add("--max-reads", type=int, metavar="N", help="the most nodes that one query may read")
    return parser


def given(args: Arguments, names: Iterable[str]) -> Arguments:
    """Return those of the `names` that were given, with their values."""
    return {name: args[name] for name in names if name in args}


def say(kind: str, message: object) -> None:
    """Print an error, a warning or a note on one line."""
    text = " ".join(str(message).splitlines())
    print(f"losp: {kind}: {text}", file=sys.stderr)
