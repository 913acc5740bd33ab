"""Which columns are the ends, if the caller does not say: by their names, or by their cells."""

import re
from typing import NamedTuple

from ...checks import quoted_list
from .fields import (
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
from .names import (
    NODE_NAMES,
    RELATION_NAMES,
    SERIAL_NAMES,
    TIME_NAMES,
    named_ends,
    paired_ends,
    plain_name,
    weight_columns,
)

# Cytoscape's, and arrows.
_RELATIONS = re.compile(r"p[pdrm]|rc|cr|gl|mp|<?[-=]{1,2}>|<-|--|(?i:interacts.?with)")
_NOTE_NAMES = re.compile(".*(type|kind|label|category|note|comment|description|evidence)s?")
MAX_KINDS = 10  # Of edges: a column with more may hold nodes.
MIN_OVERLAP = 0.25  # Of the labels in one column: with fewer in the other, it may be chance.


class Sample(NamedTuple):
    """A table's first rows, as text. A row may lack cells at its end."""

    names: Row | None
    rows: list[Row]
    width: int

    @property
    def start(self) -> int:
        """The first column past an index, which R and pandas leave without a name."""
        return int(bool(self.names and self.width > 2 and not self.names[0] and self.names[1]))

    def column(self, at: int) -> Row:
        """Return a column's cells, without those that are missing."""
        return [row[at] for row in self.rows if len(row) > at and not is_missing(row[at])]


def uncertain_ends(sample: Sample, reason: str) -> ValueError:
    """Return the error for a table whose ends the caller has to name."""
    shown = quoted_list(sample.names or sample.rows[0], 12)
    return ValueError(
        f"{'among the columns' if sample.names else 'in rows such as'} {shown}, {reason}; "
        "say which are the source and the target "
        "(source= and target=, in read_graph, prepare or from_sql)"
    )


def _are_words(column: Row) -> bool:
    return not any(map(NUMBER.fullmatch, column)) and not all(map(is_missing, column))


def _are_times(column: Row) -> bool:
    return all(map(DATE.fullmatch, column)) or all(map(EPOCH.fullmatch, column))


def _may_be_ends(first: Row, second: Row) -> bool:
    """Return whether the columns are of one type, and `second` is no category or rating."""
    are_alike = are_counts(first + second) or not (are_numbers(first) or are_numbers(second))
    loops = sum(a == b for a, b in zip(first, second, strict=False))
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
    if TIME_NAMES.fullmatch(name) or (_are_times(first) and not _are_times(second)):
        is_sure = is_apart or TIME_NAMES.fullmatch(name)
        return bool(is_sure) and _may_be_ends(second, third) and not _are_times(third)
    if not are_distinct(first):
        return False
    if name and SERIAL_NAMES.fullmatch(name):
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


def _overlap(first: Row, second: Row) -> float:
    return len({*first} & {*second}) / min(len({*first}), len({*second}))


def _is_third_aside(titles: Row, first: Row, second: Row, third: Row) -> bool:
    """Return whether, of three columns of text, the first two are surely the ends."""
    if [bool(NODE_NAMES.fullmatch(title)) for title in titles[:3]] == [True, True, False]:
        return True
    kinds, has_leaves = len(set(third)), are_distinct(first) or are_distinct(second)
    if kinds == 1 or (kinds <= min(MAX_KINDS, len(third) / 2) and not has_leaves):
        return True
    return _overlap(first, second) > max(MIN_OVERLAP, 2 * _overlap(third, first + second))


def _name_one_thing(sample: Sample, first: Row, second: Row) -> bool:
    """Return whether two columns only pair off, as ids and names do, while others could be ends."""
    pairs = {*zip(first, second, strict=True)}
    if len(pairs) < 2 or 2 * len(pairs) != len({*first, *second}):
        return False
    others = [sample.column(at) for at in range(sample.start + 2, sample.width)]
    return any(
        len(set(cells)) > 1
        and (_are_words(cells) or (are_counts(cells) and len(pairs) < len(first)))
        for cells in others
    )


def ends_by_names(sample: Sample) -> tuple[int, int] | None:
    """Return the ends, if the header tells them."""
    names, start = sample.names or [], sample.start

    def may_be_nodes(pair: tuple[int, int]) -> bool:  # And not dates, or two scores.
        cells = sample.column(pair[0])
        is_late = pair[0] > 1 and have_fraction(cells)
        return not (is_late or (cells and all(map(DATE.fullmatch, cells))))

    named = named_ends(names)
    if named and plain_name(names[named[0]]) == "source":
        return named
    found = [pair for pair in (named, paired_ends(names)) if pair and may_be_nodes(pair)]
    if not found:
        return None
    if found[0] == named and not plain_name(names[found[0][0]]).startswith("start"):
        return named
    # Such names also go with times, places and ages, so the cells have a say.
    found += [(start, start + 1)] * (not are_numbers(sample.column(start)))
    sharing = [pair for pair in found if share_nodes(*map(sample.column, pair))]
    return min(sharing, default=found[0])


def ends_by_cells(sample: Sample, weight: int | None) -> tuple[int, int]:
    """Return the ends among the first three columns: the first two, unless the cells object."""
    start = sample.start
    triples = [row[start : start + 3] for row in sample.rows if len(row) >= start + 3]
    titles = [*map(plain_name, (sample.names or [])[start : start + 3]), "", "", ""]
    if 2 * len(triples) <= len(sample.rows):
        return start, start + 1
    first, second, third = map(list, zip(*triples, strict=True))
    is_weight = weight == start + 2 or bool(weight_columns(titles[2:3]))
    is_weight |= have_fraction(third) and are_numbers(third)
    is_note = bool(RELATION_NAMES.fullmatch(titles[2]) or _NOTE_NAMES.fullmatch(titles[2]))
    is_between = RELATION_NAMES.fullmatch(titles[1]) or (
        weight_columns(titles[1:2]) and share_nodes(first, third)
    )
    if not is_weight:
        if is_between or is_relation(first, second, third):
            return start, start + 2
        if _is_serial(titles[0], first, second, third):
            return start + 1, start + 2
        is_serial = _may_be_serial(first, second, third)
        if not is_note and (is_serial or _may_be_relation(first, second, third)):
            readings = f"{start} and {start + 1}, or {start + is_serial} and {start + 2}"
            raise uncertain_ends(sample, f"the ends may be columns {readings}")
    if _name_one_thing(sample, first, second) and not (is_weight and sample.width == start + 3):
        raise uncertain_ends(sample, f"columns {start} and {start + 1} seem to name the same thing")
    are_words = all(not are_numbers(x) and not _are_times(x) for x in (first, second, third))
    is_text = are_words and not (is_weight or is_note) and _are_words(third)
    if is_text and not _is_third_aside(titles, first, second, third):
        raise uncertain_ends(sample, "any two of three columns of text may be the ends")
    return start, start + 1
