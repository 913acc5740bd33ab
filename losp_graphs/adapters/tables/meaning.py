"""What the columns of a table of edges mean: by the caller's word, their names, or their cells."""

from itertools import product
from typing import Any, NamedTuple

from ...checks import argument, unweighted
from .ends import describes, find_ends, holds_times, other_end
from .fields import SAMPLE_ROWS, YEAR, Row, are_mostly_numbers, is_zero
from .names import WEIGHT_NAMES, Pair, matching, name_pairs, named_ends, weight_columns
from .table import Table

ColumnKey = str | int | None  # A name, or a position from 0.
MAX_NUMBERS = 200  # So many columns are searched for numbers that have no telling name.
_NOT_WEIGHTS = ".*(id|index|key|time|stamp|date|year|start|end)|t|ts|x|no|nr|"
_LIKE_WEIGHTS = ".*(weight|score|similarit|correlat|strength|probabilit).*|corr?|sim|r"


class Wanted(NamedTuple):
    """What the caller said about the edges in a table."""

    source: ColumnKey = None
    target: ColumnKey = None
    weight: ColumnKey = "auto"
    layer: ColumnKey = None
    kinds: Any = None
    skip_incomplete: bool = False


class Columns(NamedTuple):
    """Positions in a table."""

    source: int
    target: int
    weight: int | None = None
    layer: int | None = None
    warnings: tuple[str, ...] = ()
    symbols: tuple[Pair, ...] = ()  # Pairs of an end's column and that of its names.
    has_edge_names: bool = False  # Then `source` holds "A (kind) B", and `target` the kind.


def _unused(key: str | int) -> str:
    return (
        f"every edge weighs 1, though the column {key!r} holds numbers; give "
        f"{argument('weight', key)} if higher ones mean closer ties, "
        f"or {unweighted()} to ignore them"
    )


def _either_weight(first: str | int, second: str | int, hint: str = "") -> ValueError:
    return ValueError(
        f"the weights may be in the column {first!r} or in {second!r}{hint}; give "
        f"{argument('weight', first)}, {argument('weight', second)} or {unweighted()}"
    )


def weight_by_name(names: Row, columns: dict[int, Row]) -> tuple[int | None, str]:
    """Return which of the `columns` is named as weights; or else a warning of unused numbers."""
    numeric = [at for at, cells in columns.items() if are_mostly_numbers(cells)]
    # A column that is called weight and holds words is an error, and is not passed over.
    usable = {*numeric, *matching(names, "(edge)?weights?")} & columns.keys()
    best = weight_columns([name if at in usable else "" for at, name in enumerate(names)])
    if len(best) > 1 and columns[best[0]] != columns[best[1]]:
        raise _either_weight(names[best[0]], names[best[1]])
    if best:
        return best[0], ""
    numeric = sorted(set(numeric) - set(matching(names, _NOT_WEIGHTS)))
    varied = [at for at in numeric if len(set(columns[at]) - {""}) > 1]
    likely = [at for at in matching(names, _LIKE_WEIGHTS) if at in varied]
    if not likely and len(numeric) == 1:
        likely = varied
    return None, _unused(names[likely[0]]) if likely else ""


def named_weight(table: Table, taken: set[int]) -> tuple[int | None, str]:
    """Return what `weight_by_name` does, for the columns of `table` that are not `taken`."""
    names, cells = table.names, {}
    named = matching(names, "|".join([_LIKE_WEIGHTS, *WEIGHT_NAMES]))
    for at in {*range(min(len(names), MAX_NUMBERS)), *named[:MAX_NUMBERS]} - taken:
        column = table.columns[at].rows(slice(SAMPLE_ROWS), table.place)
        if at in named or not holds_times(column):
            cells[at] = column.texts
    return weight_by_name(names, cells)


def _weight_by_place(table: Table, ends: Pair, layer: int | None) -> tuple[int | None, str]:
    """Return the column after the ends of a list without a header, if no other has numbers."""
    head = table.sample
    others = [at for at in range(min(ends), len(head.columns)) if at not in (*ends, layer)]
    later = [at for at in others if at > max(ends)]
    numeric = [
        at
        for at in others[:MAX_NUMBERS]
        if are_mostly_numbers(head.columns[at].texts) and not holds_times(head.columns[at])
    ]
    if not numeric:
        return None, ""
    cells, key = list(filter(None, head.columns[numeric[0]].texts)), table.key(numeric[0])
    if len(numeric) > 1:
        hint = ", unless a decimal comma has cut them in two" if head.columns[0].is_text else ""
        raise _either_weight(key, table.key(numeric[1]), hint)
    if numeric != later[:1] or all(map(YEAR.fullmatch, cells)):
        return None, _unused(key)
    if any(map(is_zero, cells)):
        raise ValueError(
            f"column {key} may hold weights, of which 0 means no edge, or it may hold codes; "
            f"give {argument('weight', key)} or {unweighted()}"
        )
    return numeric[0], ""


def _edge_names(head: Table) -> Pair | None:
    """Find the columns in which Cytoscape's edge table has "A (kind) B", and the kind."""
    names = head.names
    for name, kind in product(matching(names, "(shared)?name"), matching(names, ".*interaction")):
        rows = zip(head.columns[kind].texts, head.columns[name].texts, strict=True)
        if not named_ends(names) and all(f" ({kind}) " in name for kind, name in rows):
            return name, kind
    return None


def _name_columns(head: Table, ends: Pair) -> tuple[Pair, ...]:
    """Return each end with the column of its nodes' symbols or names, if there is such a pair."""
    names = head.names
    pairs = name_pairs(names)
    named = (*pairs, named_ends(names))
    own = ends[::-1] if ends[::-1] in named else ends
    if own not in named:
        return ()
    for word, pair in product(("symbol", "name"), pairs):
        if word in names[pair[0]].lower() and {*pair}.isdisjoint(ends):
            nodes, symbols = (
                {*head.columns[a].texts, *head.columns[b].texts} for a, b in (own, pair)
            )
            # The name of a team, which many nodes share, is none.
            if word == "symbol" or (describes(head, own, pair) and 2 * len(symbols) > len(nodes)):
                return tuple(zip(own, pair, strict=True))
    return ()


def choose_columns(table: Table, wanted: Wanted) -> Columns:
    """Return the columns. An end that is None is to be found, and so is the weight "auto"."""
    own = [at for at in range(min(5, len(table.columns))) if not table.is_numbering(at)]
    if len(own) < 2:
        raise ValueError(f"a table of edges needs two columns, but has {[*map(table.title, own)]}")
    given = {role: getattr(wanted, role) for role in ("source", "target", "weight", "layer")}
    if wanted.weight == "auto":
        del given["weight"]
    at = {role: table.position(role, key) for role, key in given.items() if key is not None}
    source, target, weight, layer = map(at.get, ("source", "target", "weight", "layer"))
    if layer is not None and (layer in (source, target, weight) or len(table.columns) < 3):
        raise ValueError(f"the layers need a column of their own, and not {wanted.layer!r}")
    head, edge_names = table.sample, None
    taken = {at for at in (weight, layer) if at is not None}
    if source is not None and target is not None:
        ends = source, target
    elif source is not None:
        ends = source, other_end(table, source, taken)
    elif target is not None:
        ends = other_end(table, target, taken), target
    else:
        edge_names = _edge_names(head)
        ends = edge_names or find_ends(table, taken)
    if ends[0] == ends[1]:
        raise ValueError(f"the source and the target are both {table.title(ends[0])}")
    warning = ""
    if wanted.weight == "auto" and table.is_named:
        weight, warning = named_weight(table, {*ends, *taken})
    elif wanted.weight == "auto":
        weight, warning = _weight_by_place(table, ends, layer)
    warnings = (warning,) if warning else ()
    return Columns(*ends, weight, layer, warnings, _name_columns(head, ends), bool(edge_names))
