"""What every format's module is given, and how it answers whether a file is its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from ..adapters.tables.names import plain_name
from ..adapters.tables.resolver import Column
from ..runtime.forking import cached_property
from .table import TextTable, table_of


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
    source: Column = None
    target: Column = None
    weight: Column = "auto"
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_incomplete: bool = False
    layer: Column = None
    kinds: Sequence[Column] = ()

    @cached_property
    def head(self) -> str:
        """The start of the text, in which a signature is sought."""
        return self.text[: 1 << 20].lstrip()

    @property
    def has_given_ends(self) -> bool:
        """Whether the caller chose a column for either end."""
        return self.source is not None or self.target is not None

    @property
    def has_given_weights(self) -> bool:
        """Whether the caller chose weights, by more than their usual name."""
        return self.weight not in (None, "auto", "weight")

    @property
    def columns(self) -> tuple[Column, Column, Column, bool, Column]:
        """The arguments that `read_frame` takes after its table."""
        return self.source, self.target, self.weight, self.skip_incomplete, self.layer

    @property
    def wanted(self) -> set[str]:
        """The plain names of the columns that were asked for."""
        given = (self.source, self.target, self.weight, self.layer, *self.kinds)
        return {plain_name(name) for name in given if isinstance(name, str) and name != "auto"}

    @cached_property
    def table(self) -> TextTable:
        """The text as delimited rows."""
        return table_of(self.text, self.delimiter, self.header, self.wanted)
