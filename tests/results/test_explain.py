"""`explain`, against every simple path of a small graph."""

import io
import math
import re
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import losp_candidates, losp_expansion
from losp_graphs.cli import main


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("query", [losp_expansion, losp_candidates])
@pytest.mark.filterwarnings("ignore:count is")
def test_the_paths_are_real_and_the_strongest_comes_first(query, seed):
    G, rng = nx.connected_watts_strogatz_graph(11, 4, 0.4, seed=seed), np.random.default_rng(seed)
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 9) for edge in G.edges}, "weight")
    seeds = {0: 1.0, 5: 2.5}
    found = query(G, list(seeds), seed_weights=seeds)

    def strength(path):
        steps = (0.85 * G[u][v]["weight"] / G.degree(u, "weight") for u, v in pairwise(path))
        return seeds[path[0]] * math.prod(steps)

    counts = []
    for node in G.nodes - seeds:
        paths, every = found.explain(node), (nx.all_simple_paths(G, x, node) for x in seeds)
        assert paths[0] == tuple(max((path for own in every for path in own), key=strength))
        assert all(nx.is_simple_path(G, path) and path[-1] == node for path in paths)
        assert paths == sorted(set(paths), key=strength, reverse=True)
        counts.append(len(paths))
    assert 1 < max(counts) <= 5


def test_a_seed_a_far_node_and_an_unread_one():
    found = losp_expansion(nx.path_graph(5000), 0, size=60)
    assert found.explain(0) == [(0,)]
    assert found.explain(np.int64(59)) == [tuple(range(60))]
    with pytest.raises(ValueError, match=r"4999 is not among the [\d,]+ nodes that the query read"):
        found.explain(4999)


def test_a_member_by_an_answer_may_have_no_path():
    assert losp_expansion(nx.caveman_graph(2, 4), 0, answers={6: True}).explain(6) == []


def test_each_question_comes_with_its_path(tmp_path, capsys, monkeypatch):
    nx.write_edgelist(zoo.firm(), tmp_path / "firm.txt", data=False)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\nq\n"))
    assert main([str(tmp_path / "firm.txt"), "-s", "0", "--ask"]) == 0
    asked = re.findall(r"from a seed is (.*)\.\nIs (\d+) a", capsys.readouterr().err)
    assert len(asked) == 2
    for text, node in asked:
        path = list(map(int, text.split(" - ")))
        assert (path[0], path[-1], nx.is_path(zoo.firm(), path)) == (0, int(node), True)
