"""Reading graphs from users' files: recognise first, then parse."""

import codecs
import os
import re
from collections.abc import Sequence
from typing import Any

from ..adapters import PreparedGraph, saved
from ..adapters.edges import checked_min_weight
from ..adapters.tables.listing import Listing, snapshot_of
from ..adapters.tables.records import checked_kinds, read_records
from ..adapters.tables.resolver import Column
from ..checks import flag, one_of
from . import records, workbook
from .document import Document
from .formats import npz, parquet
from .recognition import BINARY_FORMATS, EDGE_LIST, named_format, recognise
from .text import decoded, extension_of, read_bytes
from .unsupported import refuse_unsupported_bytes

__all__ = ["RESCALED", "Column", "check_arguments", "is_url", "read_graph", "text_of"]

RESCALED = "min_weight needs the original graph: a prepared or saved one has rescaled its weights"


def check_arguments(**given: Any) -> None:
    """Refuse arguments of `read_graph` that would be wrong for any file."""
    checked_min_weight(given.get("min_weight"), given.get("weight", "auto"))
    if given.get("format") not in (None, *BINARY_FORMATS):
        named_format(given["format"])
    if given.get("kinds") is not None:
        checked_kinds(given["kinds"], given.get("source"), given.get("target"))
    flag("skip_incomplete", given.get("skip_incomplete", False))
    for name, check in {"header": flag, "decimal": one_of(".", ",")}.items():
        if given.get(name) is not None:
            check(name, given[name])
    mark = given.get("delimiter")
    if mark is not None and (len(mark) != 1 or mark in '"\n\r\0'):
        raise ValueError(f"delimiter must be one character, and not a quote: {mark!r}")
    try:
        codecs.lookup(given.get("encoding") or "utf-8")
    except LookupError:
        raise ValueError(f"there is no text encoding called {given['encoding']!r}") from None


def text_of(raw: bytes, encoding: str | None, extension: str = "") -> str:
    """Return the text of a file, or the rows of a workbook's sheet or a Parquet table."""
    if workbook.is_workbook(raw):
        return re.sub("\r\n?", "\n", workbook.text_of(raw))
    if parquet.is_parquet(raw):
        return re.sub("\r\n?", "\n", parquet.text_of(raw))
    refuse_unsupported_bytes(raw, extension)
    return decoded(raw, encoding)


def is_url(path: str | os.PathLike[str]) -> bool:
    """Return whether `path` begins as a URL does, and names no file."""
    return bool(re.match(r"[\w+]{2,}://", os.fspath(path))) and not os.path.exists(path)


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    source: Column = None,
    target: Column = None,
    weight: Column = "auto",
    min_weight: float | None = None,
    skip_incomplete: bool = False,
    layer: Column = None,
    kinds: Sequence[Column] | None = None,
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
        Such as "edgelist", "adjlist", "matrix" or "pajek"; it overrules the guess.
    source, target : str or int, optional
        An edge list's columns, by name or by position from 0. By default the pair
        that their names and their values favour, with a warning if that is in doubt.
    weight : str, int or None, default "auto"
        The column or attribute of weights, or None to ignore them. "auto" takes one
        with a name such as "weight", or without a header a numeric third column.
    min_weight : float, optional
        Drop each edge that weighs less, negative ones too. Its nodes stay.
    skip_incomplete, layer, kinds
        As for `prepare`.
    header : bool, optional
        Whether an edge list's first row names the columns. By default, a guess.
    delimiter : str, optional
        One character; " " means any run of spaces and tabs. By default, a guess.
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
    layout: dict[str, Any] = {
        "source": source,
        "target": target,
        "weight": weight,
        "skip_incomplete": skip_incomplete,
        "layer": layer,
        "header": header,
        "delimiter": delimiter,
        "decimal": decimal,
    }
    check_arguments(format=format, min_weight=min_weight, kinds=kinds, encoding=encoding, **layout)
    if is_url(path):  # The error for a missing file would show any password.
        raise ValueError(
            "this is a URL, and not a file; read a database with LazyGraph.from_sql(url, table), "
            "or download the file"
        )
    kinds = [] if kinds is None else list(kinds)
    if saved.is_saved_graph(path):
        graph = _saved(PreparedGraph.load(path), weight, min_weight)
        return _as_asked(graph, layer, kinds)
    try:
        raw = read_bytes(path)
        if raw.startswith(saved.MAGIC[:5]):
            graph = _saved(PreparedGraph(*saved.parse(raw, "in it")[0]), weight, min_weight)
            return _as_asked(graph, layer, kinds)
        if format == "npz" or npz.is_npz(raw):
            _check_one_weight("a matrix", weight)
            listing = npz.read(raw, weight)
        elif kinds and parquet.is_parquet(raw):
            listing = read_records(parquet.table_of(raw), kinds, weight, layer)
        elif format == "parquet" or parquet.is_parquet(raw):
            listing = parquet.read(raw, Document("", **layout))
        else:
            if workbook.is_workbook(raw):
                layout["delimiter"] = "\t"
            extension = extension_of(path)
            document = Document(text_of(raw, encoding, extension), kinds=kinds, **layout)
            del raw
            if not document.text or document.text.isspace():
                raise ValueError("the file is empty, and has no edges")
            listing = records.read(document) if kinds else _parsed(document, format, extension)
        graph = snapshot_of(listing, min_weight, weight != "auto")
        graph.notes = [listing.title, *graph.notes]
        return _as_asked(graph, layer, kinds)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _as_asked(graph: PreparedGraph, layer: Column, kinds: Any) -> PreparedGraph:
    if kinds and not graph.kinds:
        raise ValueError(f"this kind of file has no columns {kinds} for the kinds")
    if layer is not None and not graph.layer_rows:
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


def _saved(graph: PreparedGraph, weight: Column, min_weight: float | None) -> PreparedGraph:
    if min_weight is not None:
        raise ValueError(RESCALED)
    _check_one_weight("a saved graph", weight)
    if weight is None and graph.layer_rows:
        raise ValueError("a saved graph with layers keeps its weights; read the original without")
    if weight is None and graph.is_weighted:
        graph = PreparedGraph(graph.csr._replace(weights=graph.csr.weights[:0]), graph.table)
    graph.notes = ["saved graph"]
    return graph
