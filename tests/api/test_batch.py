import _thread
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import cvxpy
import joblib
import networkx as nx
import pytest
import zoo
from hypothesis import given
from hypothesis import strategies as st

from losp_graphs import losp_communities, losp_community, losp_expansion, prepare
from losp_graphs.adapters.networkx import NetworkXSource
from losp_graphs.query import many
from losp_graphs.runtime.progress import progress_bar
from losp_graphs.testing import graphs, seed_sets

SEED_SETS = [[v, (7 * v) % 100] for v in range(100)] + [5, (1, 2, 3)]
VARIANTS = [
    {},
    {"refine": False},
    {"size": 30},
    {"refine": False, "size": 90, "max_sample": 20},
    {"max_size": 4, "resolution": 0.2},
    {"walk": "pagerank", "inverse": True, "sample_budget": 9},
    {"dimension": 1},
    {"dimension": 3},
    {"subspace": "eigen"},
    {"sampling": False},
]


@given(graphs(), st.sampled_from(VARIANTS), st.data())
def test_a_batch_equals_single_calls(G, options, data):
    sets = data.draw(st.lists(seed_sets(G), max_size=4))
    expected = [losp_community(G, seeds, **options) for seeds in sets]
    assert losp_communities(G, sets, **options) == expected
    assert losp_communities(prepare(G), sets, **options) == expected


@pytest.mark.slow
@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_threads_keep_the_order(options):
    G = zoo.weighted_blocks()
    expected = [losp_community(G, seeds, **options) for seeds in SEED_SETS]
    assert losp_communities(G, iter(SEED_SETS), n_jobs=2, **options) == expected


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_processes(backend):
    G = nx.relabel_nodes(zoo.blocks(), lambda v: ("node", v))
    sets = [[("node", v)] for v in range(100)]
    expected = losp_communities(G, sets)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert losp_communities(G, sets) == expected


def test_igraph_names_and_indices_in_one_batch():
    g = pytest.importorskip("igraph").Graph.from_networkx(zoo.blocks())
    g.vs["name"] = [f"v{v}" for v in range(100)]
    sets = [f"v{v}" if v % 2 else v for v in range(100)]
    assert losp_communities(g, sets) == [losp_community(g, seeds) for seeds in sets]


def test_all_seeds_are_checked_first_and_errors_say_which_set(monkeypatch):
    G = nx.path_graph(9)
    for graph in (G, prepare(G)):
        with pytest.raises(ValueError, match=r"seed set 70: .*infeasible"):
            losp_communities(graph, [[0, 1]] * 70 + [[0]], walk="standard", dimension=1, steps=1)
    monkeypatch.setattr(many, "map_over_graph", None)
    with pytest.raises(nx.NodeNotFound, match="seed set 2: seed 99"):
        losp_communities(G, [0, 1, [2, 99]])
    with pytest.raises(ValueError, match="seed set 1: size=2 is less"):
        losp_communities(G, [0, [1, 2, 3]], size=2)
    with pytest.raises(TypeError, match="iterable of seed sets"):
        losp_communities(G, 3)
    with pytest.raises(ValueError, match="n_jobs"):
        losp_communities(G, [0], n_jobs=0)
    assert losp_communities(G, []) == []


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(1) or original(*a, **k))
    return calls


def test_it_prepares_only_when_that_pays(monkeypatch):
    calls = count_calls(monkeypatch, NetworkXSource, "snapshot")
    losp_communities(nx.path_graph(50_000), range(40))
    assert not calls
    losp_communities(nx.path_graph(500), range(40))
    assert calls == [1]


def test_it_uses_cvxpy_when_asked_to(monkeypatch):
    calls = count_calls(monkeypatch, cvxpy.Problem, "solve")
    G = prepare(zoo.blocks())
    direct = losp_communities(G, SEED_SETS)
    assert not calls
    assert losp_communities(G, SEED_SETS, solver="CLARABEL") == direct
    assert len(calls) == len(SEED_SETS)


@pytest.fixture
def interruptible():
    """A job that a shell starts in the background ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.slow
@pytest.mark.usefixtures("interruptible")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_drops_the_remaining_tasks(monkeypatch, n_jobs):
    calls, original = [], many._by_kernel

    def interrupting(*args):
        calls.append(1)
        if len(calls) == 3:
            _thread.interrupt_main()
        return original(*args)

    monkeypatch.setattr(many, "_by_kernel", interrupting)
    with pytest.raises(KeyboardInterrupt):
        losp_communities(zoo.blocks(), [0] * 1000 * many.KERNEL_TASK, n_jobs=n_jobs)
    assert len(calls) < 200


def test_the_bar_is_for_watched_runs(capsys, monkeypatch):
    losp_communities(zoo.blocks(), SEED_SETS)
    assert capsys.readouterr() == ("", "")
    losp_communities(zoo.blocks(), SEED_SETS, progress=True)
    assert "102/102" in capsys.readouterr().err
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    with progress_bar(1, None, "query") as bar:
        assert bar.disable
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress_bar(1, None, "query") as bar:
        assert not bar.disable
        assert bar.delay > 0


@pytest.mark.slow
@pytest.mark.parametrize("dimension", [2, 3])
def test_single_calls_are_safe_from_threads(dimension):
    G = zoo.weighted_blocks()

    def scores(seeds):
        return losp_expansion(G, seeds, dimension=dimension).scores

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(scores, SEED_SETS)) == list(map(scores, SEED_SETS))


@pytest.mark.slow
def test_joblibs_own_setting_of_n_jobs_applies(monkeypatch):
    threads, original = set(), many._by_kernel

    def recording(*args):
        threads.add(threading.current_thread())
        return original(*args)

    monkeypatch.setattr(many, "_by_kernel", recording)
    for configured, n_jobs, is_parallel in [(None, None, False), (2, 1, False), (2, None, True)]:
        with joblib.parallel_config(n_jobs=configured):
            losp_communities(zoo.blocks(), SEED_SETS, n_jobs=n_jobs)
        assert (threads != {threading.main_thread()}) == is_parallel
