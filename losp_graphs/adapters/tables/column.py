"""One column of a table: its type, its distinct values, and which of its cells are missing."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from enum import Enum, auto
from functools import partial
from itertools import compress, count, filterfalse
from numbers import Real
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from ...checks import argument, quoted
from ...core.arrays import Floats, Ints
from ...runtime.extras import is_instance
from ...runtime.forking import cached_property
from ..edges import NUMERIC, Ends
from ..labels import as_integer
from .dates import DATE, seconds_in, seconds_of
from .fields import DOUBTFUL_WORDS, NULL_WORDS, NUMBER, SPREADSHEET_ERRORS, TRUTHS, Row, is_missing
from .weights import NumberReader, Place

_CODE = re.compile(r"0[0-9]|\+[0-9]+$")  # As 007 or a telephone number begins.


class Reading(NamedTuple):
    """What the caller said about a table. None leaves a matter open."""

    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: tuple[str, ...] | None = None
    day_first: bool | None = None


UNTOLD = Reading()


class Holds(Enum):
    """What a column holds, besides missing values."""

    NOTHING = auto()
    INTEGERS = auto()
    FRACTIONS = auto()
    TRUTHS = auto()
    DATES = auto()
    TEXT = auto()  # Or any other labels.
    LISTS = auto()


class Coded(NamedTuple):
    """Distinct values, and for each row the position of its value, or -1 if it has none."""

    values: list[Any]
    codes: Ends

    def only(self, is_kept: NDArray[np.bool_]) -> "Coded":
        """Return the same, with no value in place of those that are not kept."""
        if is_kept.all():
            return self
        positions = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
        codes = np.append(positions, -1).astype(np.int32)[self.codes]
        return Coded(list(compress(self.values, is_kept)), codes)

    def used(self) -> "Coded":
        """Return the same, without the values that no row has."""
        is_used = np.zeros(len(self.values) + 1, bool)
        is_used[self.codes] = True
        return self.only(is_used[:-1])

    def cells(self, blank: Any = None) -> list[Any]:
        """Return each row's value."""
        return list(map([*self.values, blank].__getitem__, self.codes.tolist()))


def cell_text(cell: Any) -> str:
    """Return a cell as a file would have it."""
    if type(cell) is int or isinstance(cell, str):
        return str(cell).strip()
    if isinstance(cell, Real) and not isinstance(cell, int | np.integer):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    return "" if str(cell) in ("None", "<NA>", "NaT") else str(cell)


def _kind_of_numbers(numbers: Floats) -> Holds:
    if np.isnan(numbers).all():
        return Holds.NOTHING
    return Holds.FRACTIONS if (numbers > np.floor(numbers)).any() else Holds.INTEGERS


def _is_arrow(cells: Any) -> bool:
    return is_instance(cells, "pyarrow", "ChunkedArray")


def _from_arrow(array: Any) -> NDArray[Any]:
    # Arrow's own way to NumPy imports pandas, which doubles the wait for a small file.
    return np.asarray(array) if array.null_count else np.from_dlpack(array)


def declared_type(cells: Any) -> str:
    """Return the name that NumPy, pandas, polars or Arrow gives the cells' type, in lower case."""
    return str(getattr(cells, "dtype", getattr(cells, "type", ""))).lower()


def _array_of(cells: Any, declared: str) -> NDArray[Any]:
    """Return plain numbers as such. Other cells become objects, as NumPy would change some."""
    if re.match(r"u?int(8|16|32|64)|bool|float|double", declared):
        array = np.asarray(cells)
        if array.dtype.kind in ("f" if declared[0] in "fd" else "iub"):  # Nulls make floats.
            return array
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "mM":
        cells = cells.astype(f"{cells.dtype.kind}8[us]")  # A nanosecond would become an int.
    if declared in ("extension<arrow.uuid>", "fixed_size_binary[16]"):
        return np.array([x and str(UUID(bytes=x)) for x in np.asarray(cells)], object)
    if _is_arrow(cells) or is_instance(cells, "polars", "Series"):
        listed = cells.to_pylist() if _is_arrow(cells) else cells.to_list()
        return np.fromiter(listed, object, len(cells))
    return np.asarray(cells.astype(object))


@dataclass(frozen=True, eq=False)
class Column:
    """Cells that are converted only once they are needed, so that an unused column does no harm."""

    name: Any  # Empty if there is none.
    cells: Any  # An array of NumPy, pandas or Arrow, or a polars Series.
    place: Place  # Names a row for a message.
    reading: Reading = UNTOLD
    is_text: bool = False  # Whether its file has no types.
    has_nulls: bool = True  # Whether its file or frame has a null that is no word.
    is_categorical: bool = False

    def rows(self, rows: slice | Ints, place: Place) -> "Column":
        """Return some of the rows."""
        is_taken = _is_arrow(self.cells) and not isinstance(rows, slice)
        cells = self.cells.take(rows) if is_taken else self.cells[rows]
        return replace(self, cells=cells, place=place)

    def followed_by(self, other: "Column") -> "Column":
        """Return the cells of two columns of a table as one column."""
        if self._is_arrow_text and self._declared == other._declared:
            import pyarrow

            cells = pyarrow.chunked_array(self.cells.chunks + other.cells.chunks)
        else:
            are_alike = self.array.dtype == other.array.dtype  # Or NumPy might round large ids.
            cells = np.concatenate([self.array, other.array], dtype=None if are_alike else object)
        height, is_categorical = len(self.cells), self.is_categorical and other.is_categorical
        return replace(
            self,
            cells=cells,
            place=lambda at: self.place(at % height),
            is_categorical=is_categorical,
        )

    @cached_property
    def _declared(self) -> str:
        return declared_type(self.cells)

    @cached_property
    def _is_arrow_text(self) -> bool:
        is_string = re.match(
            r"(large_)?string$|dictionary<values=(large_)?string, indices=int32", self._declared
        )
        return _is_arrow(self.cells) and bool(is_string)

    @cached_property
    def array(self) -> NDArray[Any]:
        """The cells as they are, in NumPy."""
        return _array_of(self.cells, self._declared)

    @cached_property
    def written(self) -> Coded:
        """The values, with any word for a missing one."""
        if self._is_arrow_text:
            encoded = self.cells.dictionary_encode().combine_chunks()
            codes = np.nan_to_num(_from_arrow(encoded.indices), nan=-1).astype(np.int32, copy=False)
            coded = Coded(encoded.dictionary.to_pylist(), codes).used()
            is_filled = map(bool, map(str.strip, coded.values))
            return coded.only(np.fromiter(is_filled, bool, len(coded.values)))
        if self.array.dtype.kind != "O":
            distinct, codes = np.unique(self.array, return_inverse=True)
            coded = Coded(distinct.tolist(), codes).only(distinct == distinct)
            is_float = self.array.dtype.kind == "f"
            return coded._replace(values=list(map(as_integer, coded.values))) if is_float else coded
        position: defaultdict[Any, int] = defaultdict(count().__next__)
        cells = self.array.tolist()
        codes = np.fromiter(map(position.__getitem__, cells), np.int32, len(cells))
        values = [x if type(x) in (int, str) else as_integer(x) for x in position]
        return Coded(values, codes).only(np.array([bool(cell_text(x)) for x in values], bool))

    @cached_property
    def _texts(self) -> Row:
        return list(map(str.strip if self._is_arrow_text else cell_text, self.written.values))

    def _place_of(self, at: int) -> str:
        """Name the first row that has the written value at this position."""
        return self.place(int(np.argmax(self.written.codes == at)))

    def _is_no_number(self, text: str) -> bool:
        given = self.reading.missing or ()
        return is_missing(text) or text in SPREADSHEET_ERRORS or text in given

    @cached_property
    def _plain_numbers(self) -> Floats | None:
        """The cells as floats, if no word, mark or spelling of the caller's has to be looked at."""
        if any(map(NUMBER.fullmatch, self.reading.missing or ())):
            return None
        if not self._is_arrow_text:
            return self.array.astype(float) if self.array.dtype.kind != "O" else None
        if self.is_text:
            from pyarrow import compute

            cells = self.cells
            if self.reading.decimal == ",":  # A point then groups thousands, which is not plain.
                cells = compute.replace_substring(cells, ".", "_")
                cells = compute.replace_substring(cells, ",", ".")
            with suppress(ValueError):
                cells[:1].cast("double")  # Arrow would try every cell of a column of text.
                return _from_arrow(cells.cast("double").combine_chunks())
        return None

    @cached_property
    def holds(self) -> Holds:
        """What the cells are."""
        numbers = self._plain_numbers
        if numbers is not None and not self.is_text and not self.is_categorical:
            if self.array.dtype.kind == "b":
                return Holds.TRUTHS
            return _kind_of_numbers(numbers)
        if numbers is not None and self.is_text and _kind_of_numbers(numbers) == Holds.FRACTIONS:
            return Holds.FRACTIONS
        try:
            first = next(filterfalse(self._is_no_number, self._texts), None)
        except TypeError:  # The cells cannot be hashed.
            return Holds.LISTS
        if first is None:
            return Holds.NOTHING
        if self.is_categorical:
            return Holds.TEXT
        texts = partial(filterfalse, self._is_no_number, self._texts)  # Text shows in its first.
        if all(text.lower() in TRUTHS for text in texts()):
            return Holds.TRUTHS
        is_time = isinstance(self.written.values[0], date | time | timedelta)
        if is_time or all(map(DATE.fullmatch, texts())):
            return Holds.DATES
        reader, converted = NumberReader(self.reading.decimal, str), []
        for text in texts():
            number = None if _CODE.match(text) else reader.convert(text, 0)
            if number is None:
                return Holds.TEXT
            converted.append(number)
        return _kind_of_numbers(np.array(converted))

    def numbers(
        self, fault: Callable[[str, str], Exception], blanks: Collection[str] = ()
    ) -> Floats:
        """Return the cells as floats, with NaN for a missing one, or one of the `blanks`.

        `fault` makes the error for a place that has other text.
        """
        if self._plain_numbers is not None:
            return self._plain_numbers
        if self.holds == Holds.LISTS:
            raise fault(self.place(0), str(self.array[0]))
        reader, numbers = NumberReader(self.reading.decimal, self._place_of), []
        for at, (value, text) in enumerate(zip(self.written.values, self._texts, strict=True)):
            if text in (self.reading.missing or ()) or text in blanks:
                number: float | None = np.nan
            else:
                number = float(value) if isinstance(value, NUMERIC) else reader.convert(text, at)
            if number is None:
                raise fault(self._place_of(at), text)
            numbers.append(number)
        reader.check_mark()
        return np.array([*numbers, np.nan])[self.written.codes]

    def seconds(self) -> Floats | None:
        """Return a column of dates in seconds, unless some only look like dates."""
        values, codes = self.coded()
        if isinstance(values[0], str):
            seconds = seconds_in([text.strip() for text in values], self.reading.day_first)
        else:
            seconds = list(map(seconds_of, values))
        return None if seconds is None else np.array([*seconds, np.nan])[codes]

    def doubtful_words(self) -> list[str]:
        """Return the words that may mean an empty cell, or may be values."""
        words = DOUBTFUL_WORDS.intersection(self._texts) - ({"NA"} if self.has_nulls else set())
        is_open = words and self.reading.missing is None and not self.is_categorical
        return sorted(words) if is_open and self.holds in (Holds.TEXT, Holds.NOTHING) else []

    def check_no_doubt(self) -> None:
        """Raise the question about a word that may mean an empty cell."""
        words = self.doubtful_words()
        if words:
            raise ValueError(
                f"{self._place_of(self._texts.index(words[0]))} has {quoted(words[0])}, which may "
                f"mean an empty cell or be a value; give {argument('missing', words)} for the "
                f"first, or {argument('missing', [])} for the second"
            )

    def coded(self) -> Coded:
        """Return the values of the cells that are surely not missing."""
        given = self.reading.missing
        words = set() if given == () else NULL_WORDS.union(given or ())
        # In a column of numbers or dates, no such word is a value.
        has_words = not NULL_WORDS.union(DOUBTFUL_WORDS, ".").isdisjoint(self._texts)
        if has_words and self.holds not in (Holds.TEXT, Holds.NOTHING):
            words.update(filter(self._is_no_number, self._texts))
        if words.isdisjoint(self._texts):
            return self.written
        return self.written.only(np.array([text not in words for text in self._texts], bool))

    @cached_property
    def texts(self) -> Row:
        """Each row's cell as a file would have it, and empty if it is missing."""
        if self.holds == Holds.LISTS:
            return list(map(str, self.array))
        values, codes = self.coded()
        return Coded(list(map(cell_text, values)), codes).cells("")

    def is_empty(self) -> NDArray[np.bool_]:
        """Return which cells have nothing in them, not even a word."""
        if self._is_arrow_text and self.is_text:  # That is quicker than to tell the values apart.
            from pyarrow import compute

            return ~(_from_arrow(compute.binary_length(self.cells).combine_chunks()) > 0)
        if self.holds == Holds.LISTS:
            return np.zeros(len(self.cells), bool)
        return self.written.codes < 0
