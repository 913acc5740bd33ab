"""Seeds as people have them: absent, weighted, masked, stray, and beside excluded nodes."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from zoo import blocks

from losp_graphs import LazyGraph, losp_communities, losp_community, losp_expansion, prepare, verify
from losp_graphs.evaluation import overlapping_lfr
from losp_graphs.query.many import PREPARE_FROM

GENES = ["TP53", "MDM2", "ATM", "CHEK2", "EGFR", "GRB2", "SOS1", "KRAS"]
PATHWAYS = nx.relabel_nodes(nx.barbell_graph(4, 0), GENES.__getitem__)
REPAIR = set(GENES[:4])


def as_igraph(G):
    return ig.Graph.from_networkx(G, vertex_attr_hashable="name")


def as_lazy(G):
    return LazyGraph(lambda nodes: {node: G[node] for node in nodes if node in G})


hosts = pytest.mark.parametrize("host", [nx.Graph, prepare, as_igraph])
both_methods = pytest.mark.parametrize("refine", [True, False])


@hosts
def test_one_error_names_every_absent_seed_and_its_near_label(host):
    with pytest.raises(nx.NodeNotFound) as error:
        losp_community(host(PATHWAYS), ["tp53", "MDM2", "CHEK-2", "XIST"])
    assert str(error.value) == (
        "3 seeds are not in the graph: 'tp53' (did you mean 'TP53'?), "
        "'CHEK-2' (did you mean 'CHEK2'?), 'XIST'; skip_missing=True goes on without missing nodes"
    )


def test_a_long_list_of_absent_seeds_is_counted():
    with pytest.raises(ValueError, match=r"^30 seeds are not in the graph: 100, .*107 and 22 more"):
        losp_community(blocks(), range(100, 130))


@hosts
def test_skip_missing_warns_once_and_answers_as_without_them(host):
    with pytest.warns(UserWarning, match="3 nodes are not in the graph") as caught:
        found = losp_communities(
            host(PATHWAYS), [["XIST", "TP53"], ["KRAS", "H19"]], exclude="NEAT1", skip_missing=True
        )
    assert found == [REPAIR, set(GENES[4:])]
    assert [warning.filename for warning in caught] == [__file__]


def test_skip_missing_needs_one_seed_to_be_left():
    with pytest.raises(nx.NodeNotFound, match="no seed is left"):
        losp_community(PATHWAYS, ["XIST", "H19"], skip_missing=True)
    with pytest.raises(nx.NodeNotFound, match=r"seed set 1.*no seed is left"):
        losp_communities(PATHWAYS, ["TP53", "H19"], skip_missing=True)


def test_the_weight_of_a_skipped_seed_is_skipped_too():
    weights = {"TP53": 2, "XIST": 9}
    with pytest.warns(UserWarning, match="^node 'XIST' is not in the graph"):
        found = losp_community(PATHWAYS, list(weights), seed_weights=weights, skip_missing=True)
    assert found == REPAIR


@hosts
@both_methods
@pytest.mark.parametrize(("heavy", "light"), [("TP53", "KRAS"), ("KRAS", "TP53")])
def test_the_heavier_seed_completes_its_side_first(host, refine, heavy, light):
    found = losp_community(
        host(PATHWAYS), [light, heavy], seed_weights={heavy: 10}, size=4, refine=refine
    )
    assert {node in REPAIR for node in found - {light}} == {heavy in REPAIR}


@both_methods
def test_only_the_ratios_of_the_weights_count(refine):
    def run(weights):
        expansion = losp_expansion(blocks(), [0, 1, 25], seed_weights=weights, refine=refine)
        assert verify(expansion).ok
        return expansion.ranking, expansion.scores, expansion.nodes

    assert run({0: 0.3, 1: 0.3, 25: 0.3}) == run(None) != run({25: 4})
    assert run({25: 4}) == run(pd.Series({25: 2.0**900, 1: 2.0**898, 0: 2.0**898}))


@pytest.mark.parametrize(
    ("weights", "error", "cause"),
    [
        ({0: 0}, ValueError, "seed 0 must be finite and above 0"),
        ({0: -1}, ValueError, "seed 0 must be finite and above 0"),
        ({0: np.nan}, ValueError, "seed 0 must be finite and above 0"),
        ({0: np.inf}, ValueError, "seed 0 must be finite and above 0"),
        ({0: 10**400}, ValueError, "seed 0 must be finite and above 0"),
        ({0: "2"}, TypeError, "seed 0 must be a number"),
        ({0: True}, TypeError, "seed 0 must be a number"),
        ({2: 1}, ValueError, "2, which is not a seed"),
        (pd.Series([1, 2], [0, 0]), ValueError, "two weights for 0"),
        ([1, 2], TypeError, "must map seeds to weights"),
    ],
)
def test_bad_seed_weights_are_refused(weights, error, cause):
    with pytest.raises(error, match=cause):
        losp_community(blocks(), [0, 1], seed_weights=weights)


def test_seeds_that_look_weighted_keep_their_meaning_with_a_warning():
    G = blocks()
    with pytest.warns(UserWarning, match="keys are taken as plain seeds.*seed_weights"):
        assert losp_expansion(G, {0: 0.5, 1: 30}).seeds == {0, 1}
    with pytest.warns(UserWarning, match="values are taken as plain seeds.*seed_weights"):
        assert losp_expansion(G, pd.Series([2.0, 3.0], [0, 1])).seeds == {2, 3}
    with pytest.warns(UserWarning, match="seed_weights"), pytest.raises(nx.NodeNotFound):
        losp_community(PATHWAYS, pd.Series({"TP53": 3, "ATM": 1}))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seeds", [pd.Series([2, 3]), {2: "a", 3: "b"}, dict.fromkeys([2, 3])])
def test_a_column_or_mapping_of_nodes_draws_no_warning(seeds):
    assert losp_expansion(blocks(), seeds).seeds == {2, 3}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("host", [nx.Graph, as_lazy])
def test_a_dict_may_be_both_the_seeds_and_their_weights(host):
    G, scores = host(nx.ring_of_cliques(8, 5)), {2: 1, 22: 10}
    found = losp_expansion(G, scores, seed_weights=scores)
    assert found.ranking == losp_expansion(G, [2, 22], seed_weights=scores).ranking
    assert losp_communities(G, [scores], seed_weights=scores) == [found.nodes]
    with pytest.warns(UserWarning, match="keys are taken as plain seeds"):
        losp_community(G, scores)


def test_a_series_as_both_seeds_and_weights_still_warns_that_its_values_are_the_seeds():
    scores = pd.Series([2.0, 3.0], [3, 2])
    with pytest.warns(UserWarning, match="values are taken as plain seeds"):
        losp_community(blocks(), scores, seed_weights=scores)


@pytest.mark.parametrize("host", [nx.Graph, prepare, ig.Graph.from_networkx, nx.to_numpy_array])
@pytest.mark.parametrize("container", [np.array, list, pd.Series])
def test_a_mask_is_refused(host, container):
    G, mask = host(blocks()), container(np.arange(100) > 96)
    with pytest.raises(ValueError, match=r"seeds are booleans.*flatnonzero"):
        losp_community(G, mask)
    with pytest.raises(ValueError, match="excluded nodes are booleans"):
        losp_community(G, 5, exclude=mask)
    with pytest.raises(ValueError, match="seeds are booleans"):
        losp_communities(G, mask)


@pytest.mark.parametrize("host", [nx.Graph, prepare])
def test_booleans_are_seeds_where_they_are_nodes(host):
    G = host(nx.complete_graph([True, False, "maybe"]))
    assert losp_community(G, [True, False]) == {True, False, "maybe"}


@hosts
@both_methods
def test_excluding_nodes_takes_them_out_of_every_result(host, refine):
    G = nx.relabel_nodes(blocks(), str)
    excluded = {"3", "4", "21"}
    expansion = losp_expansion(host(G), ["0", "1"], exclude=excluded, size=60, refine=refine)
    assert len(expansion.nodes) == 60
    assert excluded.isdisjoint(expansion.sample)
    assert verify(expansion).ok


@hosts
@both_methods
def test_an_excluded_node_draws_nobody_in(host, refine):
    # ATM's friends reach the others through ATM alone.
    G = nx.compose(PATHWAYS, nx.complete_graph(["ATM", "x", "y"]))
    assert {"x", "y"} <= losp_community(host(G), "TP53", size=10, refine=refine)
    found = losp_community(host(G), "TP53", size=10, exclude="ATM", refine=refine)
    assert found == set(GENES) - {"ATM"}


def test_an_excluded_node_must_be_in_the_graph_and_no_seed():
    with pytest.raises(ValueError, match="'ATM' is both a seed and excluded"):
        losp_community(PATHWAYS, ["TP53", "ATM"], exclude=["ATM"])
    with pytest.raises(ValueError, match=r"seed set 1.*'ATM' is both"):
        losp_communities(as_igraph(PATHWAYS), ["TP53", "ATM"], exclude=2)
    with pytest.raises(nx.NodeNotFound, match=r"excluded node 'atm'.*did you mean 'ATM'"):
        losp_community(PATHWAYS, "TP53", exclude="atm")


@pytest.mark.parametrize("repeats", [1, PREPARE_FROM], ids=["live", "kernel"])
def test_a_batch_takes_the_hints_as_single_calls_do(repeats):
    G, seed_sets = nx.relabel_nodes(blocks(), lambda v: 99 - v), [[0, 25], [25, 0, 41], [7, 25]]
    weights, rest = {0: 1, 7: 1, 25: 20, 41: 3}, {"exclude": [2, 22], "size": 15}
    alone = [
        losp_community(G, seeds, seed_weights={v: weights[v] for v in seeds}, **rest)
        for seeds in seed_sets
    ]
    assert losp_communities(G, seed_sets * repeats, seed_weights=weights, **rest) == alone * repeats
    assert alone != losp_communities(G, seed_sets, **rest)


def test_a_foreign_seed_is_flagged_and_stays():
    G = nx.ring_of_cliques(20, 8)
    expansion = losp_expansion(G, [2, 3, 4, 5, 84])
    assert expansion.stray_seeds == {84} <= expansion.nodes
    assert repr(expansion).endswith(", 1 stray seed>")
    assert losp_expansion(G, [2, 3, 4, 5, 6]).stray_seeds == set()


@pytest.mark.parametrize("seeds", [[2], [2, 84], [2, 43, 84], [2, 3, 84, 85]])
def test_no_seed_is_stray_without_a_majority(seeds):
    assert losp_expansion(nx.ring_of_cliques(20, 8), seeds).stray_seeds == set()


def test_strays_are_found_on_lfr_and_members_are_seldom_blamed():
    G, communities = overlapping_lfr(2000, seed=3)
    graph, rng, flagged, blamed = prepare(G), np.random.default_rng(0), [], []
    for members in communities[:50]:
        foreign = int(rng.choice(sorted(G.nodes - members)))
        seeds = [foreign, *rng.choice(sorted(members), 4, replace=False).tolist()]
        strays = losp_expansion(graph, seeds, solver="direct").stray_seeds
        flagged.append(foreign in strays)
        blamed.append(len(strays - {foreign}) / 4)
    assert np.mean(flagged) >= 0.8
    assert np.mean(blamed) <= 0.05


@pytest.mark.parametrize("size", [5, 6, 12])
@pytest.mark.parametrize("make", [nx.ring_of_cliques, nx.connected_caveman_graph])
def test_excluding_a_member_brings_in_no_neighbouring_group(make, size):
    G, clique = make(8, size), set(range(size))
    assert losp_community(G, 3) == clique
    for member in clique - {3}:
        assert losp_community(G, 3, exclude=member) == clique - {member}
