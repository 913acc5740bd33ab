"""From a table to its edges: between two columns, or between the kinds of node in records."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...checks import argument, for_caller, quoted, quoted_list, unweighted
from ...core.arrays import Floats, Ints
from ..layers import EdgeLayers
from ..source import is_collection
from .column import Column, Holds, cell_text
from .fields import is_missing
from .labels import distinct_aliases, labels_in
from .listing import Listing, by_text
from .meaning import Columns, Wanted, choose_columns, named_weight
from .names import name_different_kinds, name_separate_ids
from .table import Table
from .weights import is_missing_one, no_weight


def checked_kinds(kinds: Any, source: Any = None, target: Any = None) -> list[Any]:
    """Return the argument `kinds`, given the arguments that it replaces."""
    if not is_collection(kinds) or isinstance(kinds, set | frozenset):
        raise TypeError(f"kinds must be a list of columns, not {kinds!r}")
    columns = list(kinds)
    if len(columns) < 2:
        raise ValueError(
            f"kinds needs two columns or more, to link the first to the others: {kinds}"
        )
    if source is not None or target is not None:
        raise ValueError("kinds says which columns hold the nodes, so it takes no source or target")
    return columns


def weights_in(column: Column) -> Floats:
    """Return a column's weights. A missing one is 1 among counts, and otherwise NaN."""
    weights = column.numbers(no_weight)
    if np.isinf(weights).any():
        at = int(np.isinf(weights).argmax())
        raise no_weight(column.place(at), column.rows(slice(at, at + 1), str).texts[0])
    is_blank = np.isnan(weights)
    return (
        np.where(is_blank, 1.0, weights) if is_blank.any() and is_missing_one(weights) else weights
    )


def _check_nodes(table: Table, at: int, role: str) -> None:
    """Refuse a frame's column whose type is not that of nodes."""
    column, name = table.sample.columns[at], table.key(at)
    if column.holds == Holds.LISTS:
        raise TypeError(
            f"the {role} column {name!r} holds lists, not nodes; "
            f"table.explode({name!r}) gives each item a row of its own"
        )
    if (
        not column.is_text
        and column.array.dtype.kind == "f"
        and table.columns[at].holds == Holds.FRACTIONS
    ):
        raise ValueError(
            f"the {role} column {name!r} holds fractions, not nodes; name the right ones "
            f"with {argument('source')} and {argument('target')}, "
            "or give a matrix the same index and columns"
        )


def layers_in(column: Column) -> EdgeLayers:
    """Return the layers that a column names."""
    names, numbers = labels_in(column)
    if (numbers < 0).any():
        raise ValueError(f"{column.place(int(numbers.argmin()))} has no layer")
    order = np.argsort(np.unique(numbers, return_index=True)[1])  # As they first come.
    return EdgeLayers([names[at] for at in order], np.argsort(order)[numbers])


def _complete_rows(table: Table, lacks: dict[str, Any], skip: bool) -> tuple[Ints | None, str]:
    """Return the rows that lack nothing, unless all do, and a warning that counts the others."""
    is_incomplete = np.logical_or.reduce(list(lacks.values()))
    if not is_incomplete.any():
        return None, ""
    row = int(is_incomplete.argmax())
    role = next(role for role, is_lacking in lacks.items() if is_lacking[row])
    fault = f"{table.place(row)} has no {role}"
    if is_incomplete.all():
        raise ValueError(fault)
    if not skip:
        advice = f"{argument('skip_incomplete', True)} leaves out such rows"
        if role == "weight":
            advice = f"fill it in, or give {unweighted()}; or {advice}"
        raise ValueError(f"{fault}; {advice}")
    count = f"{is_incomplete.sum():,} of {table.height:,} rows"
    return np.flatnonzero(~is_incomplete), f"{count} are incomplete, and are left out; {fault}"


def _is_mitab(ends: Column) -> bool:
    """Return whether it is PSI-MITAB, which has database:id, and - where there is no partner."""
    if ends.doubtful_words() != ["-"]:
        return False
    return all(":" in text or text == "-" for text in map(cell_text, ends.coded().values))


def _check_words(ends: Column) -> None:
    """Ask about a word such as NA among the sources and targets, if any edge is without one."""
    words = ends.doubtful_words()
    if words:
        values, codes = ends.coded()
        is_word = np.array([*(cell_text(value) in words for value in values), False])
        if not is_word[codes].reshape(2, -1).any(axis=0).all():
            ends.check_no_doubt()


def _check_one_kind(table: Table, columns: Columns, listing: Listing, wanted: Wanted) -> None:
    """Refuse a value that is in the columns of two kinds of thing, and would become one node."""
    names = [table.names[at] for at in columns[:2]]
    if isinstance(wanted.source, int) and isinstance(wanted.target, int):
        return
    are_numbered = wanted.source is None and isinstance(listing.labels[0], int)
    if not (name_different_kinds(*names) or (are_numbered and name_separate_ids(names))):
        return
    shared = np.intersect1d(listing.tails, listing.heads)
    if len(shared):
        source, target = (at - table.index_count for at in columns[:2])
        raise ValueError(
            f"{listing.labels[shared[0]]!r} is in both the columns {names[0]!r} and {names[1]!r}; "
            f"if those are two kinds of node, give "
            f"{for_caller(f'kinds={names}', argument('kinds', ','.join(names)))}, and if they are "
            f"the same nodes, {argument('source', source)} and {argument('target', target)}"
        )


def _split_edge_names(listing: Listing) -> Listing:
    """Return the edges that a listing of pairs ("A (kind) B", kind) stands for."""
    position: dict[str, int] = {}
    ends = []
    for name, kind in zip(listing.tails.tolist(), listing.heads.tolist(), strict=True):
        name, kind = str(listing.labels[name]), listing.labels[kind]
        nodes = name.split(f" ({kind}) ")
        if len(nodes) != 2:
            raise ValueError(f"the edge's name {quoted(name)} is not two nodes around ({kind})")
        ends.append([position.setdefault(node, len(position)) for node in nodes])
    tails, heads = np.transpose(ends)
    return by_text(listing._replace(labels=list(position), tails=tails, heads=heads))


def _with_symbols(listing: Listing, table: Table, columns: Columns) -> Listing:
    """Return the listing with the names that the table has beside the ids."""
    names: dict[int, str] = {}
    for end, at in columns.symbols:
        nodes = listing.tails if end == columns.source else listing.heads
        symbols = labels_in(table.columns[at]).cells("")
        named = zip(nodes.tolist(), map(cell_text, symbols), strict=True)
        names.update((node, name) for node, name in named if not is_missing(name))
    if not names:
        return listing
    note = "names from " + " and ".join(table.title(at) for _, at in columns.symbols)
    return listing._replace(aliases=distinct_aliases(listing.labels, names), notes=[note])


def edges_in(table: Table, columns: Columns, skip_incomplete: bool) -> Listing:
    """Read the edges in these `columns`."""
    _check_nodes(table, columns.source, "source")
    _check_nodes(table, columns.target, "target")
    ends = table.columns[columns.source].followed_by(table.columns[columns.target])
    if _is_mitab(ends):
        ends, skip_incomplete = replace(ends, reading=ends.reading._replace(missing=("-",))), True
    _check_words(ends)
    labels, codes = labels_in(ends)
    tails, heads = codes.reshape(2, -1)
    lacks, weights = {"source": tails < 0, "target": heads < 0}, None
    if (lacks["source"] & lacks["target"]).any():
        filled = table.without_empty_rows(table.is_numbering(0))
        if 0 < filled.height < table.height:
            return edges_in(filled, columns, skip_incomplete)
    if columns.weight is not None:
        weights = weights_in(table.columns[columns.weight])
        lacks["weight"] = np.isnan(weights) & (tails != heads)
    kept, warning = _complete_rows(table, lacks, skip_incomplete)
    if kept is not None:
        listing = edges_in(table.rows(kept), columns, skip_incomplete=False)
        return listing._replace(warnings=(*listing.warnings, warning))
    listing = Listing(labels, tails, heads, weights, table.place, warnings=columns.warnings)
    if columns.has_edge_names:
        listing = _split_edge_names(listing)
    if columns.layer is not None:
        listing = listing._replace(layers=layers_in(table.columns[columns.layer]))
    return _with_symbols(listing, table, columns)._replace(
        end_names=" and ".join(
            map(table.title, columns[:1] if columns.has_edge_names else columns[:2])
        ),
        weight_name="" if columns.weight is None else table.title(columns.weight),
    )


def _records(table: Table, wanted: Wanted) -> Listing:
    """Link the node in each row's first column of `kinds` to those in the others."""
    kinds = wanted.kinds
    columns = [table.position("kinds", kind) for kind in kinds]
    if len(set(columns)) < len(columns):
        raise ValueError(f"kinds names a column twice: {kinds}")
    labels: list[Any] = []
    ends = []
    for kind, at in zip(kinds, columns, strict=True):
        _check_nodes(table, at, "kind's")
        table.columns[at].check_no_doubt()
        values, own = labels_in(table.columns[at])
        ends.append(np.where(own < 0, -1, own + len(labels)))
        name = kind if isinstance(kind, str) else table.key(at)
        labels += [(name, value) for value in values]
    others, rows = np.nonzero((np.array(ends[1:]) >= 0) & (ends[0] >= 0))
    if not len(rows):
        raise ValueError(f"there are no edges: no row has a {kinds[0]!r} and another of the kinds")
    listing = Listing(labels, ends[0][rows], np.array(ends[1:])[others, rows])
    weight = None
    if wanted.weight == "auto":  # Records have many other numbers, so only a name counts.
        weight = named_weight(table, set(columns))[0]
    elif wanted.weight is not None:
        weight = table.position("weight", wanted.weight)
    if weight is not None:
        weights = weights_in(table.columns[weight])
        is_lacking = np.isnan(weights) & np.isin(np.arange(table.height), rows)
        kept, warning = _complete_rows(table, {"weight": is_lacking}, wanted.skip_incomplete)
        if kept is not None:
            return _records(table.rows(kept), wanted)._replace(warnings=(warning,))
        listing = listing._replace(weights=weights[rows], weight_name=table.title(weight))
    if wanted.layer is not None:
        layers = layers_in(table.rows(rows).columns[table.position("layer", wanted.layer)])
        listing = listing._replace(layers=layers)
    return listing._replace(
        place=lambda at: table.place(int(rows[at])),
        title="table of records",
        notes=[f"kinds {quoted_list(list(map(table.title, columns)), 8)}"],
    )


def read_edges(table: Table, wanted: Wanted) -> Listing:
    """Read the graph in a table."""
    if table.height == 0:
        raise ValueError("the table has no rows, and so no edges")
    if wanted.kinds is not None:
        return _records(table, wanted)
    if {"_labels", "_start", "_end"} <= {*table.names} and wanted.source is None:
        raise ValueError(
            "this is Neo4j's export, with rows of nodes above those of edges; "
            f"give {argument('source', '_start')}, {argument('target', '_end')}, "
            f"{argument('skip_incomplete', True)}"
        )
    columns = choose_columns(table, wanted)
    listing = edges_in(table, columns, wanted.skip_incomplete)
    _check_one_kind(table, columns, listing, wanted)
    return listing
