"""Flags that do not go together."""

import os
import re
from itertools import product

from ..query.options import DEFAULTS
from .flags import INPUTS, ONE_QUERY, READ_OPTIONS, Arguments, given

SIZE_OPTIONS = ("size", "max_size", "expected_size", "resolution")
NOT_FOR_CHECK = {*DEFAULTS, "answers", "ask", "html", "plot", "seed_weights"} - {*SIZE_OPTIONS}
ABOUT_ONE = {"answers", "ask", "check", "html", "plot"}
ABOUT_COMMUNITIES = {*DEFAULTS, *SIZE_OPTIONS, *ABOUT_ONE, "cover", "seed_sets"}
# The flags that some jobs do not take, and why.
REFUSED = {
    "check": (NOT_FOR_CHECK, "runs the default method and only prints a report"),
    "candidates": (
        ABOUT_COMMUNITIES - {"answers", "solver"},
        "prints a ranking, and not a community",
    ),
    "labels": ({*ABOUT_COMMUNITIES, *ONE_QUERY, "candidates"}, "labels nodes by its own seeds"),
}


def _database_misuse(args: Arguments) -> str | None:
    if "edge_table" not in args:
        return (
            "--max-reads is for a database, and needs --edge-table" if "max_reads" in args else None
        )
    for flag in sorted(args.keys() & {"check", "cover", "features", "labels", "save"}):
        return f"--{flag} needs the whole graph, which is never read from a database"
    for name in sorted(args.keys() & {*READ_OPTIONS} - {"source", "target", "weight", "encoding"}):
        return f"--{name.replace('_', '-')} is for a file, and not for a database"
    return "--max-reads must be at least 1" if args.get("max_reads", 1) < 1 else None


def misuse_of(args: Arguments) -> str | None:
    """Return what is wrong with these flags, if anything."""
    if not args.keys() & INPUTS:
        return None if args.keys() == {"warm_up"} else "the following arguments are required: FILE"
    for name in sorted(args.keys() & {*READ_OPTIONS} - {"encoding"}) if "file" not in args else []:
        return f"--{name.replace('_', '-')} is about FILE, and not about the features"
    if misuse := _database_misuse(args):
        return misuse
    is_single = bool(args.keys() & ONE_QUERY)
    if not is_single and not args.keys() & {"seed_sets", "labels", "cover", "save"}:
        return "give --seed, --seed-file, --seed-sets, --labels, --cover or --save"
    if "seed_weights" in args and "seed_file" not in args:
        return "--seed-weights names a column of --seed-file"
    if args.get("candidates", 1) < 1:
        return "--candidates must be at least 1"
    if "cover" in args and args.keys() & {*ONE_QUERY, "seed_sets", "size"}:
        return "--cover chooses its own seeds and sizes"
    if "cover" in args and "among" in args:
        return "--cover covers every node, so it takes no --among"
    if is_single and "seed_sets" in args:
        return "--seed-sets is not allowed with --seed or --seed-file"
    for job, (refused, reason) in REFUSED.items():
        for name in sorted(args.keys() & refused) if job in args else []:
            flag = {"refine": "no-refine"}.get(name, name.replace("_", "-"))
            return f"--{job} {reason}, so it takes no --{flag}"
    about_one = {*ABOUT_ONE, "candidates", "table"}
    for flag in [] if is_single or "labels" in args else sorted(args.keys() & about_one):
        return f"--{flag} is about one community, so it needs --seed or --seed-file"
    for flag in sorted(args.keys() & {"answers", "ask"}) if "refine" in args else []:
        return f"--{flag} is not allowed with --no-refine"
    if "table" in args and "json" in args:
        return "give --table or --json, not both"
    # An SQLite database is a file too.
    paths = {
        name: re.sub(r"^sqlite[+\w]*:///([^?]*).*", r"\1", path)
        for name, path in given(
            args, [*INPUTS, "among", "answers", "seed_file", "save", "plot", "html"]
        ).items()
    }
    for flag, other in product(paths.keys() & {"answers", "plot", "html"}, paths):
        if flag != other and os.path.realpath(paths[flag]) == os.path.realpath(paths[other]):
            return f"--{flag} would overwrite {paths[other]}"
    return None
