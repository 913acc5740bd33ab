"""A graph as a table or a file lists it, and the one way from there to a snapshot."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from ...checks import argument, quoted, unweighted, warn
from ...core.arrays import Floats
from ..edges import NO_EDGES_LEFT, Ends, first_bad_weight, no_weights, weight_fault, without_light
from ..layers import EdgeLayers
from ..prepared import PreparedGraph, from_edges
from .labels import integer_aliases, merged, typed_labels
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
    notes: Sequence[str] = ()  # Other choices that a user should see.
    warnings: tuple[str, ...] = ()
    layers: EdgeLayers | None = None


def by_text(listing: Listing) -> Listing:
    """Return the listing of a file that knows its nodes only by their text."""
    texts, positions = merged(cast(list[str], listing.labels))
    if positions is not None:
        listing = listing._replace(tails=positions[listing.tails], heads=positions[listing.heads])
    return listing._replace(labels=typed_labels(texts))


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
