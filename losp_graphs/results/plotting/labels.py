"""Writing names beside points, so that no two names overlap."""

from typing import Any

import numpy as np

from ...adapters.labels import spelt
from ...core.arrays import Floats

LONGEST_LABEL = 20
# Above, below, to the sides and then on the diagonals.
DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
# In points. From the second on, a line leads to the label. The last three are for a crowd.
DISTANCES = (0, 9, 20, 34, 66, 90, 120)
COVERED_DOT = 15  # A label moves this many points further rather than cover a dot.


def _shortened(node: Any) -> str:
    text = " ".join(spelt(node).split())
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


def _overlaps(centres: Floats, half: Floats, others: Floats, halves: Any) -> Any:
    """Count the boxes around `others` that a box around each of the `centres` would touch."""
    return (np.abs(centres[:, np.newaxis] - others) < half + halves).all(axis=2).sum(axis=1)


def write_labels(
    ax: Any, nodes: list[Any], points: Floats, dots: Floats, radius: float, needed: int
) -> None:
    """Label the `points` in turn, clear of the `dots`, whose `radius` is in points.

    One that finds no room is left out. Only the first `needed` may stand far off, or on a dot.
    """
    from matplotlib.patheffects import withStroke

    ax.figure.canvas.figure.draw_without_rendering()  # The whole figure, also of a subfigure.
    to_points = 72 / ax.figure.dpi
    anchors, dots = (ax.transData.transform(x) * to_points for x in (points, dots))
    low, high = ax.get_window_extent().get_points() * to_points
    taken, halves = np.empty((0, 2)), np.empty((0, 2))
    for at, (node, point, anchor) in enumerate(zip(nodes, points, anchors, strict=True)):
        style = {"fontsize": 8, "parse_math": False, "usetex": False}
        probe = ax.text(0, 0, _shortened(node), **style)
        half = probe.get_window_extent().size * to_points / 2 + 1
        probe.remove()
        distances = np.repeat(DISTANCES if at < needed else DISTANCES[:1], len(DIRECTIONS))
        directions = np.resize(DIRECTIONS, (len(distances), 2))
        lengths = np.linalg.norm(directions, axis=1)
        offsets = directions * (half + ((radius + distances) / lengths)[:, np.newaxis])
        centres = anchor + offsets
        costs = distances + COVERED_DOT * np.minimum(2, _overlaps(centres, half, dots, radius / 2))
        is_free = _overlaps(centres, half, taken, halves) == 0
        is_free &= ((centres - half > low) & (centres + half < high)).all(axis=1)
        is_free &= at < needed or costs == 0
        if is_free.any():
            best = np.flatnonzero(is_free)[costs[is_free].argmin()]
            taken, halves = np.vstack([taken, centres[best]]), np.vstack([halves, half])
            line = {"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": radius}
            ax.annotate(
                _shortened(node),
                point,
                xytext=offsets[best],
                textcoords="offset points",
                ha="center",
                va="center",
                color="black" if at < needed else "dimgrey",
                arrowprops=line if distances[best] else None,
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
                zorder=5,
                in_layout=False,
                **style,
            )
