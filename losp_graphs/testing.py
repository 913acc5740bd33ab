"""Hypothesis strategies for graphs and seeds. They need the extra ``test``."""

from itertools import combinations
from typing import TYPE_CHECKING, Any

import networkx as nx

from .checks import integer
from .runtime.extras import require

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", "test")

__all__ = ["graphs", "graphs_with_seeds", "seed_sets"]


def graphs(
    min_nodes: int = 1,
    max_nodes: int = 16,
    *,
    weighted: bool | None = None,
    connected: bool | None = None,
    bipartite: bool | None = None,
) -> "st.SearchStrategy[Any]":
    """Return a strategy for simple NetworkX graphs on the nodes 0, 1, 2 ...

    Parameters
    ----------
    min_nodes, max_nodes : int, default 1, 16
    weighted, connected, bipartite : bool, optional
        True or False makes every graph so, or not so; None draws both kinds.
        Weights lie between 0.01 and 100.

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Examples
    --------
    >>> import networkx as nx
    >>> from hypothesis import given
    >>> from losp_graphs.testing import graphs
    >>> @given(graphs(connected=True, bipartite=False))
    ... def test_has_an_odd_cycle(G):
    ...     assert nx.is_connected(G) and not nx.is_bipartite(G)
    >>> test_has_an_odd_cycle()
    """
    # An odd cycle takes three nodes, and a second component one more.
    fewest = (3 if bipartite is False else 1) + (connected is False)
    min_nodes = max(fewest, integer(1)("min_nodes", min_nodes))
    max_nodes = integer(min_nodes, 1000)("max_nodes", max_nodes)
    weights = st.integers(1, 4) | st.integers(1, 10_000).map(lambda cents: cents / 100)

    @st.composite
    def build(draw: st.DrawFn) -> Any:
        def decided(wish: bool | None) -> bool:
            return draw(st.booleans()) if wish is None else wish

        size = draw(st.integers(min_nodes, max_nodes))
        split = draw(st.integers(fewest - 1, size - 1)) if connected is False else size
        two_sided = bipartite or (bipartite is None and draw(st.integers(0, 3)) == 3)
        pairs = [
            (u, v)
            for u, v in combinations(range(size), 2)
            if (u < split) == (v < split) and not (two_sided and (v - u) % 2 == 0)
        ]
        edges = [(0, 1), (0, 2), (1, 2)] if bipartite is False else []
        if pairs:
            count = draw(st.integers(0, min(len(pairs), 4 * size)))
            edges += draw(st.lists(st.sampled_from(pairs), min_size=count, max_size=count))
        if decided(connected):
            for node in range(1, size):
                edges.append((draw(st.sampled_from(range(node - 1, -1, -1 - two_sided))), node))
        label = draw(st.permutations(range(size)))
        G = nx.empty_graph(size)
        G.add_edges_from((label[u], label[v]) for u, v in edges)
        if decided(weighted):
            nx.set_edge_attributes(G, {edge: draw(weights) for edge in G.edges}, "weight")
        return G

    return build()


def seed_sets(G: Any, max_seeds: int = 4) -> "st.SearchStrategy[list[Any]]":
    """Return a strategy for lists of distinct nodes of a NetworkX or prepared graph.

    Parameters
    ----------
    G : graph, or any iterable of nodes
    max_seeds : int, default 4

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Examples
    --------
    >>> import networkx as nx
    >>> from hypothesis import given
    >>> from losp_graphs.testing import seed_sets
    >>> @given(seed_sets(nx.path_graph("abc")))
    ... def test_are_nodes(seeds):
    ...     assert seeds and set(seeds) <= set("abc")
    >>> test_are_nodes()
    """
    max_seeds = integer(1)("max_seeds", max_seeds)
    return st.lists(st.sampled_from(list(G)), min_size=1, max_size=max_seeds, unique=True)


def graphs_with_seeds(
    min_nodes: int = 1, max_nodes: int = 16, *, max_seeds: int = 4, **kinds: bool | None
) -> "st.SearchStrategy[tuple[Any, list[Any]]]":
    """Return a strategy for pairs of a graph and some of its nodes.

    Parameters
    ----------
    min_nodes, max_nodes, **kinds
        As for `graphs`.
    max_seeds : int, default 4

    Returns
    -------
    hypothesis.strategies.SearchStrategy

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from losp_graphs import losp_community
    >>> from losp_graphs.testing import graphs_with_seeds
    >>> @settings(deadline=None, max_examples=10)
    ... @given(graphs_with_seeds())
    ... def test_holds_its_seeds(case):
    ...     G, seeds = case
    ...     assert set(seeds) <= losp_community(G, seeds)
    >>> test_holds_its_seeds()
    """
    return graphs(min_nodes, max_nodes, **kinds).flatmap(
        lambda G: st.tuples(st.just(G), seed_sets(G, max_seeds))
    )
