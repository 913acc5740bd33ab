"""Tab-separated rows that read back as they were written, and that no spreadsheet runs."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any

from ..adapters.labels import spelt

# Apostrophes before a formula get one more, so that the guard can always be taken off.
_FORMULA = re.compile(r"[\s']*[-+=@]")
_NEGATIVE_NUMBER = re.compile(r"-([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def shown(label: Any) -> str:
    """Quote a label that would otherwise break a line, or steer the terminal."""
    text = spelt(label)
    return json.dumps(text) if _CONTROL.search(text) else text


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def _cell(value: Any, on_terminal: bool) -> str:
    text = guarded(shown(value) if on_terminal else spelt(value))
    if not text.strip() or text.startswith('"') or re.search("[\t\r\n]", text):
        return '"' + text.replace('"', '""') + '"'
    return text


def tsv_row(values: Iterable[Any], on_terminal: bool) -> str:
    """Return one row, without its line break."""
    return "\t".join(_cell(value, on_terminal) for value in values)


def quoted_rows(rows: Iterable[Iterable[Any]]) -> str:
    """Return rows for the readers of text. Text is quoted, so that it stays as it is."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()


def unguarded(text: str) -> str:
    """Return the label that `tsv_row` wrote as this cell."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
