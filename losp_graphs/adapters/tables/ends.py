"""Which columns are the ends: the pair that their names and their values favour."""

from itertools import combinations, pairwise
from typing import NamedTuple

from .fields import DATE, EPOCH, NUMBER, TRUTHS, Row, Sample, are_counts, have_fraction
from .names import KNOWN_NAMES, PAIRED_NAMES, Pair, name_pairs, node_likeness

# Points of evidence for a pair, besides those for its names, and against a column.
SHARED_TEXT, SHARED_NUMBERS, ORDINARY_LIST, CLEAR_LEAD = 6, 4, 4, 2  # Numbers meet by chance too.
MEASUREMENT, TIME, COUNTER, CATEGORY, SORTED = 8, 6, 5, 3, 2  # A hash counts as a category.
MAX_KINDS, MAX_COLUMNS, MAX_RIVALS = 10, 50, 12  # A later column competes only by its name.


class _Column(NamedTuple):
    cells: Row  # One for each row; "" if it is missing.
    values: set[str]
    counts: list[int]  # Its cells, if all are counts.
    is_numeric: bool
    against: int  # By its cells.
    by_name: int  # For it or against it.


class _Evidence(NamedTuple):
    names: int
    values: float
    shared: float  # The part of `values` that is for drawing on the same ones.
    is_sure: bool  # Whether names or shared text speak for the pair, and not only numbers.


def _column(cells: Row, name: str = "") -> _Column:
    filled = list(filter(None, cells))
    values = set(filled)
    is_numeric = all(NUMBER.fullmatch(x) and x.count(".") < 2 for x in values)
    counts = list(map(int, filled)) if are_counts(values) else []
    steps = {b - a for a, b in pairwise(counts)}
    is_hash = len(values) == len(filled) > 4 and not is_numeric
    if values and all(DATE.fullmatch(x) or x.lower() in TRUTHS for x in values):
        against, values = MEASUREMENT, set()  # A date in common means nothing.
    elif is_numeric and have_fraction(values):
        against = MEASUREMENT
    elif all(map(EPOCH.fullmatch, values)):
        against = TIME
    elif len(values) > 2 and len(steps) == 1:
        against = COUNTER
    elif is_hash or len(values) <= min(MAX_KINDS, len(filled) / 2):
        against = CATEGORY
    else:
        against = SORTED * (len(counts) > 4 and min(steps) >= 0)
    return _Column(cells, values, counts, is_numeric, against, node_likeness(name))


def _shared(first: _Column, second: _Column) -> float:
    # A copy agrees with its original row by row, and two categories often do. Ends seldom do.
    rows = [(a, b) for a, b in zip(first.cells, second.cells, strict=False) if a != b]
    left, right = first.values & {a for a, _ in rows}, second.values & {b for _, b in rows}
    least = 0.95 if first.against == second.against == CATEGORY else 0.1
    common = len(left & right)
    if not common or len(rows) < least * len(first.cells):
        return 0
    if not (first.is_numeric or second.is_numeric):
        return SHARED_TEXT if 10 * common >= min(len(left), len(right)) else 1
    overlap = common / len(first.values | second.values)
    if first.counts and second.counts:  # The first rows of a large graph only span alike.
        lows, highs = (sorted(map(end, (first.counts, second.counts))) for end in (min, max))
        overlap = max(overlap, (highs[0] - lows[1]) / max(1, highs[1] - lows[0]) - 0.4)
    return SHARED_NUMBERS * min(1, max(0, 3 * overlap - 0.5))


def share_nodes(first: Row, second: Row) -> bool:
    """Return whether two columns draw on the same values."""
    return _shared(_column(first), _column(second)) >= CLEAR_LEAD


def _evidence(first: _Column, second: _Column, names: int, is_reversed: bool) -> _Evidence:
    shared, against = _shared(first, second), first.against + second.against
    if shared == SHARED_TEXT or (names and any(first.cells) != any(second.cells)):
        against = 0  # Sorted nodes look like a category, and a blank end must not be passed over.
    elif shared and first.against == second.against:
        against = min(first.against, CATEGORY)
    elif is_reversed and first.against == CATEGORY and not first.is_numeric:
        names //= 2  # Such a "source" says where the edge was found.
    partners = set(zip(first.cells, second.cells, strict=True))
    if len(partners) == len(first.values) == len(second.values) < len(first.cells):
        against += MEASUREMENT  # They only pair off, as an id and its name do.
    hints = first.by_name, second.by_name
    values = shared + (first.is_numeric == second.is_numeric) - against + sum(hints)
    is_sure = names >= PAIRED_NAMES or shared == SHARED_TEXT or min(hints) > 0
    return _Evidence(names, values, shared, is_sure)


def describes(sample: Sample, ends: Pair, others: Pair) -> bool:
    """Return whether the `others` say something of the nodes in `ends`, such as their names."""
    nodes, told = (sample.cells(a) + sample.cells(b) for a, b in (ends, others))
    count, pairs = len(set(nodes)), set(zip(nodes, told, strict=True))
    return {*ends}.isdisjoint(others) and len(pairs) < count + min(count, len(nodes) - count) / 5


def _is_ordinary(first: _Column, second: _Column, third: _Column, usual: _Evidence) -> bool:
    """Return whether three columns could well be two ends, and their edges' weights or kinds."""
    if max(first.against, second.against) >= TIME and first.against != second.against:
        return False
    if not third.is_numeric:
        is_kind = third.against >= CATEGORY and len(third.values) < len(third.cells)
        may_be_id = len(second.values) in (len(second.cells), len(first.values))
        return is_kind and (usual.shared > 0 or len(first.values) == 1 or not may_be_id)
    is_step = first.against == SORTED and _shared(second, third) == SHARED_NUMBERS
    is_serial = (is_step or first.against == COUNTER) and second.against < CATEGORY
    is_relation = len(second.values) == 1 and first.is_numeric and first.against < COUNTER
    return third.against >= CATEGORY or not ((is_serial and not usual.shared) or is_relation)


def _candidates(sample: Sample, columns: dict[int, _Column]) -> dict[Pair, _Evidence]:
    """Return the evidence for each pair that may be the ends, beginning with the first two."""
    named = name_pairs(sample.names or [])
    possible = [at for at, column in columns.items() if column.against < MEASUREMENT]
    listed = [(sample.start, sample.start + 1), *combinations(possible, 2)]
    listed += [pair for pair in named if {*pair} <= {*possible} or named[pair] > KNOWN_NAMES]
    pairs = {
        (a, b): _evidence(columns[a], columns[b], named.get((a, b), 0), a > b)
        for a, b in {frozenset(pair): pair for pair in listed}.values()
    }
    (usual, own), *rivals = pairs.items()
    first, second, *others = columns.values()
    if len(others) == 1 and (own.names or _is_ordinary(first, second, others[0], own)):
        pairs = {usual: own._replace(values=own.values + ORDINARY_LIST)}
        for pair, rival in rivals:  # Only one that passes over an unlikely column is left.
            skipped = columns[min({*usual} - {*pair})]
            is_odd = first.is_numeric != second.is_numeric and skipped.against == CATEGORY
            is_shared = rival.shared >= CLEAR_LEAD and skipped.against > skipped.by_name
            if rival.is_sure or rival.names or ((is_odd or is_shared) and not own.names):
                pairs[pair] = rival
    return pairs


def find_ends(sample: Sample, weight: int | None = None) -> tuple[Pair, Pair | None]:
    """Return the likeliest ends and, unless the evidence is clear, a pair that is likely too."""
    names = [*(sample.names or []), *[""] * sample.width]
    places = {*range(sample.start, min(sample.width, MAX_COLUMNS)), *sum(name_pairs(names), ())}
    columns = {at: _column(sample.cells(at), names[at]) for at in sorted(places)}
    columns |= {at: x._replace(against=MEASUREMENT) for at, x in columns.items() if at == weight}
    pairs = _candidates(sample, columns)
    usual, total = next(iter(pairs)), {pair: x.names + x.values for pair, x in pairs.items()}
    supported = {pair for pair, x in pairs.items() if x.is_sure or x.shared >= CLEAR_LEAD}
    # It takes a clear lead to pass over the first two columns, and more without support.
    sources, targets = (len(columns[at].values) for at in usual)
    more = sources < len(sample.rows) and targets > 1  # Unless they look like a key, or a relation.
    leads = {pair: CLEAR_LEAD + more * (pair not in supported) for pair in pairs} | {usual: 0}
    top = sorted(pairs, key=lambda pair: leads[pair] - total[pair])[:MAX_RIVALS]
    # Ids, symbols and the nodes' types come in pairs too. The best named, or leftmost, stands.
    order = sorted(top, key=lambda pair: (-max(pairs[pair].names, PAIRED_NAMES), pair))
    for pair, later in combinations(order, 2):
        if pair in supported and later in top and describes(sample, pair, later):
            top.remove(later)
    best, won = top[0], pairs[top[0]]
    is_sure = won.is_sure or (best == usual and best in supported)
    for pair, rival in ((pair, pairs[pair]) for pair in top[1:]):
        has_better_names = rival.names > max(won.names, PAIRED_NAMES) and total[pair] > 0
        has_better_values = rival.is_sure and rival.values >= won.values + CLEAR_LEAD
        disagree = has_better_names or (has_better_values and won.shared < SHARED_TEXT)
        against = max(columns[at].against - columns[at].by_name for at in {*pair} - {*best})
        is_open = not is_sure and (pair in supported or against < COUNTER)
        is_finer = won.names < KNOWN_NAMES and rival.shared and describes(sample, pair, best)
        if disagree or is_open or is_finer or total[best] < total[pair] + CLEAR_LEAD:
            return best, pair
    return best, None
