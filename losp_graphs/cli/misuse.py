"""Flags that do not go together."""

import os
import re
from collections.abc import Iterable
from itertools import product

from ..query.options import DEFAULTS
from .flags import FOR_ALL_FILES, INPUTS, ONE_QUERY, READ_OPTIONS, Arguments, given

SIZE_OPTIONS = ("size", "max_size", "expected_size", "resolution")
NOT_FOR_CHECK = {*DEFAULTS, "answers", "ask", "html", "plot", "seed_weights"} - {*SIZE_OPTIONS}
ABOUT_ONE = {"answers", "ask", "check", "html", "plot"}
ABOUT_COMMUNITIES = {*DEFAULTS, *SIZE_OPTIONS, *ABOUT_ONE, "cover", "seed_sets"}
# The flags that say how to read another file.
ABOUT_FILES = {
    "seed_weights": {"seed_file"},
    "seed_column": {"seed_file", "seed_sets", "labels", "among"},
    "label_column": {"seed_sets", "labels"},
    "set_names": {"seed_sets"},
    "node_column": {"features"},
    "text": {"features"},
    "day_first": {"features"},
}
# The flags that some jobs do not take, and why.
REFUSED = {
    "check": (NOT_FOR_CHECK, "runs the default method and only prints a report"),
    "candidates": (
        ABOUT_COMMUNITIES - {"answers", "solver"},
        "prints a ranking, and not a community",
    ),
    "labels": ({*ABOUT_COMMUNITIES, *ONE_QUERY, "candidates"}, "labels nodes by its own seeds"),
}


def _flags_among(args: Arguments, names: Iterable[str]) -> list[str]:
    """Return the flags that were given, of those with these `names`."""
    spelt = [name.replace("_", "-") for name in sorted(args.keys() & names)]
    return ["--no-refine" if name == "refine" else f"--{name}" for name in spelt]


def _input_misuse(args: Arguments) -> str | None:
    about_file = _flags_among(args, {*READ_OPTIONS} - {*FOR_ALL_FILES, "header", "delimiter"})
    if about_file and "file" not in args:
        return f"{about_file[0]} is about FILE, and not about the features"
    if "edge_table" not in args:
        if "max_reads" in args:
            return "--max-reads is for a database, and needs --edge-table"
        return None
    about_whole = _flags_among(args, {"check", "cover", "features", "labels", "save"})
    if about_whole:
        return f"{about_whole[0]} needs the whole graph, which is never read from a database"
    about_text = _flags_among(
        args, {*READ_OPTIONS} - {"source", "target", "weight", *FOR_ALL_FILES}
    )
    if about_text:
        return f"{about_text[0]} is for a file, and not for a database"
    if args.get("max_reads", 1) < 1:
        return "--max-reads must be at least 1"
    return None


def _job_misuse(args: Arguments) -> str | None:
    is_single = bool(args.keys() & ONE_QUERY)
    if not is_single and not args.keys() & {"seed_sets", "labels", "cover", "save"}:
        return "give --seed, --seed-file, --seed-sets, --labels, --cover or --save"
    for name, files in ABOUT_FILES.items():
        if name in args and not args.keys() & files:
            flags = " or ".join(_flags_among(dict.fromkeys(files), files))
            return f"{_flags_among(args, [name])[0]} is about a column of {flags}"
    if args.get("candidates", 1) < 1:
        return "--candidates must be at least 1"
    if "cover" in args and args.keys() & {*ONE_QUERY, "seed_sets", "size"}:
        return "--cover chooses its own seeds and sizes"
    if "cover" in args and "among" in args:
        return "--cover covers every node, so it takes no --among"
    if is_single and "seed_sets" in args:
        return "--seed-sets is not allowed with --seed or --seed-file"
    for job, (names, reason) in REFUSED.items():
        refused = _flags_among(args, names)
        if job in args and refused:
            return f"--{job} {reason}, so it takes no {refused[0]}"
    about_one = _flags_among(args, {*ABOUT_ONE, "candidates", "table"})
    if about_one and not is_single and "labels" not in args:
        return f"{about_one[0]} is about one community, so it needs --seed or --seed-file"
    about_answers = _flags_among(args, {"answers", "ask"})
    if about_answers and "refine" in args:
        return f"{about_answers[0]} is not allowed with --no-refine"
    return None


def _output_misuse(args: Arguments) -> str | None:
    if "table" in args and "json" in args:
        return "give --table or --json, not both"
    files = given(args, [*INPUTS, "among", "answers", "seed_file", "save", "plot", "html"])
    # An SQLite database is a file too.
    paths = {name: re.sub(r"^sqlite[+\w]*:///([^?]*).*", r"\1", x) for name, x in files.items()}
    for flag, other in product(paths.keys() & {"answers", "plot", "html"}, paths):
        if flag != other and os.path.realpath(paths[flag]) == os.path.realpath(paths[other]):
            return f"--{flag} would overwrite {paths[other]}"
    return None


def misuse_of(args: Arguments) -> str | None:
    """Return what is wrong with these flags, if anything."""
    if args.keys() == {"warm_up"}:
        return None
    if not args.keys() & INPUTS:
        return "the following arguments are required: FILE"
    return _input_misuse(args) or _job_misuse(args) or _output_misuse(args)
