"""Batches on a real cluster of two processes, on loopback."""

import os
import signal
import threading
import time

import joblib
import numpy as np
import pytest
import zoo

from losp_graphs import PreparedGraph, losp_communities, prepare

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")
SEED_SETS = [[v, v + 1] for v in range(599)]


@pytest.fixture(scope="module")
def graph():
    return prepare(zoo.ZOO["scale free"]())


@pytest.fixture(scope="module")
def expected(graph):
    return losp_communities(graph, SEED_SETS)


@pytest.fixture(scope="module")
def client(expected):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        cluster.get_client() as client,
    ):
        yield client


@pytest.fixture
def sent(client, monkeypatch):
    """The sizes of the graphs that went to the cluster."""
    sizes, register = [], client.register_plugin

    def recording(plugin, name):
        sizes.append(len(plugin._graph))
        return register(plugin, name=name)

    monkeypatch.setattr(client, "register_plugin", recording)
    return sizes


def plugins(dask_worker):
    return [name for name in dask_worker.plugins if name.startswith("losp")]


def test_the_graph_is_sent_once_and_then_dropped(client, graph, expected, sent, monkeypatch):
    pickled, reduce = [], PreparedGraph.__reduce__
    monkeypatch.setattr(PreparedGraph, "__reduce__", lambda self: pickled.append(1) or reduce(self))
    with joblib.parallel_config(backend="dask"), distributed.get_task_stream() as stream:
        assert losp_communities(graph, SEED_SETS) == expected
    assert len(stream.data) > 2
    assert len(pickled) == len(sent) == 1
    assert not any(client.run(plugins).values())


def test_the_workers_have_the_layers_and_their_weights(client, graph):
    with pytest.warns(UserWarning, match="gets a weight of 0"):
        layered = prepare(graph, features=np.random.default_rng(0).normal(size=(len(graph), 9)))
    seed_sets, answers = [range(v, v + 8) for v in range(8)], []
    for weights in (None, {"features": 1}):
        with joblib.parallel_config(backend="dask"):
            answers.append(losp_communities(layered, seed_sets, size=20, layer_weights=weights))
        assert answers[-1] == losp_communities(layered, seed_sets, size=20, layer_weights=weights)
    assert answers[0] == losp_communities(graph, seed_sets, size=20) != answers[1]


def test_a_saved_graph_travels_as_its_path(client, graph, expected, sent, tmp_path):
    graph.save(tmp_path / "graph.losp")
    with joblib.parallel_config(backend="dask"):
        assert losp_communities(PreparedGraph.load(tmp_path / "graph.losp"), SEED_SETS) == expected
    assert sent[0] < 500 < (tmp_path / "graph.losp").stat().st_size / 10


def test_an_error_on_a_worker_names_the_seed_set(client):
    options = {"walk": "standard", "dimension": 1, "steps": 1}
    with joblib.parallel_config(backend="dask"), pytest.raises(ValueError, match="seed set 1: "):
        losp_communities(zoo.ZOO["path"](), [[0, 1], [0]], **options)


def test_a_worker_is_killed_mid_batch(client, graph, expected):
    address, pid = next(iter(client.run(os.getpid).items()))
    killed = threading.Event()

    def done(dask_worker):
        return dask_worker.state.executed_count

    def kill_once_busy(before):
        for _ in range(3000):
            if client.run(done, workers=[address])[address] > before + 2:
                os.kill(pid, signal.SIGKILL)
                return killed.set()
            time.sleep(0.01)

    killer = threading.Thread(target=kill_once_busy, args=[client.run(done)[address]])
    killer.start()
    with joblib.parallel_config(backend="dask"):
        found = losp_communities(graph, SEED_SETS * 30)
        assert killed.is_set()
    killer.join()
    assert found == expected * 30


def test_a_cluster_of_one_thread(graph, expected):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
        joblib.parallel_config("dask", client=client),
    ):
        assert losp_communities(graph, SEED_SETS) == expected
