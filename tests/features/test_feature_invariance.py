"""What must not change the links: order, units, empty columns, a wild value, the container."""

import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from losp_graphs import prepare

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GROUPS = np.arange(240) // 60


def drawn(seed):
    """Return a table of 3 to 120 columns of several kinds, each in a unit of its own."""
    rng = np.random.default_rng(seed)
    shape = 240, rng.choice([3, 7, 10, 30, 120])
    levels = 2 * rng.normal(size=(4, shape[1]))[GROUPS] + rng.normal(size=shape)
    kinds = [levels, np.exp(levels / 2), levels.clip(1) - 1]
    return rng, np.choose(rng.integers(3, size=shape[1]), kinds) * rng.lognormal(0, 3, shape[1])


CHANGES = {
    "the order of the rows": lambda X, rng: pd.DataFrame(X).sample(frac=1, random_state=rng),
    "the order of the columns": lambda X, rng: rng.permutation(X, axis=1),
    "units": lambda X, rng: X * rng.lognormal(0, 9, X.shape[1]),
    "origins": lambda X, rng: X + 273 * X.std(axis=0),
    "empty columns": lambda X, rng: np.hstack([X, np.full((240, 90), rng.choice([0, np.nan]))]),
    "a sparse matrix": lambda X, rng: sparse.csc_array(X),
    "single precision": lambda X, rng: X.astype(np.float32),
}


@pytest.fixture(params=["alone", "with edges"])
def G(request, planted):
    return None if request.param == "alone" else planted.G


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
@pytest.mark.parametrize("seed", range(8))
def test_the_links_stay(G, links, change, seed):
    rng, X = drawn(seed)
    before, after = (links(prepare(G, features=x)) for x in (X, change(X, rng)))
    assert len(before & after) > 0.98 * len(before | after)


def purity(pairs):
    groups = GROUPS[np.array([[*pair] for pair in pairs])]
    return np.mean(groups[:, 0] == groups[:, 1])


@pytest.mark.parametrize("wild", [99999, -1e300])
@pytest.mark.parametrize("seed", range(8))
def test_a_wild_value_changes_little(G, links, wild, seed):
    _, X = drawn(seed)
    before = links(prepare(G, features=X))
    X[7, 0] = wild * X[:, 0].std()
    after = links(prepare(G, features=X))
    assert len(before & after) > 0.9 * len(before)
    assert purity(after) > purity(before) - 0.01


@pytest.mark.parametrize("width", [1, 7, 10, 100])
def test_groups_along_one_line_stay_apart(G, links, width):
    X = 10 * GROUPS[:, None] + np.random.default_rng(0).normal(size=(240, width)) + 5
    assert purity(links(prepare(G, features=X))) > 0.99


def test_a_row_of_zeros_is_a_value(links):
    X = np.eye(4, dtype=bool)[GROUPS, 1:].repeat(4, axis=1)
    for host in (np.asarray, sparse.csr_array):
        pairs = links(prepare(features=host(X)))
        assert (purity(pairs), len(set().union(*pairs))) == (1, 240)


@pytest.mark.parametrize(
    "host",
    [
        lambda times: times.dt.tz_localize("Asia/Tokyo"),
        lambda times: times.dt.date,
        lambda times: dict(times.items()),
        lambda times: times.to_numpy(),
        lambda times: times - times.min(),
        lambda times: times.astype(str),
    ],
)
def test_dates_are_measurements(links, host):
    days = 1000 * GROUPS + np.random.default_rng(0).integers(60, size=240)
    times = pd.Series(pd.to_datetime(days, unit="D"))
    assert purity(links(prepare(features=host(times)))) == 1


def hashed(width):
    rng, rows = np.random.default_rng(0), np.arange(240).repeat(20)
    words = GROUPS[rows] * 100 + rng.integers(100, size=len(rows))
    return sparse.csr_array((np.ones(len(rows)), words, np.arange(241) * 20), (240, width))


def test_empty_columns_take_no_memory(links):
    expected = links(prepare(features=hashed(400)))
    tracemalloc.start()
    try:
        assert links(prepare(features=hashed(2**30))) == expected
        assert tracemalloc.get_traced_memory()[1] < 2**26
    finally:
        tracemalloc.stop()


def test_the_callers_matrix_is_only_read():
    X = hashed(400)
    assert not X.has_canonical_format
    for array in (X.data, X.indices, X.indptr):
        array.flags.writeable = False
    assert len(prepare(nx.empty_graph(240), features=X)) == 240
