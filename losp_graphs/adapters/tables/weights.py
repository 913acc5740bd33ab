"""Numbers as files write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from ...checks import argument, quoted, unweighted
from ...core.arrays import Floats
from .fields import DIGIT_GAP, TRUTHS, is_missing

Place = Callable[[int], str]
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_SWAP_MARKS = str.maketrans(",.", ".,")


def number_in(text: str) -> float | None:
    """Return the number in a cell with a decimal point, NaN if it is missing, or else None."""
    if "_" in text:  # Python would read 1_2 as 12.
        return None
    try:
        return float(text)
    except ValueError:
        return math.nan if is_missing(text) else TRUTHS.get(text.lower())


def is_missing_one(weights: Floats) -> bool:
    """Return whether a missing weight is 1 beside these: they are counts, from single digits up."""
    given = weights[weights > 0]
    return len(given) == 0 or bool((given == np.floor(given)).all() and given.min() < 10)


def no_number(place: str, text: str) -> ValueError:
    """Return the error for text in a column of numbers."""
    advice = f"if it means an empty cell, give {argument('missing', [text])}"
    return ValueError(f"{place} has {quoted(text)} in place of a number; {advice}")


def no_weight(place: str, text: str) -> ValueError:
    """Return the error for a weight that is no finite number."""
    return ValueError(
        f"{place}: the weight {quoted(text.strip())} is not a finite number; mend it, "
        f"name other weights with {argument('weight')}, or give {unweighted()}"
    )


class NumberReader:
    """Converts a column, chunk by chunk. It must keep to one decimal mark."""

    def __init__(self, decimal: str | None, place: Place) -> None:
        self._decimal, self._place = decimal, place
        # The first number, and its line, with a point, a sure comma or a doubtful one.
        self._first: dict[str, tuple[str, int]] = {}

    def convert(self, text: str, line: int) -> float | None:
        """Return what `number_in` does, for text with either mark."""
        text = DIGIT_GAP.sub("", text.strip().replace("\u2212", "-"))
        if ("," in text or "." in text) and not is_missing(text):
            mark = "," if text.rfind(",") > text.rfind(".") else "."
            self._first.setdefault("?" if _GROUPED.fullmatch(text) else mark, (text, line))
            if (self._decimal or mark) == ",":
                text = text.translate(_SWAP_MARKS)
            whole, point, fraction = text.partition(".")
            if _GROUPED.fullmatch(whole):
                text = whole.replace(",", "") + point + fraction
        return number_in(text)

    def check_mark(self) -> None:
        """Raise an error if the decimal mark of the numbers so far is in doubt."""
        first, comma = self._first, self._first.get(",") or self._first.get("?")
        if self._decimal is None and comma and ("." in first or "," not in first):
            other = ""
            if "." in first:
                other = f" {self._place(first['.'][1])} has {quoted(first['.'][0])}, and"
            raise ValueError(
                f"{self._place(comma[1])}: the comma in {quoted(comma[0])} is ambiguous:{other} "
                "it may mark decimals or thousands; "
                f"give {argument('decimal', ',')} or {argument('decimal', '.')}"
            )


class WeightReader(NumberReader):
    """Collects the weights of a graph format, in which an edge without one weighs 1."""

    def __init__(self, decimal: str | None, place: Place = "line {}".format) -> None:
        super().__init__(decimal, place)
        self._parts: list[Floats] = [np.empty(0)]

    def add(self, texts: list[str], lines: Sequence[int]) -> None:
        """Convert `texts`, which stand on these `lines`, or at what `place` makes of them."""
        joined = "".join(texts)
        has_new_point = "." in joined and (self._decimal == "," or "." not in self._first)
        values: Floats
        try:
            if has_new_point or "_" in joined:
                raise ValueError
            values = np.fromiter(map(float, texts), np.float64, len(texts))
        except ValueError:
            values = np.fromiter(map(self._weight, texts, lines), np.float64, len(texts))
        if (values == math.inf).any():
            at = int(np.nanargmax(values))
            raise no_weight(self._place(lines[at]), texts[at])
        self._parts.append(np.where(np.isnan(values), 1.0, values))

    def _weight(self, text: str, line: int) -> float:
        weight = self.convert(text, line)
        if weight is None:
            raise no_weight(self._place(line), text)
        return weight

    def values(self) -> Floats:
        """Return all the weights, unless their decimal mark is in doubt."""
        self.check_mark()
        return np.concatenate(self._parts)
