"""The way from any argument `G` to its adapter."""

import os
from functools import partial
from typing import Any

from .adapters import PreparedGraph, Source, adapt, as_column
from .adapters.layering import are_layers, layered
from .adapters.lazy.source import refuse_whole
from .adapters.tables.column import UNTOLD
from .files import RESCALED, read_graph
from .lazy import LazyGraph, lazy_source


def any_adapter(G: Any, weight: Any, **how: Any) -> Source:
    """Return what `adapt` does, or the graph in the file that `G` names."""
    if isinstance(G, LazyGraph):
        refuse_whole("prepare")
    if are_layers(G):
        if how.get("layer") is not None:
            raise TypeError("the keys of a dict of graphs are its layers, so it takes no layer")
        return layered(G, partial(_layer, weight, how))
    if not isinstance(G, str | os.PathLike):
        return adapt(G, weight, **how)
    reading = how.pop("reading", UNTOLD)._asdict()
    del reading["day_first"]
    return read_graph(G, weight=as_column(weight), **how, **reading)


def _layer(weight: Any, how: dict[str, Any], G: Any) -> PreparedGraph:
    if not isinstance(G, PreparedGraph):
        return any_adapter(G, weight, **how).snapshot()
    if how.get("min_weight") is not None:
        raise ValueError(RESCALED)
    return as_source(G, weight).snapshot()


def as_source(G: Any, weight: Any) -> Source:
    """Return the adapter for any supported graph. Use it in a `with` block."""
    if isinstance(G, LazyGraph):
        return lazy_source(G, weight)
    if not isinstance(G, PreparedGraph):
        return any_adapter(G, weight)
    is_default = isinstance(weight, str) and weight == "weight"
    if not is_default and not (weight is None and not G.is_weighted):
        raise ValueError(
            "a PreparedGraph keeps the weights that it was made with; "
            "pass weight to prepare() instead"
        )
    return G


def whole_source(G: Any, weight: Any, needed_by: str) -> Source:
    """Return the adapter for a graph that is to be read whole."""
    if isinstance(G, LazyGraph):
        refuse_whole(needed_by)
    return as_source(G, weight)
