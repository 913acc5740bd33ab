import doctest
import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import losp_graphs
from losp_graphs.query.options import DEFAULTS

MODULES = [losp_graphs, losp_graphs.baselines, losp_graphs.evaluation]
DOCS = Path(__file__).parents[1] / "docs"


@pytest.mark.slow
def test_importing_loads_nothing_heavy_and_patches_nothing():
    script = """
import sys
from losp_graphs import *
from networkx.algorithms.community.local import ALGORITHMS
heavy = {"cvxpy", "igraph", "matplotlib", "pandas", "distributed", "hypothesis"}
print(heavy & set(sys.modules), "losp" in ALGORITHMS)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set() False\n"


@pytest.mark.parametrize("flags", [["--help"], ["--version"], [], ["x.csv", "--sed", "1"]])
def test_the_help_and_errors_in_flags_wait_for_no_library(flags):
    command = [sys.executable, "-X", "importtime", "-m", "losp_graphs", *flags]
    lines = subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    imported = {line.rpartition(" ")[2] for line in lines}
    assert "losp_graphs.cli.flags" in imported
    assert imported & {"numpy", "numba", "networkx", "scipy"} == set()


LATE_THREADS = """
import threading, losp_graphs as lg
def late(name):
    threading.main_thread().join()
    getattr(lg, name)
    assert lg.losp_communities([(0, 1)], [0]) == [lg.losp_community([(0, 1)], 0)]
for name in lg.__all__:
    threading.Thread(target=late, args=[name]).start()
"""


@pytest.mark.slow
def test_names_can_first_be_used_by_many_threads_after_the_main_one_has_ended():
    ended = subprocess.run([sys.executable, "-c", LATE_THREADS], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_the_names_are_listed_before_they_are_imported():
    assert {"losp_community", "evaluation"} < set(losp_graphs.__all__) <= set(dir(losp_graphs))
    with pytest.raises(AttributeError, match="losp_comunity"):
        _ = losp_graphs.losp_comunity


def test_the_strategies_need_no_import_of_their_own():
    script = "import losp_graphs; losp_graphs.testing.graphs_with_seeds"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    expansion = losp_graphs.losp_expansion(nx.path_graph(3), 0)
    monkeypatch.delitem(sys.modules, "losp_graphs.testing", raising=False)
    for module, extra, use in [
        ("matplotlib.pyplot", "plot", expansion.plot),
        ("igraph", "igraph", lambda: losp_graphs.to_vertex_cover(None, [])),
        ("hypothesis.strategies", "test", lambda: importlib.import_module("losp_graphs.testing")),
    ]:
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, module, None)
            with pytest.raises(ImportError, match=rf'pip install "\.\[{extra}\]"'):
                use()


@pytest.mark.parametrize(
    "public",
    [
        getattr(m, name)
        for m in MODULES
        for name in m.__all__
        if not inspect.ismodule(getattr(m, name))
    ],
)
def test_every_public_name_has_an_example(public):
    assert doctest.DocTestParser().get_examples(public.__doc__)


@pytest.mark.parametrize("option", DEFAULTS)
def test_every_option_is_documented(option):
    assert option in losp_graphs.losp_community.__doc__


def test_the_site_has_a_page_for_every_public_name():
    listed = (DOCS / "api.rst").read_text(encoding="utf-8").split()
    modules = losp_graphs, losp_graphs.baselines, losp_graphs.evaluation
    names = {name for module in modules for name in module.__all__} - {"baselines", "evaluation"}
    assert names - set(listed) == set()


def test_the_package_imports_on_a_python_that_lacks_sqlite():
    script = "import sys; sys.modules['sqlite3'] = None; import losp_graphs.cli.jobs"
    subprocess.run([sys.executable, "-c", script], check=True)
