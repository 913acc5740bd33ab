"""The tables that the benchmarks write, and that publish.py then copies into the docs."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

RESULTS = Path(__file__).parents[1] / "build" / "results"


def result_path(name: str) -> Path:
    RESULTS.mkdir(parents=True, exist_ok=True)
    return RESULTS / name


def cell(value: object, digits: int | None) -> str:
    """Show a number with so many decimal `digits`, or else with three that are significant."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if not isinstance(value, Real):
        return str(value)
    if math.isnan(value):
        return ""
    if digits is None:
        digits = max(0, 2 - math.floor(math.log10(abs(value) or 1)))
    return f"{value:,.{digits}f}"


def markdown(header: Sequence[str], rows: Iterable[Iterable[object]], digits: int | None) -> str:
    rows = list(map(list, rows))
    rule = ["---:" if isinstance(value, Real) else "---" for value in rows[0]]
    lines = [header, rule, *([cell(value, digits) for value in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def save_table(
    name: str, header: Sequence[str], rows: Iterable[Iterable[object]], digits: int | None = 3
) -> None:
    """Print a table, and keep it under the `name` by which a page asks for it."""
    text = markdown(header, rows, digits)
    result_path(f"{name}.md").write_text(text, encoding="utf-8")
    print(text, flush=True)
