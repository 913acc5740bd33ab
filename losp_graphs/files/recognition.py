"""Which format a file has: by its content, then by its extension."""

from typing import Any, NamedTuple

from ..adapters.tables.names import plain_name
from ..checks import for_caller, suggestion, text
from .document import Document, Match
from .formats import (
    adjlist,
    biogrid,
    cx,
    dimacs,
    dl,
    dot,
    edge_list,
    gexf,
    gml,
    graph6,
    graphml,
    json_graph,
    konect,
    leda,
    lgl,
    matrix,
    matrix_market,
    metis,
    multiline_adjlist,
    multinet,
    multiplex,
    networkx_adjlist,
    pajek,
    sif,
    smat,
)
from .unsupported import refuse_unsupported_text


class Format(NamedTuple):
    """A text format. Its module has the functions `fit` and `read`, which take a `Document`."""

    name: str
    title: str
    extensions: str
    module: Any
    has_columns: bool = False  # Or attributes, among which to choose the weights.


# A file in one of these says so near its start.
WITH_SIGNATURE = [
    Format("graphml", "GraphML", "graphml graphmlz", graphml, True),
    Format("gexf", "GEXF", "gexf", gexf, True),
    Format("cx", "CX", "cx cx2", cx, True),
    Format("json", "JSON", "json cyjs", json_graph, True),
    Format("mpx", "multinet", "", multinet, True),
    Format("mtx", "Matrix Market", "mtx mm", matrix_market),
    Format("dot", "DOT", "dot gv", dot, True),
    Format("gml", "GML", "gml", gml, True),
    Format("pajek", "Pajek", "net paj", pajek),
    Format("konect", "KONECT", "konect", konect, True),
    Format("biogrid", "BioGRID table", "", biogrid, True),
    Format("dimacs", "DIMACS", "col clq gr", dimacs),
    Format("leda", "LEDA", "gw lgr", leda),
    Format("dl", "UCINET DL", "dl", dl),
    Format("graph6", "graph6", "g6 s6 sparse6", graph6),
    Format("multiline_adjlist", "multiline adjacency list", "", multiline_adjlist),
    Format("adjlist", "adjacency list", "", networkx_adjlist),
]
MATRIX = Format("matrix", "adjacency matrix", "adjacency", matrix)
# These are bare rows, and any of them could pass for an edge list.
PLAIN = [
    MATRIX,
    Format("metis", "METIS", "graph", metis),
    Format("smat", "edge list with counts", "smat", smat),
    Format("multiplex", "multiplex edge list", "", multiplex),
    Format("sif", "SIF", "sif", sif),
    Format("lgl", "LGL", "lgl", lgl),
    Format("adjlist", "adjacency list", "adjlist adj", adjlist),
]
EDGE_LIST = Format("edgelist", "edge list", "edges edgelist el ncol", edge_list, True)
FORMATS = [EDGE_LIST, *PLAIN, *WITH_SIGNATURE]
BINARY_FORMATS = ["npz", "parquet", "xlsx"]
FORMAT_NAMES = [*dict.fromkeys(form.name for form in FORMATS), *BINARY_FORMATS]


def _with_extension(extension: str) -> Format | None:
    known = (form for form in FORMATS if extension in [form.name, *form.extensions.split()])
    return next(known, None)


def named_format(name: str) -> Format:
    """Return the format that the argument `format` names, by its name or an extension."""
    plain = plain_name(text("format", name))
    titled = (form for form in FORMATS if plain in map(plain_name, (form.name, form.title)))
    found = next(titled, None) or _with_extension(plain)
    if found:
        return found
    hint = suggestion(name, FORMAT_NAMES)
    raise ValueError(f"format must be one of {', '.join(FORMAT_NAMES)}, not {name!r}{hint}")


def _two_readings(formats: list[Format]) -> ValueError:
    choice = for_caller("format={!r}", "--format {}")
    readings = " or as ".join(f"{form.title} ({choice.format(form.name)})" for form in formats)
    return ValueError(f"the file can be read as {readings}; say which it is")


def recognise(document: Document, extension: str) -> Format:
    """Return the one format that the file can have."""
    for form in WITH_SIGNATURE:
        if form.module.fit(document) == Match.CERTAIN:
            return form
    refuse_unsupported_text(document.head)
    if document.has_given_ends or document.has_given_weights or document.wanted.layer is not None:
        return EDGE_LIST

    named = _with_extension(extension)
    if named in WITH_SIGNATURE and named.module.fit(document) == Match.POSSIBLE:
        return named
    fits = {form: form.module.fit(document) for form in PLAIN}
    certain = [form for form in PLAIN if fits[form] == Match.CERTAIN]
    # Adjacency lists and matrices both go by .adj.
    is_contested = certain or (extension == "adj" and fits[MATRIX] == Match.LIKELY)
    if named in fits and fits[named] >= (Match.LIKELY if is_contested else Match.POSSIBLE):
        return named
    if len(certain) == 1:
        return certain[0]
    if certain:
        raise _two_readings(certain)
    rivals = [form for form in PLAIN if fits[form] == Match.LIKELY]
    if rivals and named != EDGE_LIST:
        raise _two_readings([EDGE_LIST, *rivals])
    if named is None or edge_list.has_ends(document):
        return EDGE_LIST
    return named  # Its reader says best what is wrong.
