"""`catch_warnings` puts the old filters back, and so erases those that another thread has set."""

import warnings

import cvxpy
import networkx as nx
import numpy as np

from losp_graphs import losp_community, read_graph
from losp_graphs.runtime import compiling


def is_kept(monkeypatch, owner, name, call):
    """Return whether a filter lasts that is set while `call` is inside a function of `owner`."""
    call()  # Numba catches warnings too, while it compiles.
    original = getattr(owner, name)

    def meanwhile(*args, **options):
        warnings.filterwarnings("ignore", "set meanwhile")
        return original(*args, **options)

    monkeypatch.setattr(owner, name, meanwhile)
    call()
    return any(entry[1] and entry[1].pattern == "set meanwhile" for entry in warnings.filters)


def test_a_filter_that_is_set_during_a_query_stays(monkeypatch):
    G = nx.karate_club_graph()
    assert is_kept(monkeypatch, cvxpy.Problem, "solve", lambda: losp_community(G, 0))


def test_a_filter_that_is_set_while_a_file_is_read_stays(monkeypatch, tmp_path):
    text = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"
    (tmp_path / "graph").write_text(text)
    assert is_kept(monkeypatch, np, "loadtxt", lambda: read_graph(tmp_path / "graph"))


def test_only_the_command_catches_warnings():
    files = [p for p in compiling.PACKAGE.rglob("*.py") if "catch_warnings" in p.read_text("utf-8")]
    assert [path.name for path in files] == ["command.py"]
