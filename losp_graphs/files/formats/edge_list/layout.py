"""An edge list's layout: the resolver's columns, and the doubts that only text can raise."""

from typing import NamedTuple

from ....adapters.tables.ends import share_nodes
from ....adapters.tables.fields import EPOCH, PLAIN_INTEGER, is_missing
from ....adapters.tables.resolver import Columns, choose_columns
from ....checks import quoted, quoted_list
from ...document import Document
from ...table import TextTable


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
        for line, pair in pairs.items() if table.delimiter == "," and not are_times else ():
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
    for line, row in () if is_apart and share_nodes(sources, targets) else long.items():
        if not all(PLAIN_INTEGER.fullmatch(row[end]) for end in columns[:2]):
            raise ValueError(
                f"line {line} has {len(row)} fields, {quoted_list(row)}; quote labels that hold "
                "spaces, or say which columns are the source and the target"
            )


def find_layout(document: Document) -> tuple[Layout, Columns]:
    """Return the layout of the document's table."""
    table = document.table
    columns = choose_columns(table.sample, document.source, document.target, document.weight)
    is_guess = document.source is None or document.target is None
    if document.weight == "auto" and not table.names and (is_guess or columns.weight is not None):
        _check_not_split(table, columns)
    first_line = table.lines[table.start - 1] if table.start else 0
    width = max(table.sample.width, (columns.weight or 0) + 1)
    return Layout(first_line, width, *columns[:3]), columns
