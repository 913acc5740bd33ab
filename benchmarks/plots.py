"""Plots that stand in for large tables. Each has its numbers beside it, in a CSV file."""

import csv
import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter
from tables import cell, result_path

# By the panel's title and the line's name, a value for each series.
Panels = Mapping[str, Mapping[str, Sequence[float]]]
MOST_COLUMNS = 3
# The first series is ours, and stands out. Shapes tell the others apart without their colours.
MARKERS = [
    {"marker": "o", "color": "black", "zorder": 3},
    *(
        {"marker": marker, "color": color, "markerfacecolor": "none", "markeredgewidth": 1.3}
        for marker, color in zip("oDs^vP", ["C0", "C1", "C2", "C3", "C4", "C5"], strict=True)
    ),
]


def save_figure(name: str, figure: Figure) -> None:
    figure.savefig(path := result_path(f"{name}.png"), dpi=90)
    print(f"drew {path}\n", flush=True)


def _save_numbers(name: str, panels: Panels, series: Sequence[str], digits: int | None) -> None:
    with result_path(f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["panel", "line", *series])
        for title, lines in panels.items():
            for line, values in lines.items():
                writer.writerow([title, line, *(cell(x, digits).replace(",", "") for x in values)])


def save_dot_plot(
    name: str, panels: Panels, series: Sequence[str], measure: str, log: bool = False
) -> None:
    """Draw each line's values as markers along it. They lie from 0 to 1, unless `log`."""
    _save_numbers(name, panels, series, None if log else 3)
    columns = min(MOST_COLUMNS, len(panels))
    rows, longest = math.ceil(len(panels) / columns), max(map(len, panels.values()))
    figure = Figure(figsize=(10, 0.6 + rows * (0.9 + 0.2 * longest)), layout="constrained")
    for at, (title, lines) in enumerate(panels.items(), start=1):
        ax, values = figure.add_subplot(rows, columns, at), np.array(list(lines.values()))
        for label, column, style in zip(series, values.T, MARKERS, strict=False):
            ax.plot(column, range(len(lines)), linestyle="", markersize=5.5, label=label, **style)
        ax.set_yticks(range(len(lines)), lines, fontsize=9)
        ax.set(title=title, xlabel=measure, ylim=(len(lines) - 0.3, -0.7))
        if log:
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,g}"))
            ax.xaxis.set_minor_formatter(NullFormatter())
        else:
            ax.set_xlim(-0.02, 1.02)
        ax.grid(visible=True, alpha=0.3)
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    save_figure(name, figure)
