"""Random graphs with known communities, of many kinds and sizes, to widen the fit.

All draws come from NumPy: what NetworkX draws from a seed changes between its versions.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from losp_graphs.evaluation import overlapping_lfr

from .datasets import Dataset


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _labels(rng: Generator, count: int, size: float, spread: float) -> np.ndarray:
    """Return each node's group, for `count` groups of log-normal sizes."""
    sizes = np.maximum(3, size * rng.lognormal(0, spread, count)).astype(int)
    return np.repeat(np.arange(count), sizes)


def _groups(labels: np.ndarray) -> list[list[int]]:
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [group.tolist() for group in groups if len(group) >= 3]


def _pick(
    rng: Generator, labels: np.ndarray, activity: np.ndarray, nodes: np.ndarray
) -> np.ndarray:
    """Return a partner from each node's group, by `activity`. The labels must ascend."""
    ends = np.append(0, np.cumsum(activity))
    low, high = (ends[np.searchsorted(labels, labels[nodes], side)] for side in ("left", "right"))
    return np.searchsorted(ends, rng.uniform(low, high), "right") - 1


def _wired(
    rng: Generator, layers: list[tuple[np.ndarray, float]], activity: np.ndarray, team: int = 2
) -> np.ndarray:
    """Link teams of nodes within the groups of each layer, up to that layer's mean degree."""
    edges = []
    for labels, degree in layers:
        count = int(len(activity) * degree / (team * (team - 1)))
        leaders = rng.choice(len(activity), count, p=activity / activity.sum())
        members = [leaders, *(_pick(rng, labels, activity, leaders) for _ in range(team - 1))]
        edges += [np.column_stack([a, b]) for at, a in enumerate(members) for b in members[:at]]
    return np.concatenate(edges)


def _nearest_edges(points: np.ndarray, count: int) -> np.ndarray:
    """Link each point to its `count` nearest, of which the first is itself."""
    nearest = KDTree(points).query(points, count)[1]
    return np.column_stack([np.repeat(nearest[:, 0], count), nearest.ravel()])


def _dataset(
    rng: Generator, edges: np.ndarray, communities: list[list[int]], weighted: float = 0.2
) -> Dataset:
    """Merge repeated edges. Sometimes their number, with noise, becomes the weight."""
    edges = edges[edges[:, 0] != edges[:, 1]]
    edges, counts = np.unique(np.sort(edges), axis=0, return_counts=True)
    noise = rng.lognormal(0, rng.uniform(0.2, 1.2), len(counts))
    linked = set(edges.ravel().tolist())
    communities = [[node for node in nodes if node in linked] for nodes in communities]
    communities = [nodes for nodes in communities if len(nodes) >= 3]
    return Dataset("", edges, communities, [], counts * noise if rng.random() < weighted else None)


def lfr(rng: Generator, mixing: tuple[float, float] = (0.1, 0.55), most: int = 400) -> Dataset:
    """LFR graphs, with communities from five nodes to over a thousand."""
    while True:
        smallest = log_uniform(rng, 5, most)
        degree = log_uniform(rng, 5, min(40, 5 + smallest))
        size = int(np.clip(smallest * log_uniform(rng, 15, 150), 600, 6000))
        with suppress(ValueError):  # Not every setting can be met.
            G, communities = overlapping_lfr(
                size,
                mu=rng.uniform(*mixing),
                average_degree=degree,
                max_degree=int(degree * rng.uniform(2, 5)),
                min_community=int(smallest),
                max_community=int(smallest * rng.uniform(2, 5)),
                overlapping_nodes=int(size * rng.choice([0, 0.1, 0.3, 0.5])),
                memberships=int(rng.choice([2, 2, 3, 4, 6])),
                seed=rng,
            )
            return _dataset(rng, np.array(G.edges), list(map(sorted, communities)))


def faint_lfr(rng: Generator) -> Dataset:
    """LFR graphs in which about half of the edges leave their community."""
    return lfr(rng, mixing=(0.4, 0.6), most=60)


def blocks(rng: Generator) -> Dataset:
    """Flat block models, from two blocks to many, with even or heavy-tailed degrees."""
    size = log_uniform(rng, 12, 6000)
    count = int(log_uniform(rng, 2, min(60, 20_000 / size)))
    labels = _labels(rng, count, size, rng.uniform(0, 0.6))
    degree, mixing = (
        log_uniform(rng, 7, min(60, 1.5 * size, 100_000 / size)),
        rng.uniform(0.05, 0.5),
    )
    layers = [(labels, degree * (1 - mixing)), (0 * labels, degree * mixing)]
    activity = rng.lognormal(0, rng.choice([0, 0.5, 1]), len(labels))
    return _dataset(rng, _wired(rng, layers, activity), _groups(labels))


def large_blocks(rng: Generator) -> Dataset:
    """Sparse graphs that are far larger than a query's region, with blocks of up to thousands."""
    nodes, size = log_uniform(rng, 25_000, 150_000), log_uniform(rng, 200, 6000)
    labels = _labels(rng, int(nodes / size), size, rng.uniform(0, 0.5))
    groups = np.cumsum(rng.random(len(labels)) < 1 / log_uniform(rng, 8, 60))
    degree, near, far = (
        log_uniform(rng, 5, 20),
        rng.choice([0, 0, 0.3, 0.6]),
        rng.uniform(0.05, 0.4),
    )
    inside = degree * (1 - far)
    layers = [(groups, inside * near), (labels, inside * (1 - near)), (0 * labels, degree * far)]
    activity = rng.lognormal(0, rng.choice([0, 0.5, 1]), len(labels))
    return _dataset(rng, _wired(rng, layers, activity), _groups(labels))


def venues(rng: Generator) -> Dataset:
    """Large graphs of teams within fields. A community is only some of the teams of a topic."""
    size = log_uniform(rng, 4, 10)
    teams = _labels(rng, int(log_uniform(rng, 60_000, 200_000) / size), size, 0.6)
    topics = np.cumsum(rng.random(teams[-1] + 1) < size / log_uniform(rng, 500, 5000))[teams]
    fields = topics // int(log_uniform(rng, 3, 20))
    degree, shares = log_uniform(rng, 5, 10), rng.dirichlet([24, 6, 5, 4])
    layers = list(zip([teams, topics, fields, 0 * teams], degree * shares, strict=True))
    edges = _wired(rng, layers, rng.lognormal(0, rng.uniform(0.6, 1.1), len(teams)), 3)
    takes_part = (rng.random(teams[-1] + 1) < rng.uniform(0.15, 0.7))[teams]
    communities = [np.extract(takes_part[nodes], nodes).tolist() for nodes in _groups(topics)]
    return _dataset(rng, edges, communities, weighted=0)


def partitions(rng: Generator) -> Dataset:
    """Equal blocks with even degrees, mixed up to near the limit of what can be detected."""
    size = int(log_uniform(rng, 20, 1500))
    count = int(log_uniform(rng, 2, min(30, 10_000 / size)))
    labels, degree = np.arange(size * count) // size, log_uniform(rng, 8, min(30, 0.6 * size))
    # Blocks cannot be detected once this share of the edges, 1 - 1 / sqrt(degree), ignores them.
    mixing = rng.uniform(0.3, 0.9) * min(0.7, 1 - 1.2 / np.sqrt(degree))
    layers = [(labels, degree * (1 - mixing)), (0 * labels, degree * mixing)]
    edges = _wired(rng, layers, np.ones(len(labels)))
    return _dataset(rng, edges, _groups(labels), weighted=0)


def similarities(rng: Generator) -> Dataset:
    """Small families of strong links, within larger ones and a dense, weak background."""
    size = log_uniform(rng, 5, 40)
    families = _labels(rng, max(6, int(log_uniform(rng, 150, 900) / size)), size, 0.6)
    kinds = families // int(log_uniform(rng, 1, 30))
    edges = np.column_stack(np.triu_indices(len(families), 1))
    contrast = log_uniform(rng, 4, 100)
    weights = rng.lognormal(0, rng.uniform(0.3, 0.8), len(edges))
    for labels, factor in [(families, contrast), (kinds, log_uniform(rng, 1, 12))]:
        weights[labels[edges[:, 0]] == labels[edges[:, 1]]] *= factor
    kept = weights > np.quantile(weights, rng.uniform(0.3, 0.85))
    return Dataset("", edges[kept], _groups(families), [], weights[kept])


def regions(rng: Generator) -> Dataset:
    """Regions of a plane, whose points are linked to near ones, and less so across a border."""
    count = int(log_uniform(rng, 3, 30))
    points = rng.random((int(count * log_uniform(rng, 30, 5000 / count)), 2))
    labels = KDTree(rng.random((count, 2))).query(points)[1]
    edges = _nearest_edges(points, int(log_uniform(rng, 5, 25)))
    kept = (labels[edges[:, 0]] == labels[edges[:, 1]]) | (
        rng.random(len(edges)) < rng.random() / 2
    )
    return _dataset(rng, edges[kept], _groups(labels), weighted=0.3)


def classes(rng: Generator) -> Dataset:
    """Broad classes, each made of many small groups, as topics and countries are."""
    count = int(log_uniform(rng, 2, 25))
    size, small = log_uniform(rng, 40, 8000 / count), log_uniform(rng, 5, 60)
    groups = _labels(rng, max(2 * count, int(count * size / small)), small, 0.8)
    shares = rng.dirichlet(np.full(count, 3.0))
    labels = np.sort(rng.choice(count, groups[-1] + 1, p=shares))[groups]
    degree, near, far = log_uniform(rng, 3, 50), rng.uniform(0.2, 0.8), rng.uniform(0.08, 0.4)
    inside = degree * (1 - far)
    layers = [(groups, inside * near), (labels, inside * (1 - near)), (0 * labels, degree * far)]
    activity = rng.lognormal(0, rng.uniform(0.5, 1.2), len(labels))
    edges = _wired(rng, layers, activity, rng.choice([2, 2, 3]))
    return _dataset(rng, edges, _groups(labels))


def camps(rng: Generator) -> Dataset:
    """A few large classes of hubs and their many followers, as of blogs and papers."""
    count = int(log_uniform(rng, 2, 8))
    labels = _labels(rng, count, log_uniform(rng, 150, 12_000 / count), 0.3)
    degree = log_uniform(rng, 3, min(50, 150_000 / len(labels)))
    groups = np.cumsum(rng.random(len(labels)) < 1 / log_uniform(rng, 15, 300))
    near, far = rng.uniform(0, 0.5), rng.uniform(0.1, 0.45)
    inside = degree * (1 - far)
    layers = [(groups, inside * near), (labels, inside * (1 - near)), (0 * labels, degree * far)]
    activity = rng.lognormal(0, rng.uniform(1, 1.7), len(labels))
    return _dataset(rng, _wired(rng, layers, activity), _groups(labels), weighted=0)


def teams(rng: Generator) -> Dataset:
    """Small groups whose members meet in teams, as co-authors and proteins do."""
    size = log_uniform(rng, 4, 25)
    groups = _labels(rng, int(log_uniform(rng, 300, 5000) / size), size, 0.6)
    fields = groups // int(log_uniform(rng, 2, 15))
    degree, team = size * rng.uniform(0.5, 2), rng.choice([2, 3, 4])
    activity = rng.lognormal(0, rng.uniform(0.3, 1), len(groups))
    outside = log_uniform(rng, 0.5, 6)
    edges = _wired(rng, [(groups, degree), (fields, outside / 2)], activity, team)
    stray = _wired(rng, [(0 * groups, outside / 2)], activity**1.5)
    return _dataset(rng, np.concatenate([edges, stray]), _groups(groups))


def complexes(rng: Generator) -> Dataset:
    """Tiny groups, some within larger modules, among hubs and nodes that belong to none."""
    size = log_uniform(rng, 3, 8)
    groups = _labels(rng, int(log_uniform(rng, 800, 8000) / size), size, 0.7)
    modules = np.cumsum(rng.random(groups[-1] + 1) < 1 / log_uniform(rng, 1.5, 8))[groups]
    is_known = rng.random(groups[-1] + 1) < rng.uniform(0.2, 0.7)
    activity = rng.lognormal(0, rng.uniform(0.6, 1.4), len(groups))
    tied = activity**0.5 * np.where(is_known[groups], 1, rng.uniform(0.05, 0.5))
    inside, near = size * log_uniform(rng, 0.5, 2), log_uniform(rng, 0.3, 5)
    edges = _wired(rng, [(groups, inside), (modules, near)], tied, rng.choice([2, 3]))
    stray = _wired(rng, [(0 * groups, log_uniform(rng, 1, 20))], activity)
    known = [nodes for nodes in _groups(groups) if is_known[groups[nodes[0]]]]
    return _dataset(rng, np.concatenate([edges, stray]), known)


def categories(rng: Generator) -> Dataset:
    """Faint groups of tens of nodes, within themes and among hubs, as of pages and words."""
    size = log_uniform(rng, 8, 50)
    groups = _labels(rng, int(log_uniform(rng, 500, 6000) / size), size, 0.7)
    themes = np.cumsum(rng.random(groups[-1] + 1) < 1 / log_uniform(rng, 2, 15))[groups]
    degree, own, near = log_uniform(rng, 5, 50), rng.uniform(0.12, 0.5), rng.uniform(0.1, 0.4)
    shares = [(groups, own), (themes, near), (0 * groups, 1 - own - near)]
    activity = rng.lognormal(0, rng.uniform(0.5, 1.3), len(groups))
    edges = _wired(rng, [(labels, degree * share) for labels, share in shares], activity)
    is_misfiled = rng.random(len(groups)) < rng.uniform(0, 0.3)
    return _dataset(rng, edges, _groups(np.where(is_misfiled, rng.permutation(groups), groups)))


def citations(rng: Generator) -> Dataset:
    """A few large classes in a very sparse graph, whose small clusters are its clearest sets."""
    count, small = int(log_uniform(rng, 3, 10)), log_uniform(rng, 4, 20)
    groups = _labels(rng, int(log_uniform(rng, 1500, 25_000) / small), small, 0.8)
    topics = np.cumsum(rng.random(groups[-1] + 1) < 1 / log_uniform(rng, 3, 30))[groups]
    labels = np.sort(rng.integers(count, size=topics[-1] + 1))[topics]
    degree, shares = log_uniform(rng, 3, 9), rng.dirichlet([7, 4, 3, 2])
    layers = list(zip([groups, topics, labels, 0 * labels], degree * shares, strict=True))
    edges = _wired(rng, layers, rng.lognormal(0, rng.uniform(0.6, 1.3), len(labels)))
    is_misfiled = rng.random(len(labels)) < rng.uniform(0, 0.15)
    labels = np.where(is_misfiled, rng.permutation(labels), labels)
    return _dataset(rng, edges, _groups(labels), weighted=0)


def flows(rng: Generator) -> Dataset:
    """The heaviest flows between places, which fall with distance and at a region's border."""
    count = int(log_uniform(rng, 4, 60))
    size = log_uniform(rng, max(6, 200 / count), 1500 / count)
    labels = _labels(rng, count, size, rng.uniform(0.3, 1.1))[:2500]
    spreads = np.sqrt(np.bincount(labels) / len(labels))[labels, np.newaxis] * rng.uniform(0.2, 0.4)
    points = rng.random((count, 2))[labels] + spreads * rng.normal(size=(len(labels), 2))
    distances = cdist(points, points) + 0.5 / np.sqrt(len(labels))
    sizes = rng.lognormal(0, rng.uniform(0.3, 1.5), len(labels))
    weights = np.outer(sizes, sizes) * distances ** -rng.uniform(1, 3)
    weights *= np.where(labels[:, np.newaxis] == labels, log_uniform(rng, 2, 20), 1)
    weights *= rng.lognormal(0, 0.7, weights.shape)
    tails = np.repeat(np.arange(len(labels)), most := int(log_uniform(rng, 3, 25)))
    edges = np.column_stack([tails, np.argsort(-weights)[:, :most].ravel()])
    data = _dataset(rng, edges, _groups(labels), weighted=0)
    heaviness = weights[*data.edges.T] ** rng.uniform(0.3, 1)
    return replace(data, weights=heaviness if rng.random() < 0.7 else None)


def affiliations(rng: Generator) -> Dataset:
    """Two kinds of node, as of shops and their customers. A community has only the first kind."""
    size = log_uniform(rng, 8, 150)
    labels = _labels(rng, max(5, int(log_uniform(rng, 300, 4000) / size)), size, 0.9)
    activity = rng.lognormal(0, rng.uniform(0.5, 1.3), len(labels))
    homes = rng.choice(len(labels), int(len(labels) * log_uniform(rng, 0.7, 3)))
    counts = 1 + rng.poisson(log_uniform(rng, 0.5, 8) * rng.lognormal(0, 0.8, len(homes)))
    others = np.repeat(np.arange(len(homes)), counts)
    own, anywhere = (_pick(rng, x, activity, homes[others]) for x in (labels, 0 * labels))
    ends = np.where(rng.random(len(others)) < rng.uniform(0.1, 0.45), anywhere, own)
    return _dataset(rng, np.column_stack([ends, len(labels) + others]), _groups(labels))


def circles(rng: Generator) -> Dataset:
    """Groups of very uneven sizes within dense clusters, as of friends and colleagues."""
    size = log_uniform(rng, 6, 25)
    groups = _labels(rng, int(log_uniform(rng, 300, 3000) / size), size, rng.uniform(0.6, 1.2))
    clusters = np.cumsum(rng.random(groups[-1] + 1) < 1 / log_uniform(rng, 3, 20))[groups]
    degree, shares = log_uniform(rng, 15, 70), rng.dirichlet([10, 6, 1])
    layers = list(zip([groups, clusters, 0 * groups], degree * shares, strict=True))
    activity = rng.lognormal(0, rng.uniform(0.6, 1.3), len(groups))
    return _dataset(rng, _wired(rng, layers, activity, rng.choice([2, 3])), _groups(groups))


def neighbours(rng: Generator) -> Dataset:
    """Nearest neighbours in a mixture of flat, lumpy clouds, as of cells or images."""
    count, space = int(log_uniform(rng, 3, 25)), int(log_uniform(rng, 4, 30))
    labels = _labels(rng, count, log_uniform(rng, 30, 5000 / count), rng.uniform(0, 0.8))
    points, apart = [], rng.uniform(4, 9) / np.sqrt(2 * space)
    for size in np.bincount(labels):
        axes = rng.normal(size=(rng.integers(2, 9), space)) / np.sqrt(space)
        lumps = rng.normal(size=(rng.integers(1, 5), len(axes)))
        flat = rng.normal(size=(size, len(axes))) + lumps[rng.integers(len(lumps), size=size)]
        noise = rng.normal(size=(size, space)) / np.sqrt(space)
        points.append(apart * rng.normal(size=space) + flat @ axes + noise)
    edges = _nearest_edges(np.concatenate(points), int(log_uniform(rng, 6, 31)))
    return _dataset(rng, edges, _groups(labels))


def nested(rng: Generator) -> tuple[Dataset, list[list[int]]]:
    """A block model with two clear levels: the inner blocks, and the outer ones beside them."""
    size, parts = int(log_uniform(rng, 8, 70)), rng.integers(3, 9)
    count = int(log_uniform(rng, 3, 16))
    inner = rng.uniform(0.3, 0.9) * min(size, 30)
    middle = inner * rng.uniform(0.1, 0.9)
    outer = middle * rng.uniform(0.05, 0.5)
    groups = np.arange(size * parts * count) // size
    labels = groups // parts
    repeats = -size * np.log1p(-inner / size)  # As many draws as give that many neighbours.
    layers = [(groups, repeats), (labels, middle), (0 * labels, outer)]
    edges = _wired(rng, layers, np.ones(len(groups)))
    return _dataset(rng, edges, _groups(groups), weighted=0), _groups(labels)


def _by_preferential_attachment(rng: Generator, size: int, degree: int) -> np.ndarray:
    """Link each new node to the ends of `degree` random earlier edges, starting from a star."""
    tails = np.repeat(np.arange(degree, size), degree)
    earlier_ends = (rng.random(len(tails)) * 2 * degree * (tails - degree)).astype(int)
    ends = [end for leaf in range(degree) for end in (degree, leaf)]
    for tail, at in zip(tails[degree:].tolist(), earlier_ends[degree:].tolist(), strict=True):
        ends += tail, ends[at]
    return np.reshape(ends, (-1, 2))


def unstructured(rng: Generator) -> Dataset:
    """Uniformly random graphs, and those grown by preferential attachment."""
    size = int(log_uniform(rng, 60, 60_000))
    degree = int(log_uniform(rng, 2, min(16, size / 8, 300_000 / size)))
    if rng.random() < 0.5:
        edges = rng.integers(size, size=(size * degree, 2))
    else:
        edges = _by_preferential_attachment(rng, size, degree)
    return _dataset(rng, edges, [list(range(size))])


def regular(rng: Generator) -> Dataset:
    """Grids, stars and chains, along which a query could read on for ever."""
    side = int(np.sqrt(log_uniform(rng, 1000, 50_000)))
    nodes = np.arange(side * side)
    chain = np.column_stack([nodes[:-1], nodes[1:]])
    grid = np.vstack([chain[nodes[1:] % side > 0], np.column_stack([nodes[:-side], nodes[side:]])])
    edges = [grid, grid, chain * [0, 1], chain][rng.integers(4)]
    # Half the queries begin among the first nodes: at a corner, a hub or an end.
    return _dataset(rng, edges, [nodes.tolist(), nodes[:6].tolist()], weighted=0.3)


def noise(rng: Generator) -> Dataset:
    """Complete graphs with random weights, as a matrix of similarities may be."""
    edges = np.column_stack(np.triu_indices(int(log_uniform(rng, 30, 200)), 1))
    even, skewed = rng.random((2, len(edges))).sum(axis=0), rng.lognormal(size=len(edges))
    weights = (even if rng.random() < 0.5 else skewed) ** rng.uniform(0.7, 2)
    return Dataset("", edges, [list(range(edges.max() + 1))], [], weights)


FAMILIES: dict[str, Callable[[Generator], Dataset]] = {
    family.__name__: family
    for family in (
        lfr,
        faint_lfr,
        blocks,
        partitions,
        similarities,
        regions,
        classes,
        camps,
        teams,
        complexes,
        categories,
        citations,
        flows,
        affiliations,
        circles,
        neighbours,
    )
}
# Graphs in which there is no community to find.
FEATURELESS = {family.__name__: family for family in (unstructured, regular, noise)}
