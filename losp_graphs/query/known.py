"""Known communities, and the random seeds that are drawn from them."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..adapters import Source
from ..adapters.lazy.source import LazySource
from ..adapters.source import Resolved, is_collection
from ..checks import error_prefix

RandomState = int | np.random.Generator | None


def as_collection(nodes: Any, what: str) -> list[Any]:
    """Return `nodes` as a list; a single node in their place is an error."""
    if not is_collection(nodes):
        raise TypeError(f"{what} must be a collection of nodes, not {nodes!r}; is a list missing?")
    return list(nodes)


def checked_communities(
    source: Source,
    communities: Iterable[Any],
    fewest: int,
    what: str,
    resolve: Callable[[list[Any]], Resolved] | None = None,
) -> dict[int, list[Any]]:
    """Return, by number, the communities of `fewest` nodes or more.

    Each is in label order, so that the draws do not depend on a set's order.
    Without a function to `resolve` its nodes, they must all be in the graph.
    """
    usable = {}
    if isinstance(communities, Mapping):
        communities = communities.values()
    for number, community in enumerate(communities):
        nodes = as_collection(community, f"{what} {number}")
        if len(nodes) < fewest:
            continue
        if isinstance(source, LazySource):
            source.ask(nodes)  # Here, so that the caller's own error gets no prefix.
        with error_prefix(f"{what} {number}"):
            keys, by_name = resolve(nodes) if resolve else source.resolve(nodes, "node")
        if len(keys) >= fewest:
            usable[number] = source.labels_of(keys, by_name)
    if not usable:
        raise ValueError(f"at least one {what} of {fewest} or more nodes is needed")
    return usable


def draw_seeds(community: list[Any], count: int, rng: np.random.Generator) -> list[Any]:
    """Return `count` distinct random members."""
    return [community[at] for at in rng.choice(len(community), count, replace=False)]


def standard_error(values: Any) -> float:
    """Return the standard error of the mean; NaN for fewer than two values."""
    return float(np.std(values, ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan
