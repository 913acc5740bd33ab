"""`Table`: the typed columns that any file or frame of rows becomes."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from ...checks import flag, one_of
from ...core.arrays import Ints
from ...runtime.forking import cached_property
from ..labels import is_integer
from ..source import is_collection
from .column import Column, Holds, Reading, cell_text
from .fields import Row, is_zero
from .names import are_automatic, find_column
from .weights import Place, no_weight

NUMBERS = Holds.INTEGERS, Holds.FRACTIONS
EVIDENCE_ROWS = 10_000
FEW_ROWS = 10  # In so few, numbers meet by chance.
MAX_SUMS = 200  # So many columns tell whether a row has the totals.
_TOTAL = re.compile(r"(?i)(grand )?(totals?|totale|totaal|sum|summe|gesamt|somme|all|overall)\W*")
_COUNT = re.compile(r"(?i)total\W+([\d,]+)( \w+)?|\(?([\d,]+) (rows|edges)\)?")


def checked_reading(**given: Any) -> Reading:
    """Return the arguments on how to read a table."""
    for name, check in {"header": flag, "day_first": flag, "decimal": one_of(".", ",")}.items():
        if given.get(name) is not None:
            check(name, given[name])
    mark, encoding, missing = map(given.get, ("delimiter", "encoding", "missing"))
    if mark is not None and (len(mark) != 1 or mark in '"\n\r\0'):
        raise ValueError(f"delimiter must be one character, and not a quote: {mark!r}")
    try:
        "a".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no text encoding called {encoding!r}") from None
    if missing is not None:
        words = missing if is_collection(missing) else [missing]
        if not all(isinstance(word, str | float) or is_integer(word) for word in words):
            raise TypeError(f"missing must be a word or a list of words, not {missing!r}")
        given["missing"] = tuple(filter(None, map(cell_text, words)))
    return Reading(**given)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of one length."""

    columns: list[Column]
    has_header: bool
    index_count: int = 0  # So many come first that a frame holds in its index.

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.columns[0].cells) if self.columns else 0

    @property
    def place(self) -> Place:
        """What names a row for a message."""
        return self.columns[0].place

    @cached_property
    def names(self) -> Row:
        """The columns' names as text. Without a header, they are empty."""
        return [cell_text(column.name) for column in self.columns]

    @property
    def is_named(self) -> bool:
        """Whether the columns have names that may say what they hold."""
        own = [name for at, name in enumerate(self.names) if not self.is_index(at)]
        return self.has_header and not are_automatic(own)

    def is_index(self, at: int) -> bool:
        """Return whether a column is a frame's index, or one that pandas or R saved."""
        if self.index_count:
            return at < self.index_count
        return self.has_header and all(column.name == "" for column in islice(self.columns, at + 1))

    def is_numbering(self, at: int) -> bool:
        """Return whether a column is an index of numbers that has no name."""
        column = self.columns[at]
        is_unnamed = self.is_index(at) and column.name == ""
        return is_unnamed and column.rows(slice(100), str).holds in (Holds.INTEGERS, Holds.NOTHING)

    def position(self, role: str, given: Any) -> int:
        """Return the position of a column that the caller gave, by its name or its place."""
        labels = [column.name for column in self.columns]
        if given != "" and given in labels:
            return labels.index(given)
        if is_integer(given):
            return self.index_count + find_column(role, given, None, len(labels) - self.index_count)
        return find_column(role, given, self.names if any(self.names) else None, len(labels))

    def key(self, at: int) -> str | int:
        """Return what the caller would give to mean a column."""
        name = self.columns[at].name
        return (
            name
            if isinstance(name, str) and name and not name.isdecimal()
            else at - self.index_count
        )

    def title(self, at: int) -> str:
        """Return a column's name, or else its position, for a message."""
        key = self.key(at)
        if isinstance(key, str):
            return key[:40]
        return "the index" if key < 0 else f"column {key}"

    def rows(self, rows: Ints) -> "Table":
        """Return some of the rows. Messages still give their old places."""
        place = self.place
        columns = [column.rows(rows, lambda at: place(int(rows[at]))) for column in self.columns]
        return replace(self, columns=columns)

    def head(self, count: int) -> "Table":
        """Return the first rows."""
        if count >= self.height:
            return self
        return replace(self, columns=[x.rows(slice(count), x.place) for x in self.columns])

    @cached_property
    def _first_rows(self) -> "Table":
        return self.head(EVIDENCE_ROWS)

    @property
    def sample(self) -> "Table":
        """The rows by which the columns are judged."""
        return self._first_rows if self.height > EVIDENCE_ROWS else self

    def without_empty_rows(self, first: int = 0) -> "Table":
        """Return the rows that have anything in the columns from the `first` on."""
        is_empty = np.ones(self.height, bool)
        for column in self.columns[first:]:
            is_empty &= column.is_empty()
            if not is_empty.any():
                return self
        return self.rows(np.flatnonzero(~is_empty))

    def without_total(self) -> "Table":
        """Return the rows without a last one that only adds up the others, or counts them."""
        count = self.height - 1
        if count < 2:
            return self
        last = [column.rows(slice(count, None), column.place) for column in self.columns[:MAX_SUMS]]
        cells = [column.texts[0] for column in last[:2]]
        above = replace(self, columns=self.columns[:MAX_SUMS]).head(count)
        label = cells[self.is_numbering(0) and len(cells) > 1]
        counted = _COUNT.fullmatch(" ".join(cells).strip())
        if counted and (counted[1] or counted[3]).replace(",", "") == str(count):
            return self if _names_a_row(above, label) else self.head(count)
        numeric = [at for at, column in enumerate(last) if column.holds in NUMBERS]
        # Under another label, it takes sums that chance would not give.
        fractions = sum(last[at].holds == Holds.FRACTIONS for at in numeric)
        are_exact = count > FEW_ROWS and fractions > 1
        if label and not (are_exact or _TOTAL.fullmatch(label)):
            return self
        numeric = [at for at in numeric if not self.is_index(at)]
        is_any = any(not is_zero(last[at].texts[0]) for at in numeric)
        is_total = is_any and all(_is_sum(above.columns[at], last[at]) for at in numeric)
        return self.head(count) if is_total and not _names_a_row(above, label) else self

    def without_units(self) -> "Table":
        """Return the rows without a first one that only has units, such as kg, above numbers."""
        if not self.has_header or self.height < 3:
            return self
        if self.columns[0].rows(slice(1), str).written.values not in ([], ["-"]):
            return self  # A row of units names no node.
        first = self.head(1).columns
        filled = [at for at, column in enumerate(first) if column.holds != Holds.NOTHING]
        if any(first[at].holds != Holds.TEXT for at in filled):
            return self
        below = self.rows(np.arange(1, self.height))
        return below if all(below.columns[at].holds in NUMBERS for at in filled) else self


def _names_a_row(table: Table, label: str) -> bool:
    return any(label in map(cell_text, column.written.values) for column in table.columns[:2])


def _is_sum(above: Column, last: Column) -> bool:
    """Return whether the `last` cell is the sum of those `above`, as it is rounded."""
    if above.holds not in NUMBERS:
        return False
    total = last.numbers(no_weight)[0]
    decimals = len(re.sub(r"^[^.,]*[.,]?", "", last.texts[0]))
    rounding = 0.5 * 10.0**-decimals if above.holds == Holds.FRACTIONS else 0
    return bool(np.isclose(np.nansum(above.numbers(no_weight)), total, 1e-6, rounding))
