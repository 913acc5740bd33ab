"""Features from a file: a table, word2vec's text, Matrix Market, or .npy and .npz."""

import io
import os
import re
from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..adapters.tables.column import Column, Reading
from ..adapters.tables.labels import labels_in
from ..adapters.tables.names import plain_names
from ..adapters.tables.table import Table
from ..files import parquet
from ..files.formats import matrix_market, npz
from ..files.nodes import nodes_in, respelt, spells_node
from ..files.tables import reading_of, table_of_text, text_of
from ..files.text import content_lines, read_bytes
from ..files.unsupported import refuse_unsupported_text
from .given import Features, as_features

_LAYOUTS = [
    (
        r"(#.*\n)*\S+( \d+:\S+)+ *\n",
        "in the format of LIBSVM",
        "sklearn.datasets.load_svmlight_file",
    ),
    (r"(?i)(%.*\n|\s*\n)*@relation", "in the format ARFF", "scipy.io.arff.loadarff"),
]


def _word_vectors(text: str, graph: PreparedGraph | None) -> Features | None:
    """Return word2vec's text, if the first line counts the rows and the numbers in each."""
    counts = re.match(r"\s*(\d{1,12}) (\d{1,6}) *\n(.*)", text)
    if not counts or len(counts[3].split()) != int(counts[2]) + 1 or counts[2] == "1":
        return None
    lines = dict(content_lines(text[counts.start(3) :], ()))
    if len(lines) != int(counts[1]):
        raise ValueError(f"as word2vec's text, it declares {counts[1]} rows, but has {len(lines)}")
    words, _, vectors = zip(*(line.partition(" ") for line in lines.values()), strict=True)
    try:
        numbers = np.loadtxt(io.StringIO("\n".join(vectors)), comments=None, ndmin=2)
    except ValueError as error:
        raise ValueError(f"read as word2vec's text: {error}") from None
    column = Column("", np.array(words, object), str, Reading(missing=()), is_text=True)
    labels = respelt(graph, nodes_in(column, graph).cells()) if graph else labels_in(column).cells()
    return Features(labels, numbers)


def read_features(
    path: str | os.PathLike[str],
    graph: PreparedGraph | None,
    reading: Reading,
    node_column: object,
    text: list[Any],
) -> Features | Table:
    """Return the features in a file, or its table."""
    raw = read_bytes(path)
    if raw.startswith(b"\x93NUMPY") or npz.is_npz(raw):
        return as_features(npz.matrix_of(raw), reading, text)
    if parquet.is_parquet(raw):
        return parquet.table_of(raw, reading)
    if re.match(rb"\d+ \d+\n\S+ ", raw) and b"\0" in raw:
        raise ValueError("the file is word2vec's binary format; save the vectors as text")
    content = text_of(raw, reading.encoding)
    if matrix_market.is_matrix_market(content):
        matrix, field = matrix_market.matrix_of(content, is_square=False)
        if field == "complex":
            raise ValueError("the features are complex numbers; give their parts")
        return as_features(matrix, reading, text)
    head = content[:100_000]
    refuse_unsupported_text(head.lstrip())
    for pattern, kind, function in _LAYOUTS:
        if re.match(pattern, head):
            raise ValueError(f"the file is {kind}; load it with {function}, and pass the matrix")
    is_node = spells_node(graph) if graph else None
    return _word_vectors(content, graph) or table_of_text(
        content, reading_of(raw, reading), plain_names([node_column, *text]), is_node
    )
