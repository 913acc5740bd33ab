"""Node features, from what a caller gives to the layer that links like nodes."""

import os
from typing import Any

from ..adapters import PreparedGraph
from .given import as_features
from .linking import with_links
from .matching import matched, own_order
from .reading import read_features


def with_features(
    graph: PreparedGraph | None, X: Any, G: Any, encoding: str | None = None
) -> PreparedGraph:
    """Return `graph`, which was made from `G`, with a layer from the features `X`."""
    is_path = isinstance(X, str | os.PathLike)
    given = read_features(X, graph, encoding) if is_path else as_features(X)
    return with_links(*matched(graph, own_order(G), given))
