"""Whether seeds belong together."""

import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import zoo
from hypothesis import given
from scipy import sparse

from losp_graphs import check_seeds, losp_community, losp_expansion, prepare
from losp_graphs.core import cohesion
from losp_graphs.core.cohesion import p_value
from losp_graphs.testing import graphs_with_seeds

pd = pytest.importorskip("pandas")


@pytest.mark.parametrize("steps", [1, 3])
def test_cohesion_follows_its_formula(steps):
    G, seeds = zoo.weighted_blocks(), np.array([0, 3, 25, 70])
    links = np.sqrt(nx.to_numpy_array(G, nodelist=sorted(G)))
    roots = np.sqrt(links.sum(axis=1))
    walks = np.linalg.matrix_power(np.eye(len(G)) + links / np.outer(roots, roots), 2 * steps)
    usual = (4**steps - 1) * np.outer(roots, roots) / links.sum()
    near, by_chance = ((m[np.ix_(seeds, seeds)] * (1 - np.eye(4))).sum(1) for m in (walks, usual))
    found = cohesion._cohesion(
        *cohesion._step_matrix(nx.to_scipy_sparse_array(G, sorted(G))), steps, seeds
    )
    assert found == pytest.approx(np.log1p(near / by_chance).mean())


def with_a_clique():
    """Its nodes have a degree that no others have."""
    return nx.compose(nx.random_regular_graph(4, 500, seed=0), nx.complete_graph(12))


@pytest.mark.parametrize(
    ("make", "seeds"),
    [
        (lambda: zoo.stored("faint_blocks"), range(15)),  # A draw of blocks(100, 10, 8, 4).
        (with_a_clique, range(12)),
        (lambda: nx.cycle_graph(3000), range(0, 75, 5)),
    ],
    ids=["a block", "a clique of the highest degrees", "many steps apart"],
)
def test_members_of_one_group_belong_together(make, seeds):
    check = check_seeds(make(), seeds, n_draws=199)
    assert check.p_value == 1 / 200
    assert "are closer to each other" in str(check)


@pytest.mark.parametrize("power", [0, 1], ids=["at random", "by degree"])
def test_meaningless_lists_are_significant_one_time_in_twenty(power):
    G, rng = nx.barabasi_albert_graph(1500, 3, seed=0), np.random.default_rng(0)
    graph, chances = (
        nx.to_scipy_sparse_array(G, sorted(G)),
        np.array([d for _, d in G.degree]) ** power,
    )
    lists = (rng.choice(1500, 15, replace=False, p=chances / chances.sum()) for _ in range(200))
    values = np.array([cohesion.p_value(graph, seeds, range(19), rng) for seeds in lists])
    assert 0.01 <= np.mean(values <= 0.05) <= 0.1
    assert 0.42 < values.mean() < 0.62


def test_the_table_agrees_with_queries_that_leave_a_seed_out():
    G, seeds = zoo.blocks(20, 10), [0, 1, 2, 3, 150]
    check = check_seeds(G, seeds, n_draws=19)
    table = check.to_pandas().set_index("node")
    for node in seeds:
        others = set(seeds) - {node}
        added = losp_expansion(G, others, size=len(G)).ranking[len(others) :]
        assert table.loc[node, "rank"] == 1 + added.index(node)
        assert table.loc[node, "recovered"] == (node in losp_community(G, others))
    assert set(table.index[table.stray]) == losp_expansion(G, seeds).stray_seeds == {150}
    assert check.recovery == table.recovered.mean() == 0.8
    assert "find 4 of the 5 again (80%)" in str(check)
    assert str(check).endswith("This seed does not fit the community of the others: 150.")


@pytest.mark.parametrize(
    "options",
    [
        {"size": 5},
        {"size": 200},
        {"max_size": 5},
        {"expected_size": 150},
        {"resolution": 0.01},
        {"size_bound": 6},
        {"exclude": range(4, 18)},
    ],
    ids=str,
)
def test_seeds_are_looked_for_in_the_communities_that_the_options_give(options):
    G, seeds = zoo.blocks(20, 10), {0, 1, 2, 3, 150}
    check = check_seeds(G, seeds, n_draws=19, **options)
    found = {node: losp_community(G, seeds - {node}, **options) for node in sorted(seeds)}
    assert check.to_pandas().recovered.tolist() == [node in found[node] for node in found]
    assert check._usual_size == np.median(list(map(len, found.values()))) != 20


def test_no_walk_of_the_test_passes_through_an_excluded_node():
    G = nx.cycle_graph(600)
    G.add_edges_from(("hub", seed) for seed in range(0, 600, 100))
    assert check_seeds(G, range(0, 600, 100), n_draws=99).p_value == 0.01
    assert check_seeds(G, range(0, 600, 100), exclude="hub", n_draws=99).p_value == 1
    with pytest.raises(ValueError, match="both a seed and excluded"):
        check_seeds(G, [0, 1], exclude=1)


def test_scattered_seeds_are_said_to_mean_little():
    check = check_seeds(nx.caveman_graph(40, 5), range(0, 200, 20), n_draws=99)
    assert (check.p_value, check.recovery) == (1, 0)
    assert check.to_pandas()["rank"].isna().all()
    assert "not clearly closer" in str(check)
    assert "may mean little" in str(check)


def test_it_repeats_in_every_container_and_follows_its_seed():
    G, seeds = zoo.weighted_blocks(), [0, 1, 22, 45, 46, 70, 99]
    heavier = nx.to_scipy_sparse_array(G, nodelist=sorted(G)) * 1e6 / 3
    check = check_seeds(G, seeds, n_draws=99)
    assert 0.02 < check.p_value < 0.98
    for H in (G, prepare(G), heavier):
        assert check_seeds(H, reversed(seeds), n_draws=99) == check
    assert pickle.loads(pickle.dumps(check)) == check
    assert len({check_seeds(G, seeds, n_draws=99, seed=n).p_value for n in range(4)}) > 1


def test_weights_count_unless_they_are_ignored():
    G = nx.complete_graph(40)
    nx.set_edge_attributes(G, {(u, v): 9 if u // 8 == v // 8 else 1 for u, v in G.edges}, "tie")
    assert check_seeds(G, range(6), weight="tie", n_draws=99).p_value == 0.01
    assert check_seeds(G, range(6), weight=None, n_draws=99).p_value == 1


def test_names_and_missing_seeds():
    g = pytest.importorskip("igraph").Graph.from_networkx(nx.ring_of_cliques(9, 4))
    g.vs["name"] = [f"v{at}" for at in range(36)]
    with pytest.warns(UserWarning, match="'x' is not in the graph") as caught:
        check = check_seeds(g, ["v6", "x", "v5"], skip_missing=True, n_draws=19)
    assert len(caught) == 1
    assert check.to_pandas().node.tolist() == ["v5", "v6"]


@given(graphs_with_seeds().filter(lambda case: len(set(case[1])) > 1))
def test_any_graph_gets_a_result(case):
    check = check_seeds(*case, n_draws=19)
    assert 0.05 <= check.p_value <= 1
    assert set(check.to_pandas().node) == set(case[1])


@pytest.mark.parametrize(
    ("seeds", "given", "kind", "message"),
    [
        (0, {}, ValueError, "needs at least two, not only 0"),
        ([3, 3], {}, ValueError, "needs at least two, not only 3"),
        ([], {}, ValueError, "no seeds were given"),
        ([0, 99], {}, nx.NodeNotFound, "seed 99 is not in the graph"),
        ([0, 1], {"n_draws": 5}, ValueError, "n_draws must be at least 19"),
    ],
)
def test_bad_input(seeds, given, kind, message):
    with pytest.raises(kind, match=message):
        check_seeds(nx.path_graph(9), seeds, **given)


def test_the_memory_beside_a_hub_is_a_few_times_that_of_the_graph():
    leaves = np.arange(1, 100_000)
    ends = np.append(leaves, 0 * leaves), np.append(0 * leaves, leaves)
    links = sparse.csr_array((np.ones(len(ends[0])), ends))
    tracemalloc.start()
    p_value(links, leaves[:3], range(19), np.random.default_rng(0))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20 * links.data.nbytes
