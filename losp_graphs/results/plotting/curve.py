"""The right panel: the curve that the ranking was cut on."""

from typing import Any

import numpy as np

from ...core.refinement.cut import best_cut
from ...runtime.extras import require
from .data import ACCENT, PlotData


def draw_curve(data: PlotData, ax: Any) -> None:
    """Draw the curve that the ranking was cut on."""
    size, levels = len(data.nodes), list(map(len, data.levels))
    if data.candidates is None:
        curve = data.sweep[: max(30, 4 * size)]
        sizes = np.arange(1, len(curve) + 1)
        ax.set(title="Sweep", ylabel="conductance in the sample")
        ax.xaxis.get_major_locator().set_params(integer=True)
    else:
        sizes, chances = data.candidates
        _, curve = best_cut(sizes, chances)
        ax.set(title="Boundary", ylabel="expected overlap with the community", xscale="log")
        ax.xaxis.set_major_locator(require("matplotlib.ticker", "plot").LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.minorticks_off()
        ax.bar(sizes, chances, 0.06 * sizes, color="darkgrey", label="chance of each size")
    ax.plot(sizes, curve, marker="." if len(curve) <= 80 else None)
    ax.axvline(size, color=ACCENT, linestyle="--", label=f"cut at {size}")
    for level in levels:
        if level != size:
            ax.axvline(level, color="black", linestyle=":", label=f"level at {level}")
    ax.set(xlabel="nodes in the prefix", ylim=(0, 1.03))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
