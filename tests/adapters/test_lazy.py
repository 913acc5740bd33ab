"""A graph that a function answers for."""

import warnings
from itertools import chain

import joblib
import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

import losp_graphs as lg
from losp_graphs import LazyGraph, losp_communities, losp_community, losp_expansion
from losp_graphs.testing import graphs_with_seeds

RING = nx.ring_of_cliques(60, 6)


class Service:
    """The neighbours in a NetworkX graph, and a record of the calls."""

    def __init__(self, G):
        self.G, self.calls = G, []

    def __call__(self, nodes):
        self.calls.append(nodes)
        return {
            n: {v: d.get("weight", 1) for v, d in self.G[n].items()} for n in nodes if n in self.G
        }

    @property
    def asked(self):
        return list(chain.from_iterable(self.calls))


def lazy(G, **options):
    service = Service(G)
    return LazyGraph(service, **({"node_count": len(G)} | options)), service


def replying(reply):
    return LazyGraph(lambda nodes: reply)


@given(graphs_with_seeds(max_nodes=30), st.booleans(), st.sampled_from([None, 12]))
def test_the_expansion_is_that_of_networkx(case, refine, size):
    G, seeds = case
    graph, service = lazy(G)
    found, expected = (losp_expansion(x, seeds, refine=refine, size=size) for x in (graph, G))
    assert (found.nodes, found.ranking, found.levels) == (
        expected.nodes,
        expected.ranking,
        expected.levels,
    )
    assert found.membership == pytest.approx(expected.membership)
    assert len(service.asked) == len(set(service.asked))
    if nx.is_connected(G):
        assert found.conductance == pytest.approx(expected.conductance)


@pytest.mark.parametrize(
    "hints",
    [
        {"exclude": [3, 50]},
        {"answers": {30: True, 7: False}},
        {"seed_weights": {0: 5}},
        {"expected_size": 40},
        {"weight": None},
        {"size": 70},
    ],
    ids=str,
)
def test_hints_work_and_the_given_nodes_go_in_one_call(hints):
    G = zoo.weighted_blocks()
    graph, service = lazy(G)
    found, expected = (losp_expansion(x, [0, 1], **hints) for x in (graph, G))
    assert (found.ranking, found.next_question) == (expected.ranking, expected.next_question)
    assert (found.nodes, found.confidence) == (expected.nodes, pytest.approx(expected.confidence))
    assert {*service.calls[0]} == {0, 1, *hints.get("exclude", []), *hints.get("answers", [])}
    assert len(service.asked) == len(set(service.asked))
    assert lg.verify(found).ok


def test_the_other_local_functions_work():
    G = zoo.blocks()
    graph, service = lazy(G)
    assert lg.losp_communities_of(graph, 5) == lg.losp_communities_of(G, 5)
    assert len(service.asked) == len(set(service.asked))
    seed_sets, examples = [[0, 1], 30, (60, 61)] * 12, [range(40), range(40, 80)]
    assert losp_communities(graph, seed_sets, n_jobs=2) == losp_communities(G, seed_sets)
    for method in map(vars(lg.baselines).get, lg.baselines.__all__):
        assert method(graph, [0, 1]) == method(G, [0, 1])
    assert lg.evaluation.conductance(graph, range(70)) == lg.evaluation.conductance(G, range(70))
    assert lg.tune(graph, examples) == lg.tune(G, examples) != {}


def test_a_query_makes_a_call_for_each_hop_and_reads_little():
    G = nx.connected_caveman_graph(3000, 8)
    graph, service = lazy(nx.convert_node_labels_to_integers(G))
    assert losp_community(graph, [801, 802]) == set(range(800, 808))
    hops = nx.multi_source_dijkstra_path_length(G, {801, 802})
    assert len(service.calls) == 1 + max(map(hops.get, service.asked))
    assert len(service.asked) < 300


def test_nothing_is_kept_between_queries():
    G = RING.copy()
    graph, service = lazy(G, node_count=None)
    assert losp_community(graph, 14) == set(range(12, 18))
    G.add_edges_from(("new", node) for node in range(12, 18))
    assert losp_community(graph, 14) == {"new", *range(12, 18)}
    service.calls.clear()
    losp_communities(graph, [14, 14])
    assert service.asked.count(15) == 2


@pytest.mark.parametrize(
    ("around", "seed"),
    [
        (lambda n: [n - 1, n + 1], 0),
        (lambda n: [2 * n, 2 * n + 1], 1),
        (lambda n: [(n[0] + a, n[1] + b) for a, b in [(0, 1), (1, 0), (0, -1), (-1, 0)]], (0, 0)),
    ],
    ids=["path", "tree", "grid"],
)
def test_an_endless_graph_gives_an_unsure_answer(around, seed):
    found = losp_expansion(LazyGraph(lambda nodes: {n: around(n) for n in nodes}), seed)
    assert found.seeds == {seed}
    assert found.confidence < 0.5


def test_without_a_count_the_graph_is_as_if_very_large():
    G = nx.karate_club_graph()
    padded = nx.disjoint_union(G, nx.empty_graph(30_000))
    assert losp_community(lazy(G, node_count=None)[0], 0) == losp_community(padded, 0)
    with pytest.warns(UserWarning, match="node_count is 10, but the graph has more"):
        losp_community(lazy(G, node_count=10)[0], 0)


@pytest.mark.parametrize("seed", range(4))
def test_a_link_counts_once_whichever_ends_report_it(seed):
    G, rng = nx.planted_partition_graph(3, 10, 0.9, 0.1, seed=seed), np.random.default_rng(seed)
    follows = {node: [] for node in G}
    for u, v in G.edges:
        # The seed follows everyone, so that all the edges are met.
        for a, b in [(u, v), (v, u)][: rng.integers(1, 3)]:
            follows[a] += [b] * rng.integers(1, 3)
    follows[29] = list(range(29))
    G.add_edges_from((29, node) for node in range(29))
    found = losp_expansion(LazyGraph(lambda nodes: follows, node_count=30), 29, size=30)
    expected = nx.to_numpy_array(G, found.sample)
    assert np.array_equal(found.adjacency.toarray(), expected)
    assert found.degrees.tolist() == expected.sum(axis=1).tolist()
    assert found.ranking == losp_expansion(G, 29, size=30).ranking


def test_a_neighbour_that_no_reply_holds_keeps_its_links():
    found = losp_expansion(replying({0: [1, 2], 1: [2]}), 0)
    assert found.degrees.tolist() == [2, 2, 2]


def test_two_weights_for_one_edge_give_their_mean_and_a_warning():
    with pytest.warns(UserWarning, match="'b' and 'a' give their edge different weights"):
        found = losp_expansion(replying({"a": {"b": 1, "c": 4}, "b": {"a": 3}}), "a")
    assert found.adjacency.toarray()[0] * 3 == pytest.approx([0, 2, 4])


def test_a_networkx_adjacency_and_numpy_arrays_are_replies():
    G = nx.les_miserables_graph()
    graph = LazyGraph(lambda nodes: G.adj, node_count=len(G))
    assert losp_community(graph, "Babet") == losp_community(G, "Babet")
    arrays = LazyGraph(lambda nodes: {n: np.array(list(RING[n])) for n in nodes})
    assert set(map(type, losp_community(arrays, np.array([14, 15])))) == {int}
    with pytest.warns(UserWarning, match="'Weight'"):
        losp_community(replying({0: {1: {"Weight": 3}}}), 0)


@pytest.mark.parametrize("most", [2, 5, 17, 40, 120])
@pytest.mark.parametrize(
    "call",
    [
        lambda G: [losp_community(G, [0, 1])],
        lambda G: [losp_community(G, [0, 1], refine=False, size=300)],
        lambda G: [losp_expansion(G, 0, answers={500: True}).nodes],
        lambda G: lg.losp_communities_of(G, 0),
    ],
)
def test_max_reads_is_kept_and_named(most, call):
    graph, service = lazy(nx.barabasi_albert_graph(600, 4, seed=1), max_reads=most)
    with pytest.warns(UserWarning, match=f"max_reads={most}") as caught:
        found = call(graph)
    assert [warning.filename for warning in caught] == [__file__]
    assert len(service.asked) == len(set(service.asked)) == most
    assert all(0 in nodes and nodes <= set(service.asked) for nodes in found)


def test_a_clear_community_is_found_within_few_reads():
    G = nx.planted_partition_graph(30, 20, 0.7, 0.004, seed=1)
    graph, _ = lazy(G, max_reads=40)
    with pytest.warns(UserWarning, match="max_reads"):
        found, community = losp_expansion(graph, [0, 1]), losp_community(graph, [0, 1])
    assert found.nodes == community == set(range(20))
    assert lg.verify(found).ok


def test_a_limit_that_is_just_enough_draws_no_warning():
    graph, service = lazy(RING)
    expected = losp_community(graph, 14)
    with warnings.catch_warnings(action="error"):
        assert losp_community(lazy(RING, max_reads=len(service.asked))[0], 14) == expected


def test_max_reads_is_for_each_query_of_a_batch_and_must_hold_its_seeds():
    graph, _ = lazy(RING, max_reads=20)
    with pytest.warns(UserWarning, match="max_reads=20") as caught:
        found = losp_communities(graph, range(2, 360, 6))
    assert (len(caught), set(map(len, found))) == (1, {6})
    for call in (losp_community, lambda G, seeds: losp_communities(G, [seeds])):
        with pytest.raises(ValueError, match="max_reads=20 is less than the 21 nodes"):
            call(graph, range(21))
    with pytest.raises(ValueError, match="max_reads"):
        lg.baselines.pagerank_community(graph, 0)


@pytest.mark.slow
def test_a_lambda_goes_to_other_processes_and_its_warning_comes_back():
    graph = LazyGraph(lambda nodes: {n: RING[n] for n in nodes}, max_reads=20)
    with joblib.parallel_config("loky"), pytest.warns(UserWarning, match="max_reads=20"):
        assert losp_communities(graph, [2, 8], n_jobs=2) == [set(range(6)), set(range(6, 12))]


@pytest.mark.parametrize("kind", [ValueError, KeyError, TypeError, TimeoutError])
@pytest.mark.parametrize("after", [0, 2])
@pytest.mark.parametrize(
    "call",
    [
        lambda G: losp_expansion(G, 0),
        lambda G: lg.losp_communities_of(G, 0),
        lambda G: losp_communities(G, [0, 9], n_jobs=2),
        lambda G: lg.tune(G, [range(6)]),
    ],
)
def test_the_functions_own_error_comes_as_it_is(kind, after, call):
    error, service = kind("the service is down"), Service(RING)

    def failing(nodes):
        if len(service.calls) >= after:
            raise error
        return service(nodes)

    with pytest.raises(kind) as caught:
        call(LazyGraph(failing))
    assert caught.value is error
    assert error.args == ("the service is down",)


@pytest.mark.parametrize(
    ("reply", "error", "cause"),
    [
        (None, TypeError, r"for \['a'\] it returned a NoneType"),
        ([["b"]], TypeError, r"for \['a'\] it returned a list"),
        ({"a": "bc"}, TypeError, "neighbours of 'a' must be an iterable"),
        ({"a": None}, TypeError, "neighbours of 'a' must be an iterable"),
        ({"a": ["b"], "b": 7}, TypeError, "neighbours of 'b' must be an iterable"),
        ({"a": [["b", 1]]}, TypeError, "neighbours of 'a' hold .* cannot be hashed"),
        ({"a": [None]}, ValueError, "neighbours of 'a' hold None"),
        ({"a": [np.nan]}, ValueError, "neighbours of 'a' hold nan"),
        ({"a": [("b", 0.5)]}, ValueError, r"neighbours of 'a' hold \('b', 0.5\).*dict\(pairs\)"),
        ({"a": [5], "5": ["a"]}, ValueError, "asked for 5, but its reply has the text '5'"),
        *(
            ({"a": {"b": weight}}, ValueError, "weight of the edge between 'a' and 'b'")
            for weight in (-1, np.nan, np.inf, 10**400, "2", None, {0: {"weight": 1}})
        ),
    ],
)
def test_a_malformed_reply_names_the_node(reply, error, cause):
    with pytest.raises(error, match=cause):
        losp_community(replying(reply), "a")


def test_absent_seeds_cost_no_further_calls():
    graph, service = lazy(RING)
    with pytest.raises(nx.NodeNotFound, match="2 seeds are not in the graph: '5', 'x'"):
        losp_community(graph, [0, "5", "x"])
    assert service.calls == [[0, "5", "x"]]
    with pytest.warns(UserWarning, match="'x' is not in the graph"):
        assert losp_community(graph, iter([2, "x"]), skip_missing=True) == set(range(6))


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("losp_cover", lg.losp_cover),
        ("prepare", lg.prepare),
        ("check_seeds", lambda G: lg.check_seeds(G, [0, 1])),
        ("sampling=False", lambda G: losp_community(G, 0, sampling=False)),
        ("sampling=False", lambda G: losp_communities(G, [0], sampling=False)),
    ],
)
def test_what_needs_the_whole_graph_says_so_and_asks_nothing(name, call):
    graph, service = lazy(RING)
    with pytest.raises(TypeError, match=f"{name} needs the whole graph"):
        call(graph)
    assert service.calls == []


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: LazyGraph({0: [1]}), TypeError, "must be a function"),
        (lambda: LazyGraph(dict, max_reads=0), ValueError, "max_reads must be at least 1"),
        (lambda: LazyGraph(dict, node_count=2.5), TypeError, "node_count must be an integer"),
        (lambda: losp_community(LazyGraph(dict), 0, weight="w"), ValueError, "can only be None"),
    ],
)
def test_bad_arguments(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
