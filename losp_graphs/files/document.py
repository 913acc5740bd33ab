"""What every format's module is given, and how it answers whether a file is its own."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

from ..adapters.tables.column import Reading
from ..adapters.tables.meaning import ColumnKey, Wanted
from ..adapters.tables.names import plain_names
from ..adapters.tables.table import Table
from ..runtime.forking import cached_property
from .delimited import Delimited, delimited
from .header import Top
from .tables import table_of_rows


class Match(IntEnum):
    """How well a file's content fits a format."""

    NO = 0
    POSSIBLE = 1  # The extension must say so.
    LIKELY = 2  # The same; but without that, it cannot be taken for an edge list either.
    CERTAIN = 3


def certain_if(condition: object) -> Match:
    """Return the fit of a format that has a signature."""
    return Match.CERTAIN if condition else Match.NO


@dataclass(frozen=True)
class Document:
    """A file's text, and the caller's arguments on how to read it."""

    text: str
    wanted: Wanted
    reading: Reading

    def wanting(self, **changes: Any) -> "Document":
        """Return the document, with what its format says about the columns."""
        return replace(self, wanted=self.wanted._replace(**changes))

    @cached_property
    def head(self) -> str:
        """The start of the text, in which a signature is sought."""
        return self.text[: 1 << 20].lstrip()

    @property
    def weight(self) -> ColumnKey:
        """The column or attribute of the weights, "auto" or None."""
        return self.wanted.weight

    @property
    def has_given_ends(self) -> bool:
        """Whether the caller chose a column for either end."""
        return self.wanted.source is not None or self.wanted.target is not None

    @property
    def has_given_weights(self) -> bool:
        """Whether the caller chose weights, by more than their usual name."""
        return self.weight not in (None, "auto", "weight")

    @cached_property
    def _titled(self) -> Delimited:
        wanted = self.wanted
        keys = wanted.source, wanted.target, wanted.weight, wanted.layer, *(wanted.kinds or ())
        rows = delimited(self.text, self.reading, plain_names(keys))
        if not rows.rows:
            raise ValueError("the file has no edges")
        return rows

    @property
    def delimited(self) -> Delimited:
        """The text as delimited rows. Without a header none is a title, as a node may be alone."""
        return self._titled if self._titled.top.names else self._titled._replace(top=Top(0))

    @cached_property
    def table(self) -> Table:
        """Those rows as a table."""
        return table_of_rows(self._titled, self.reading, may_be_short=self.wanted.kinds is None)
