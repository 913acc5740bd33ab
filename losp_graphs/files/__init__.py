"""Reading graphs from users' files."""

import os
import re
import sys
from typing import Any

from ..adapters import Snapshot
from . import saved
from .edge_list import read_edge_list
from .structured import read_gml, read_graphml, read_matrix_market
from .text import decoded, read_bytes

Column = str | int | None
RESCALED = "min_weight needs the original graph: a prepared or saved one has rescaled its weights"


def read_snapshot(
    path: str | os.PathLike[str],
    weight: Column,
    min_weight: float | None,
    encoding: str | None,
    **layout: Any,
) -> Snapshot:
    """Read any file, as `read_graph` describes. `layout` is for an edge list."""
    if saved.is_saved_graph(path):
        return _with_weight(saved.load(path), weight, min_weight)
    try:
        raw = read_bytes(path)
        if raw.startswith(saved.MAGIC[:5]):
            return _with_weight(Snapshot(*saved.parse(raw, "in it")[:2]), weight, min_weight)
        if re.match(rb"\s*<(\?xml|graphml|!--|!DOCTYPE)", raw[:1000]) and encoding is None:
            return read_graphml(raw, weight, min_weight)  # XML declares its own encoding.
        text = decoded(raw, encoding)
        del raw
        start = text[:10_000].lstrip()
        if re.match(r"<(\?xml|graphml|!--|!DOCTYPE)", start):
            return read_graphml(text.lstrip(), weight, min_weight)
        if start.lower().startswith("%%matrixmarket"):
            return read_matrix_market(text, weight, min_weight)
        if re.search(r"^[ \t]*graph\s*\[", start, re.MULTILINE):
            return read_gml(text, weight, min_weight)
        return read_edge_list(text, weight=weight, min_weight=min_weight, **layout)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _with_weight(graph: Snapshot, weight: Column, min_weight: float | None) -> Snapshot:
    if min_weight is not None:
        raise ValueError(RESCALED)
    if weight is None and len(graph.csr.weights):
        return Snapshot(graph.csr._replace(weights=graph.csr.weights[:0]), graph.table)
    if weight not in (None, "auto"):
        raise ValueError(f"a saved graph has one set of weights, and no column {weight!r}")
    return graph


def __getattr__(name: str) -> Any:
    if name != "read_graph":  # 0.1.0 defined it here.
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return sys.modules["losp_graphs"].read_graph
