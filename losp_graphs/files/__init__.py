"""Reading graphs from users' files."""

import os
import re

from ..adapters import PreparedGraph, storage
from .edge_list import read_edge_list
from .structured import read_gml, read_graphml, read_matrix_market
from .text import decoded, read_bytes

Column = str | int | None


def read_graph(
    path: str | os.PathLike[str],
    *,
    source: Column = None,
    target: Column = None,
    weight: Column = "auto",
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> PreparedGraph:
    r"""Read an edge list, GraphML, GML, Matrix Market or saved graph, gzipped or not.

    The content tells the format. Labels stay as written, and become ints only if all
    are plain integers. A matrix's nodes are numbered from 0, as in SciPy.

    Parameters
    ----------
    path : str or path-like
    source, target : str or int, optional
        An edge list's columns, by name or by position from 0. By default those that
        the header marks as such, or the first two.
    weight : str, int or None, default "auto"
        The column or attribute of weights, or None to ignore them. "auto" takes one
        with a name such as "weight", or without a header a numeric third column.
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
        If the file cannot be read with certainty. The message names the cause and,
        for an edge list, the line.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from losp_graphs import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "edges.csv")
    ...     _ = path.write_text("From;To;Weight\nAda;Bo;0,5\nBo;Cy Lee;2\n")
    ...     graph = read_graph(path)
    >>> graph, list(graph)
    (<PreparedGraph: 3 nodes, 2 edges, weighted>, ['Ada', 'Bo', 'Cy Lee'])
    """
    if storage.is_saved_graph(path):
        return _with_weight(PreparedGraph.load(path), weight)
    try:
        raw = read_bytes(path)
        if raw.startswith(storage.MAGIC[:5]):
            return _with_weight(PreparedGraph(*storage.parse(raw, "in it")[:2]), weight)
        if re.match(rb"\s*<(\?xml|graphml|!--|!DOCTYPE)", raw[:1000]) and encoding is None:
            return read_graphml(raw, weight)  # XML declares its own encoding.
        text = decoded(raw, encoding)
        del raw
        start = text[:10_000].lstrip()
        if re.match(r"<(\?xml|graphml|!--|!DOCTYPE)", start):
            return read_graphml(text.lstrip(), weight)
        if start.lower().startswith("%%matrixmarket"):
            return read_matrix_market(text, weight)
        if re.search(r"^[ \t]*graph\s*\[", start, re.MULTILINE):
            return read_gml(text, weight)
        return read_edge_list(text, source, target, weight, header, delimiter, decimal)
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


def _with_weight(graph: PreparedGraph, weight: Column) -> PreparedGraph:
    if weight is None and graph.is_weighted:
        return PreparedGraph(graph._graph._replace(weights=graph._graph.weights[:0]), graph._labels)
    if weight not in (None, "auto"):
        raise ValueError(f"a saved graph has one set of weights, and no column {weight!r}")
    return graph
