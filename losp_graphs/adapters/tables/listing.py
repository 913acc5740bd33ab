"""A graph as a table or a file lists it, and the one way from there to a snapshot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ...checks import argument, for_caller, quoted, unweighted, warn
from ...core.arrays import Floats
from ..edges import NO_EDGES_LEFT, Ends, first_bad_weight, no_weights, weight_fault, without_light
from ..layers import EdgeLayers
from ..prepared import PreparedGraph, from_edges
from .fields import SPREADSHEET_ERROR, Sample, is_missing
from .labels import distinct_aliases, integer_aliases, merged, typed_labels
from .names import name_different_kinds
from .resolver import Columns
from .weights import Place


class Listing(NamedTuple):
    """Nodes and edges. The ends, and the keys of `aliases`, are positions in `labels`."""

    labels: list[Any] | range
    tails: Ends
    heads: Ends
    weights: Floats | None = None  # Not yet checked.
    place: Place | None = None  # Where the edge at a position is listed.
    aliases: Mapping[int, Any] = {}
    title: str = ""  # If there is more to say than the format's name.
    end_names: str = ""  # In a table: the columns.
    weight_name: str = ""
    notes: Sequence[str] = ()  # Other guesses that a user should see.
    warnings: tuple[str, ...] = ()
    layers: EdgeLayers | None = None


def by_text(listing: Listing) -> Listing:
    """Return the listing of a file that knows its nodes only by their text."""
    texts, positions = merged(cast(list[str], listing.labels))
    if positions is not None:
        listing = listing._replace(tails=positions[listing.tails], heads=positions[listing.heads])
    return listing._replace(labels=typed_labels(texts))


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


def layers_of(cells: list[Any], place: Place, *, are_text: bool) -> EdgeLayers:
    """Return the layers that a column's `cells` name, in the order in which they first come."""
    cells = list(map(str.strip, cells)) if are_text else cells
    position = {name: at for at, name in enumerate(dict.fromkeys(cells))}
    if "" in position:
        raise ValueError(f"{place(cells.index(''))} has no layer")
    numbers = np.fromiter(map(position.__getitem__, cells), np.int64, len(cells))
    return EdgeLayers(typed_labels(list(position)) if are_text else list(position), numbers)


def complete_rows(listing: Listing, texts: list[str], skip: bool) -> tuple[Listing, Any]:
    """Return the rows that have both ends, and their positions. `texts` are the labels as text."""
    odd = {at: x.strip() for at, x in enumerate(texts) if x.strip()[:1] in "#-"}
    # PSI-MITAB, whose labels are database:id, writes - where a protein has no partner.
    is_mitab = "-" in odd.values() and all(":" in x for x in texts if x != "-")
    marks = {"", "-"} if skip or is_mitab else {""}
    blank = [at for at, x in odd.items() if x in marks or SPREADSHEET_ERROR.fullmatch(x)]
    place = listing.place
    if not (blank and place):
        return listing, range(len(listing.tails))
    ends = np.stack([listing.tails, listing.heads], axis=1)
    lacks = np.isin(ends, blank)
    row, side = np.argwhere(lacks)[0].tolist()
    kept = np.flatnonzero(~lacks.any(axis=1))
    fault = f"{place(row)} has no {('source', 'target')[side]}"
    if odd[ends[row, side]]:
        fault += f", only {odd[ends[row, side]]!r}"
    if len(kept) == 0:
        raise ValueError(fault)
    if not (skip or is_mitab):
        raise ValueError(f"{fault}; {argument('skip_incomplete', True)} leaves out such rows")
    used, ends = np.unique(ends[kept].ravel(), return_inverse=True)
    said = f"{len(lacks) - len(kept):,} of {len(lacks):,} rows lack an end, and are left out"
    weights = None if listing.weights is None else listing.weights[kept]
    rows = [listing.labels[at] for at in used], ends[::2], ends[1::2], weights
    warnings = (f"{said}; for example, {fault}",)
    return Listing(*rows, lambda at: place(kept[at]), warnings=warnings), kept.tolist()


def _collisions(listing: Listing, ends: list[int], sample: Sample) -> list[str]:
    """Return a warning if columns for two kinds of thing share a value, and so a node."""
    names = [name for at in ends for name in (sample.names or [])[at : at + 1]]
    if len(names) != 2 or not name_different_kinds(*names):
        return []
    shared = np.intersect1d(listing.tails, listing.heads)
    if len(shared) == 0:
        return []
    kinds = for_caller(f"kinds={names}", argument("kinds", ",".join(names)))
    return [
        f"{listing.labels[shared[0]]!r} is in both the columns {names[0]!r} and {names[1]!r}, and "
        f"becomes one node; if those are two kinds of node, give {kinds}"
    ]


def from_columns(
    listing: Listing, columns: Columns, sample: Sample, symbols: Mapping[str, str]
) -> Listing:
    """Complete the `listing` of a table's `columns`. `symbols` has the nodes' names, by id."""
    ends = [columns.source] if columns.has_edge_names else [columns.source, columns.target]
    listing = _split_edge_names(listing) if columns.has_edge_names else listing
    found = (symbols.get(str(label), "").strip() for label in listing.labels) if symbols else ()
    known = {at: symbol for at, symbol in enumerate(found) if not is_missing(symbol)}
    named_by = " and ".join(sample.title(at) for _, at in columns.symbols)
    return listing._replace(
        aliases=distinct_aliases(listing.labels, known) if known else {},
        end_names=" and ".join(map(sample.title, ends)),
        weight_name="" if columns.weight is None else sample.title(columns.weight),
        notes=[f"names from {named_by}"] if known else [],
        warnings=(*columns.warnings, *listing.warnings, *_collisions(listing, ends, sample)),
    )


def edge_name(tail: Any, head: Any) -> str:
    """Return an edge as a message names it."""
    return f"the edge from {quoted(str(tail))} to {quoted(str(head))}"


def snapshot_of(listing: Listing, min_weight: float | None, is_weight_given: bool) -> PreparedGraph:
    """Return the graph, without the edges that are lighter than `min_weight`."""
    labels, tails, heads, weights, place = listing[:5]
    is_edge, warnings = tails != heads, listing.warnings
    if weights is not None:
        weights = without_light(weights, min_weight)
        at = first_bad_weight(weights, ~is_edge)
        if at is not None:
            where = place(at) if place else edge_name(labels[tails[at]], labels[heads[at]])
            fault, advice = weight_fault(weights[at])
            raise ValueError(f"{where}: the weight '{weights[at]:g}' {fault}; {advice}")
        zeros = np.count_nonzero(is_edge & (weights == 0))
        lost = (
            f"{zeros:,} of {is_edge.sum():,} edges are dropped, as they have 0 in "
            f"{listing.weight_name or 'the weights'}; if those are not weights, name others "
            f"with {argument('weight')}, or give {unweighted()}"
        )
        if zeros and zeros == is_edge.sum():
            raise ValueError(NO_EDGES_LEFT if min_weight else f"no edges are left: {lost}")
        if zeros and not is_weight_given and min_weight is None:
            warnings += (lost,)
    elif min_weight is not None:
        raise no_weights()
    if listing.end_names and not is_edge.any():
        raise ValueError(f"there are no edges: {listing.end_names} never hold two different nodes")
    for warning in warnings:
        warn(warning)
    aliases = listing.aliases or integer_aliases(labels)
    graph = from_edges(labels, tails, heads, weights, aliases, listing.layers)
    notes = {"ends": listing.end_names, "weights": listing.weight_name}
    if weights is None and len(graph.csr.weights):
        notes["weights"] = "repeated edges"
    graph.notes = [*(f"{what} from {name}" for what, name in notes.items() if name), *listing.notes]
    return graph
