"""When the batch kernel is compiled, what shows meanwhile, and `warm_up`."""

import joblib
import networkx as nx
import pytest

from losp_graphs import cli, losp_communities, prepare
from losp_graphs.cli import jobs
from losp_graphs.query import many

RING = prepare(nx.ring_of_cliques(8, 4))


@pytest.fixture
def by_kernel(monkeypatch):
    """Return a function that says whether a batch would compile, with an empty cache."""
    used = []

    def instead(*args):
        used.append(True)
        return many._by_python(*args)

    def run(count, **options):
        used.clear()
        assert losp_communities(RING, [0] * count, **options) == [{0, 1, 2, 3}] * count
        return bool(used)

    monkeypatch.setattr(many, "_by_kernel", instead)
    monkeypatch.setattr(many.batch_kernel, "is_compiled", lambda: False)
    monkeypatch.setattr(many, "_earlier_queries", 0)
    monkeypatch.setattr(many, "COMPILE_FROM", 20)
    return run


def test_a_batch_compiles_only_if_it_repays_that_by_itself(by_kernel):
    assert [by_kernel(count) for count in (12, 19)] == [False, False]


def test_a_large_batch_compiles_at_once(by_kernel):
    assert by_kernel(20, n_jobs=2)


def test_small_batches_compile_once_they_have_lost_as_much(by_kernel):
    assert [by_kernel(8) for _ in range(4)] == [False, False, False, True]


def test_a_cached_kernel_serves_any_batch(by_kernel, monkeypatch):
    monkeypatch.setattr(many.batch_kernel, "is_compiled", lambda: True)
    assert by_kernel(1)


@pytest.mark.usefixtures("by_kernel")
def test_each_process_has_to_repay_its_own_compiling():
    with joblib.parallel_config("loky"):
        assert [many._repays_kernel(count, 4) for count in (40, 80)] == [False, True]


@pytest.mark.parametrize(
    "options",
    [
        {"solver": "CLARABEL"},
        {"sampling": False},
        {"subspace": "eigen"},
        {"answers": [{1: True}] * 20},
    ],
)
def test_other_queries_neither_use_the_kernel_nor_count_towards_it(by_kernel, options):
    assert not by_kernel(20, **options)
    assert not by_kernel(1)


@pytest.mark.parametrize("count", [1, 5, 1000, 5000])
@pytest.mark.parametrize("workers", [1, 2, 16])
def test_tasks_hold_each_query_once_and_end_small(count, workers):
    tasks = list(many._tasks(list(range(count)), 256, workers))
    assert [query for task in tasks for query in task.queries] == list(range(count))
    assert all(task.first == task.queries[0] and len(task.queries) <= 256 for task in tasks)
    assert workers == 1 or len(tasks[-1].queries) <= many.PYTHON_TASK


def test_the_command_warms_up_with_or_without_a_query(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(jobs, "warm_up", lambda: print("warm"))
    (tmp_path / "edges.txt").write_text("1 2\n2 3\n1 3\n")
    assert cli.main(["--warm-up"]) == 0
    assert cli.main([str(tmp_path / "edges.txt"), "--warm-up", "--seed", "1"]) == 0
    assert capsys.readouterr().out.split() == ["warm", "warm", "1", "2", "3"]
    with pytest.raises(SystemExit, match="2"):
        cli.main(["--warm-up", "--seed", "1"])
