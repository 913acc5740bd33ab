"""The left panel: the community in its surroundings."""

from typing import Any

import numpy as np

from ...core.arrays import Ints
from ..layout import MOST_BY_SPRINGS, Drawing, by_sampled_forces, by_springs, edges_to_draw
from ..view import CUT_COLOUR, View
from .labels import write_labels

FEW_LABELS = 12  # In a large community: so many seeds, and so many of the least sure members.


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
