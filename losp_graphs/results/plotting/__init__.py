"""Pictures of an `Expansion`."""

from typing import Any

from ...checks import one_of
from ...runtime.extras import require
from .curve import draw_curve
from .data import PlotData
from .graph import draw_graph

__all__ = ["PlotData", "plot", "use_files_only"]


def use_files_only() -> None:
    """Draw without a screen; this fails early if matplotlib is missing."""
    require("matplotlib", "plot").use("agg")


def plot(data: PlotData, panel: str | None, ax: Any) -> Any:
    """Draw as `Expansion.plot` describes, and return the figure."""
    panel = panel or ("both" if ax is None else "graph")
    one_of("both", "graph", "sweep")("panel", panel)
    if ax is not None and panel == "both":
        raise ValueError("one ax holds one panel; give panel='graph' or panel='sweep'")
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot")
        if panel == "both":
            figure, (left, right) = pyplot.subplots(
                1, 2, figsize=(11, 5), width_ratios=(3, 2), layout="constrained"
            )
            draw_graph(data, left)
            draw_curve(data, right)
            return figure
        ax = pyplot.subplots(layout="constrained")[1]
    (draw_graph if panel == "graph" else draw_curve)(data, ax)
    return ax.figure
