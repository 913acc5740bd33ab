"""Reading graphs from users' files: recognise first, then parse."""

import os
from pathlib import Path
from typing import Any

from ..adapters import Snapshot
from ..adapters.edges import checked_min_weight
from ..checks import flag, one_of
from . import saved
from .document import Column, Document
from .formats import npz
from .listing import Listing, snapshot_of
from .recognition import EDGE_LIST, Format, named_format, recognise
from .text import decoded, read_bytes
from .unsupported import refuse_unsupported_bytes

__all__ = ["RESCALED", "Column", "read_snapshot"]

RESCALED = "min_weight needs the original graph: a prepared or saved one has rescaled its weights"


def read_snapshot(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: Column = "auto",
    min_weight: float | None = None,
    encoding: str | None = None,
    **layout: Any,
) -> tuple[Snapshot, str]:
    """Read any file, as `read_graph` describes. Return its graph, and a line on what was read."""
    min_weight = checked_min_weight(min_weight, weight)
    form = None if format in (None, "npz") else named_format(format)
    if saved.is_saved_graph(path):
        return _saved(saved.load(path), weight, min_weight)
    extension = Path(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]
    try:
        _check_layout(**layout)
        raw = read_bytes(path)
        if raw.startswith(saved.MAGIC[:5]):
            return _saved(Snapshot(*saved.parse(raw, "in it")[:2]), weight, min_weight)
        if format == "npz" or npz.is_npz(raw):
            _check_one_weight("a matrix", weight)
            listing = npz.read(raw, weight)
        else:
            refuse_unsupported_bytes(raw, extension)
            document = Document(decoded(raw, encoding), weight=weight, **layout)
            del raw
            if not document.text or document.text.isspace():
                raise ValueError("the file is empty, and has no edges")
            listing = _parsed(document, form or recognise(document, extension))
        graph = snapshot_of(listing, min_weight)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    weights = "weights from repeated edges" if len(graph.csr.weights) else "unweighted"
    if listing.weights is not None:
        weights = f"weights from {listing.weight_name}" if listing.weight_name else "weighted"
    return graph, _summary(listing.title, graph, weights, *listing.notes)


def _check_layout(
    header: Any = None, delimiter: Any = None, decimal: Any = None, **columns: Column
) -> None:
    if header is not None:
        flag("header", header)
    if decimal is not None:
        one_of(".", ",")("decimal", decimal)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\n\r\0'):
        raise ValueError(f"delimiter must be one character, and not a quote: {delimiter!r}")


def _check_one_weight(title: str, weight: Column) -> None:
    if weight not in (None, "auto", "weight"):
        raise ValueError(f"{title} has one set of weights, and no column {weight!r}")


def _parsed(document: Document, form: Format) -> Listing:
    if not form.has_columns:
        _check_one_weight(f"the format {form.name!r}", document.weight)
    try:
        listing: Listing = form.module.read(document)
    except ValueError as error:
        if form == EDGE_LIST or form.title in str(error):
            raise
        raise ValueError(f"read as {form.title}: {error}") from None
    return listing._replace(title=listing.title or form.title)


def _saved(graph: Snapshot, weight: Column, min_weight: float | None) -> tuple[Snapshot, str]:
    if min_weight is not None:
        raise ValueError(RESCALED)
    _check_one_weight("a saved graph", weight)
    if weight is None and len(graph.csr.weights):
        graph = Snapshot(graph.csr._replace(weights=graph.csr.weights[:0]), graph.table)
    weights = "weighted" if len(graph.csr.weights) else "unweighted"
    return graph, _summary("saved graph", graph, weights)


def _summary(title: str, graph: Snapshot, *notes: str) -> str:
    counts = {"node": len(graph), "edge": len(graph.csr.indices) // 2}
    sizes = [f"{count:,} {what}{'s' * (count != 1)}" for what, count in counts.items()]
    return f"{title}: {', '.join([*sizes, *notes])}"
