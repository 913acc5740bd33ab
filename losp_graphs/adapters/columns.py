"""Which columns of a table of edges are its ends and its weights, to judge by their names."""

import re
from typing import Any

from ..checks import quoted_list, suggestion
from .labels import is_integer

# Names, in lower case and without punctuation, the likeliest first.
SOURCE_NAMES = "(source|src|from|start|origin|sender)(node|vertex)?(id|name|label)?"
TARGET_NAMES = (
    "(target|dst|dest|destination|to|end|tgt|trg|receiver|recipient)(node|vertex)?(id|name|label)?"
)
END_NAMES = [(SOURCE_NAMES, TARGET_NAMES), ("subject(id)?", "object(id)?"), ("head", "tail")]
WEIGHT_NAMES = ["(edge)?weight.*", "combinedscore", "score|value|strength|confidence|count|w"]
_SERIES = {"1": ("2", "3"), "a": ("b", "c"), "u": ("v", "?")}


def plain_name(name: str) -> str:
    """Return `name` in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).casefold()


def _first_match(plain: list[str], pattern: str) -> int | None:
    matches = map(re.compile(pattern).fullmatch, plain)
    return next((at for at, match in enumerate(matches) if match), None)


def weight_column(names: list[str]) -> int | None:
    """Return the position of the name likeliest to mean a weight."""
    plain = list(map(plain_name, names))
    found = (_first_match(plain, pattern) for pattern in WEIGHT_NAMES)
    return next((at for at in found if at is not None), None)


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """Find a pair such as "source" and "target"."""
    plain = list(map(plain_name, names))
    for patterns in END_NAMES:
        source, target = (_first_match(plain, pattern) for pattern in patterns)
        if source is not None and target is not None:
            return source, target
    return None


def paired_ends(names: list[str]) -> tuple[int, int, str] | None:
    """Find a pair such as "protein1" and "protein2", and its stem. A third makes it a series."""
    plain = list(map(plain_name, names))
    first_place = {name: at for at, name in reversed(list(enumerate(plain)))}
    for at, name in enumerate(plain):
        second, third = _SERIES.get(name[-1:], ("?", "?"))
        stem = name[:-1]
        if len(stem) > 1 and stem + second in first_place and stem + third not in first_place:
            return at, first_place[stem + second], stem
    return None


def find_column(role: str, given: Any, names: list[str] | None, width: int) -> int:
    """Return the position of the column that was `given`, by name or by position."""
    if is_integer(given):
        if not 0 <= given < width:
            raise ValueError(f"there is no column {given} for {role}; they are 0 to {width - 1}")
        return int(given)
    if not isinstance(given, str):
        raise TypeError(f"{role} must be a column's name or position, not {given!r}")
    for matches in (lambda name: name == given, lambda name: plain_name(name) == plain_name(given)):
        for at, name in enumerate(names or []):
            if matches(name):
                return at
    known = "there is no header"
    if names:
        known = f"the header has {quoted_list(names, 12)}{suggestion(given, names)}"
    raise ValueError(f"there is no column {given!r} for {role}; {known}")


def check_target(names: list[str] | None, target: int) -> None:
    """Refuse a guess at the `target` that fell on the weights."""
    if names and plain_name("".join(names[target : target + 1])) == "weight":
        raise ValueError(f"{quoted_list(names)} has a weight column where the target should be")


def find_ends(names: list[str] | None, width: int, source: Any, target: Any) -> tuple[int, int]:
    """Return the positions of the source and the target: as given, or as named."""
    # R and pandas write an index column with no name.
    unnamed = int(bool(names and not names[0] and width > 2))
    guess = named_ends(names or []) or paired_ends(names or []) or (unnamed, unnamed + 1)
    first = guess[0] if source is None else find_column("source", source, names, width)
    second = guess[1] if target is None else find_column("target", target, names, width)
    if target is None:
        check_target(names, second)
    if first == second:
        raise ValueError(f"the source and the target are both column {first}; give both")
    return first, second
