"""What every format's module returns, and the one way from there to a graph."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..adapters import Snapshot
from ..adapters.edges import Ends, no_weights, without_light
from ..adapters.snapshot import from_edges
from ..checks import quoted
from ..core.arrays import Floats
from .labels import integer_aliases, merged, typed_labels
from .weights import Place


class Listing(NamedTuple):
    """A file's nodes and edges. The ends, and the keys of `aliases`, are positions in `labels`."""

    labels: list[Any] | range
    tails: Ends
    heads: Ends
    weights: Floats | None = None  # Not yet checked.
    place: Place | None = None  # Where the file has the edge at a position.
    aliases: Mapping[int, Any] = {}
    title: str = ""  # If there is more to say than the format's name.
    weight_name: str = ""
    notes: Sequence[str] = ()  # Other guesses that a user should see.


def by_text(texts: list[str], tails: Ends, heads: Ends, weights: Floats | None = None) -> Listing:
    """Return the listing of a file that knows its nodes only by these `texts`."""
    texts, positions = merged(texts)
    if positions is not None:
        tails, heads = positions[tails], positions[heads]
    return Listing(typed_labels(texts), tails, heads, weights)


def from_matrix(matrix: Any, is_weighted: bool) -> Listing:
    """Return the listing of a SciPy COO matrix, whose repeats are parts of one entry."""
    with np.errstate(all="ignore"):
        matrix = matrix.tocsr().tocoo()
    kept = (matrix.data != 0) & (matrix.row != matrix.col)
    listing = Listing(range(matrix.shape[0]), matrix.row[kept], matrix.col[kept])
    return (
        listing._replace(weights=matrix.data[kept].astype(np.float64)) if is_weighted else listing
    )


def edge_name(tail: Any, head: Any) -> str:
    """Return an edge as a message names it."""
    return f"the edge from {quoted(str(tail))} to {quoted(str(head))}"


def snapshot_of(listing: Listing, min_weight: float | None) -> Snapshot:
    """Return the graph, without the edges that are lighter than `min_weight`."""
    labels, tails, heads, weights, place = listing[:5]
    if weights is not None:
        weights = without_light(weights, min_weight)
        for at in np.flatnonzero(~((weights >= 0) & (weights < np.inf)) & (tails != heads))[:1]:
            where = place(int(at)) if place else edge_name(labels[tails[at]], labels[heads[at]])
            fault = "not a finite number; mend it, or ignore the weights"
            if weights[at] < 0:
                fault = "negative; min_weight=0, or --min-weight 0, drops such edges"
            raise ValueError(f"{where}: the weight '{weights[at]:g}' is {fault}")
    elif min_weight is not None:
        raise no_weights()
    return from_edges(labels, tails, heads, weights, listing.aliases or integer_aliases(labels))
