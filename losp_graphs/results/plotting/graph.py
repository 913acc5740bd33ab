"""The left panel: the community in its surroundings."""

from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints
from .data import ACCENT, PlotData

MOST_MEMBERS, MOST_OUTSIDERS, MOST_EDGES = 250, 150, 3000
MOST_LABELS, LONGEST_LABEL = 60, 20


def _shown(data: PlotData) -> tuple[Ints, int]:
    """Return the positions to draw, members first, and how many are members."""
    position = {node: at for at, node in enumerate(data.sample)}
    ranked = [position[node] for node in data.ranking if node in data.nodes]
    members = np.array(sorted(ranked, key=lambda at: at >= len(data.seeds)))
    links = data.adjacency[members[:MOST_MEMBERS]].sum(axis=0)
    links[members] = 0
    room = min(MOST_OUTSIDERS, 15 + 2 * len(members), np.count_nonzero(links))
    outsiders = np.argsort(-links, kind="stable")[:room]
    return np.concatenate([members[:MOST_MEMBERS], outsiders]), min(len(members), MOST_MEMBERS)


def _layout(edges: sparse.coo_array, members: int) -> Floats:
    size = edges.shape[0]
    G = nx.empty_graph(size)
    # Weak springs to the outsiders let them stand clear of the community.
    strength = np.where((edges.row < members) == (edges.col < members), 1.0, 0.4)
    strength /= max(1.0, edges.nnz / size) ** 0.75
    G.add_weighted_edges_from(zip(edges.row.tolist(), edges.col.tolist(), strength, strict=True))
    places = nx.spring_layout(G, seed=0, iterations=80, k=1.3 / np.sqrt(size))
    points = np.array([places[node] for node in range(size)])
    # Springs crowd the middle. Spread it, keeping each node's bearing and its order outwards.
    points -= points[:members].mean(axis=0)
    radii = np.linalg.norm(points, axis=1, keepdims=True) + 1e-9
    even = np.sqrt(radii.argsort(axis=0).argsort(axis=0) / size)
    spread: Floats = points * (0.2 / radii.max() + 0.8 * even / radii)
    return spread


def _label(node: Any) -> str:
    text = " ".join(str(node).split())
    return text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"


def draw_graph(data: PlotData, ax: Any) -> None:
    """Draw the members and their best linked neighbours, shaded by membership."""
    from matplotlib.collections import LineCollection
    from matplotlib.patheffects import withStroke

    shown, members = _shown(data)
    nodes = [data.sample[at] for at in shown]
    edges = sparse.coo_array(sparse.triu(data.adjacency[shown][:, shown]))
    places = _layout(edges, members)
    some = np.random.default_rng(0).permutation(edges.nnz)[:MOST_EDGES]
    rows, columns = edges.row[some], edges.col[some]
    fade = min(1.0, max(0.25, 150 / max(1, len(some))))
    colours = [(0.2, 0.2, 0.2, fade * (0.6 if column < members else 0.2)) for column in columns]
    lines = np.stack([places[rows], places[columns]], axis=1)
    ax.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.7, zorder=1))

    area = float(np.clip(5000 / len(nodes), 18, 130))
    membership = np.array([data.membership[node] for node in nodes])
    seeds = min(members, len(data.seeds))
    groups = [
        ("seed", slice(seeds), "*", 2.5 * area + 70, ACCENT),
        ("member", slice(seeds, members), "o", area, "black"),
        ("outside", slice(members, None), "s", 0.45 * area, "darkgrey"),
    ]
    for layer, (name, part, marker, size, rim) in enumerate(groups):
        dots = ax.scatter(
            *places[part].T,
            c=membership[part],
            cmap="Blues",
            vmin=0,
            vmax=1,
            marker=marker,
            s=size,
            edgecolors=rim,
            linewidths=1.5 if name == "seed" else 0.6,
            label=name,
            zorder=4 - layer,
        )
    labelled = next((n for n in (len(nodes), members) if n <= MOST_LABELS), min(seeds, 10))
    for node, place in zip(nodes[:labelled], places, strict=False):
        ax.annotate(
            _label(node),
            place,
            xytext=(0, 2 + np.sqrt(area) / 2),
            textcoords="offset points",
            ha="center",
            fontsize=8,
            parse_math=False,
            usetex=False,
            path_effects=[withStroke(linewidth=2, foreground="white")],
            zorder=5,
        )
    ax.figure.colorbar(dots, ax=ax, label="membership", shrink=0.7)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    total = len(data.nodes)
    ax.set_title(f"Community of {total}" + (f" (first {members} shown)" if members < total else ""))
    ax.set_axis_off()
