"""Node features, from what a caller gives to the layer that links like nodes."""

import os
from typing import Any

from ..adapters import PreparedGraph
from ..adapters.tables.column import Reading
from ..adapters.tables.frames import table_of_frame
from ..adapters.tables.table import Table
from ..checks import error_prefix
from ..runtime.extras import is_frame, is_instance
from .given import Features, as_features
from .linking import with_links
from .matching import check_one_order, matched, own_order
from .named import features_named, names_given
from .reading import read_features
from .tables import features_of


def _features(
    X: Any, G: Any, graph: PreparedGraph | None, reading: Reading, node_column: Any, text: list[Any]
) -> Features:
    """Return the features that `X` holds or names."""
    names = names_given(G, X, text)
    given: Features | Table
    if names:
        given = features_named(G, names, text, reading)
    elif isinstance(X, str | os.PathLike):
        with error_prefix(os.fspath(X)):
            given = read_features(X, graph, reading, node_column, text)
            if isinstance(given, Table):
                return features_of(given, graph, node_column, text)
    elif is_frame(X) or is_instance(X, "pandas", "Series"):
        table = table_of_frame(X if is_frame(X) else X.to_frame(), reading)
        return features_of(table, graph, node_column, text)
    else:
        given = as_features(X, reading, text)
    if node_column not in ("auto", None):
        raise ValueError("the features are no table, so they have no column of nodes")
    return given


def with_features(
    graph: PreparedGraph | None,
    X: Any,
    G: Any,
    reading: Reading,
    node_column: Any = "auto",
    text: Any = None,
    skip_missing: bool = False,
) -> PreparedGraph:
    """Return `graph`, which was made from `G`, with a layer from the features `X`."""
    if G is not None:  # Those two are about the graph's file.
        reading = reading._replace(header=None, delimiter=None)
    keys = list(text) if isinstance(text, list | tuple) else [] if text is None else [text]
    features = _features(X, G, graph, reading, node_column, keys)
    order = own_order(G)
    if node_column is not None:
        check_one_order(G, features)
    elif isinstance(G, PreparedGraph):
        order = list(G)
    return with_links(*matched(graph, order, features, skip_missing))
