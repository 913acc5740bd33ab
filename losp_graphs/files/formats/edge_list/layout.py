"""An edge list's layout: the resolver's columns, and the doubts that only text can raise."""

import re
from typing import NamedTuple

from ....adapters.tables.ends import share_nodes
from ....adapters.tables.fields import EPOCH, NUMBER, PLAIN_INTEGER, is_missing
from ....adapters.tables.resolver import Columns, choose_with_layer
from ....checks import quoted, quoted_list
from ...document import Document
from ...rows import TITLE_ROWS
from ...table import TextTable

_TOTAL = re.compile(
    r'(?i)"?(?:((?:grand )?total)[\W\d]*(?:rows|edges)?|\(?([\d,]+ (?:rows|edges)))\W*'
)


class Layout(NamedTuple):
    """Where the edges are."""

    first_line: int  # From 0.
    width: int
    source: int
    target: int
    weight: int | None

    @property
    def columns(self) -> list[int]:
        """The source, the target and any weight."""
        return [at for at in (self.source, self.target, self.weight) if at is not None]


def _check_not_split(table: TextTable, columns: Columns) -> None:
    """Refuse, in rows without a header, what an unquoted delimiter may have cut in two."""
    at = columns.target + 1 if columns.weight is None else columns.weight
    rows = zip(table.lines[table.start :], table.body, strict=True)
    long = {line: row for line, row in rows if len(row) > at and not is_missing(row[at])}
    if columns.weight is not None:
        pairs = {line: row[at:] for line, row in long.items() if len(row) == at + 2}
        are_times = all(EPOCH.fullmatch(pair[1]) for pair in pairs.values())
        if table.delimiter != "," or are_times:
            return
        for line, pair in pairs.items():
            if all(map(str.isdecimal, pair)):
                raise ValueError(
                    f"line {line}: {quoted(','.join(pair))} is either two columns or a weight "
                    "with a decimal comma; say which column is the weight, or quote it"
                )
        return
    sources, targets, extras = map(table.sample.column, (*columns[:2], at))
    is_apart = len(long) == len(table.body) and {*sources, *targets}.isdisjoint(extras)
    if table.delimiter != " " or all(map(EPOCH.fullmatch, extras)):
        return
    if is_apart and share_nodes(sources, targets):
        return
    for line, row in long.items():
        if not all(PLAIN_INTEGER.fullmatch(row[end]) for end in columns[:2]):
            raise ValueError(
                f"line {line} has {len(row)} fields, {quoted_list(row)}; quote labels that hold "
                "spaces, or say which columns are the source and the target"
            )


def _without_title_and_total(table: TextTable) -> tuple[TextTable, list[str]]:
    """Leave out a phrase above a list that has no header, and a last line such as "Total: 9"."""
    width, said = table.sample.width, []
    labels = {cell for row in table.rows if len(row) == width for cell in row}
    most_titles = 0 if table.names else min(TITLE_ROWS, len(table.rows) // 3)
    for top, row in enumerate(table.rows[:most_titles]):
        is_odd = len(row) != width if table.delimiter == " " else len(row) == 1
        if not is_odd or NUMBER.fullmatch(row[0]) or not labels.isdisjoint(row[:2]):
            break
        said.append(f"line {table.lines[top]}, {quoted(' '.join(row))}, is left out as a title")
        table = table._replace(start=top + 1)
    last = table.text[-200:].rstrip('\n \t,;"').rpartition("\n")[2]
    total = _TOTAL.fullmatch(last)
    word = total and (total[1] or total[2])
    if word and table.text.count(word) == 1:
        said.append(f"the last line, {quoted(last)}, is left out as a total")
        kept = len(table.rows) - (word in " ".join(table.rows[-1]))
        text, rows, lines = table.text.rpartition(last)[0], table.rows[:kept], table.lines[:kept]
        table = table._replace(text=text, rows=rows, lines=lines)
    return table, said


def find_layout(document: Document) -> tuple[TextTable, Layout, Columns]:
    """Return the document's table, and its layout."""
    table, said = _without_title_and_total(document.table)
    given = document.source, document.target, document.weight, document.layer
    columns = choose_with_layer(table.sample, *given)
    is_guess = document.source is None or document.target is None
    is_bare = document.weight == "auto" and not table.names and document.layer is None
    if is_bare and (is_guess or columns.weight is not None):
        _check_not_split(table, columns)
    width = max(table.sample.width, (columns.weight or 0) + 1)
    columns = columns._replace(warnings=(*said, *columns.warnings))
    return table, Layout(table.first_line, width, *columns[:3]), columns
