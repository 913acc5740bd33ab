"""Features in every container and file give the same links, or an error that names the fault."""

import gzip
import json
import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow
import pytest
from scipy import sparse
from scipy.io import mmwrite

from losp_graphs import PreparedGraph, losp_community, prepare
from losp_graphs.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMES = [f"n{7 * node % 240}" for node in range(240)]


def polars_frame(X):
    return pytest.importorskip("polars").DataFrame(X)


def arrow_table(X):
    columns = {"node": range(239, -1, -1), "vector": list(X[::-1])}
    return pytest.importorskip("pyarrow").table(columns)


@pytest.mark.parametrize(
    "host",
    [
        sparse.csr_array,
        sparse.coo_matrix,
        sparse.dok_array,
        np.transpose,
        np.ndarray.tolist,
        np.asfortranarray,
        np.ma.asarray,
        lambda X: dict(reversed([*enumerate(X)])),
        lambda X: pd.DataFrame(X).iloc[::-1],
        lambda X: pd.DataFrame(X).astype("Float64"),
        lambda X: pd.Series(list(X)),
        polars_frame,
        arrow_table,
    ],
)
def test_the_container_does_not_matter(planted, links, host):
    G, X, _ = planted
    before = X.copy()
    assert links(prepare(G, features=host(X))) == links(prepare(G, features=before))
    assert np.array_equal(X, before)


def test_rows_follow_the_order_of_the_graph(planted, links):
    G, X, _ = planted
    expected = links(prepare(G, features=X))
    named, number = nx.relabel_nodes(G, NAMES.__getitem__), NAMES.index
    vertices = ig.Graph(240, list(G.edges), vertex_attrs={"name": NAMES})
    square = nx.to_pandas_adjacency(named)
    for graph in (named, square, nx.to_dict_of_lists(named), {"only": named}):
        assert links(prepare(graph, features=X), number) == expected
    assert links(prepare(vertices, features=X)) == expected
    assert links(prepare(vertices, features=pd.DataFrame(X, NAMES))) == expected
    assert links(prepare(nx.to_scipy_sparse_array(G), features=X)) == expected


def test_a_prepared_graph_asks_whose_order_the_rows_have(planted, links):
    G, X, _ = planted
    expected, number = links(prepare(G, features=X)), NAMES.index
    assert links(prepare(prepare(G), features=X)) == expected
    snapshot = prepare(nx.relabel_nodes(G, NAMES.__getitem__))
    for graph in (snapshot, pickle.loads(pickle.dumps(snapshot))):
        with pytest.raises(ValueError, match=r"may follow the original graph.*node_column=None"):
            prepare(graph, features=X)
    rows = X[[*map(number, snapshot)]]
    assert links(prepare(snapshot, features=rows, node_column=None), number) == expected
    assert snapshot.layers == ()


def test_the_cells_of_an_anndata(planted, links):
    G, X, _ = planted
    cells = pytest.importorskip("anndata").AnnData(X, obs=pd.DataFrame(index=NAMES))
    cells.obsp["connectivities"] = nx.to_scipy_sparse_array(G)
    assert links(prepare(cells, features=cells.X), NAMES.index) == links(prepare(G, features=X))


def test_numbered_edges_may_lack_a_node(planted, links):
    G, X, _ = planted
    G = G.copy()
    G.remove_edges_from(list(G.edges(5)))
    assert links(prepare(list(G.edges), features=X)) == links(prepare(G, features=X))


def test_an_order_with_two_readings_is_warned_of(planted, links):
    G, X, _ = planted
    backwards = nx.empty_graph(range(239, -1, -1))
    backwards.add_edges_from(G.edges)
    with pytest.warns(UserWarning, match=r"order of list\(G\), which begins \[239, 238"):
        assert links(prepare(backwards, features=X[::-1])) == links(prepare(G, features=X))
    with pytest.warns(UserWarning, match=r"sorted order of the nodes, which begins \['a', 'b'"):
        prepare([("c", "a"), ("a", "b")], features=[1, 2, 4])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda X: X[:-1], "239 rows, but the graph has 240 nodes"),
        (lambda X: X.T[:, 1:], "12 rows"),
        (lambda X: X[:0], "no rows"),
        (lambda X: X.reshape(240, 3, 4), "not the shape"),
        (lambda X: {0: X[0], "zero": X[1]}, "label 'zero' is not in the graph"),
        (lambda X: {0: X[0], 1: X[1, :5]}, "0 has 12, and 1 has 5"),
        (lambda X: {0: {"age": 3}}, "a dict, and not a vector"),
        (lambda X: pd.DataFrame(X[:3], [0, 1, 1]), "several rows for the node 1"),
        (lambda X: np.where(X[7, 3] == X, -np.inf, X), "node 7 hold an infinity"),
        (lambda X: sparse.csr_array(np.where(X[7, 3] == X, np.inf, X)), "node 7 hold an infinity"),
        (lambda X: X * 1j, "complex"),
        (lambda X: X * np.nan, "all missing, or all the same"),
        (lambda X: 0 * X + 0.1, "all missing, or all the same"),
        (lambda X: X[:, :0], "all missing, or all the same"),
        (lambda X: 3, "features must be a matrix"),
    ],
)
def test_bad_features_name_their_fault(planted, change, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        prepare(planted.G, features=change(planted.X))


def test_features_are_added_once_and_something_must_be_given(planted):
    G, X, _ = planted
    with pytest.raises(ValueError, match="already has a layer 'features'"):
        prepare(prepare(G, features=X), features=X)
    with pytest.raises(TypeError, match="needs a graph, or features"):
        prepare()


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (NAMES, "most nodes have a text of their own"),
        (range(240), "holds each node once"),
    ],
)
def test_a_doubtful_column_is_warned_of(planted, column, cause):
    table = pd.concat([pd.Series(column, name="odd"), pd.DataFrame(planted.X)], axis=1)
    with pytest.warns(UserWarning, match=cause):
        prepare(planted.G, features=table)


def as_r_writes(table, path):
    table.to_csv(path, sep=" ", index_label=False, quoting=2, na_rep="NA")


WRITERS = {
    "CSV": pd.DataFrame.to_csv,
    "named index": lambda table, path: table.to_csv(path, index_label="gene"),
    "no header": lambda table, path: table.to_csv(path, sep="\t", header=False),
    "decimal commas": lambda table, path: table.to_csv(path, sep=";", decimal=","),
    "gzip": lambda table, path: path.write_bytes(gzip.compress(table.to_csv().encode("utf-16"))),
    "R": as_r_writes,
    "Parquet": lambda table, path: pytest.importorskip("pyarrow") and table.to_parquet(path),
    "Excel": lambda table, path: pytest.importorskip("openpyxl") and table.to_excel(path),
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@pytest.mark.parametrize("names", [NAMES, range(240)], ids=["text", "numbers"])
@pytest.mark.parametrize("alone", [False, True], ids=["with edges", "alone"])
def test_a_table_in_a_file(planted, links, tmp_path, write, names, alone):
    G = None if alone else nx.relabel_nodes(planted.G, names.__getitem__)
    table = pd.DataFrame(planted.X.round(4), names).add_prefix("x")
    table = table.assign(kind=[*"abc"] * 80).mask(lambda x: x.eq(x.iloc[3, 11]))
    write(table, path := tmp_path / "table.xlsx")
    assert links(prepare(G, features=path)) == links(prepare(G, features=table))


@pytest.mark.parametrize(
    "write",
    [
        np.save,
        np.savez,
        np.savetxt,
        lambda file, X: sparse.save_npz(file, sparse.csc_array(X)),
        lambda file, X: pd.DataFrame(X).to_csv(file, index=False),
        lambda file, X: pd.DataFrame(X).to_csv(file, index_label="id"),
    ],
)
def test_a_matrix_in_a_file(planted, links, tmp_path, write):
    G, X, _ = planted
    with open(tmp_path / "X", "wb") as file:
        write(file, X)
    assert links(prepare(G, features=tmp_path / "X")) == links(prepare(G, features=X))


@pytest.mark.parametrize(
    "text",
    [
        "Pay in 2020\n\nname;pay;x\na;900,5;1\nb;1.000,5;#N/A\nc;5 000;1\nd;5.100,25;1\n",
        "sep=;\nday;name;x\n2020-01-02;a;1\n2020-01-09;b;1\n2024-01-02;d;1\n2024-03-01;c;1\n",
    ],
)
def test_a_table_as_a_spreadsheet_saves_it(tmp_path, links, text):
    (tmp_path / "X").write_text(text)
    graph = prepare(nx.empty_graph("acbd"), features=tmp_path / "X")
    assert links(graph) == {frozenset("ab"), frozenset("cd")}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "have no rows"),
        (b"id,x\na,1\nb,2\nc,3,4\n", "line 4 has 3 fields, where the table has 2"),
        (b"a 1 2\nb 2\nc 3 4\n", "line 2 has 2 fields"),
        (b"id;x\na;1,000\nb;2\nc;3\n", "line 2: the comma in '1,000'.*decimal=','"),
        (b"id,x\n,7\na,1\nb,2\nc,3\n", "line 2 has no node"),
        (b"id,x\na,1\nb,high\nc,3\n", r"'high' among its numbers; give missing=\['high'\]"),
        (b"id,x,y\na,1,EU\nb,2,NA\nc,3,EU\n", "line 3 has 'NA', which may mean"),
        (b"id,x\na,01/02/2020\nb,03/02/2020\nc,01/02/2020\n", "day_first=True or day_first=False"),
        (b"id,word,n\na,x,1\na,y,2\nb,x,3\n", "several rows for the node 'a'; pivot"),
        (b"one,two,x\na,b,1\nb,c,2\nc,a,4\n", "node_column='one' or node_column='two'"),
        (b'{"a": [1, 2], "b": [2, 3]}', "the file is JSON"),
        (b"1 1:0.5 3:2\n0 2:1\n", "LIBSVM"),
        (b"@RELATION iris\n", "ARFF"),
        (b"3 2\na 1 2\nb 2 3\n", "word2vec's text, it declares 3 rows, but has 2"),
        (b"z,1\nb,2\nc,3\n", "label 'z' is not in the graph"),
        (b"a,1\nb,inf\nc,3\n", "node 'b' hold an infinity"),
        (b"\x93NUMPY\x01", r"read as \.npy"),
    ],
)
def test_a_bad_file_names_its_fault(tmp_path, content, cause):
    (tmp_path / "X").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        prepare(nx.path_graph("abc"), features=tmp_path / "X")


def test_a_file_of_pickled_objects_is_not_loaded(tmp_path):
    np.save(tmp_path / "X.npy", np.array([1, None, 2]))
    with pytest.raises(ValueError, match="allow_pickle"):
        prepare(features=tmp_path / "X.npy")


def test_the_command(planted, tmp_path, capsys, monkeypatch):
    G, X, _ = planted
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(G, "g.txt", data=False)
    np.save("X.npy", X)
    query = ["--features", "X.npy", "-s", "1", "-s", "2", "--json"]
    for given, graph in [(["g.txt", "--save", "g.losp"], G), ([], None)]:
        assert main([*given, *query]) == 0
        out, err = capsys.readouterr()
        assert set(json.loads(out)["nodes"]) == losp_community(prepare(graph, features=X), [1, 2])
        assert "'features']" in err
    assert PreparedGraph.load("g.losp").layers == ("edges", "features")
    for misuse in (["--skip-incomplete"], ["--html", "X.npy"], ["g.db", "--edge-table", "t"]):
        with pytest.raises(SystemExit):
            main([*misuse, *query])


def numbered(planted):
    """Return the features as a shuffled frame, with the nodes in its index."""
    return pd.DataFrame(planted.X.round(4)).add_prefix("x").sample(frac=1, random_state=0)


def with_total(table, path):
    pd.concat([table, table.sum().to_frame("Total").T]).to_csv(path, index_label="name")


def as_word2vec(table, path):
    path.write_text("{} {}\n".format(*table.shape) + table.to_csv(sep=" ", header=False))


def as_matrix_market(matrix, path):
    with path.open("wb") as file:
        mmwrite(file, matrix)


LAYOUTS = {
    "nodes last": lambda x, path: x.assign(account=x.index).to_csv(path, index=False),
    "behind an index": lambda x, path: x.reset_index(names="id").to_csv(path),
    "as floats": lambda x, path: x.set_axis(x.index * 1.0).to_csv(path, index_label="id"),
    "years": lambda x, path: x.set_axis(range(2001, 2013), axis=1).to_csv(path, index_label="name"),
    "groups": lambda x, path: path.write_text("Details,Values\n" + x.to_csv(index_label="name")),
    "a total": with_total,
    "wavelengths": lambda x, path: x.set_axis(range(400, 412), axis=1).to_csv(
        path, index_label="p"
    ),
    "units": lambda x, path: path.write_text(
        x.to_csv(index_label="id").replace("\n", "\n,kg\n", 1)
    ),
    "nodes as columns": lambda x, path: x.T.to_csv(path, index_label="gene"),
    "word2vec": as_word2vec,
    "Matrix Market": lambda x, path: as_matrix_market(sparse.coo_array(x.sort_index()), path),
    "genes by cells": lambda x, path: as_matrix_market(x.sort_index().to_numpy().T, path),
    "JSON Lines": lambda x, path: x.reset_index(names="id").to_json(
        path, orient="records", lines=True
    ),
    "a range in Parquet": lambda x, path: (
        x.sort_index().reset_index(drop=True)[::-1].to_parquet(path)
    ),
}


@pytest.mark.parametrize("write", LAYOUTS.values(), ids=LAYOUTS)
def test_each_row_goes_to_its_node(planted, links, tmp_path, write):
    table = numbered(planted)
    write(table, path := tmp_path / "X")
    assert links(prepare(planted.G, features=path)) == links(prepare(planted.G, features=table))


@pytest.mark.parametrize(
    "change",
    [
        pyarrow.Table.from_pandas,
        lambda table: table.reset_index(names="node"),
        lambda table: table.astype(str),
    ],
)
def test_a_frame_in_another_dress(planted, links, change):
    G, table = planted.G, numbered(planted)
    assert links(prepare(G, features=change(table))) == links(prepare(G, features=table))


def test_a_column_that_refers_to_nodes_does_not_take_the_place_of_the_index(planted, links):
    table = pd.DataFrame(planted.X).assign(parent=np.arange(240) * 2 // 3)
    expected = links(prepare(planted.G, features=table.to_numpy()))
    assert links(prepare(planted.G, features=table)) == expected


def test_a_word_among_numbers_is_a_missing_value(planted, links):
    G, table = planted.G, numbered(planted)
    expected = links(prepare(G, features=table.mask(table == table.iloc[0, 0])))
    for word, how in [("n/a", {}), ("lost", {"missing": ["lost"]}), (-999, {"missing": [-999]})]:
        worded = table.astype(object).mask(table == table.iloc[0, 0], word)
        assert links(prepare(G, features=worded, **how)) == expected


@pytest.mark.parametrize(
    "form", ["%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ"]
)
def test_dates_in_any_spelling(planted, links, tmp_path, form):
    table = numbered(planted)
    table["joined"] = pd.to_datetime(table.index * 37 % 900, unit="D", origin="2001-01-01")
    table.to_csv(tmp_path / "X", date_format=form)
    assert links(prepare(features=tmp_path / "X")) == links(prepare(features=table))


@pytest.mark.parametrize(("day_first", "pairs"), [(True, ["ab", "cd"]), (False, ["ac", "bd"])])
def test_the_caller_says_whether_the_day_comes_first(tmp_path, links, day_first, pairs):
    (tmp_path / "X").write_text("id,x\na,1/1/2020\nb,12/1/2020\nc,1/12/2020\nd,12/12/2020\n")
    graph = prepare(features=tmp_path / "X", day_first=day_first)
    assert links(graph) == set(map(frozenset, pairs))


def test_categories_are_as_in_their_frame(tmp_path, links):
    codes = pd.DataFrame({"postcode": pd.Categorical([10001, 10002, 10003, 94110] * 9)})
    regions = pd.DataFrame({"region": ["NA", "EU", "AS"] * 12})
    codes.to_parquet(tmp_path / "codes")
    regions.to_csv(tmp_path / "regions")
    assert links(prepare(features=tmp_path / "codes")) == links(prepare(features=codes))
    assert links(prepare(features=tmp_path / "regions")) == links(prepare(features=regions))


def test_without_a_graph_a_first_column_of_numbers_is_asked_about(tmp_path):
    (tmp_path / "X").write_text("code,x\n7,0.5\n3,0.6\n9,4.5\n8,4.6\n")
    with pytest.raises(ValueError, match="node_column='code' or node_column=None"):
        prepare(features=tmp_path / "X")
    assert list(prepare(features=tmp_path / "X", node_column="code")) == [3, 7, 8, 9]
    assert list(prepare(features=tmp_path / "X", node_column=None)) == [0, 1, 2, 3]


def test_without_a_graph_a_long_table_has_no_node_for_each_line(tmp_path):
    rows = [f"{node},{word},1\n" for node in range(9) for word in range(3)]
    (tmp_path / "X").write_text("".join(rows))
    with pytest.raises(ValueError, match="pivot the table"):
        prepare(features=tmp_path / "X")


def test_a_file_keeps_to_one_decimal_mark(tmp_path, links):
    (tmp_path / "X").write_text("id;pay;x\na;900;0,5\nb;1.000;0,5\nc;5.000;0,5\nd;5.100;0,5\n")
    assert links(prepare(features=tmp_path / "X")) == {frozenset("ab"), frozenset("cd")}


def test_rows_for_other_nodes_can_be_skipped(planted, links):
    G, table = planted.G, numbered(planted)
    more = pd.concat([table, table[:2].set_axis([900, 901])])
    with pytest.raises(ValueError, match="skip_missing=True"):
        prepare(G, features=more)
    with pytest.warns(UserWarning, match="without 2 rows of the features"):
        graph = prepare(G, features=more, skip_missing=True)
    assert links(graph) == links(prepare(G, features=table))
