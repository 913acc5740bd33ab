"""Pictures of an `Expansion`."""

import os
from typing import Any

from ...checks import one_of
from ...runtime.extras import require
from ..view import View
from .curve import draw_curve
from .graph import draw_graph, layout_for

__all__ = ["picture_format", "plot"]


def picture_format(path: str) -> str:
    """Return the format that `path` asks for, and draw without a screen from now on."""
    require("matplotlib", "plot").use("agg")
    known = require("matplotlib.backend_bases", "plot").FigureCanvasBase.get_supported_filetypes()
    format = os.path.splitext(path)[1][1:].lower() or "png"
    if format not in known:
        raise ValueError(f"{path}: a picture's name must end in one of {', '.join(known)}")
    return format


def plot(view: View, panel: str | None, ax: Any, pos: Any) -> Any:
    """Draw as `Expansion.plot` describes, and return the figure."""
    panel = panel or ("both" if ax is None else "graph")
    one_of("both", "graph", "sweep")("panel", panel)
    if ax is not None and panel == "both":
        raise ValueError("one ax holds one panel; give panel='graph' or panel='sweep'")
    pyplot = require("matplotlib.pyplot", "plot")
    if panel == "sweep":
        if pos is not None:
            raise ValueError("pos places the nodes, but panel='sweep' draws none")
        ax = ax or pyplot.subplots(layout="constrained")[1]
        draw_curve(view, ax)
        return ax.figure
    drawn, layout = layout_for(view, pos)
    if panel == "both":
        _, (ax, right) = pyplot.subplots(
            1, 2, figsize=(12, 6), width_ratios=(3, 2), layout="constrained"
        )
        draw_curve(view, right)  # First, as the labels are placed for the final size of the graph.
    ax = ax or pyplot.subplots(figsize=(7, 6), layout="constrained")[1]
    draw_graph(view, drawn, layout, ax)
    return ax.figure
