"""Features that a graph holds under a name, and prose."""

from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from losp_graphs import prepare
from losp_graphs.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
TOPICS = [
    "cat dog pet fur paw",
    "stock bank money loan debt",
    "猫 犬 毛 足 家",
    "sea ship wave sail port",
]


@pytest.fixture
def described(planted):
    G, X, groups = planted
    rng, G = np.random.default_rng(0), G.copy()
    for node, data in G.nodes(data=True):
        words = " ".join(rng.choice(TOPICS[groups[node]].split(), 4))
        data.update(vector=X[node], team="abcd"[groups[node]], note=f"The {words}, no. {node}")
    del G.nodes[5]["team"]
    return G


@pytest.mark.parametrize("host", [nx.Graph, ig.Graph.from_networkx])
def test_attributes_of_the_nodes(planted, described, links, host):
    G, X, _ = planted
    table = pd.DataFrame(X).assign(team=[team for _, team in described.nodes("team")])
    assert links(prepare(host(described), features="vector")) == links(prepare(G, features=X))
    for names, columns in [("team", table["team"]), (["team", "vector"], table)]:
        assert links(prepare(host(described), features=names)) == links(
            prepare(G, features=columns)
        )


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"features": "teem"}, "'teem' are neither a file nor an attribute.*did you mean 'team'"),
        ({"features": ["team", "vectr"]}, "did you mean 'vector'"),
        ({"text": "notes"}, "did you mean 'note'"),
        ({"features": np.eye(240), "text": "note"}, "are numbers, and have no text 'note'"),
    ],
)
def test_a_wrong_name_is_named(described, how, cause):
    with pytest.raises(ValueError, match=cause):
        prepare(described, **how)


def test_a_name_that_is_a_file_too_is_asked_about(described, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("team").write_text("")
    with pytest.raises(ValueError, match="may be a file or an attribute"):
        prepare(described, features="team")
    assert "features" in prepare(described, features=["team"]).layers


@pytest.mark.parametrize("host", [np.asarray, sparse.csr_matrix])
def test_the_parts_of_an_anndata(planted, links, tmp_path, host):
    anndata, (G, X, groups) = pytest.importorskip("anndata"), planted
    obs = pd.DataFrame({"site": pd.Categorical(groups)}, [f"c{node:03}" for node in G])
    cells = anndata.AnnData(host(X), obs, obsm={"X_few": X[:, :3]})

    def linked(graph, features):
        return links(prepare(graph, features=features), lambda name: int(name[1:]))

    assert linked(cells, "X") == linked(cells, cells.X) == links(prepare(features=X))
    cells.obsp["connectivities"] = nx.to_scipy_sparse_array(G)
    cells.write_h5ad(tmp_path / "cells.h5ad")
    for graph in (cells, anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")):
        assert linked(graph, "X") == links(prepare(G, features=X))
        assert linked(graph, "X_few") == links(prepare(G, features=X[:, :3]))
        table = pd.DataFrame(X[:, :3]).assign(site=pd.Categorical(groups))
        assert linked(graph, ["X_few", "site"]) == links(prepare(G, features=table))


def test_prose(described, links, tmp_path, capsys):
    table = pd.DataFrame({"note": dict(described.nodes("note"))})
    table.to_csv(tmp_path / "notes.csv", index=False)
    graphs = [prepare(described, text="note"), prepare(features=list(table.note), text=0)]
    graphs += [prepare(features=x, text="note") for x in (table, tmp_path / "notes.csv")]
    for graph in graphs:
        pairs = np.array([[*pair] for pair in links(graph)]) // 60
        assert np.mean(pairs[:, 0] == pairs[:, 1]) > 0.97
    flags = ["--features", str(tmp_path / "notes.csv"), "--text", "note", "-s", "7", "--size", "60"]
    assert main(flags) == 0
    assert set(map(int, capsys.readouterr().out.split())) == set(range(60))


def test_prose_that_is_not_declared_is_no_category(planted, described):
    notes = [note for _, note in described.nodes("note")]
    table = pd.DataFrame(planted.X).assign(note=[notes[1], *notes[1:]])
    with pytest.warns(UserWarning, match="'note' is left out.*give text='note'"):
        prepare(features=table)


def test_lists_of_tags(planted, links):
    tags = [[*TOPICS[group].split()[: 2 + node % 3]] for node, group in enumerate(planted.groups)]
    pairs = links(prepare(features=pd.DataFrame({"tags": tags})))
    assert {len({node // 60 for node in pair}) for pair in pairs} == {1}
