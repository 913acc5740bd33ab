"""The LFR benchmark with overlapping communities."""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from ..checks import integer, number
from ..core.arrays import Floats, Ints
from ..query.known import RandomState

Edge = tuple[int, int]
SWAP_ATTEMPTS = 200
MAX_LOSS = 0.1  # Of the edges: beyond this, the graph is not the one that was asked for.


def _power_law(low: float, high: int, exponent: float) -> tuple[Ints, Floats]:
    """Return values and their chances; a fractional `low` thins the first value."""
    values = np.arange(int(low), high + 1)
    probabilities = (values / values[0]) ** -exponent
    probabilities[0] *= 1 - low % 1
    return values, probabilities / probabilities.sum()


def _degrees(n: int, mean: float, high: int, exponent: float, rng: np.random.Generator) -> Ints:
    from scipy.optimize import brentq

    def excess(low: float) -> float:
        return float(np.dot(*_power_law(low, high, exponent))) - mean

    if excess(1) > 0:
        raise ValueError(
            f"average_degree must be at least {mean + excess(1):.2f} with this "
            "max_degree and tau1; lower max_degree or raise tau1"
        )
    values, probabilities = _power_law(brentq(excess, 1, high), high, exponent)
    return rng.choice(values, n, p=probabilities)


def _sizes(total: int, low: int, high: int, exponent: float, rng: np.random.Generator) -> Ints:
    """Return sizes from `low` to `high` that add up to `total`."""
    fewest, most = -(-total // high), total // low
    if fewest > most:
        raise ValueError(
            f"no number of communities of {low} to {high} nodes has {total} members in "
            "all; widen the range of sizes"
        )
    values, probabilities = _power_law(low, high, exponent)
    sizes = rng.choice(values, most, p=probabilities)
    sizes = sizes[: max(fewest, int(np.searchsorted(sizes.cumsum(), total)))]
    while gap := total - sizes.sum():
        free = np.flatnonzero(sizes < high if gap > 0 else sizes > low)
        sizes[rng.permutation(free)[: abs(gap)]] += np.sign(gap)
    return sizes


def _memberships(sizes: Ints, counts: list[int], rng: np.random.Generator) -> list[list[int]]:
    """Assign the communities' places to the nodes, no node getting one twice."""
    places = rng.permutation(np.repeat(np.arange(len(sizes)), sizes)).tolist()
    ends = np.cumsum(counts).tolist()
    by_node = [places[end - count : end] for end, count in zip(ends, counts, strict=True)]
    for own in by_node:
        for at in range(1, len(own)):
            attempts = 0
            while own[at] in own[:at]:
                attempts += 1
                if attempts > 10 * SWAP_ATTEMPTS:
                    raise ValueError(
                        f"there are too few communities ({len(sizes)}) for this many "
                        "memberships; lower memberships or max_community"
                    )
                other = by_node[rng.integers(len(by_node))]
                pick = rng.integers(len(other))
                if own[at] not in other and other[pick] not in own:
                    own[at], other[pick] = other[pick], own[at]
    return by_node


def _assign_degrees(inner: Ints, capacities: Ints, rng: np.random.Generator) -> Ints:
    """Give each node one of the degrees, largest first, at random where it fits."""
    waiting = np.argsort(capacities, kind="stable").tolist()
    fitting: list[int] = []
    degree_of = np.empty(len(inner), dtype=np.int64)
    for degree in np.argsort(-inner, kind="stable").tolist():
        while waiting and (not fitting or capacities[waiting[-1]] >= inner[degree]):
            fitting.append(waiting.pop())
        pick = rng.integers(len(fitting))
        fitting[pick], fitting[-1] = fitting[-1], fitting[pick]
        degree_of[fitting.pop()] = degree
    return degree_of


def _wire(
    stubs: list[int],
    edges: set[Edge],
    allowed: Callable[[int, int], bool],
    rng: np.random.Generator,
) -> None:
    """Pair `stubs` at random into new `edges`, swapping ends where a pair cannot stand."""

    def edge(u: int, v: int) -> Edge | None:
        pair = min(u, v), max(u, v)
        return pair if u != v and pair not in edges and allowed(u, v) else None

    ends = iter(rng.permutation(stubs).tolist())
    made: list[Edge] = []
    stuck = []
    for u, v in zip(ends, ends, strict=False):
        pair = edge(u, v)
        if pair:
            edges.add(pair)
            made.append(pair)
        else:
            stuck.append((u, v))
    if not made:
        return
    for u, v in stuck:
        for draw in rng.integers(2 * len(made), size=SWAP_ATTEMPTS).tolist():
            old = made[draw // 2]
            first, second = edge(u, old[draw % 2]), edge(v, old[1 - draw % 2])
            if first and second and first != second:
                edges.remove(old)
                edges.update((first, second))
                made[draw // 2] = first
                made.append(second)
                break


def _inner_stubs(by_node: list[list[int]], inner: Ints, sizes: Ints) -> list[list[int]]:
    """Share each node's inner degree evenly among its communities."""
    stubs: list[list[int]] = [[] for _ in sizes]
    for node, own in enumerate(by_node):
        share, spare = divmod(int(inner[node]), len(own))
        for rank, community in enumerate(own):
            stubs[community] += [node] * min(share + (rank < spare), sizes[community] - 1)
    return stubs


def overlapping_lfr(
    n: int = 5000,
    *,
    mu: float = 0.3,
    average_degree: float = 10,
    max_degree: int = 50,
    min_community: int = 10,
    max_community: int = 50,
    overlapping_nodes: int | None = None,
    memberships: int = 2,
    tau1: float = 2,
    tau2: float = 1,
    seed: RandomState = None,
) -> tuple[Any, list[set[int]]]:
    """Return an LFR benchmark graph [1]_, and its overlapping communities.

    The defaults are the first setting of the LOSP paper.

    Parameters
    ----------
    n : int, default 5000
        The number of nodes.
    mu : float, default 0.3
        The share of a node's edges that lead to none of its communities.
    average_degree : float, default 10
    max_degree : int, default 50
    min_community, max_community : int, default 10, 50
        The range of the communities' sizes.
    overlapping_nodes : int, optional
        How many nodes have several communities. By default, a tenth of them.
    memberships : int, default 2
        How many communities each of those has.
    tau1, tau2 : float, default 2, 1
        The exponents of the power laws for degrees and for sizes.
    seed : int, numpy.random.Generator or None
        For the random choices.

    Returns
    -------
    G : networkx.Graph
    communities : list of set

    Raises
    ------
    ValueError
        If no graph fits the parameters.

    References
    ----------
    .. [1] A. Lancichinetti and S. Fortunato, "Benchmarks for testing community
       detection algorithms on directed and weighted graphs with overlapping
       communities", Physical Review E 80, 2009.

    Examples
    --------
    >>> from losp_graphs.evaluation import overlapping_lfr
    >>> G, communities = overlapping_lfr(500, overlapping_nodes=50, seed=1)
    >>> len(G), sum(map(len, communities))
    (500, 550)
    """
    n, mu = integer(2)("n", n), number(0, 1)("mu", mu)
    max_degree = integer(1, n - 1)("max_degree", max_degree)
    average_degree = number(1, max_degree)("average_degree", average_degree)
    max_community = integer(2, n)("max_community", max_community)
    min_community = integer(2, max_community)("min_community", min_community)
    overlapping = n // 10 if overlapping_nodes is None else overlapping_nodes
    overlapping = integer(0, n)("overlapping_nodes", overlapping)
    memberships = integer(1, min(n, 1000))("memberships", memberships)
    tau1, tau2 = number(0, 20)("tau1", tau1), number(0, 20)("tau2", tau2)
    rng = np.random.default_rng(seed)

    counts = rng.permutation([memberships] * overlapping + [1] * (n - overlapping)).tolist()
    sizes = _sizes(sum(counts), min_community, max_community, tau2, rng)
    by_node = _memberships(sizes, counts, rng)
    degrees = _degrees(n, average_degree, max_degree, tau1, rng)
    inner = np.floor((1 - mu) * degrees + rng.random(n)).astype(np.int64)
    assigned = _assign_degrees(inner, np.array([(sizes[own] - 1).sum() for own in by_node]), rng)
    degrees, inner = degrees[assigned], inner[assigned]

    edges: set[Edge] = set()
    for stubs in _inner_stubs(by_node, inner, sizes):
        _wire(stubs, edges, lambda u, v: True, rng)
    inside = len(edges)
    if 2 * inside < (1 - MAX_LOSS) * inner.sum() - len(sizes):
        raise ValueError(
            "the communities are too small for these degrees; raise min_community, "
            "max_community or mu, or lower average_degree or max_degree"
        )
    belongs = list(map(set, by_node))
    outer = np.repeat(np.arange(n), degrees - inner).tolist()
    _wire(outer, edges, lambda u, v: belongs[u].isdisjoint(belongs[v]), rng)
    if 2 * (len(edges) - inside) < (1 - MAX_LOSS) * len(outer) - 2:
        raise ValueError(
            "too few nodes lie outside a node's communities for this mu; lower mu, "
            "max_community or memberships"
        )

    G = nx.empty_graph(n)
    G.add_edges_from(sorted(edges))
    communities: list[set[int]] = [set() for _ in sizes]
    for node, own in enumerate(by_node):
        for community in own:
            communities[community].add(node)
    return G, communities
