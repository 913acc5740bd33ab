"""Reading graphs from users' files: recognise first, then parse."""

import os
import re
from collections.abc import Collection, Sequence
from typing import Any

from ..adapters import PreparedGraph, saved
from ..adapters.edges import checked_min_weight
from ..adapters.tables.column import Reading
from ..adapters.tables.edge_table import checked_kinds, read_edges
from ..adapters.tables.listing import Listing, snapshot_of
from ..adapters.tables.meaning import ColumnKey, Wanted
from ..adapters.tables.table import checked_reading
from ..checks import flag
from . import json_lines, parquet
from .document import Document
from .formats import npz
from .parsing import release_memory
from .recognition import BINARY_FORMATS, EDGE_LIST, named_format, recognise
from .tables import reading_of, text_of
from .text import extension_of, read_bytes

__all__ = ["RESCALED", "check_arguments", "is_url", "read_graph"]

RESCALED = "min_weight needs the original graph: a prepared or saved one has rescaled its weights"


def check_arguments(**given: Any) -> tuple[Wanted, Reading]:
    """Refuse arguments of `read_graph` that would be wrong for any file, and sort the others."""
    checked_min_weight(given.get("min_weight"), given.get("weight", "auto"))
    if given.get("format") not in (None, *BINARY_FORMATS):
        named_format(given["format"])
    if given.get("kinds") is not None:
        given["kinds"] = checked_kinds(given["kinds"], given.get("source"), given.get("target"))
    flag("skip_incomplete", given.get("skip_incomplete", False))
    wanted = Wanted(**{name: given[name] for name in given.keys() & Wanted._fields})
    return wanted, checked_reading(**{name: given[name] for name in given.keys() & Reading._fields})


def is_url(path: str | os.PathLike[str]) -> bool:
    """Return whether `path` begins as a URL does, and names no file."""
    return bool(re.match(r"[\w+]{2,}://", os.fspath(path))) and not os.path.exists(path)


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    source: ColumnKey = None,
    target: ColumnKey = None,
    weight: ColumnKey = "auto",
    min_weight: float | None = None,
    skip_incomplete: bool = False,
    layer: ColumnKey = None,
    kinds: Sequence[ColumnKey] | None = None,
    missing: Collection[str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> PreparedGraph:
    r"""Read a graph from a file in any of the common formats, compressed or not.

    Among them are edge lists, adjacency lists and matrices, GraphML, GEXF, GML, Pajek,
    SIF, JSON, JSON Lines, CX, Parquet, Excel and Matrix Market. The format is recognised from the
    content, or from the extension if the content fits several.

    Labels stay as written, and become ints only if all are plain integers. Where a file
    has names beside its ids, seeds may be either, and the answer is of the same kind.

    Parameters
    ----------
    path : str or path-like
    format : str, optional
        Such as "edgelist", "adjlist", "matrix" or "pajek"; it overrules the content.
    source, target : str or int, optional
        An edge list's columns, by name or by position from 0. By default the only pair
        that their names and their types leave.
    weight : str, int or None, default "auto"
        The column or attribute of weights, or None to ignore them. "auto" takes one
        with a name such as "weight", or without a header a numeric third column.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.
    skip_incomplete, layer, kinds, missing
        As for `prepare`.
    header : bool, optional
        Whether an edge list's first row names the columns, where the rows do not show it.
    delimiter : str, optional
        One character; " " means any run of spaces and tabs. By default, what splits the rows.
    decimal : {".", ","}, optional
        The decimal mark of the weights, where they are ambiguous.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252, whichever fits.

    Returns
    -------
    PreparedGraph

    Raises
    ------
    ValueError
        If the file cannot be read, or holds no edges. The message names the cause and,
        where two readings remain, both and the argument that chooses.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from losp_graphs import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("From;To;Weight\nAda;Bo;0,5\nBo;Cy Lee;2\n")
    ...     graph = read_graph(path)
    >>> graph
    <PreparedGraph: 3 nodes, 2 edges, weighted; edge list, ends from From and To,
    weights from Weight>
    >>> list(graph)
    ['Ada', 'Bo', 'Cy Lee']
    """
    wanted, reading = check_arguments(
        format=format,
        source=source,
        target=target,
        weight=weight,
        min_weight=min_weight,
        skip_incomplete=skip_incomplete,
        layer=layer,
        kinds=kinds,
        missing=missing,
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
    )
    if is_url(path):  # The error for a missing file would show any password.
        raise ValueError(
            "this is a URL, and not a file; read a database with LazyGraph.from_sql(url, table), "
            "or download the file"
        )
    if saved.is_saved_graph(path):
        return _as_asked(_saved(PreparedGraph.load(path), weight, min_weight), wanted)
    try:
        raw = read_bytes(path)
        if raw.startswith(saved.MAGIC[:5]):
            graph = _saved(PreparedGraph(*saved.parse(raw, "in it")[0]), weight, min_weight)
            return _as_asked(graph, wanted)
        if format == "npz" or npz.is_npz(raw):
            _check_one_weight("a matrix", weight)
            listing = npz.read(raw, weight)
        elif format == "parquet" or parquet.is_parquet(raw):
            listing = _titled(read_edges(parquet.table_of(raw, reading), wanted), "Parquet table")
        else:
            extension = extension_of(path)
            text, reading = text_of(raw, encoding, extension), reading_of(raw, reading)
            del raw
            listing = _parsed(Document(text, wanted, reading), format, extension)
        release_memory()
        graph = snapshot_of(listing, min_weight, weight != "auto")
        graph.notes = [listing.title, *graph.notes]
        return _as_asked(graph, wanted)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _titled(listing: Listing, title: str) -> Listing:
    return listing._replace(title=listing.title or title)


def _as_asked(graph: PreparedGraph, wanted: Wanted) -> PreparedGraph:
    kinds, layer = wanted.kinds, wanted.layer
    if kinds and not graph.kinds:
        raise ValueError(f"this kind of file has no columns {kinds} for the kinds")
    if layer is not None and not graph.layer_rows:
        raise ValueError(f"this kind of file has no column or attribute {layer!r} for the layers")
    return graph


def _check_one_weight(title: str, weight: ColumnKey) -> None:
    if weight not in (None, "auto", "weight"):
        raise ValueError(f"{title} has one set of weights, and no column {weight!r}")


def _parsed(document: Document, format: str | None, extension: str) -> Listing:
    if not document.text or document.text.isspace():
        raise ValueError("the file is empty, and has no edges")
    if json_lines.are_lines(document.text):
        table = json_lines.table_of(document.text, document.reading)
        return _titled(read_edges(table, document.wanted), "JSON Lines")
    if document.wanted.kinds:
        return read_edges(document.table, document.wanted)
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
    return _titled(listing, form.title)


def _saved(graph: PreparedGraph, weight: ColumnKey, min_weight: float | None) -> PreparedGraph:
    if min_weight is not None:
        raise ValueError(RESCALED)
    _check_one_weight("a saved graph", weight)
    if weight is None and graph.layer_rows:
        raise ValueError("a saved graph with layers keeps its weights; read the original without")
    if weight is None and graph.is_weighted:
        graph = PreparedGraph(graph.csr._replace(weights=graph.csr.weights[:0]), graph.table)
    graph.notes = ["saved graph"]
    return graph
