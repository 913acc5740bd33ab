"""A graph as a table or a file lists it, and the one way from there to a snapshot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...checks import quoted, warn
from ...core.arrays import Floats
from ..edges import NO_EDGES_LEFT, Ends, no_weights, without_light
from ..snapshot import Snapshot, from_edges
from .fields import Row, is_missing
from .labels import distinct_aliases, integer_aliases, merged, typed_labels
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
    has_ends_first: bool = False
    weight_name: str = ""
    notes: Sequence[str] = ()  # Other guesses that a user should see.
    warning: str = ""


def by_text(texts: list[str], tails: Ends, heads: Ends, weights: Floats | None = None) -> Listing:
    """Return the listing of a file that knows its nodes only by these `texts`."""
    texts, positions = merged(texts)
    if positions is not None:
        tails, heads = positions[tails], positions[heads]
    return Listing(typed_labels(texts), tails, heads, weights)


def _split_edge_names(listing: Listing) -> Listing:
    """Return the edges that a listing of pairs ("A (kind) B", kind) stands for."""
    position: dict[str, int] = {}
    ends = []
    for name, kind in zip(listing.tails.tolist(), listing.heads.tolist(), strict=True):
        name, kind = str(listing.labels[name]), listing.labels[kind]
        if len(nodes := name.split(f" ({kind}) ")) != 2:
            raise ValueError(f"the edge's name {quoted(name)} is not two nodes around ({kind})")
        ends.append([position.setdefault(node, len(position)) for node in nodes])
    tails, heads = np.transpose(ends)
    return by_text(list(position), tails, heads, listing.weights)


def from_columns(
    listing: Listing, columns: Columns, names: Row | None, symbols: Mapping[str, str], place: Place
) -> Listing:
    """Complete the `listing` of a table's `columns`. `symbols` has the nodes' names, by id."""

    def column(at: int) -> str:
        name = names[at] if names and at < len(names) else ""
        return name[:40] if name and not name.isdecimal() else f"column {at}"

    end_names = f"{column(columns.source)} and {column(columns.target)}"
    if columns.has_edge_names:
        listing, end_names = _split_edge_names(listing), column(columns.source)
    found = (symbols.get(str(label), "").strip() for label in listing.labels) if symbols else ()
    known = {at: symbol for at, symbol in enumerate(found) if not is_missing(symbol)}
    return listing._replace(
        place=place,
        aliases=distinct_aliases(listing.labels, known) if known else {},
        end_names=end_names,
        has_ends_first=columns[:2] == (0, 1),
        weight_name="" if columns.weight is None else column(columns.weight),
        notes=[f"names from {' and '.join(column(at) for _, at in columns.symbols)}"] * bool(known),
        warning=columns.warning,
    )


def edge_name(tail: Any, head: Any) -> str:
    """Return an edge as a message names it."""
    return f"the edge from {quoted(str(tail))} to {quoted(str(head))}"


def snapshot_of(listing: Listing, min_weight: float | None, is_weight_given: bool) -> Snapshot:
    """Return the graph, without the edges that are lighter than `min_weight`."""
    labels, tails, heads, weights, place = listing[:5]
    is_edge, warning = tails != heads, listing.warning
    if weights is not None:
        weights = without_light(weights, min_weight)
        for at in np.flatnonzero(~((weights >= 0) & (weights < np.inf)) & is_edge)[:1]:
            where = place(int(at)) if place else edge_name(labels[tails[at]], labels[heads[at]])
            fault = "not a finite number; mend it, or ignore the weights"
            if weights[at] < 0:
                fault = "negative; min_weight=0, or --min-weight 0, drops such edges"
            raise ValueError(f"{where}: the weight '{weights[at]:g}' is {fault}")
        if zeros := np.count_nonzero(is_edge & (weights == 0)):
            lost = (
                f"{zeros:,} of {is_edge.sum():,} edges are dropped, as they have 0 in "
                f"{listing.weight_name or 'the weights'}; if those are not weights, name others "
                "with weight=, or give weight=None"
            )
            if zeros == is_edge.sum():
                raise ValueError(NO_EDGES_LEFT if min_weight else f"no edges are left: {lost}")
            warning = warning if is_weight_given or min_weight is not None else lost
    elif min_weight is not None:
        raise no_weights()
    if listing.end_names and not is_edge.any():
        raise ValueError(f"there are no edges: {listing.end_names} never hold two different nodes")
    if warning:
        warn(warning)
    graph = from_edges(labels, tails, heads, weights, listing.aliases or integer_aliases(labels))
    notes = {"ends": listing.end_names, "weights": listing.weight_name}
    if weights is None and len(graph.csr.weights):
        notes["weights"] = "repeated edges"
    graph.notes = [*(f"{what} from {name}" for what, name in notes.items() if name), *listing.notes]
    graph.has_ends_first = listing.has_ends_first
    return graph
