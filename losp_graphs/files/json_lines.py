"""A table in JSON Lines, which has an object on each line."""

import json
import re
from typing import Any

import numpy as np

from ..adapters.tables.column import Column, Reading
from ..adapters.tables.table import Table
from .limits import CELL_BYTES, TOO_DEEP, check_unpacked
from .text import content_lines

_INNER = "data", "attributes", "metadata"  # Cytoscape and others keep the values one level down.


def parsed(text: str) -> Any:
    """Return the content of JSON. Numbers are kept as text, so that none can overflow."""
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except RecursionError:
        raise ValueError(TOO_DEEP) from None


def flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Return the values of an object, with those of its usual inner ones."""
    inner = [record[key] for key in _INNER if isinstance(record.get(key), dict)]
    return {key: value for part in (*inner, record) for key, value in part.items()}


def is_json(text: str) -> bool:
    """Return whether `text` begins with an object, or with a list of objects, lists or strings."""
    return bool(re.match(r'\s*(\{\s*"[^"]*"\s*:|\[\s*[{\["])', text))


def are_lines(text: str) -> bool:
    """Return whether `text` begins as JSON Lines does."""
    return bool(re.match(r"\s*\{.*\}\s*\n\s*\{", text[: 1 << 20]))


def _cell(value: Any) -> Any:
    """Return a value as text, or as a list. An object stands for its id."""
    if isinstance(value, dict):
        value = value.get("id", value.get("name"))
    return value if value is None or isinstance(value, list) else str(value)


def table_of(text: str, reading: Reading) -> Table:
    """Return the table."""
    rows, lines = [], []
    for number, line in content_lines(text, ()):
        try:
            rows.append(flattened(parsed(line)))
        except (ValueError, AttributeError):
            raise ValueError(f"in JSON Lines, line {number} is not one whole object") from None
        lines.append(number)
    names = dict.fromkeys(name for row in rows for name in row)
    check_unpacked(CELL_BYTES * len(names) * len(rows), len(text))
    columns = []
    for name in names:
        cells = np.fromiter((_cell(row.get(name)) for row in rows), object, len(rows))
        columns.append(Column(name, cells, lambda at: f"line {lines[at]}", reading, is_text=True))
    return Table(columns, has_header=True)
