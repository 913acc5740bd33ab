"""The data of the fit, its examples, and the command."""

import gzip
import hashlib
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import zoo
from real_data import needs_data

from losp_graphs import losp_community, prepare
from losp_graphs.core.refinement.scorer import fitted_scorer, from_text
from losp_graphs.evaluation import f1_score
from training import datasets, examples, fit, generated, planted


@needs_data
def test_the_benchmark_graphs_are_those_of_the_manifest():
    assert datasets.check_against_manifest() is None


def test_the_fit_refuses_other_data(tmp_path, monkeypatch):
    checksum = hashlib.sha256(b"0 1\n0 1 2\n").hexdigest()
    monkeypatch.setattr(datasets, "GRAPHS", [{"graph": "g", "source": "us", "sha256": checksum}])
    monkeypatch.setattr(datasets, "GRAPHS_WITH_FEATURES", [])
    monkeypatch.setenv("LOSP_DATA", str(tmp_path))
    with pytest.raises(SystemExit, match=r"edges.txt.gz is missing; it is the data of us"):
        examples.all_examples(None)
    (tmp_path / "g").mkdir()
    (tmp_path / "g/edges.txt.gz").write_bytes(gzip.compress(b"0 1\n"))
    (tmp_path / "g/communities.txt.gz").write_bytes(gzip.compress(b"0 1 2\n"))
    datasets.check_against_manifest()
    (tmp_path / "g/edges.txt.gz").write_bytes(gzip.compress(b"0 2\n"))
    with pytest.raises(SystemExit, match=r"not the graph that the manifest lists"):
        examples.all_examples(None)


@pytest.mark.slow
def test_networkx_draws_none_of_the_generated_graphs(monkeypatch):
    rng = np.random.default_rng(0)
    # Each of its random generators gets its random numbers from one of these.
    for name in ("create_py_random_state", "create_random_state"):
        monkeypatch.setattr(f"networkx.utils.decorators.{name}", None)
    monkeypatch.setattr(random, "Random", None)
    with pytest.raises(TypeError):
        zoo.blocks()
    makers = [*generated.FAMILIES.values(), *generated.FEATURELESS.values()]
    assert all(len(make(rng).edges) for make in makers for _ in range(4))
    assert len(generated.nested(rng)[0].edges)
    assert sum(1 for _ in planted.cases(3, rng)) > 1000


@pytest.mark.parametrize("size", [20, 300])
def test_an_example_is_stopped_and_cut_as_the_library_does_it(size):
    graph, truth = prepare(zoo.blocks(size, 1200 // size, 6, 3)), list(range(size))
    for seeds in ([0], [1], [0, 1, 2], [3, 9, 15], list(range(10))):
        example = examples.example_of(("", graph, truth, seeds), "", len(graph), len(graph))
        expected = f1_score(losp_community(graph, seeds, solver="direct"), truth)
        assert fit.answered_f1(example, fitted_scorer()) == pytest.approx(expected)


def test_a_clique_is_missed_until_the_scorer_is_sure_of_it():
    graph = prepare(nx.ring_of_cliques(9, 5))
    example = examples.example_of(("clique", graph, [*range(5)], [1]), "", 45, 45)
    assert fit._is_missed(example, examples.BLANK.boundary)
    assert not fit._is_missed(example, fitted_scorer().boundary)


@pytest.mark.slow
def test_a_smoke_fit_learns_to_cut(tmp_path):
    command = [sys.executable, "-m", "training", "--smoke", "--output", tmp_path / "weights.txt"]
    subprocess.run(command, cwd=Path(__file__).parents[2], check=True)
    scorer = from_text((tmp_path / "weights.txt").read_text(encoding="ascii"))
    assert all(np.isfinite(part).all() and part.any() for network in scorer for part in network)
