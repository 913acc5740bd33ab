"""Node features, from what a caller gives to the layer that links like nodes."""

import os
from typing import Any

from ..adapters import PreparedGraph
from ..adapters.tables.column import Reading
from ..adapters.tables.table import Table
from ..checks import error_prefix
from .given import Features, as_features
from .linking import with_links
from .matching import matched, own_order
from .reading import read_features
from .tables import features_of


def with_features(
    graph: PreparedGraph | None,
    X: Any,
    G: Any,
    reading: Reading,
    node_column: Any = "auto",
    skip_missing: bool = False,
) -> PreparedGraph:
    """Return `graph`, which was made from `G`, with a layer from the features `X`."""
    if G is not None:  # Those two are about the graph's file.
        reading = reading._replace(header=None, delimiter=None)
    if isinstance(X, str | os.PathLike):
        with error_prefix(os.fspath(X)):
            features = _features(read_features(X, graph, reading, node_column), graph, node_column)
    else:
        features = _features(as_features(X, reading), graph, node_column)
    return with_links(*matched(graph, own_order(G), features, skip_missing))


def _features(given: Features | Table, graph: PreparedGraph | None, node_column: Any) -> Features:
    if isinstance(given, Table):
        return features_of(given, graph, node_column)
    if node_column not in ("auto", None):
        raise ValueError("the features are no table, so they have no column of nodes")
    return given
