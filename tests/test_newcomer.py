"""A first run, in a process of its own: nothing is cached, and no setting has been changed."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from losp_graphs import losp_communities, losp_community

ROOT = Path(__file__).parents[1]


def first_run(cache, *arguments):
    """Return the lines that Python prints. It must complain of nothing, and leave no process."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        printed, complaints = process.communicate()
    assert (process.returncode, complaints) == (0, "")
    if os.name == "posix":
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    return printed.splitlines()


def test_a_small_graph_is_answered_without_compiling(tmp_path):
    program = """
import networkx as nx, losp_graphs as lg
G = nx.karate_club_graph()
print(sorted(lg.losp_community(G, 0)))
print(list(map(sorted, lg.losp_communities(G, [5, 33]))))
"""
    G = nx.karate_club_graph()
    expected = [sorted(losp_community(G, 0)), list(map(sorted, losp_communities(G, [5, 33])))]
    assert first_run(tmp_path, "-c", program) == list(map(str, expected))
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.slow
def test_the_command_compiles_some_loops_for_a_large_graph_and_bears_their_damage(tmp_path):
    G, edges = nx.planted_partition_graph(10, 200, 0.5, 0.01, seed=0), tmp_path / "edges.txt"
    nx.write_edgelist(G, edges, data=False)
    command = ["-m", "losp_graphs", edges, "-s", 0, "-s", 1, "-s", 2, "--quiet"]
    block = list(map(str, range(200)))
    assert first_run(tmp_path, *command) == block
    cached = list(tmp_path.rglob("*.nb[ic]"))
    assert cached
    for path in cached:
        path.write_bytes(b"damaged")
    assert first_run(tmp_path, *command) == block
