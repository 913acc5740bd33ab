"""The right panel: the curve that the ranking was cut on."""

from typing import Any

import numpy as np

from ...runtime.extras import require
from ..view import CUT_COLOUR, LEVEL_COLOURS, MEMBERS_COLOUR, View

LEVEL_STYLES = (":", "-.", (0, (8, 3)), (0, (3, 1, 1, 1, 1, 1)))


def _draw_confidence(view: View, confidence: Any, ax: Any) -> None:
    sizes = np.arange(view.seed_count, min(len(confidence), view.curve.sizes[-1]) + 1)
    ax.stairs(
        confidence[sizes - 1],
        np.clip(np.append(sizes, sizes[-1] + 1) - 0.5, sizes[0], sizes[-1]),
        baseline=None,
        color=MEMBERS_COLOUR,
        linewidth=2,
        label="confidence, which allows for mistakes",
    )
    value = confidence[view.size - 1]
    ax.annotate(
        f"confidence {value:.2f}",
        (view.size, value),
        xytext=(0, -28 if value > 0.3 else 28),
        textcoords="offset points",
        ha="center",
        color=MEMBERS_COLOUR,
        arrowprops={"arrowstyle": "->", "color": MEMBERS_COLOUR},
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1},
    )


def draw_curve(view: View, ax: Any) -> None:
    """Draw the curve that the ranking was cut on, and each level."""
    ticker, (name, sizes, values) = require("matplotlib.ticker", "plot"), view.curve
    if view.probabilities is None:
        ax.plot(sizes, values, marker="." if len(sizes) <= 80 else None, color=MEMBERS_COLOUR)
        ax.set(title="Sweep", ylabel=name)
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    else:
        ax.plot(sizes, values, marker=".", markersize=4, color="grey", linewidth=1, label=name)
        if view.confidence is not None:
            _draw_confidence(view, view.confidence, ax)
        ax.bar(
            sizes, view.probabilities, 0.06 * sizes, color="lightgrey", label="chance of each size"
        )
        ax.set(title="Boundary", ylabel="expected overlap with the community", xscale="log")
        span = sizes[-1] / sizes[0]
        steps = (1, 2, 5) if span < 150 else (1, 3) if span < 1500 else (1,)
        locator = ticker.LogLocator(subs=steps) if span > 4 else ticker.MaxNLocator(5, integer=True)
        ax.xaxis.set_major_locator(locator)
        ax.minorticks_off()
    ax.xaxis.set_major_formatter(lambda size, _: f"{size:,.0f}" if size >= 1 else "")
    ax.axvline(view.size, color=CUT_COLOUR, linewidth=2, zorder=1, label=f"cut at {view.size:,}")
    for level, colour, style in zip(view.levels, LEVEL_COLOURS, LEVEL_STYLES, strict=False):
        if level != view.size:
            ax.axvline(level, color=colour, linestyle=style, label=f"level at {level:,}")
    ax.set(xlabel="size of the community", ylim=(0, 1.03))
    compact = {"frameon": False, "fontsize": 8, "columnspacing": 1}
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), ncols=2, **compact)
