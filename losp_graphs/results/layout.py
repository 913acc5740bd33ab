"""Where to draw the first nodes of a ranking, and which of their edges."""

from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints

MOST_BY_SPRINGS = 50  # Members. With more, springs make a hairball, and names have no room.
MOST_EDGES = 1500
SMOOTHING_STEPS, FORCE_STEPS, SEPARATING_STEPS = 60, 400, 60
REPELLING_NODES = 3


class Drawing(NamedTuple):
    """Points that are at least about 1 apart, and the edges to draw, with the later node last."""

    points: Floats
    edges: Ints


def edges_to_draw(links: sparse.csr_array, points: Floats) -> Ints:
    """Return all the edges or, of very many, each node's heaviest few to earlier nodes."""
    edges = sparse.coo_array(sparse.triu(links))
    lengths = np.linalg.norm(points[edges.row] - points[edges.col], axis=1)
    order = np.lexsort((lengths, -edges.data, edges.col))
    pairs: Ints = np.column_stack([edges.row, edges.col])[order].astype(np.int64)
    place_among_own = np.arange(len(pairs)) - pairs[:, 1].searchsorted(pairs[:, 1])
    is_kept = place_among_own < max(2, MOST_EDGES // len(points))
    return pairs if len(pairs) <= MOST_EDGES else pairs[is_kept]


def _sums(at: Ints, moves: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(at, column, count) for column in moves.T])


def _separated(points: Floats) -> Floats:
    """Push apart the points that are under 1 apart, so that each can be seen."""
    from scipy.spatial import KDTree

    for _ in range(SEPARATING_STEPS):
        first, second = KDTree(points).query_pairs(1.0, output_type="ndarray").T
        gaps = points[first] - points[second]
        pushes = 0.5 * (gaps / (np.linalg.norm(gaps, axis=1, keepdims=True) + 1e-9) - gaps)
        points = points + _sums(first, pushes, len(points)) - _sums(second, pushes, len(points))
    return points


def _spread(points: Floats, centre: Floats, evenness: float, room: float) -> Floats:
    """Thin out the middle, keeping each point's bearing and order outwards; give each `room`."""
    points = points - centre
    radii = np.linalg.norm(points, axis=1, keepdims=True) + 1e-9
    even = np.sqrt(radii.argsort(axis=0).argsort(axis=0) / len(points))
    shares = (1 - evenness) / np.quantile(radii, 0.98) + evenness * even / radii
    return _separated(points * shares * np.sqrt(room * len(points) / np.pi))


def by_springs(links: sparse.csr_array, members: int) -> Drawing:
    """Lay out a few nodes, of which the first are members, with room for their names."""
    edges, size = sparse.coo_array(sparse.triu(links)), links.shape[0]
    G = nx.empty_graph(size)
    # Weak springs to the outsiders let them stand clear of the community.
    strength = np.where((edges.row < members) == (edges.col < members), 1.0, 0.4)
    strength /= max(1.0, edges.nnz / size) ** 0.75
    G.add_weighted_edges_from(zip(edges.row.tolist(), edges.col.tolist(), strength, strict=True))
    places = nx.spring_layout(G, seed=0, iterations=80, k=1.3 / np.sqrt(size))
    points = np.array([places[node] for node in range(size)])
    points = _spread(points, points[:members].mean(axis=0), 0.8, 1.2)
    return Drawing(points, edges_to_draw(links, points))


def by_sampled_forces(links: sparse.csr_array) -> Drawing:
    """Lay out any number of nodes, in time that is in step with it.

    At each step, every node moves towards one random neighbour, and away from a few random
    nodes. At a distance d, the pull is ``2 * d / (1 + d**2)``, and each push is
    ``d / ((0.1 + d**2) * (1 + d**2))``. Both fade with distance, so clusters can part.
    """
    rng, size = np.random.default_rng(0), links.shape[0]
    links = sparse.csr_array(links.sqrt() + 1e-6 * sparse.eye_array(size))  # So none is alone.
    totals = np.append(0, np.cumsum(links.data))
    starts, ends = totals[links.indptr[:-1]], totals[links.indptr[1:]]
    # Random points that are averaged over neighbours already have the coarse shape.
    points: Floats = rng.normal(size=(size, 2))
    for _ in range(SMOOTHING_STEPS if size > 2 else 0):
        points = points + links @ points / (ends - starts + 0.1 * totals[-1] / size)[:, np.newaxis]
        points = np.linalg.qr(points - points.mean(axis=0))[0]
    plane = (points @ [1, 1j] * 3 * np.sqrt(size)) + rng.normal(size=(size, 2)) @ [0.1, 0.1j]
    for rate in np.linspace(1, 0, FORCE_STEPS, endpoint=False):
        chosen = totals.searchsorted(rng.uniform(starts, ends), "right").clip(1, links.nnz) - 1
        pull = plane[links.indices[chosen]] - plane
        away = plane - plane[rng.integers(size, size=(REPELLING_NODES, size))]
        push = away / ((0.1 + abs(away) ** 2) * (1 + abs(away) ** 2))
        plane += rate * (2 * pull / (1 + abs(pull) ** 2) + push.sum(axis=0))
    points = np.column_stack([plane.real, plane.imag])
    points = _spread(points, np.median(points, axis=0), 0.3, 4.0)
    return Drawing(points, edges_to_draw(links, points))
