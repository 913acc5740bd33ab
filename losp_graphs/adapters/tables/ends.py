"""Which two columns are the ends of the edges: those that only one reading leaves, or an error."""

import re
from collections.abc import Collection
from itertools import combinations

import numpy as np

from ...checks import argument, for_caller, quoted_list
from .column import Column, Holds
from .fields import EPOCH, YEAR, are_chained, are_distinct, are_mostly_numbers
from .names import (
    MEASURE_WORDS,
    REMARK_WORDS,
    SERIAL_NAMES,
    Pair,
    ending_in,
    matching,
    name_pairs,
    named_ends,
)
from .table import FEW_ROWS, NUMBERS, Table
from .weights import no_number

MAX_COLUMNS = 50  # In a wider table, only names can tell the ends.
MAX_RIVALS = 12  # The cells of so many columns, and of so many pairs, are compared.
MIN_OVERLAP = 0.25  # Two columns that share less of their values raise no question.
_UNCLOSED = re.compile(r"[(\[{][^)\]}]*")
STACK = "prepare(table.stack().loc[lambda cell: cell > 0])"


def uncertain_ends(table: Table, reason: str, ends: Pair | None = None) -> ValueError:
    """Return the error for a table whose ends the caller has to name, perhaps as these `ends`."""
    if table.has_header:
        where = f"among the columns {quoted_list(list(filter(None, table.names)), 12)}"
    else:
        row = [column.texts[0] for column in table.head(1).columns[table.index_count :][:13]]
        where = f"in rows such as {quoted_list(row, 12)}"
    keys = [table.key(at) for at in ends] if ends and min(ends) >= table.index_count else [..., ...]
    advice = f"{argument('source', keys[0])} and {argument('target', keys[1])}"
    example = "" if keys[0] is ... else ", for example,"
    return ValueError(f"{where}, {reason}; to choose the ends, give{example} {advice}")


def _two_readings(table: Table, first: Pair, second: Pair) -> ValueError:
    either, other = (" and ".join(map(table.title, pair)) for pair in (first, second))
    return uncertain_ends(table, f"the edges may join {either}, or {other}", first)


def describes(table: Table, ends: Pair, others: Pair) -> bool:
    """Return whether each node of `ends` has one value in `others`, such as its bank."""
    nodes, told = (table.columns[a].texts + table.columns[b].texts for a, b in (ends, others))
    is_settled = len(set(zip(nodes, told, strict=True))) == len(set(nodes)) < len(nodes)
    return is_settled and {*ends}.isdisjoint(others)


def _possible(table: Table, taken: Collection[int]) -> list[int]:
    """Return the columns that could hold nodes, to judge by their types and names."""
    names = table.names
    named = {*(named_ends(names) or ()), *(at for pair in name_pairs(names) for at in pair)}
    measures = {*ending_in(names, MEASURE_WORDS), *taken}
    possible = []
    for at in sorted({*range(min(len(names), MAX_COLUMNS)), *named} - measures):
        holds, is_row_number = table.columns[at].holds, table.is_numbering(at)
        # An empty end is an error, and must not be passed over.
        is_end = at in named if table.has_header else at < 2
        is_end_missing = is_end and holds == Holds.NOTHING
        if (holds in (Holds.INTEGERS, Holds.TEXT) and not is_row_number) or is_end_missing:
            possible.append(at)
    return possible


def _likely(table: Table, possible: list[int]) -> list[int]:
    """Return those of the `possible` columns that nothing speaks against, if two are left."""
    names = table.names
    unlikely = {*ending_in(names, REMARK_WORDS), *matching(names, SERIAL_NAMES)}
    for at in possible:
        column = table.columns[at]
        is_time = column.holds == Holds.INTEGERS and at in matching(names, "start|end")
        is_fixed = table.height > 1 and len(set(column.texts)) == 1
        is_dated = holds_times(column) or all(map(YEAR.fullmatch, column.texts))
        if is_time or (at > possible[:2][-1] and (is_fixed or is_dated)):
            unlikely.add(at)
    likely = [at for at in possible if at not in unlikely]
    return likely if len(likely) > 1 else possible


def holds_times(column: Column) -> bool:
    """Return whether a column holds Unix times."""
    return all(map(EPOCH.fullmatch, filter(None, column.texts)))


def _by_names(table: Table, likely: list[int]) -> Pair | None:
    """Return the pair with well-known names, such as source and target."""
    ends = named_ends([name if at in likely else "" for at, name in enumerate(table.names)])
    if ends is None:  # Under such names, 1.1 is a label. But a span of time has them too.
        ends = named_ends(table.names)
        is_span = ends and any(table.columns[at].holds == Holds.DATES for at in ends)
        return None if is_span or (ends and ends[0] in matching(table.names, "start")) else ends
    sources, targets = (table.columns[at] for at in ends)
    others = [at for at in likely if at < ends[1] and table.columns[at].holds == Holds.TEXT]
    is_apart = sources.holds == Holds.TEXT and set(sources.texts).isdisjoint(targets.texts)
    if ends[0] > ends[1] and is_apart and others:  # Such a source may say where an edge was found.
        raise _two_readings(table, (others[0], ends[1]), ends)
    return ends


def _are_names(table: Table, pair: Pair, may_be_few: bool = False) -> bool:
    """Return whether what two columns share counts: numbers and a few categories meet by chance."""
    first, second = (table.columns[at] for at in pair)
    are_many = len({*first.texts, *second.texts}) ** 2 > table.height
    return first.holds == second.holds == Holds.TEXT and (are_many or may_be_few)


def _by_pairs(table: Table, likely: list[int]) -> Pair | None:
    """Return the one pair whose names belong together, or which shares its text."""
    columns = table.columns
    named = name_pairs([name if at in likely else "" for at, name in enumerate(table.names)])
    chained = [
        (a, b)
        for a, b in combinations(likely[:MAX_RIVALS], 2)
        if (b, a) not in named and are_chained(columns[a].texts, columns[b].texts)
    ]
    worded = [pair for pair in chained if _are_names(table, pair, may_be_few=len(likely) == 3)]
    pairs = sorted({*named, *worded})
    if len(pairs) > MAX_RIVALS:
        return None
    for pair in reversed(pairs.copy()):  # Of ids and their symbols, the pair on the left stays.
        finer = [other for other in {*pairs, *chained} if describes(table, other, pair)]
        if any(other in pairs or not describes(table, pair, other) for other in finer):
            pairs.remove(pair)
    if len(pairs) > 1:
        raise _two_readings(table, pairs[0], pairs[1])
    # Beside two more columns, two that share their text may be the countries of the real ends.
    if pairs and (pairs[0] in named or len(likely) == 3 or list(pairs[0]) == likely[:2]):
        return pairs[0]
    return None


def _overlap(table: Table, pair: Pair) -> float:
    first, second = (set(table.columns[at].coded().values) for at in pair)
    return len(first & second) / max(1, len(first | second))


def rival_of_first_two(table: Table, columns: list[int]) -> Pair | None:
    """Return another pair of three `columns` that has more values in common, as ends would."""
    first, second, third = columns
    head = table.sample
    cells = {at: head.columns[at].texts for at in columns}
    repeats = len(set(zip(cells[first], cells[second], strict=True))) < head.height
    if head.height <= FEW_ROWS and not (repeats or are_distinct(cells[first])):
        return None
    for pair in (second, third), (first, third):
        left, right = cells[pair[0]], cells[pair[1]]
        if any(map(str.__eq__, left, right)) or 2 * len(set(right)) < len(set(left)):
            continue  # Such a pair has loops, or a column of a few numbers.
        if _overlap(table, pair) > max(MIN_OVERLAP, _overlap(table, (first, second))):
            return pair
    return None


def _by_convention(table: Table, likely: list[int]) -> Pair | None:
    """Return the first two columns of a table without names, if no others could be the ends."""
    first, second, *others = likely
    sources, targets = (table.sample.columns[at].texts for at in (first, second))
    are_apart = set(sources).isdisjoint(targets)
    if len(others) > 1:
        return (
            None if are_apart or not _are_names(table.sample, (first, second)) else (first, second)
        )
    if are_apart and not are_mostly_numbers(table.sample.columns[others[0]].texts):
        return None
    rival = rival_of_first_two(table, likely)
    if rival:
        raise _two_readings(table, (first, second), rival)
    return first, second


def _check_not_neighbours(table: Table) -> None:
    """Refuse the rows of nearest neighbours, whose cells are all numbers of rows."""
    columns = table.columns[table.index_count :]
    if len(columns) < 3 or table.height <= max(FEW_ROWS, len(columns)):
        return
    head = table.sample.columns[table.index_count :]
    if any(column.holds != Holds.INTEGERS for column in head):
        return
    if not all(map(are_distinct, map(list, zip(*(x.texts for x in head[1:]), strict=True)))):
        return
    for column in columns:
        numbers = np.unique(column.numbers(no_number))
        if not (-1 <= numbers[0] <= numbers[-1] <= table.height < 3 * len(numbers)):
            return
    way = for_caller("prepare(dict(enumerate(table.to_numpy().tolist())))", "--format adjlist")
    raise uncertain_ends(table, f"row i may list the nearest neighbours of i, as {way} reads")


def _check_not_a_matrix(table: Table, likely: list[int]) -> None:
    """Refuse numbers beside any names of rows, of which two columns would pass for ends."""
    first, *others = table.columns[table.is_index(0) and 0 not in likely :][:MAX_COLUMNS]
    has_row_names = first.holds == Holds.TEXT and are_distinct(first.texts) and table.has_header
    are_side_by_side = len(likely) == 2 and likely[1] == likely[0] + 1
    is_matrix = len(likely) < 2 or (has_row_names and not are_side_by_side)
    if is_matrix and len(others) > 1 and all(column.holds in NUMBERS for column in others):
        reason = (
            "the cells look like a table of numbers that is not square, as an adjacency matrix "
            f"would be. For a biadjacency matrix, use {STACK}"
        )
        raise uncertain_ends(table, reason)


def _no_ends(table: Table, likely: list[int]) -> ValueError:
    """Return the error for a table in which no pair stands out."""
    if len(likely) < 2:
        return uncertain_ends(table, "fewer than two hold nodes, and not measurements or dates")
    if len(likely) > 3 or len(table.columns) > MAX_COLUMNS:
        reason = "several pairs may be the ends, or it is a matrix that is not square"
        return uncertain_ends(table, reason, (likely[0], likely[1]))
    return _two_readings(table, (likely[0], likely[1]), (likely[0], likely[2]))


def find_ends(table: Table, taken: Collection[int] = ()) -> Pair:
    """Return the columns of the sources and the targets. Those in `taken` have other uses."""
    head = table.sample
    likely = _likely(head, _possible(head, taken))
    ends = _by_names(head, likely)
    if ends:
        return ends
    if head.height and all(map(_UNCLOSED.fullmatch, head.columns[0].texts)):
        raise uncertain_ends(head, "the cells look like a list as a program prints it, in brackets")
    _check_not_a_matrix(head, likely)
    if len(likely) == 2 and len(table.columns) <= MAX_COLUMNS:
        ends = likely[0], likely[1]
        cells = [cell for at in ends for cell in head.columns[at].texts]
        if matching(head.names, "id|label|name")[:2] == likely and are_distinct(cells):
            raise uncertain_ends(head, "the cells look like a table of nodes", ends)
        return ends
    ends = _by_pairs(head, likely)
    if ends is None:
        _check_not_neighbours(table)
    if ends is None and not table.is_named and len(likely) > 2:
        ends = _by_convention(table, likely)
    if ends is None:
        raise _no_ends(head, likely)
    return ends


def other_end(table: Table, end: int, taken: Collection[int]) -> int:
    """Return the column that goes with the one `end` that the caller gave."""
    head = table.sample
    others = [at for at in _likely(head, _possible(head, taken)) if at != end]
    if len(others) == 1:
        return others[0]
    ends = find_ends(table, taken)
    if end not in ends:
        raise uncertain_ends(head, f"several columns may go with {table.title(end)}")
    return ends[0] if ends[1] == end else ends[1]
