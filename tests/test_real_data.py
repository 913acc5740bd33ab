"""The paper's figures and the accuracy targets, on the fixed queries."""

from functools import partial

import networkx as nx
import numpy as np
import pytest
from real_data import datasets, needs_data, scoring

from losp_graphs import baselines, losp_communities, losp_community, losp_expansion, tune
from losp_graphs.evaluation import f1_score
from losp_graphs.query.single import Query, community, run

pytestmark = [needs_data, pytest.mark.slow]

TIGHT, BROAD = datasets.TIGHT[:22], datasets.BROAD[:11]  # All the rows would take too long.
# The paper's F1 for the light lazy walk: cut by the sweep, and at the true size.
PAPER = {
    "dblp": (0.779, None),
    "lfr_s_0.1": (0.574, 0.675),
    "lfr_s_0.5": (0.334, 0.381),
    "lfr_b_0.1": (0.387, 0.536),
    "lfr_b_0.5": (0.198, 0.273),
}
# The best of NetworKit's detectors with three seeds.
BEST_PEER = {
    "dblp": 0.733,
    "amazon_reduced": 0.919,
    "email_eu": 0.458,
    "facebook_circles": 0.42,
    "football": 0.997,
    "ppi_mips": 0.8,
    "ppi_krogan_core": 0.672,
    "isobase_hs": 0.283,
    "lfr_s_0.1": 0.801,
    "lfr_s_0.5": 0.388,
    "lfr_b_0.1": 0.711,
    "lfr_b_0.5": 0.273,
}


def score(row, method=scoring.ours, count=3, every=1, **options):
    graphs = [data.every(every) for data in datasets.row_datasets(row)]
    return scoring.score(graphs, partial(method, **options), count)


@pytest.mark.parametrize("row", PAPER)
def test_the_papers_figures(row):
    sweep, true_size = PAPER[row]
    assert score(row, refine=False)[0] >= sweep - 0.02
    if true_size:
        assert score(row, scoring.at_true_size, refine=False)[0] == pytest.approx(
            true_size, abs=0.03
        )


def test_the_default_beats_the_peers():
    f1, unseen = np.array([score(row) for row in BEST_PEER]).T
    assert f1.mean() >= 0.665
    assert unseen.mean() >= 0.575
    assert (f1 >= np.array([*BEST_PEER.values()]) - 0.02).all()


def test_one_seed_and_true_size():
    assert np.mean([score(row, count=1)[0] for row in BEST_PEER]) >= 0.535
    assert np.mean([score(row, scoring.at_true_size)[0] for row in BEST_PEER]) >= 0.745


@pytest.mark.parametrize(
    ("count", "f1", "best_level"), [(3, (0.7, 0.55), (0.77, 0.6)), (1, (0.56, 0.38), (0.64, 0.52))]
)
def test_communities_of_any_size_and_how_sure_it_is(count, f1, best_level):
    # A third of the queries, which leaves a standard error of about 0.008 in each mean.
    rows = {
        row: scoring.inspect([data.every(3) for data in datasets.row_datasets(row)], count)
        for row in TIGHT + BROAD
    }
    for at, names in enumerate([TIGHT, BROAD]):
        assert np.mean([rows[name].f1.mean() for name in names]) >= f1[at]
        assert np.mean([rows[name].best_level.mean() for name in names]) >= best_level[at]
    together = scoring.pooled(list(rows.values()))
    assert scoring.calibration_error(together) <= 0.05
    assert scoring.correlation(together) >= 0.6


@pytest.mark.parametrize(
    ("row", "count", "f1"), [("astral_w", 3, 0.75), ("nyc_commuting_w", 3, 0.5), ("abcd", 1, 0.6)]
)
def test_dense_backgrounds_scattered_seeds_and_heavy_mixing(row, count, f1):
    assert score(row, count=count)[0] >= f1


@pytest.mark.parametrize("row", ["sfld", "human_fmri_w", "fb_caltech36", "cora"])
def test_a_random_list_has_a_low_confidence(row):
    graph, rng = datasets.load(row).graph, np.random.default_rng(0)
    lists = (rng.choice(len(graph), size, replace=False) for size in [20, 40, 100] * 5)
    assert np.mean([losp_expansion(graph, x, solver="direct").confidence for x in lists]) < 0.3


def test_a_few_specks_are_the_answer_only_after_a_long_search():
    data, lengths = datasets.load("isobase_hs"), []
    G, source = data.to_networkx(), data.graph
    for seeds in data.seed_sets():
        result = run(source, query := Query(sorted(seeds)), scoring.plan_with())
        nodes = community(query, result).tolist()
        if len(nodes) <= 30 and not nx.is_connected(G.subgraph(nodes)) and result.state.next_length:
            lengths.append(result.state.prefixes.cut_range)
    assert len(lengths) >= 5
    assert min(lengths) >= 1000


def test_linked_seeds_do_as_well_as_one_seed_in_large_communities():
    graphs = [scoring.with_linked_seeds(datasets.load(row)) for row in BROAD]
    one, linked = (
        np.mean([scoring.score([data], scoring.ours, count)[0] for data in graphs])
        for count in (1, 3)
    )
    assert linked >= one - 0.01


def test_no_answer_on_dblp_is_far_larger_than_its_largest_community():
    data = datasets.load("dblp")
    assert max(map(len, scoring.ours(data, 3))) < 1.2 * max(map(len, data.communities))


def test_true_lists_in_large_communities_are_seldom_divided():
    rng, divided = np.random.default_rng(0), []
    for data in map(datasets.load, datasets.BROAD):
        for truth in [truth for truth in data.truths() if len(truth) >= 5][:10]:
            seeds = rng.choice(truth, 5, replace=False)
            divided.append(losp_expansion(data.graph, seeds, solver="direct").divided)
    assert np.mean(divided) < 0.2


def test_every_row_is_left_out_in_one_fold():
    assert sorted(row for rows in datasets.FOLD_ROWS for row in rows) == sorted(datasets.ROWS)


def test_the_ranking_of_broad_classes_matches_pagerank():
    assert np.mean([score(row, scoring.at_true_size, every=6)[0] for row in BROAD]) >= 0.645


def test_dblp_from_networkx_and_igraph():
    ig = pytest.importorskip("igraph")
    data = datasets.load("dblp")
    seed_sets = data.seed_sets()[:150]
    expected = losp_communities(data.graph, seed_sets)
    assert np.mean(list(map(f1_score, expected, data.truths()))) > 0.78
    for G in (data.to_networkx(), ig.Graph(data.edges.tolist())):
        assert [losp_community(G, seeds) for seeds in seed_sets] == expected


@pytest.mark.parametrize("name", ["email_eu", "facebook_circles", "isobase_hs", "lfr_b_0.5_8"])
@pytest.mark.parametrize("refine", [True, False])
def test_the_batch_kernel_and_cvxpy_agree(name, refine):
    data = datasets.load(name)
    seed_sets = data.seed_sets()[:100]
    singly = [losp_community(data.graph, seeds, refine=refine) for seeds in seed_sets]
    assert losp_communities(data.graph, seed_sets, refine=refine) == singly


@pytest.mark.parametrize(
    ("name", "published"),
    [("pagerank", 0.388), ("heat_kernel", 0.413), ("lemon", 0.590), ("pgdc", 0.523)],
)
def test_the_baselines_are_fair_rivals_on_dblp(name, published):
    method = getattr(baselines, f"{name}_community")

    def answers(data, count):
        return [method(data.graph, seeds) for seeds in data.seed_sets(count)]

    assert score("dblp", answers, every=4)[0] >= published - 0.07


def test_tune_learns_that_one_seed_stands_for_a_broad_class():
    data = datasets.load("cora")
    options = tune(data.graph, data.communities, n_seeds=1)
    assert 180 <= options["expected_size"] <= 818  # The smallest class and the largest.
    assert score("cora", count=1, **options)[0] > score("cora", count=1)[0] + 0.1
