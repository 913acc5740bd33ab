"""The `losp` command, from its flags to its exit status."""

import argparse
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial

from ..checks import arguments_as_flags
from .flags import Arguments, make_parser, say
from .misuse import misuse_of

# Importing and compiling make many objects and little garbage. At Python's own threshold,
# looking for it takes a tenth of the command's time.
GARBAGE_THRESHOLD = 100_000


def _answer(parser: argparse.ArgumentParser, args: Arguments) -> None:
    # Only now, as the help and most errors in the flags need none of the slow imports.
    from .jobs import run_command, wrong_value_in

    fault = wrong_value_in(args)
    if fault:
        parser.error(fault)
    with warnings.catch_warnings():
        say_once = cache(partial(say, "warning"))  # --ask repeats the query.
        warnings.showwarning = lambda message, *_: say_once(str(message))
        lines = run_command(args)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.stdout.writelines(line + "\n" for line in lines)
    sys.stdout.flush()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = make_parser()
    args = vars(parser.parse_args(argv))
    if "kinds" in args:
        args["kinds"] = [column for columns in args["kinds"] for column in columns]
    misuse = misuse_of(args)
    if misuse:
        parser.error(misuse)
    if argv is None:  # The process is ours.
        gc.set_threshold(GARBAGE_THRESHOLD)
    try:
        with arguments_as_flags():
            _answer(parser, args)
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
