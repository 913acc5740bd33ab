"""Which columns are the ends and the weights: by the caller's word, their names, or their cells."""

from itertools import product
from typing import Any, NamedTuple

from ...checks import argument, for_caller, quoted_list, unweighted
from ..labels import is_integer
from .ends import describes, find_ends
from .fields import EPOCH, Row, Sample, are_counts, is_numeric
from .names import Pair, find_column, matching, name_pairs, named_ends, weight_columns

Column = str | int | None
_NOT_WEIGHTS = ".*(id|index|key|time|stamp|date|year|start|end)|t|ts|x|no|nr|unnamed0|"
_LIKE_WEIGHTS = ".*(weight|score|similarit|correlat|strength|probabilit).*|corr?|sim|r"


class Columns(NamedTuple):
    """Positions in a table, and a warning for each that is in doubt."""

    source: int
    target: int
    weight: int | None
    warnings: tuple[str, ...] = ()
    symbols: tuple[Pair, ...] = ()  # Pairs of an end's column and that of its names.
    has_edge_names: bool = False  # Then `source` holds "A (kind) B", and `target` the kind.
    layer: int | None = None


def _choose_ends() -> str:
    return f"to choose the ends, give {argument('source')} and {argument('target')}"


def choose_weight(names: Row, columns: dict[int, Row]) -> tuple[int | None, str]:
    """Return which of the `columns` holds the weights, to judge by their `names`, and any doubt."""
    numeric = [at for at, cells in columns.items() if is_numeric(cells)]
    # A column that is called weight and holds words is an error, and is not passed over.
    usable = {*numeric, *matching(names, "(edge)?weights?")} & columns.keys()
    best = weight_columns([name if at in usable else "" for at, name in enumerate(names)])
    if len(best) > 1:
        first, second = (names[at] for at in best[:2])
        advice = f"for others, give {argument('weight', second)}"
        return best[0], f"the weights are taken from {first!r}; {advice}"
    if best:
        return best[0], ""
    ignored = matching(names, _NOT_WEIGHTS)
    varied = [at for at in numeric if len(set(columns[at])) > 1 and at not in ignored]
    varied = [at for at in varied if not all(map(EPOCH.fullmatch, columns[at]))]
    likely = [at for at in matching(names, _LIKE_WEIGHTS) if at in varied]
    if not likely and len(set(numeric) - set(ignored)) == 1:
        likely = varied
    if likely:
        at = likely[0]
        given = int(names[at]) if names[at] == str(at) else names[at]
        return None, (
            f"every edge weighs 1, though the column {given!r} holds numbers; give "
            f"{argument('weight', given)} if higher ones mean closer ties, "
            f"or {unweighted()} to ignore them"
        )
    return None, ""


def _weight(sample: Sample, ends: Pair, is_guess: bool) -> tuple[int | None, str]:
    filled, others = max(map(len, sample.rows), default=0), sorted({*range(sample.width)} - {*ends})
    columns = {at: sample.column(at) if at < filled else [] for at in others}
    # pandas numbers the columns that have no name.
    if sample.names and not are_counts(filter(None, sample.names)):
        return choose_weight(sample.names, columns)
    at = ends[1] + 1 if is_guess else 2
    next_cells = sample.column(at)
    if at not in ends and is_numeric(next_cells) and not all(map(EPOCH.fullmatch, next_cells)):
        return at, ""
    later = {at: cells for at, cells in columns.items() if at > min(ends)}
    return choose_weight(list(map(str, range(sample.width))), later)


def _edge_names(sample: Sample) -> Pair | None:
    """Find the columns in which Cytoscape's edge table has "A (kind) B", and the kind."""
    for name in matching(sample.names or [], "(shared)?name"):
        for kind in matching(sample.names or [], "(shared)?interaction"):
            if all(f" ({x}) " in y for x, y in zip(*map(sample.cells, (kind, name)), strict=True)):
                return name, kind
    return None


def _name_columns(sample: Sample, ends: Pair) -> tuple[Pair, ...]:
    """Return each end with the column of its nodes' symbols or names, if there is such a pair."""
    names = sample.names or []
    pairs = name_pairs(names)
    for own, word in product([x for x in pairs if {*x} == {*ends}], ("symbol", "name")):
        for pair in (x for x in pairs if word in names[x[0]].lower() and {*x}.isdisjoint(ends)):
            if word == "symbol" or describes(sample, pair, own):
                return tuple(zip(own, pair, strict=True))
    return ()


def uncertain_ends(sample: Sample, reason: str) -> ValueError:
    """Return the error for a table whose ends the caller has to name."""
    where = "among the columns" if sample.names else "in rows such as"
    shown = quoted_list(sample.names or sample.rows[0], 12)
    functions = for_caller(", in read_graph, prepare or from_sql", "")
    return ValueError(f"{where} {shown}, {reason}; {_choose_ends()}{functions}")


def choose_columns(sample: Sample, source: Any, target: Any, weight: Any) -> Columns:
    """Return the columns. An end that is None is to be found, and so is the `weight` "auto"."""
    names, width = sample.names or [], max([sample.width, *map(len, sample.rows)])
    given = {"source": source, "target": target, "weight": None if weight == "auto" else weight}
    at = {role: find_column(role, x, names, width) for role, x in given.items() if x is not None}
    told, doubts = {at[role] for role in at.keys() - {"weight"}}, []
    edge_names = None if told or named_ends(names) else _edge_names(sample)
    known = (at["source"], at["target"]) if {"source", "target"} <= at.keys() else edge_names
    found, rival = (known, None) if known else find_ends(sample, at.get("weight"))
    first = at.get("source", found[found[0] == at.get("target")])
    ends = first, at.get("target", found[found[1] != first])
    if rival and {*rival} != {*ends} and told < {*rival}:
        taken, other = (" and ".join(map(sample.title, pair)) for pair in (ends, rival))
        doubt = f"the edges are taken to join {taken}, but they might join {other}"
        doubts = [f"{doubt}; {_choose_ends()}"]
    if target is None and ends[1] in matching(names, "weight"):
        raise uncertain_ends(sample, "there is a weight column where the target should be")
    if ends[0] == ends[1]:
        raise ValueError(f"the source and the target are both column {ends[0]}; give both")
    column, doubt = _weight(sample, ends, not told) if weight == "auto" else (at.get("weight"), "")
    warnings = tuple(filter(None, [*doubts, doubt]))
    return Columns(*ends, column, warnings, _name_columns(sample, ends), bool(edge_names))


def choose_with_layer(sample: Sample, source: Any, target: Any, weight: Any, layer: Any) -> Columns:
    """Return the columns, which are chosen as if any column `layer` were not there."""
    if layer is None:
        return choose_columns(sample, source, target, weight)
    at = find_column("layer", layer, sample.names, sample.width)
    if sample.width < 3 or layer in (source, target, weight) or at in (source, target, weight):
        raise ValueError(f"the layers need a column of their own, besides the ends: not {layer!r}")
    names = sample.names or list(map(str, range(sample.width)))
    rows = [row[:at] + row[at + 1 :] for row in [names, *sample.rows]]
    given = (x - (x > at) if is_integer(x) else x for x in (source, target, weight))
    found = choose_columns(Sample(rows[0], rows[1:], sample.width - 1), *given)

    def restored(place: int) -> int:
        return place + (place >= at)

    return found._replace(
        source=restored(found.source),
        target=restored(found.target),
        weight=None if found.weight is None else restored(found.weight),
        symbols=tuple((restored(end), restored(name)) for end, name in found.symbols),
        layer=at,
    )
