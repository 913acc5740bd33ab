"""Reading graphs from users' files: recognise first, then parse."""

import codecs
import os
import re
from pathlib import Path
from typing import Any

from ..adapters import Snapshot
from ..adapters.edges import checked_min_weight
from ..adapters.tables.listing import Listing, snapshot_of
from ..adapters.tables.records import checked_kinds, read_records
from ..adapters.tables.resolver import Column
from ..checks import flag, one_of
from . import records, saved, workbook
from .document import Document
from .formats import npz, parquet
from .recognition import BINARY_FORMATS, EDGE_LIST, named_format, recognise
from .text import decoded, read_bytes
from .unsupported import refuse_unsupported_bytes

__all__ = ["RESCALED", "Column", "check_arguments", "is_url", "read_snapshot", "text_of"]

RESCALED = "min_weight needs the original graph: a prepared or saved one has rescaled its weights"


def check_arguments(**given: Any) -> None:
    """Refuse arguments of `read_snapshot` that would be wrong for any file."""
    checked_min_weight(given.get("min_weight"), given.get("weight", "auto"))
    if given.get("format") not in (None, *BINARY_FORMATS):
        named_format(given["format"])
    if given.get("kinds") is not None:
        checked_kinds(given["kinds"], given.get("source"), given.get("target"))
    flag("skip_incomplete", given.get("skip_incomplete", False))
    for name, check in {"header": flag, "decimal": one_of(".", ",")}.items():
        if given.get(name) is not None:
            check(name, given[name])
    if (mark := given.get("delimiter")) is not None and (len(mark) != 1 or mark in '"\n\r\0'):
        raise ValueError(f"delimiter must be one character, and not a quote: {mark!r}")
    try:
        codecs.lookup(given.get("encoding") or "utf-8")
    except LookupError:
        raise ValueError(f"there is no text encoding called {given['encoding']!r}") from None


def text_of(raw: bytes, encoding: str | None, extension: str = "") -> str:
    """Return the text of a file, or the rows of a workbook's sheet or a Parquet table."""
    if (is_sheet := workbook.is_workbook(raw)) or parquet.is_parquet(raw):
        return re.sub("\r\n?", "\n", workbook.text_of(raw) if is_sheet else parquet.text_of(raw))
    refuse_unsupported_bytes(raw, extension)
    return decoded(raw, encoding)


def is_url(path: str | os.PathLike[str]) -> bool:
    """Return whether `path` begins as a URL does, and names no file."""
    return bool(re.match(r"[\w+]{2,}://", os.fspath(path))) and not os.path.exists(path)


def read_snapshot(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weight: Column = "auto",
    min_weight: float | None = None,
    encoding: str | None = None,
    **layout: Any,
) -> Snapshot:
    """Read any file, as `read_graph` describes. The first of the graph's notes is the format."""
    check_arguments(
        format=format, weight=weight, min_weight=min_weight, encoding=encoding, **layout
    )
    if is_url(path):  # The error for a missing file would show any password.
        raise ValueError(
            "this is a URL, and not a file; read a database with LazyGraph.from_sql(url, table), "
            "or download the file"
        )
    layer, kinds = layout.get("layer"), layout.pop("kinds", None)
    kinds = layout["kinds"] = () if kinds is None else list(kinds)
    if saved.is_saved_graph(path):
        return _as_asked(_saved(saved.load(path), weight, min_weight), layer, kinds)
    extension = Path(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]
    try:
        raw = read_bytes(path)
        if raw.startswith(saved.MAGIC[:5]):
            return _as_asked(_saved(saved.parse(raw, "in it")[0], weight, min_weight), layer, kinds)
        if format == "npz" or npz.is_npz(raw):
            _check_one_weight("a matrix", weight)
            listing = npz.read(raw, weight)
        elif kinds and parquet.is_parquet(raw):
            listing = read_records(parquet.table_of(raw), kinds, weight, layer)
        elif format == "parquet" or parquet.is_parquet(raw):
            listing = parquet.read(raw, Document("", weight=weight, **layout))
        else:
            layout |= {"delimiter": "\t"} if workbook.is_workbook(raw) else {}
            document = Document(text_of(raw, encoding, extension), weight=weight, **layout)
            del raw
            if not document.text or document.text.isspace():
                raise ValueError("the file is empty, and has no edges")
            listing = records.read(document) if kinds else _parsed(document, format, extension)
        graph = _as_asked(snapshot_of(listing, min_weight, weight != "auto"), layer, kinds)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    graph.notes = [listing.title, *graph.notes]
    return graph


def _as_asked(graph: Snapshot, layer: Column, kinds: Any) -> Snapshot:
    if kinds and not graph.kinds:
        raise ValueError(f"this kind of file has no columns {kinds} for the kinds")
    if layer is not None and not graph.layers:
        raise ValueError(f"this kind of file has no column or attribute {layer!r} for the layers")
    return graph


def _check_one_weight(title: str, weight: Column) -> None:
    if weight not in (None, "auto", "weight"):
        raise ValueError(f"{title} has one set of weights, and no column {weight!r}")


def _parsed(document: Document, format: str | None, extension: str) -> Listing:
    is_named = format is not None and format not in BINARY_FORMATS
    form = named_format(str(format)) if is_named else recognise(document, extension)
    if not form.has_columns:
        _check_one_weight(f"the format {form.name!r}", document.weight)
    try:
        listing: Listing = form.module.read(document)
    except ValueError as error:
        if form == EDGE_LIST or form.title in str(error):
            raise
        raise ValueError(f"read as {form.title}: {error}") from None
    return listing._replace(title=listing.title or form.title)


def _saved(graph: Snapshot, weight: Column, min_weight: float | None) -> Snapshot:
    if min_weight is not None:
        raise ValueError(RESCALED)
    _check_one_weight("a saved graph", weight)
    if weight is None and graph.layers:
        raise ValueError("a saved graph with layers keeps its weights; read the original without")
    if weight is None and len(graph.csr.weights):
        graph = Snapshot(graph.csr._replace(weights=graph.csr.weights[:0]), graph.table)
    graph.notes = ["saved graph"]
    return graph
