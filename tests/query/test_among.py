"""`among`: the search passes through every node, but only some are returned."""

import json
import pickle
import re
import warnings

import igraph as ig
import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_data import datasets, needs_data, scoring

from losp_graphs import (
    LazyGraph,
    check_seeds,
    losp_communities,
    losp_community,
    losp_expansion,
    prepare,
    verify,
)
from losp_graphs.evaluation import f1_score
from losp_graphs.testing import graphs_with_seeds

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def rings(count=12, size=20):
    """Return rings of accounts that share devices and cards, and sometimes use others."""
    rng, G = np.random.default_rng(0), nx.Graph()
    for account in range(count * size):
        for kind in ("device", "card") * 2:
            ring = account // size if rng.random() < 0.93 else rng.integers(count)
            G.add_edge(("account", account), (kind, int(10 * ring + rng.integers(10))))
    return G


G = rings()
ACCOUNTS = {node for node in G if node[0] == "account"}
RING = {("account", at) for at in range(20)}
SEEDS = sorted(RING)[:3]


def is_account(node):
    return node[0] == "account"


@pytest.mark.parametrize("among", ["account", ACCOUNTS, [*ACCOUNTS, "absent"], is_account])
@pytest.mark.parametrize("how", [{}, {"size": 30}, {"expected_size": 20}, {"refine": False}])
def test_every_form_and_every_route_give_one_answer(among, how):
    lazy = LazyGraph(lambda nodes: {node: list(G[node]) for node in nodes}, node_count=len(G))
    expected = losp_expansion(G, SEEDS, among="account", **how)
    assert set(SEEDS) < expected.nodes <= ACCOUNTS
    assert verify(expected).ok
    for graph in (G, prepare(G), lazy):
        assert losp_community(graph, SEEDS, among=among, **how) == expected.nodes
        assert losp_communities(graph, [SEEDS] * 2, among=among, **how) == [expected.nodes] * 2


def test_sizes_count_only_the_allowed_nodes():
    query = {"G": G, "seeds": SEEDS, "among": "account"}
    assert f1_score(losp_community(**query), RING) > 0.9
    assert f1_score(losp_community(**query, expected_size=20), RING) > 0.9
    assert len(losp_community(**query, max_size=9)) == 9
    for refine in (True, False):
        whole = losp_expansion(G, SEEDS, size=400, refine=refine).ranking
        for size in (10, 150):
            found = losp_community(**query, size=size, refine=refine)
            assert found == {*[node for node in whole if is_account(node)][:size]}


def test_the_result_tells_only_of_the_allowed_nodes():
    found = losp_expansion(G, SEEDS, among="account")
    assert {*found.ranking, *found._questions, *found.to_pandas()["node"]} <= ACCOUNTS
    assert found.nodes in found.levels
    assert all(set(SEEDS) < level <= ACCOUNTS for level in found.levels)
    assert {node for node, chance in found.membership.items() if chance} <= ACCOUNTS
    assert found.confidence > 0.6
    assert (found.stray_seeds, found.divided) == (set(), False)
    assert verify(pickle.loads(pickle.dumps(found))).ok


def test_questions_lead_to_a_larger_ring():
    truth, answers = {("account", at) for at in range(240)}, {}
    for _ in range(5):
        node = losp_expansion(G, SEEDS, among="account", answers=answers).next_question
        answers[node] = True
    found = losp_expansion(G, SEEDS, among="account", answers=answers | {("card", 0): False})
    assert answers.keys() <= found.nodes <= truth
    assert len(found.nodes) > 60
    assert verify(found).ok
    with pytest.raises(ValueError, match=r"\('card', 0\) has the answer True, but among"):
        losp_community(G, SEEDS, among="account", answers={("card", 0): True})


@pytest.mark.parametrize("how", [{}, {"expected_size": 50}, {"answers": {("card", 50): True}}])
def test_allowing_every_node_changes_nothing(how):
    plain, found = (losp_expansion(G, SEEDS, among=among, **how) for among in (None, set(G)))
    assert (found.nodes, found.confidence) == (plain.nodes, pytest.approx(plain.confidence))


def test_a_seed_of_another_kind_stays():
    found = losp_community(G, ("card", 3), among="account", size=8)
    assert (found - RING, len(found)) == ({("card", 3)}, 8)


def test_a_function_sees_each_ranked_node_once_and_the_query_stays_local():
    large, seen = rings(600), []
    found = losp_expansion(large, SEEDS, among=lambda node: seen.append(node) or is_account(node))
    assert len(seen) == len(set(seen)) < len(large) / 4
    assert set(seen) <= set(found.sample)


@pytest.mark.parametrize("refine", [True, False])
def test_the_search_for_absent_nodes_ends_and_says_so(refine):
    read = set()

    def endless(nodes):
        read.update(nodes)
        return {node: [node // 3, *range(3 * node, 3 * node + 3)] for node in nodes}

    with pytest.warns(UserWarning, match=r"among allows only 1 of the [\d,]+ nodes"):
        found = losp_community(LazyGraph(endless), 1, among={4, -1}, size=5, refine=refine)
    assert found == {1, 4}
    assert 20_000 < len(read) < 200_000


def test_a_guess_or_a_batch_says_so_too():
    with pytest.warns(UserWarning, match="among allows only 17 of"):
        assert losp_community(G, SEEDS, among=RING, expected_size=60) == RING
    with pytest.warns(UserWarning, match="seed set 0: among allows only 17 of"):
        assert losp_communities(G, [SEEDS], among=RING, expected_size=60) == [RING]
    with pytest.warns(UserWarning, match="seed set 0: among allows only 0 of"):
        assert losp_communities(G, [SEEDS], among=lambda node: False) == [set(SEEDS)]


@pytest.mark.parametrize(
    ("graph", "seed", "among", "cause"),
    [
        (prepare(G), SEEDS, "acount", "did you mean 'account'"),
        (nx.path_graph(5), 0, "account", "the nodes are not pairs of a kind and a value"),
        (nx.path_graph(5), 0, ["1", "2"], "is not in the graph.*nor is any other of among"),
        (nx.path_graph(5), 0, np.arange(5) > 1, "convert a mask"),
    ],
)
def test_a_bad_among_names_its_fault(graph, seed, among, cause):
    with pytest.raises(ValueError, match=cause):
        losp_community(graph, seed, among=among)


def test_igraph_takes_names_indices_and_vertices():
    g = ig.Graph.from_networkx(G)
    g.vs["name"] = [f"{kind}{value}" for kind, value in G]
    accounts = g.vs.select(lambda vertex: vertex["name"][0] == "a")
    names = {f"account{at}" for at in range(20)}
    for among in (accounts, accounts.indices, accounts["name"], lambda name: name[0] == "a"):
        assert f1_score(losp_community(g, ["account0", "account1"], among=among), names) > 0.9
    assert losp_community(g, 0, among=accounts["name"], size=9) <= set(accounts.indices)


@given(graphs_with_seeds(max_nodes=40), st.booleans(), st.integers(2, 5))
def test_any_narrowed_result_verifies_and_nests(case, refine, step):
    graph, seeds = case
    how = {"among": set(list(graph)[::step]), "refine": refine, "solver": "direct"}
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # None may be in reach.
        found = losp_expansion(graph, seeds, **how)
        assert losp_community(graph, seeds, **how) == found.nodes
        assert losp_community(graph, seeds, size=len(found.nodes), **how) == found.nodes
    assert verify(found).ok
    assert found.seeds <= found.nodes <= how["among"] | found.seeds
    assert found.to_html()


def test_verify_notices_a_narrowed_ranking_out_of_order():
    found = losp_expansion(G, SEEDS, among="account")
    found.ranking[4:6] = found.ranking[5:3:-1]
    assert "boundary" in verify(found).failed


def test_random_lists_come_from_the_allowed_nodes():
    """Any two hubs are close, so among hubs the seeds are nothing special."""
    graph = nx.disjoint_union(nx.complete_graph(20), nx.random_regular_graph(19, 400, seed=0))
    assert check_seeds(graph, range(4), n_draws=99).p_value == 0.01
    assert check_seeds(graph, range(4), n_draws=99, among=range(20)).p_value == 1
    check = check_seeds(G, sorted(RING)[:8], n_draws=99, among="account")
    assert check.p_value == 0.01
    assert check.recovery > 0.8
    assert max(check.to_pandas()["rank"]) < 20


def test_the_page_and_the_plot_link_the_members_through_the_other_kinds():
    found = losp_expansion(G, SEEDS, among="account")
    data = json.loads(re.search(r'(\{"labels".*?\})\s*</script>', found.to_html(), re.S)[1])
    assert all(label.startswith("account:") for label in data["labels"][: data["count"]])
    assert len(data["near"]["edges"]) > 20
    pytest.importorskip("matplotlib")
    assert "account:0" in {text.get_text() for text in found.plot().axes[0].texts}


@pytest.mark.slow
def test_workers_in_other_processes_can_test_the_labels():
    with joblib.parallel_config("loky"):
        found = losp_communities(G, [SEEDS] * 9, among=lambda node: node[0] == "account", n_jobs=2)
    assert found == [losp_community(G, SEEDS, among="account")] * 9


@needs_data
def test_among_finds_far_more_films_than_filtering_the_plain_answer_does():
    if not (folder := datasets.evidence_folder() / "films_kinds").is_dir():
        pytest.skip("there is no folder of graphs with kinds")
    data = datasets.load(folder.name, folder.parent)
    kinds = np.loadtxt(folder / "kinds.txt.gz", str)
    films = set(np.flatnonzero(kinds == kinds[data.communities[0][0]]).tolist())
    filtered, narrowed = (
        scoring.score([data.every(4)], method, 3)[0]
        for method in (
            lambda *query: [nodes & films for nodes in scoring.ours(*query)],
            lambda *query: scoring.ours(*query, among=films),
        )
    )
    assert narrowed > filtered + 0.15
