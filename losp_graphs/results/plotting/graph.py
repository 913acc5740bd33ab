"""The left panel: the community in its surroundings."""

from typing import Any

import numpy as np

from ...adapters.labels import spelt
from ...core.arrays import Floats, Ints
from ..layout import MOST_BY_SPRINGS, Drawing, by_sampled_forces, by_springs, edges_to_draw
from ..view import CUT_COLOUR, View

LONGEST_LABEL = 20
# Above, below, to the sides and then on the diagonals.
DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
# In points. From the second on, a line leads to the label. The last three are for a crowd.
DISTANCES = (0, 9, 20, 34, 66, 90, 120)
COVERED_DOT = 15  # A label moves this many points further rather than cover a dot.

FEW_LABELS = 12  # In a large community: so many seeds, and so many of the least sure members.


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


def _point(pos: Any, node: Any) -> Any:
    """Return the node's place in the caller's layout, or None if it has none."""
    try:
        point = np.asarray(pos[node], float)
    except LookupError:
        return None
    except (TypeError, ValueError):
        point = np.empty(0)
    if point.shape != (2,) or not np.isfinite(point).all():
        raise ValueError(f"pos must map each node to two finite numbers, but does not for {node!r}")
    return point


def layout_for(view: View, pos: Any) -> tuple[Ints, Drawing]:
    """Return the ranks to draw, which are the members and those that come next, and where."""
    is_small = view.size <= MOST_BY_SPRINGS
    drawn = np.arange(min(len(view.nodes), 15 + (4 if is_small else 3) * view.size // 2))
    if pos is None:
        links = view.links[drawn][:, drawn]
        return drawn, by_springs(links, view.size) if is_small else by_sampled_forces(links)
    given = [_point(pos, view.nodes[at]) for at in drawn]
    for node, point in zip(view.nodes[: view.size], given, strict=False):
        if point is None:
            raise ValueError(f"pos has no place for the member {node!r}")
    drawn = drawn[[point is not None for point in given]]
    points = np.array([given[at] for at in drawn])
    return drawn, Drawing(points, edges_to_draw(view.links[drawn][:, drawn], points))


def _draw_edges(view: View, layout: Drawing, ax: Any) -> None:
    from matplotlib.collections import LineCollection

    fade = min(1.0, max(0.2, 150 / max(1, len(layout.edges))))
    alphas = fade * np.where(layout.edges[:, 1] < view.size, 0.6, 0.2)
    colours = [(0.2, 0.2, 0.2, alpha) for alpha in alphas]
    lines = list(layout.points[layout.edges])
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=0.7, zorder=1))


def draw_graph(view: View, drawn: Ints, layout: Drawing, ax: Any) -> None:
    """Draw the nodes, shaded by membership."""
    _draw_edges(view, layout, ax)
    area, seeds, size = min(130, 16_000 / len(drawn)), view.seed_count, view.size
    groups = [
        ("seed", slice(seeds), "*", 2 * area + 70 / np.sqrt(seeds), CUT_COLOUR),
        ("member", slice(seeds, size), "o", area, "black"),
        ("outside", slice(size, None), "s", 0.4 * area, "darkgrey"),
    ]
    for layer, (name, part, marker, marker_area, rim) in enumerate(groups):
        dots = ax.scatter(
            *layout.points[part].T,
            c=view.membership[drawn[part]],
            cmap="Blues",
            vmin=0,
            vmax=1,
            marker=marker,
            s=marker_area,
            edgecolors=rim,
            linewidths=1.5 if name == "seed" else min(0.6, np.sqrt(area) / 10),
            label=name,
            zorder=4 - layer,
        )
    ax.figure.colorbar(dots, ax=ax, label="membership", shrink=0.7)
    title = "The seeds and the least sure members are named." if size > MOST_BY_SPRINGS else None
    legend = ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3,
        frameon=False,
        title=title,
        title_fontsize=9,
    )
    for handle, marker_area in zip(legend.legend_handles[-3:], (200, 80, 35), strict=True):
        handle.set(sizes=[marker_area], array=None, facecolor="white", linewidth=1)
    ax.set_title(f"Community of {size:,}")
    ax.margins(0.1 if size <= MOST_BY_SPRINGS else 0.03)
    ax.set_axis_off()
    named, needed = list(range(len(drawn))), size
    if size > MOST_BY_SPRINGS:
        named = [*range(min(seeds, FEW_LABELS)), *range(max(seeds, size - FEW_LABELS), size)]
    nodes = [view.nodes[drawn[at]] for at in named]
    write_labels(ax, nodes, layout.points[named], layout.points, np.sqrt(area) / 2, needed)
