"""What the names of a table's columns say about them."""

import re
from functools import lru_cache
from itertools import compress, count
from typing import Any

from ...checks import quoted_list, suggestion
from ..labels import is_integer

# Plain names, the likeliest first.
_END = "(node|vertex)?(id|name|label)?"
END_NAMES = [
    ("source", "target"),
    (f"(source|src){_END}", f"(target|dst|dest|destination|tgt|trg){_END}"),
    (
        f"(source|src|from|origin|sender){_END}",
        f"(target|dst|dest|destination|tgt|trg|to|receiver|recipient){_END}",
    ),
    ("subject(id)?", "object(id)?"),
    ("head", "tail"),
    ("bait", "prey"),
    (f"(start|source|from|origin){_END}", f"(end|target|to|destination){_END}"),
]
WEIGHT_NAMES = [
    "weight",
    "(edge)?weights?",
    "combinedscore",
    "score|value|strength|confidence|count|w",
    "(edge)?weight.*",
]
RELATION_NAMES = re.compile("predicate|verb|edgetype|(relation|relationship|interaction)(type)?")
NODE_NAMES = re.compile(
    "(node|vertex|neighbou?r|parent|child|user|person|friend|follower|followee|author|paper|citing"
    "|cited|item|tag|hashtag|gene|protein|tf|regulator|bait|prey|drug|target|disease)(id|name)?"
)
SERIAL_NAMES = re.compile("(row|edge|link|interaction)?(id|index|idx|no|nr|num|number)?|unnamed0|x")
TIME_NAMES = re.compile("t|ts|time|timestamp|date|datetime")
_SERIES = {"1": "230", "a": "bc", "u": "v"}  # The second of a pair, and then any third.


def plain_name(name: str) -> str:
    """Return `name` in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).casefold()


@lru_cache(4)  # A header is asked many questions, and may be very wide.
def _plain_names(names: tuple[str, ...]) -> list[str]:
    return list(map(plain_name, names))


def matching(names: list[str], pattern: str) -> list[int]:
    """Return the positions of the `names` whose plain form fits `pattern`."""
    matches = map(re.compile(pattern).fullmatch, _plain_names(tuple(names)))
    return list(compress(count(), matches))


def weight_columns(names: list[str]) -> list[int]:
    """Return the positions of the names that are likeliest to mean a weight."""
    if "weight" in names:
        return [names.index("weight")]
    return next(filter(None, (matching(names, pattern) for pattern in WEIGHT_NAMES)), [])


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """Find a pair such as "source" and "target"."""
    for source, target in END_NAMES:
        if (first := matching(names, source)) and (second := matching(names, target)):
            return first[0], second[0]
    return None


def paired_ends(names: list[str]) -> tuple[int, int] | None:
    """Find a pair such as "protein1" and "protein2". A third makes it a series."""
    # pandas tells merged columns apart by _x and _y.
    merged = {"_x": "1", "_y": "2"}
    plain = _plain_names(tuple(name[:-2] + merged.get(name[-2:], name[-2:]) for name in names))
    first_place = {name: at for at, name in reversed(list(enumerate(plain)))}
    for at, name in enumerate(plain):
        second, *thirds = (name[:-1] + last for last in _SERIES.get(name[-1:], "?"))
        if len(name) > 2 and second in first_place and first_place.keys().isdisjoint(thirds):
            return at, first_place[second]
    return None


def symbol_columns(names: list[str]) -> tuple[int, int] | None:
    """Find a pair such as "SymbolA" and "SymbolB", or "source_symbol" and "target_symbol"."""
    symbols = [name if "symbol" in name.lower() else "" for name in names]
    roles = [name and re.sub("(gene)?symbol", "", plain_name(name)) for name in symbols]
    return paired_ends(symbols) or named_ends(roles)


def find_column(role: str, given: Any, names: list[str] | None, width: int) -> int:
    """Return the position of the column that was `given`, by name or by position."""
    if is_integer(given):
        if not 0 <= given < width:
            raise ValueError(f"there is no column {given} for {role}; they are 0 to {width - 1}")
        return int(given)
    if not isinstance(given, str):
        raise TypeError(f"{role} must be a column's name or position, not {given!r}")
    if names and given in names:
        return names.index(given)
    for at in matching(names or [], plain_name(given)):
        return at
    known = "there is no header"
    if names:
        known = f"the columns are {quoted_list(names, 12)}{suggestion(given, names)}"
    raise ValueError(f"there is no column {given!r} for {role}; {known}")
