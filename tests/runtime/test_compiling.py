"""When kernels are compiled, and what their cache may serve."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
import zoo

from losp_graphs import losp_expansion
from losp_graphs.runtime import compiling, progress

CALL = """
import numpy as np
from losp_graphs.core.ordering import _heap_sort, descending
compiled = _heap_sort.compiled()
print(descending(np.array([1.0, 3, 2]), np.arange(3), 3), len(compiled.stats.cache_hits))
"""


def run(script, folder, **environment):
    environment = os.environ | {"PYTHONPATH": str(folder)} | environment
    command = [sys.executable, "-B", "-c", script]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """A copy of the package, with an empty cache beside its files."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(compiling.PACKAGE, tmp_path / "losp_graphs", ignore=ignored)
    return tmp_path


@pytest.mark.slow
def test_a_change_in_another_file_is_not_served_from_the_cache(installed):
    core = installed / "losp_graphs/core"
    (core / "callee.py").write_text("STEP = 1\n")
    (core / "caller.py").write_text(
        "from ..runtime.compiling import kernel\nfrom .callee import STEP\n"
        "@kernel\ndef following(x):\n    return x + STEP\n"
    )
    script = "from losp_graphs.core.caller import following; print(following.compiled()(1))"
    assert run(script, installed) == "2"
    (core / "callee.py").write_text("STEP = 5\n")
    assert run(script, installed) == "6"


def test_the_fingerprint_covers_every_file_with_compiled_code():
    decorated = re.compile(
        r"^@(kernel|edge_kernel|jitable|when_compiled)\b|= Kernel\(", re.MULTILINE
    )
    files = {
        path
        for path in compiling.PACKAGE.rglob("*.py")
        if decorated.search(path.read_text("utf-8"))
    }
    assert len(files) > 10
    assert files <= {path for x in compiling.SOURCES for path in compiling.PACKAGE.glob(x)}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["nbi", "nbc"])
@pytest.mark.parametrize("kept_share", [0, 0.5])
def test_a_damaged_cache_is_filled_again(installed, kind, kept_share):
    assert run(CALL, installed) == "[1 2 0] 0"
    (entry,) = installed.rglob(f"*.{kind}")
    entry.write_bytes(entry.read_bytes()[: int(kept_share * entry.stat().st_size)])
    assert [run(CALL, installed) for _ in "123"] == ["[1 2 0] 0", "[1 2 0] 0", "[1 2 0] 1"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_cache_that_can_be_neither_read_nor_written_stops_no_query(installed, kind):
    run(CALL, installed)
    (entry,) = installed.rglob(f"*.{kind}")
    entry.unlink()
    entry.mkdir()  # Not even root can read or replace this.
    assert run(CALL, installed) == "[1 2 0] 0"


def double():
    namespace = {"__name__": "nowhere"}
    exec("def double(x): return 2 * x", namespace)
    return namespace["double"]


def test_kernels_compile_where_no_cache_can_be_written():
    # Numba finds no place to cache a function without a file, as in a read-only install.
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(double())
    assert compiling.kernel(double()).compiled()(21) == 42


def test_a_kernel_is_compiled_for_large_arguments_or_steady_use(monkeypatch):
    monkeypatch.setattr(compiling, "MAX_INTERPRETED_SECONDS", 1000.0)
    monkeypatch.setattr(compiling, "MIN_SECONDS_A_CALL", 400.0)
    steady, large = compiling.Kernel(double(), 1.0), compiling.Kernel(double(), 1.0)
    states = [(steady(1), steady.is_compiled()) for _ in range(4)]
    assert states == [(2, False)] * 3 + [(2, True)]
    assert large(np.ones(2000)).sum() == 4000
    assert large.is_compiled()


@pytest.mark.parametrize("watched", [True, False])
def test_the_wait_is_explained_once_to_someone_who_watches(watched, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: watched)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    progress.say_once.cache_clear()
    for _ in range(2):
        compiling.kernel(double()).compiled()(1)
    assert capsys.readouterr().err.count("compiling") == watched


def test_a_kernel_over_edges_is_compiled_for_smaller_arguments(monkeypatch):
    monkeypatch.setattr(compiling, "MAX_INTERPRETED_SECONDS", 0.25)
    monkeypatch.setattr(compiling, "_may_interpret", True)
    kernels = [make(lambda x: x.size) for make in (compiling.kernel, compiling.edge_kernel)]
    for kernel in kernels:
        monkeypatch.setattr(kernel, "compiled", lambda: lambda values: "compiled")
    assert [kernel(np.ones(300_000)) for kernel in kernels] == [300_000, "compiled"]


ON_A_TERMINAL = """
import sys, numba, numpy as np
from losp_graphs.core.ordering import _heap_sort
sys.stderr = sys.stdout
sys.stderr.isatty = lambda: True
numba.njit(lambda x: x)(1)
_heap_sort.compiled()(np.ones(3), *[np.arange(3)] * 4)
"""


@pytest.mark.slow
def test_the_wait_for_our_kernels_is_explained_and_no_other(installed):
    assert [run(ON_A_TERMINAL, installed) for _ in "12"] == [compiling.COMPILING_NOTICE, ""]


PLAIN = """
import losp_graphs as lg, zoo
from losp_graphs.runtime import compiling
compiling.MAX_INTERPRETED_SECONDS = float("inf")
for make in zoo.ZOO.values():
    for refine in (True, False):
        G = make()
        found = lg.losp_expansion(G, list(G)[:2], refine=refine, solver="direct")
        assert lg.losp_communities(lg.prepare(G), [list(G)[:2]], refine=refine) == [found.nodes]
        print(found.ranking, found)
"""


@pytest.mark.slow
def test_small_jobs_compile_nothing_and_give_the_same_answers(tmp_path):
    expected = [
        f"{found.ranking} {found}"
        for G in (make() for make in zoo.ZOO.values())
        for refine in (True, False)
        for found in [losp_expansion(G, list(G)[:2], refine=refine, solver="direct")]
    ]
    path = os.pathsep.join(map(str, [compiling.PACKAGE.parent, Path(zoo.__file__).parent]))
    printed = run(PLAIN, tmp_path, NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=path)
    assert printed.splitlines() == expected
    assert not list(tmp_path.rglob("*.nbc"))


EVERYTHING = """
import networkx as nx, numba.core.event, losp_graphs as lg, zoo
lg.warm_up()
with numba.core.event.install_recorder("numba:compile") as recorder:
    for G in (zoo.blocks(), zoo.weighted_blocks(), nx.gnm_random_graph(6000, 200_000, seed=1)):
        for options in ({}, {"refine": False}, {"exclude": [7]}, {"dimension": 3}):
            lg.losp_expansion(G, [0, 1, 2], **options), lg.losp_community(G, 0, size=50, **options)
            lg.losp_communities(lg.prepare(G), [0, [1, 2]], **options)
            lg.losp_communities_of(G, 0, **options)
        lg.losp_expansion(G, 0, answers={3: True, 40: False}, expected_size=20).next_question
    G = zoo.blocks()
    lg.losp_cover(G), lg.check_seeds(G, range(6)), lg.tune(G, [range(20), range(20, 40)])
    lg.baselines.pagerank_community(G, [0]), lg.verify(lg.losp_expansion(G, 0))
print({event.data["dispatcher"].__name__ for _, event in recorder.buffer})
"""


@pytest.mark.slow
def test_nothing_is_left_to_compile_after_warming_up(tmp_path):
    # With a cache, a kernel that `warm_up` had missed would be loaded, which no event shows.
    path = os.pathsep.join(map(str, [compiling.PACKAGE.parent, Path(zoo.__file__).parent]))
    assert run(EVERYTHING, tmp_path, NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=path) == "set()"


@pytest.mark.slow
def test_what_was_compiled_for_another_processor_does_not_count(installed):
    script = "from losp_graphs.core.ordering import _heap_sort as sort; print(sort.is_compiled())"
    run(CALL, installed, NUMBA_CPU_NAME="generic")
    assert run(script, installed) == "False"
    assert run(CALL, installed) == "[1 2 0] 0"
    assert run(script, installed) == run(script, installed, NUMBA_CPU_NAME="generic") == "True"
