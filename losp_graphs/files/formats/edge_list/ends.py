"""Which columns are the ends, where no header says: those that hold the same kind of thing."""

import re

from ....adapters.columns import plain_name, weight_column
from ....checks import quoted_list
from ...fields import (
    DATE,
    EPOCH,
    NUMBER,
    Row,
    are_counts,
    are_distinct,
    are_numbers,
    are_row_numbers,
    have_fraction,
    is_missing,
)
from ...header import RELATION_NAMES

# Cytoscape's, and arrows.
_RELATIONS = re.compile(r"p[pdrm]|rc|cr|gl|mp|<?[-=]{1,2}>|<-|--|(?i:interacts.?with)")
_SERIAL_NAMES = re.compile(
    "(row|edge|link|interaction)?(id|index|idx|no|nr|num|number)?|unnamed0|x"
)
_TIME_NAMES = re.compile("t|ts|time|timestamp|date|datetime")


def _are_words(column: Row) -> bool:
    return not any(map(NUMBER.fullmatch, column)) and not all(map(is_missing, column))


def _are_times(column: Row) -> bool:
    return all(map(DATE.fullmatch, column)) or all(map(EPOCH.fullmatch, column))


def _may_be_ends(first: Row, second: Row) -> bool:
    """Return whether the columns are of one type, and `second` is no category or rating."""
    are_alike = are_counts(first + second) or not (are_numbers(first) or are_numbers(second))
    loops = sum(a == b for a, b in zip(first, second, strict=True))
    return are_alike and 3 * len(set(second)) > len(set(first)) and 20 * loops <= len(first)


def share_nodes(first: Row, second: Row) -> bool:
    """Return whether two columns hold the same nodes. Numbers also meet by chance."""
    common = set(first) & set(second)
    if not are_counts(first + second):
        return not are_numbers(common)
    fewer = min(len(set(first)), len(set(second)))
    return _may_be_ends(first, second) and 2 * len(common) >= fewer


def is_relation(sources: Row, middles: Row, targets: Row) -> bool:
    """Return whether `middles` surely say how the two other columns are related."""
    kinds = set(middles)
    if all(map(_RELATIONS.fullmatch, kinds)) and not have_fraction(targets):
        return True
    is_apart = _are_words(middles) and kinds.isdisjoint(sources) and kinds.isdisjoint(targets)
    # Between numbers, words may as well be items, after a user and before a count.
    most = 1 if are_numbers(targets) else len(set(targets)) - 1
    return is_apart and len(kinds) <= most and len(middles) > 2 and share_nodes(sources, targets)


def _may_be_relation(first: Row, second: Row, third: Row) -> bool:
    if not set(second).isdisjoint(first + third) or _are_times(third):
        return False
    if (not are_numbers(third) or have_fraction(second)) and share_nodes(first, third):
        return True
    kinds = set(second)
    is_rare = 2 * len(kinds) < len(set(third)) and 2 * len(kinds) < len(second)
    are_verbs = not any(re.search("[0-9]", kind) for kind in kinds) or not are_numbers(third)
    return is_rare and are_verbs and _are_words(second) and _may_be_ends(first, third)


def _is_serial(name: str, first: Row, second: Row, third: Row) -> bool:
    """Return whether `first` surely numbers or dates the edges between the other two."""
    is_apart = set(first).isdisjoint(second + third)
    if _TIME_NAMES.fullmatch(name) or (_are_times(first) and not _are_times(second)):
        is_sure = is_apart or _TIME_NAMES.fullmatch(name)
        return bool(is_sure) and _may_be_ends(second, third) and not _are_times(third)
    if not are_distinct(first):
        return False
    if name and _SERIAL_NAMES.fullmatch(name):
        return share_nodes(second, third) or (is_apart and _may_be_ends(second, third))
    if are_counts(second + third):
        return (
            is_apart
            and len(first) > 4
            and share_nodes(second, third)
            and (are_row_numbers(first) or _are_words(first))
        )
    return is_apart and share_nodes(second, third)


def _may_be_serial(first: Row, second: Row, third: Row) -> bool:
    if not _may_be_ends(second, third) or _are_times(third):
        return False
    is_apart = 10 * len(set(first) & set(second)) <= len(set(first))
    if not are_counts(second + third):
        is_key = are_row_numbers(first) or (are_distinct(first) and len(set(third)) > 20)
        return is_apart and ((is_key and len(first) > 2) or share_nodes(second, third))
    if not (share_nodes(second, third) and are_counts(first)):
        return False
    if are_row_numbers(first):
        return len(first) > 4 and not are_distinct(second)
    return is_apart and len(first) > 20 and first == sorted(first, key=int)


def likeliest_ends(names: Row | None, rows: list[Row], start: int) -> tuple[int, int]:
    """Return the ends among three columns from `start`: the first two, unless the rows object."""
    triples = [row[start : start + 3] for row in rows if len(row) >= start + 3]
    titles = [*map(plain_name, (names or [])[start : start + 3]), "", "", ""]
    if 2 * len(triples) <= len(rows) or weight_column(titles[2:3]) is not None:
        return start, start + 1
    first, second, third = map(list, zip(*triples, strict=True))
    if have_fraction(third) and are_numbers(third):
        return start, start + 1
    is_between = RELATION_NAMES.fullmatch(titles[1]) or (
        weight_column(titles[1:2]) is not None and share_nodes(first, third)
    )
    if is_between or is_relation(first, second, third):
        return start, start + 2
    if _is_serial(titles[0], first, second, third):
        return start + 1, start + 2
    if _may_be_serial(first, second, third):
        other = start + 1
    elif _may_be_relation(first, second, third):
        other = start
    else:
        return start, start + 1
    raise ValueError(
        f"in rows such as {quoted_list(rows[0])}, the ends may be columns {start} and {start + 1}, "
        f"or {other} and {start + 2}; say which are the source and the target"
    )
