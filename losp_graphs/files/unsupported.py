"""Files that are known by sight and not read, each with a way to convert it."""

import re

from ..checks import for_caller
from .markup import root_name

_TO_CSV = "save it as CSV"
_TO_NPZ = "store its adjacency matrix with scipy.sparse.save_npz"
_TO_PREPARE = "in Python and pass that to prepare"
_REDRAW = "export the graph itself, as GraphML"

# Patterns for the first bytes, the more specific first.
_BINARY = [
    (rb"PK\x03\x04.*opendocument", "an OpenDocument spreadsheet", _TO_CSV),
    (rb"PK\x03\x04.*CytoscapeSession", "a Cytoscape session", _REDRAW),
    (rb"PK\x03\x04.*Project_xml", "a Gephi project", _REDRAW),
    (rb"PK\x03\x04", "a zip archive or a damaged Excel workbook", f"unpack it, or {_TO_CSV}"),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook", f"{_TO_CSV} or .xlsx"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", f"load it with scipy.io.loadmat, and {_TO_NPZ}"),
    (rb"\x89HDF", "HDF5", f"for .h5ad use prepare(anndata.read_h5ad(path)); else {_TO_NPZ}"),
    (rb"\x93NUMPY", "a NumPy array", f"load it {_TO_PREPARE}"),
    (rb"ARROW1.*\0", "an Arrow table", "use prepare(pyarrow.feather.read_table(path))"),
    (rb"\x80[\x02-\x05]", "a pickle", f"if you trust it, load it {_TO_PREPARE}"),
    (rb"(RD[XA]\d\n)?X\n\0\0\0", "R data", "in R, use igraph::write_graph or write.csv"),
    (rb"%PDF-|\x89PNG|\xff\xd8\xff", "a picture or a PDF", _REDRAW),
    (rb".{256}\0ustar", "a tar archive", "unpack it"),
]
_TEXT = [
    (r"# Created by Octave", "a MATLAB or Octave file", "save its matrix with csvwrite"),
    (r"\\(documentclass|begin\{)|[╙╟]── ", "a drawing in LaTeX or text", _REDRAW),
    (r"nodedef>", "GUESS GDF", "open it in Gephi, and export GEXF"),
    (r"(?i)\*(node|tie) data", "NetDraw VNA", "open it in Gephi, and export GEXF"),
    (r"(.*\n){0,9}\(mclheader", "an MCL matrix", "convert it with mcxdump -imx FILE -o edges.tsv"),
    (r"\(tlp ", "Tulip TLP", "open it in Gephi, and export GEXF"),
    (r"@(prefix|base) ", "RDF Turtle", "write its triples as CSV"),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"),
]
_ROOTS = {
    "svg": ("an SVG drawing", _REDRAW),
    "html": ("a web page", "download the graph's file itself"),
    "graph": ("XGMML", "open it in Cytoscape, and export GraphML"),
    "workbook": ("an Excel workbook", _TO_CSV),
}


def _refusal(kind: str, advice: str) -> ValueError:
    return ValueError(f"the file is {kind}; {advice}")


def refuse_unsupported_bytes(raw: bytes, extension: str) -> None:
    """Raise the error for a binary file of a known kind."""
    if raw.startswith(b"SQLite format 3\0"):
        way = for_caller("LazyGraph.from_sql(path, table)", "--edge-table NAME")
        raise _refusal("an SQLite database", f"query its table of edges with {way}")
    for pattern, kind, advice in _BINARY:
        if re.match(pattern, raw[:4096], re.DOTALL):
            raise _refusal(kind, advice)
    if extension == "mat" and b"\0\0\0" in raw[:20]:  # Version 4 has no signature.
        refuse_unsupported_bytes(b"MATLAB 4.0 MAT-file", "")


def _is_tgf(head: str) -> bool:
    """Return whether the text lists nodes, then a lone #, then edges between those nodes."""
    above, _, below = head.partition("\n#\n")
    nodes = [line.split() for line in above.split("\n") if line.strip()] if below else []
    ids, edge = {row[0] for row in nodes}, below.split(maxsplit=2)[:2]
    are_named = all(len(row) < 2 or row[1] == row[0] or row[1] not in ids for row in nodes)
    return len(ids) == len(nodes) > 1 and len(edge) == 2 and ids >= {*edge} and are_named


def refuse_unsupported_text(head: str) -> None:
    """Raise the error for a text file of a known kind."""
    for pattern, kind, advice in _TEXT:
        if re.match(pattern, head):
            raise _refusal(kind, advice)
    if _is_tgf(head):
        raise _refusal("in the Trivial Graph Format (TGF)", "open it in yEd, and save GraphML")
    root = root_name(head) or ""
    # A table's first label may stand in angle brackets too.
    if root and (re.match(r"<[?!]", head) or f"</{root}>" in head or "xmlns" in head[:1000]):
        other = (f"XML of an unknown kind, with the root {root[:40]!r}", _REDRAW)
        raise _refusal(*_ROOTS.get(root.lower(), other))
