"""The communities of one node, and the cover of a whole graph."""

import random
from contextlib import contextmanager

import igraph as ig
import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_data import scoring
from zoo import ZOO, blocks, weighted_blocks

from losp_graphs import losp_communities_of, losp_community, losp_cover, prepare, to_vertex_cover
from losp_graphs.evaluation import overlapping_lfr
from losp_graphs.overlap import whole
from losp_graphs.overlap.around import joined_to
from losp_graphs.overlap.distinct import distinct_communities
from losp_graphs.overlap.pairs import similar_pairs
from losp_graphs.overlap.reassignment import connected_parts, one_way, reassign_nodes
from losp_graphs.query import many
from losp_graphs.testing import graphs

two_way_f1 = scoring.two_way_f1


def listed(communities):
    return sorted(map(sorted, communities))


def clubs():
    """Return a ring of cliques, three of which share one node, and the cliques."""
    G = nx.ring_of_cliques(12, 6)
    cliques = [set(range(start, start + 6)) for start in range(0, 72, 6)]
    for at in (4, 8):
        G.add_edges_from((3, node) for node in cliques[at])
        cliques[at].add(3)
    return G, cliques


@pytest.fixture(scope="module")
def lfr():
    G, communities = overlapping_lfr(1000, mu=0.3, overlapping_nodes=300, memberships=2, seed=5)
    return prepare(G), G, communities


@pytest.mark.parametrize("host", [nx.Graph, prepare, ig.Graph.from_networkx, nx.to_numpy_array])
def test_planted_overlap_is_found_in_every_host(host):
    G, cliques = clubs()
    assert listed(losp_cover(host(G))) == listed(cliques)
    for node in (3, 4, 12):
        assert listed(losp_communities_of(host(G), node)) == listed(c for c in cliques if node in c)


def test_igraph_names_come_back_as_names_and_a_cover_as_indices():
    G, cliques = clubs()
    g = ig.Graph.from_networkx(nx.relabel_nodes(G, str), vertex_attr_hashable="name")
    assert losp_communities_of(g, "14") == [set(map(str, cliques[2]))]
    assert len(to_vertex_cover(g, losp_cover(g)).membership[3]) == 3


@pytest.mark.slow
def test_a_node_in_two_communities_gains_over_one_call(lfr):
    graph, _, communities = lfr
    homes = {node: [c for c in communities if node in c] for node in graph}
    gains = [
        two_way_f1(losp_communities_of(graph, node), homes[node])
        - two_way_f1([losp_community(graph, node, solver="direct")], homes[node])
        for node in [node for node in graph if len(homes[node]) == 2][:60]
    ]
    assert np.mean(gains) >= 0.12


def test_the_cover_beats_infomap_where_communities_overlap(lfr):
    graph, G, communities = lfr
    random.seed(0)
    infomap = ig.Graph(list(G.edges)).community_infomap()
    assert (
        two_way_f1(losp_cover(graph), communities) >= two_way_f1(list(infomap), communities) + 0.03
    )


@pytest.mark.slow
def test_the_cover_is_the_same_on_any_backend_and_in_any_order(lfr):
    graph, G, _ = lfr
    expected = losp_cover(graph)
    assert losp_cover(nx.Graph(list(G.edges)[::-1]), n_jobs=2) == expected
    with joblib.parallel_config("loky"):
        assert losp_cover(blocks(), n_jobs=2) == losp_cover(blocks(), n_jobs=1)
    assert list(map(len, expected)) == sorted(map(len, expected), reverse=True)


def test_a_high_resolution_gives_no_larger_communities(lfr):
    usual, fine = (losp_cover(lfr[0], resolution=r) for r in (1, 50))
    assert np.mean(list(map(len, fine))) <= np.mean(list(map(len, usual)))


@pytest.mark.parametrize("factor", [1e-200, 3, 1e200])
def test_the_scale_of_the_weights_has_no_effect(factor):
    G, scaled = weighted_blocks(), weighted_blocks()
    for *_, data in scaled.edges(data=True):
        data["weight"] *= factor
    assert losp_cover(scaled) == losp_cover(G) != []
    assert losp_communities_of(scaled, 0) == losp_communities_of(G, 0)


def test_weights_alone_can_make_the_communities():
    G = nx.complete_graph(24)
    nx.set_edge_attributes(
        G, {(u, v): 100 if u // 8 == v // 8 else 1 for u, v in G.edges}, "weight"
    )
    assert listed(losp_cover(G)) == [list(range(start, start + 8)) for start in (0, 8, 16)]
    assert losp_communities_of(G, 0) == [set(range(8))]


@pytest.mark.parametrize("name", ZOO)
def test_any_graph_gives_distinct_sets_of_its_nodes(name):
    G = ZOO[name]()
    node = next(iter(G))
    around, cover = losp_communities_of(G, node), losp_cover(G)
    assert around
    assert all(node in nodes for nodes in around)
    assert all(len(nodes) >= 3 for nodes in cover)
    for found in (around, cover):
        assert len(set(map(frozenset, found))) == len(found)
        assert set().union(*found) <= set(G)


def test_nodes_that_belong_nowhere():
    G = nx.disjoint_union_all([nx.complete_graph(4), nx.path_graph(2), nx.empty_graph(1)])
    assert losp_cover(G) == [{0, 1, 2, 3}]
    assert losp_cover(nx.empty_graph(3)) == losp_cover(nx.Graph()) == []
    assert (losp_communities_of(G, 4), losp_communities_of(G, 6)) == ([{4, 5}], [{6}])


def test_exclude_and_max_size():
    G, cliques = clubs()
    assert listed(losp_cover(G, exclude=[3, 14])) == listed(c - {3, 14} for c in cliques)
    found = losp_communities_of(G, 3, exclude=[26, 50])
    assert listed(found) == listed(c - {26, 50} for c in cliques if 3 in c)
    assert max(map(len, losp_cover(G, max_size=5))) == 5
    assert list(map(len, losp_communities_of(G, 3, max_size=4))) == [4, 4, 4]
    assert losp_communities_of(G, 3, max_size=1) == [{3}]


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda G: losp_cover(G, size=5), TypeError, "takes no 'size'"),
        (lambda G: losp_cover(G, max_size=2), ValueError, "at least 3 nodes"),
        (lambda G: losp_cover(G, n_jobs=0), ValueError, "n_jobs"),
        (lambda G: losp_communities_of(G, [0, 1]), ValueError, "one node, not 2"),
        (lambda G: losp_communities_of(G, "0"), nx.NodeNotFound, "did you mean the int 0"),
        (lambda G: losp_communities_of(G, 0, exclude=0), ValueError, "both a seed and excluded"),
    ],
)
def test_bad_arguments(call, error, cause):
    with pytest.raises(error, match=cause):
        call(blocks())


def test_the_bar_counts_every_node(capsys):
    losp_cover(nx.disjoint_union(blocks(), nx.empty_graph(5)), progress=True)
    assert "105/105" in capsys.readouterr().err


def test_the_communities_of_a_node_need_only_its_neighbourhood():
    # Reading the far side of the ring would be an error.
    G = nx.ring_of_cliques(2000, 5)
    G.edges[5001, 5002]["weight"] = "unread"
    assert losp_communities_of(G, 2) == [{0, 1, 2, 3, 4}]


def test_each_node_is_paired_with_its_most_similar_neighbour():
    G = nx.gnm_random_graph(60, 300, seed=1)

    def similarity(u, v):
        return round(
            (1 + len(nx.common_neighbors(G, u, v))) / (G.degree[u] * G.degree[v]) ** 0.5, 9
        )

    expected = {frozenset([u, max(sorted(G[u]), key=lambda v: similarity(u, v))]) for u in G}
    pairs = similar_pairs(nx.to_scipy_sparse_array(G, dtype=float)).tolist()
    assert listed(pairs) == listed(expected)
    assert sorted(pairs, key=lambda pair: -similarity(*pair)) == pairs


def test_near_duplicates_go_and_mere_overlaps_stay():
    communities = [range(10), range(1, 11), range(6, 16), range(3), range(20, 23)]
    assert distinct_communities(list(map(np.array, communities))) == [0, 2, 4]


@pytest.mark.slow
def test_a_hub_of_thousands_of_cliques_belongs_to_each():
    cliques = [np.array([0, *range(start, start + 4)]) for start in range(1, 20_000, 4)]
    G = nx.Graph(edge for nodes in cliques for edge in nx.complete_graph(nodes.tolist()).edges)
    links = nx.to_scipy_sparse_array(G, dtype=float)
    assert listed(reassign_nodes(links, cliques, len(G))) == listed(cliques)


def test_the_two_way_f1_by_hand():
    # The found sets match at 0.8 and 0; the one true set at 0.8.
    assert two_way_f1([{0, 1}, {5}], [{0, 1, 2}]) == pytest.approx(0.6)


def test_settling_adds_the_well_linked_and_drops_the_stranger():
    G, cliques = clubs()
    rough = [
        np.array([*range(start + 1, start + 6), (start + 32) % 72]) for start in range(0, 72, 6)
    ]
    assert listed(reassign_nodes(nx.to_scipy_sparse_array(G, dtype=float), rough, 72)) == listed(
        cliques
    )


def test_a_loose_crowd_does_not_swallow_a_hubs_circles():
    found = losp_communities_of(nx.karate_club_graph(), 0)
    assert {0, 4, 5, 6, 10, 16} in found
    assert 33 not in set().union(*found)
    assert len(losp_communities_of(nx.les_miserables_graph(), "Valjean")) >= 3


@given(graphs(), st.booleans(), st.sampled_from([None, 4]), st.data())
def test_every_community_is_connected(G, refine, max_size, data):
    node = data.draw(st.sampled_from(list(G)))
    options = {"refine": refine, "max_size": max_size}
    for nodes in [*losp_cover(G, **options), *losp_communities_of(G, node, **options)]:
        assert nx.is_connected(G.to_undirected().subgraph(nodes))


@pytest.mark.parametrize("options", [{}, {"refine": False}, {"weight": None}, {"max_size": 6}])
def test_no_community_of_les_miserables_is_in_pieces(options):
    G = nx.les_miserables_graph()
    around = [nodes for node in G for nodes in losp_communities_of(G, node, **options)]
    assert all(nx.is_connected(G.subgraph(nodes)) for nodes in losp_cover(G, **options) + around)


def test_the_published_ranking_leaves_no_piece_apart_from_the_node():
    G = nx.barabasi_albert_graph(20, 2, seed=11)  # Without the check, some of these have one.
    for node, max_size in [(3, None), (7, 3), (0, 4), (4, 4)]:
        for nodes in losp_communities_of(G, node, refine=False, max_size=max_size):
            assert nx.is_connected(G.subgraph(nodes))


def test_a_node_keeps_only_those_that_it_reaches():
    graph = prepare(nx.path_graph(6))
    assert joined_to(graph, np.array([2]), np.array([5, 3, 0, 1])).tolist() == [2, 3, 0, 1]


def test_communities_are_split_as_networkx_would():
    G, rng = nx.barabasi_albert_graph(80, 2, seed=1), np.random.default_rng(0)
    communities = [rng.permutation(80)[:size] for size in (0, 1, 5, 20, 40, 40, 80)]
    parts = [part for nodes in communities for part in nx.connected_components(G.subgraph(nodes))]
    found = connected_parts(one_way(nx.to_scipy_sparse_array(G)), communities)
    assert listed(found) == listed(part for part in parts if len(part) > 1)


@pytest.mark.slow
def test_the_nodes_that_a_cover_ranks_grow_no_faster_than_a_random_graph(monkeypatch):
    ranked = []

    @contextmanager
    def counting(*args):
        with many.run_many(*args) as outcomes:
            outcomes = list(outcomes)
        ranked[-1] += sum(outcome.searched for outcome in outcomes)
        yield outcomes

    monkeypatch.setattr(whole, "run_many", counting)
    for nodes in (2000, 20_000):
        ranked.append(0)
        losp_cover(nx.gnm_random_graph(nodes, 3 * nodes, seed=1))
    assert ranked[1] < 13 * ranked[0]


def test_a_cover_still_finds_communities_far_past_its_first_search():
    G = nx.planted_partition_graph(4, 300, 0.06, 0.002, seed=1)
    assert two_way_f1(losp_cover(G), G.graph["partition"]) > 0.97


@given(st.integers(0, 10**6), st.integers(-40, 40), st.booleans())
def test_scaling_one_part_changes_no_community_of_the_cover(seed, power, refine):
    rng = np.random.default_rng(seed)
    G = nx.disjoint_union(blocks(12, 6, 7, 2, seed), blocks(8, 3, 5, 1, seed + 1))
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 3) for edge in G.edges}, "weight")
    before = losp_cover(G, refine=refine)
    for _, _, data in G.edges(range(72, 96), data=True):
        data["weight"] *= 2.0**power
    assert losp_cover(G, refine=refine) == before


@pytest.mark.parametrize("refine", [True, False])
def test_one_heavy_edge_merges_no_communities_far_from_it(refine):
    G = blocks(15, 20, 10, 3)
    G.add_edge(300, 301, weight=1e7)
    assert two_way_f1(losp_cover(G, refine=refine), G.graph["partition"]) > 0.9


def test_one_busy_community_leaves_the_others_alone():
    G = blocks(25, 20, 9, 4)
    truth = [set(range(start, start + 25)) for start in range(0, 500, 25)]
    nx.set_edge_attributes(G, dict.fromkeys(G.subgraph(truth[0]).edges, 1000), "weight")
    assert two_way_f1(losp_cover(G), truth) > 0.9


def test_no_query_reads_a_hub_of_all_unless_its_leaves_have_no_one_else(monkeypatch):
    G, with_hub = nx.caveman_graph(200, 6), []
    G.add_edges_from((1200, node) for node in range(1200))

    def run_many(graph, queries, *rest):
        with_hub.extend(query for query in queries if 1200 not in query.excluded)
        return many.run_many(graph, queries, *rest)

    monkeypatch.setattr(whole, "run_many", run_many)
    assert listed(losp_cover(G)) == [[*range(at, at + 6), 1200] for at in range(0, 1200, 6)]
    assert not with_hub
    assert 0 in losp_cover(nx.star_graph(900), expected_size=900)[0]
    assert len(with_hub) == 1


@pytest.mark.parametrize(("resolution", "most"), [(1, 15), (0.5, 30)])
def test_a_cover_keeps_to_three_times_the_guess(resolution, most):
    cover = losp_cover(nx.ring_of_cliques(6, 40), expected_size=5, resolution=resolution)
    assert max(map(len, cover)) == most
