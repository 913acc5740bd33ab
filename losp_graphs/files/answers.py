"""A file of answers: a node and yes or no on each line, with a tab between them."""

import csv
import io
import os
from collections.abc import Mapping
from typing import Any

from ..adapters import Source
from ..checks import error_prefix, quoted
from ..runtime.writing import whole_file
from .nodes import Path, as_node
from .tables import text_of
from .text import read_bytes
from .tsv import tsv_row

HEADER = ["node", "member"]
_WORDS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}


def read_answers(path: Path, graph: Source) -> dict[Any, bool]:
    """Return the answers in a file, be their nodes in the graph or not."""
    answers: dict[Any, bool] = {}
    with error_prefix(os.fspath(path)):
        rows = csv.reader(io.StringIO(text_of(read_bytes(path), None)), delimiter="\t")
        for row in rows:
            words = [cell.strip().lower() for cell in row]
            if not any(words) or words[:2] == HEADER:
                continue
            # A further column is refused, as the next answer would overwrite it.
            if len(row) < 2 or any(words[2:]) or words[1] not in _WORDS:
                raise ValueError(
                    f"line {rows.line_num} must have a node, a tab, and yes or no, "
                    f"but is {quoted(' '.join(row))}"
                )
            answer = _WORDS[words[1]]
            if answers.setdefault(as_node(graph, row[0]), answer) != answer:
                raise ValueError(f"line {rows.line_num} contradicts an earlier one")
    return answers


def write_answers(path: Path, answers: Mapping[Any, bool]) -> None:
    """Write what `read_answers` reads."""
    rows = [HEADER, *([node, "yes" if answer else "no"] for node, answer in answers.items())]
    with whole_file(path) as file:
        file.writelines(f"{tsv_row(row, False)}\n".encode() for row in rows)
