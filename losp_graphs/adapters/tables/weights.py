"""Weights as files write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from ...checks import quoted
from ...core.arrays import Floats
from .fields import DIGIT_GAP, TRUTHS, is_missing

Place = Callable[[int], str]
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_SWAP_MARKS = str.maketrans(",.", ".,")


def weight_in(text: str) -> float | None:
    """Return the weight that a cell with a decimal point gives, if any. A missing one is 1."""
    if "_" in text:  # Python would read 1_2 as 12.
        return None
    try:
        return float(text)
    except ValueError:
        return 1.0 if is_missing(text) else TRUTHS.get(text.lower())


class WeightReader:
    """Converts a column, chunk by chunk. A file must keep to one decimal mark."""

    def __init__(self, decimal: str | None, place: Place = "line {}".format) -> None:
        self._decimal, self._place = decimal, place
        self._parts: list[Floats] = [np.empty(0)]
        # The first weight, and its line, with a point, a sure comma or a doubtful one.
        self._first: dict[str, tuple[str, int]] = {}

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
            values = np.fromiter(map(self._convert, texts, lines), np.float64, len(texts))
        is_number = values < math.inf
        if not is_number.all():
            at = int(is_number.argmin())
            raise ValueError(
                f"{self._place(lines[at])}: the weight {quoted(texts[at].strip())} is not a "
                "finite number; mend it, choose other weights or ignore them"
            )
        self._parts.append(values)

    def _convert(self, text: str, line: int) -> float:
        text = DIGIT_GAP.sub("", text.strip())
        if "," in text or "." in text:
            mark = "," if text.rfind(",") > text.rfind(".") else "."
            self._first.setdefault("?" if _GROUPED.fullmatch(text) else mark, (text, line))
            if (self._decimal or mark) == ",":
                text = text.translate(_SWAP_MARKS)
            whole, point, fraction = text.partition(".")
            if _GROUPED.fullmatch(whole):
                text = whole.replace(",", "") + point + fraction
        weight = weight_in(text)
        return math.nan if weight is None else weight

    def values(self) -> Floats:
        """Return all the weights, unless their decimal mark is in doubt."""
        first, comma = self._first, self._first.get(",") or self._first.get("?")
        if self._decimal is None and comma and ("." in first or "," not in first):
            other = ""
            if "." in first:
                other = f" {self._place(first['.'][1])} has {quoted(first['.'][0])}, and"
            raise ValueError(
                f"{self._place(comma[1])}: the comma in the weight {quoted(comma[0])} is ambiguous:"
                f"{other} it may mark decimals or thousands; say which the decimal mark is"
            )
        return np.concatenate(self._parts)
