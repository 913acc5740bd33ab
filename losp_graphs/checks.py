"""Checks of one argument, and the wording of their errors."""

import difflib
import inspect
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any, cast

MAX_NODES = 2**31 - 1  # Of a graph.

Validator = Callable[[str, Any], Any]

_are_flags = False  # Whether messages are for someone who runs the command.


@contextmanager
def arguments_as_flags() -> Iterator[None]:
    """Within this block, messages advise someone who runs the command."""
    global _are_flags
    _are_flags = True
    try:
        yield
    finally:
        _are_flags = False


def for_caller(in_python: str, on_command_line: str) -> str:
    """Return the piece of a message that suits the caller."""
    return on_command_line if _are_flags else in_python


def argument(name: str, value: object = ...) -> str:
    """Return what the caller would type to give an argument: weight='km', or --weight 'km'."""
    flag = "--" + name.replace("_", "-")
    if value is ...:
        return for_caller(f"{name}=", flag)
    if value is False:
        flag = flag.replace("--", "--no-")
    elif isinstance(value, str | list):
        words = [value] if isinstance(value, str) else value or [""]
        # As a shell needs them. After an equals sign, a value may begin with a dash.
        shown = ("'" + word.replace("'", r"'\''") + "'" for word in words)
        flag = " ".join(flag + ("=" if word.startswith("'--") else " ") + word for word in shown)
    elif value is not True:
        flag += f" {value}"
    return for_caller(f"{name}={value!r}", flag)


def unweighted() -> str:
    """Return what the caller would type to ignore the weights."""
    return for_caller("weight=None", "--unweighted")


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return a hint at the known word nearest to `word`, if one is near."""
    nearest = difflib.get_close_matches(str(word), list(known), n=1)
    return f" (did you mean {nearest[0]!r}?)" if nearest else ""


def plural(noun: str, count: int) -> str:
    """Return "node" for one, and otherwise "nodes"."""
    return noun if count == 1 else f"{noun}s"


def quoted(text: str) -> str:
    """Quote `text` for a message, cut short if it is long."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def quoted_list(texts: Sequence[str], most: int = 5) -> str:
    """Quote the first few of `texts` for a message."""
    return f"[{', '.join(map(quoted, texts[:most]))}{', ...' if len(texts) > most else ''}]"


@contextmanager
def error_prefix(what: str, kind: type[ValueError] = ValueError) -> Iterator[None]:
    """Put `what` before the message of an error of this `kind`."""
    try:
        yield
    except kind as error:
        raise type(error)(f"{what}: {error}") from None


def warn(message: str) -> None:
    """Warn, at the line that called into this package."""
    frame, level = inspect.currentframe(), 1
    inside = __package__, "contextlib"  # A warning may come as a `with` block ends.
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def flag(name: str, value: Any) -> bool:
    """Accept True or False."""
    import numpy as np  # Here, so that `losp --help` does not wait for it.

    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def text(name: str, value: Any) -> str:
    """Accept a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    return value


def integer(low: int, high: float = math.inf) -> Validator:
    """Accept an integer from `low` to `high`."""

    def check(name: str, value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise TypeError(f"{name} must be an integer, not {value!r}")
        if not low <= int(value) <= high:
            span = f"at least {low}" if high == math.inf else f"from {low} to {high}"
            raise ValueError(f"{name} must be {span}, not {value}")
        return int(value)

    return check


def number(low: float, high: float) -> Validator:
    """Accept a real number from `low` to `high`."""

    def check(name: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"{name} must be a number, not {value!r}")
        if not low <= cast(float, value) <= high:
            raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value}")
        return float(value)

    return check


def one_of(*choices: str) -> Validator:
    """Accept one of these words."""

    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            listed = ", ".join(map(repr, choices))
            hint = suggestion(value, choices)
            raise ValueError(f"{name} must be one of {listed}, not {value!r}{hint}")
        return value

    return check
