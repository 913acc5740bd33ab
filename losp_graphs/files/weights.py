"""An edge list's weights, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..adapters.edges import without_light
from ..core.arrays import Floats

_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
DIGIT_GAP = re.compile("(?<=[0-9])[ \u00a0\u202f'\u2019](?=[0-9]{3}(?![0-9]))")  # As in 1 000.
_SWAP_MARKS = str.maketrans(",.", ".,")


class WeightReader:
    """Converts a column, chunk by chunk. A file must keep to one decimal mark."""

    def __init__(self, decimal: str | None, min_weight: float | None) -> None:
        self._decimal, self._min_weight = decimal, min_weight
        self._parts: list[Floats] = [np.empty(0)]
        # The first weight, and its line, with a point, a sure comma or a doubtful one.
        self._first: dict[str, tuple[str, int]] = {}

    def add(self, texts: list[str], lines: Sequence[int]) -> None:
        """Convert `texts`, which stand on these `lines`."""
        joined = "".join(texts)
        has_new_point = "." in joined and (self._decimal == "," or "." not in self._first)
        values: Floats
        try:
            if has_new_point or "_" in joined:
                raise ValueError
            values = np.fromiter(map(float, texts), np.float64, len(texts))
        except ValueError:
            values = np.fromiter(map(self._convert, texts, lines), np.float64, len(texts))
        values = without_light(values, self._min_weight)
        bad = np.flatnonzero(~((values >= 0) & (values < math.inf)))
        if len(bad):
            advice = "mend it, choose another column or ignore the weights"
            if values[bad[0]] < 0:
                advice = "min_weight=0, or --min-weight 0, drops such edges"
            raise ValueError(
                f"line {lines[bad[0]]}: the weight {texts[bad[0]].strip()!r} is not a finite "
                f"number of 0 or more; {advice}"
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
        try:
            return math.nan if "_" in text else float(text or 1)
        except ValueError:
            return math.nan

    def values(self) -> Floats:
        """Return all the weights, unless their decimal mark is in doubt."""
        first, comma = self._first, self._first.get(",") or self._first.get("?")
        if self._decimal is None and comma and ("." in first or "," not in first):
            other = " line {1} has {0!r}, and".format(*first["."]) if "." in first else ""
            raise ValueError(
                f"line {comma[1]}: the comma in the weight {comma[0]!r} is ambiguous:{other} "
                "it may mark decimals or thousands; say which the decimal mark is"
            )
        return np.concatenate(self._parts)
