"""The paper's figures and the accuracy targets, on the fixed queries."""

import numpy as np
import pytest
from real_data import datasets, mean_f1, needs_data

from losp_graphs import baselines, losp_communities, losp_community, tune
from losp_graphs.evaluation import f1_score

pytestmark = needs_data

# The paper's F1 for the light lazy walk: cut by the sweep, and at the true size.
PAPER = {
    "dblp": (0.779, None),
    "lfr_s_0.1": (0.574, 0.675),
    "lfr_s_0.5": (0.334, 0.381),
    "lfr_b_0.1": (0.387, 0.536),
    "lfr_b_0.5": (0.198, 0.273),
}
# The best of NetworKit's detectors with three seeds, in the order of HEADLINE.
BEST_PEER = [0.733, 0.919, 0.458, 0.42, 0.997, 0.8, 0.672, 0.283, 0.801, 0.388, 0.711, 0.273]


def losp(true_size=False, **options):
    return lambda G, seeds, truth: losp_community(
        G, seeds, size=len(truth) if true_size else None, solver="direct", **options
    )


@pytest.mark.parametrize("row", PAPER)
def test_the_papers_figures(row):
    sweep, true_size = PAPER[row]
    assert mean_f1(row, losp(refine=False))[0] >= sweep - 0.02
    if true_size:
        assert mean_f1(row, losp(True, refine=False))[0] == pytest.approx(true_size, abs=0.03)


def test_the_default_beats_the_peers():
    f1, unseen = np.array([mean_f1(row, losp()) for row in datasets.TIGHT]).T
    assert f1.mean() >= 0.665
    assert unseen.mean() >= 0.575
    assert (f1 >= np.array(BEST_PEER) - 0.02).all()


def test_one_seed_and_true_size():
    assert np.mean([mean_f1(row, losp(), 1)[0] for row in datasets.TIGHT]) >= 0.535
    assert np.mean([mean_f1(row, losp(True))[0] for row in datasets.TIGHT]) >= 0.745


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
    assert mean_f1("dblp", lambda G, seeds, _: method(G, seeds), every=4)[0] >= published - 0.07


# One of polbooks' three classes is small, and loses most of what the other two gain.
@pytest.mark.parametrize(("name", "gain"), [("polbooks", 0.005), ("cora", 0.1)])
def test_tune_learns_that_classes_are_broad(name, gain):
    data = datasets.load(name)
    options = tune(data.graph, data.communities)
    assert options["resolution"] < 1
    assert mean_f1(name, losp(**options))[0] > mean_f1(name, losp())[0] + gain
