"""Which columns are the ends and the weights: by the caller's word, their names, or their cells."""

from typing import Any, NamedTuple

from .ends import Sample, ends_by_cells, ends_by_names, share_nodes, uncertain_ends
from .fields import EPOCH, Row, are_numbers, are_row_numbers, have_fraction, is_numeric
from .names import NODE_NAMES, find_column, matching, symbol_columns, weight_columns

Column = str | int | None
_NOT_WEIGHTS = ".*(id|index|key|time|stamp|date|year|start|end)|t|ts|x|no|nr|unnamed0|"
_LIKE_WEIGHTS = ".*(weight|score|similarit|correlat|strength|probabilit).*|corr?|sim|r"


class Columns(NamedTuple):
    """Positions in a table, and a warning if the weights are in doubt."""

    source: int
    target: int
    weight: int | None
    warning: str = ""
    symbols: tuple[tuple[int, int], ...] = ()  # Pairs of an end's column and that of its names.
    has_edge_names: bool = False  # Then `source` holds "A (kind) B", and `target` the kind.


def choose_weight(names: Row, columns: dict[int, Row]) -> tuple[int | None, str]:
    """Return which of the `columns` holds the weights, to judge by their `names`, and any doubt."""
    numeric = [at for at, cells in columns.items() if is_numeric(cells)]
    # A column that is called weight and holds words is an error, and is not passed over.
    usable = {*numeric, *matching(names, "(edge)?weights?")} & columns.keys()
    best = weight_columns([name if at in usable else "" for at, name in enumerate(names)])
    if len(best) > 1:
        first, second = (names[at] for at in best[:2])
        return best[0], f"the weights are taken from {first!r}; for others, give weight={second!r}"
    if best:
        return best[0], ""
    ignored = matching(names, _NOT_WEIGHTS)
    varied = [at for at in numeric if len(set(columns[at])) > 1 and at not in ignored]
    varied = [at for at in varied if not all(map(EPOCH.fullmatch, columns[at]))]
    likely = [at for at in matching(names, _LIKE_WEIGHTS) if at in varied]
    for at in likely or (varied if len(numeric) - len({*ignored} & {*numeric}) == 1 else []):
        given = int(names[at]) if names[at] == str(at) else names[at]
        return None, (
            f"every edge weighs 1, though the column {given!r} holds numbers; give "
            f"weight={given!r} if higher ones mean closer ties, or weight=None to ignore them"
        )
    return None, ""


def _weight(sample: Sample, ends: tuple[int, int], is_guess: bool) -> tuple[int | None, str]:
    filled = max(map(len, sample.rows), default=0)
    columns = {
        at: sample.column(at) if at < filled else [] for at in range(sample.width) if at not in ends
    }
    # pandas numbers the columns that have no name.
    if sample.names and not are_row_numbers(list(filter(None, sample.names))):
        return choose_weight(sample.names, columns)
    next_cells = sample.column(at := ends[1] + 1 if is_guess else 2)
    if at not in ends and is_numeric(next_cells) and not all(map(EPOCH.fullmatch, next_cells)):
        return at, ""
    later = {at: cells for at, cells in columns.items() if at > min(ends)}
    return choose_weight(list(map(str, range(sample.width))), later)


def _edge_names(sample: Sample) -> tuple[int, int] | None:
    """Find the columns in which Cytoscape's edge table has "A (kind) B", and the kind."""
    for name in matching(sample.names or [], "(shared)?name"):
        for kind in matching(sample.names or [], "(shared)?interaction"):
            if all(
                f" ({''.join(row[kind:][:1])}) " in "".join(row[name:][:1]) for row in sample.rows
            ):
                return name, kind
    return None


def _check_ends(sample: Sample, ends: tuple[int, int], is_named: bool) -> None:
    """Refuse ends that were not given, if they cannot be right."""
    sources, targets = map(sample.column, ends)
    names = sample.names or []
    if {"_labels", "_start"} <= {*names} and len(sources) < len(sample.rows):
        raise ValueError(
            "this is Neo4j's export, with rows of nodes above those of edges; read it with "
            'prepare(pandas.read_csv(path).dropna(subset="_start"), source="_start", target="_end")'
        )
    if ends[1] in matching(names, "weight"):
        raise uncertain_ends(sample, "there is a weight column where the target should be")
    before = sample.column(ends[1] - 1) if sample.start < ends[1] < ends[0] else []
    is_like_ends = share_nodes(before, targets) or ends[1] - 1 in matching(
        names, NODE_NAMES.pattern
    )
    if (
        is_named
        and is_like_ends
        and len({*sources}) < len({*before})
        and not {*sources} & {*targets}
    ):
        raise uncertain_ends(sample, f"{names[ends[0]]!r} may only say where an edge was found")
    has_words = sources and not any(are_numbers([cell]) for cell in sources)
    if not is_named and has_words and are_numbers(targets) and have_fraction(targets):
        raise uncertain_ends(sample, f"column {ends[1]} holds fractions, and not nodes")


def choose_columns(sample: Sample, source: Any, target: Any, weight: Any) -> Columns:
    """Return the columns. An end that is None is to be found, and so is the `weight` "auto"."""

    def position(role: str, given: Any) -> int:
        return find_column(role, given, sample.names, max([sample.width, *map(len, sample.rows)]))

    weight_at = None if weight in (None, "auto") else position("weight", weight)
    named, edge_names = ends_by_names(sample), None
    if is_guess := source is None and target is None:
        edge_names = None if named else _edge_names(sample)
        ends = named or edge_names or ends_by_cells(sample, weight_at)
    else:
        usual = named or (sample.start, sample.start + 1)
        ends = (
            usual[0] if source is None else position("source", source),
            usual[1] if target is None else position("target", target),
        )
    if target is None:
        _check_ends(sample, ends, ends == named)
    if ends[0] == ends[1]:
        raise ValueError(f"the source and the target are both column {ends[0]}; give both")
    weight_at, warning = _weight(sample, ends, is_guess) if weight == "auto" else (weight_at, "")
    symbols = symbol_columns(sample.names or [])
    if not (symbols and named and {*ends} == {*named} != {*symbols}):
        return Columns(*ends, weight_at, warning, has_edge_names=edge_names is not None)
    return Columns(*ends, weight_at, warning, tuple(zip(named, symbols, strict=True)))
