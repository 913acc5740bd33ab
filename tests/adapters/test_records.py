"""`kinds`: tables of records, from frames, files and the command."""

import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from oracles import contents, graph_of

from losp_graphs import PreparedGraph, losp_community, prepare, read_graph
from losp_graphs.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
KINDS = ["account", "device", "card"]
TABLE = pd.DataFrame(
    {
        "amount": [9.5, 20, 3, 4, 5, 6],
        "device": [3, 3, None, 3, 4, None],
        "account": [3, 17, 17, 3, None, 5],
        "card": ["x:1", "x:1", "y", None, "z", ""],
    }
)
A3, A17, D3, X, Y = ("account", 3), ("account", 17), ("device", 3), ("card", "x:1"), ("card", "y")
EXPECTED = nx.Graph([(A3, D3, {"weight": 2}), (A17, D3), (A3, X), (A17, X), (A17, Y)])
EXPECTED.add_nodes_from([("account", 5), ("device", 4), ("card", "z")])


def check(graph):
    assert list(graph) == list(prepare(EXPECTED))
    assert contents(graph) == contents(prepare(EXPECTED))


@pytest.mark.parametrize(
    "host",
    [
        pd.DataFrame,
        pd.DataFrame.convert_dtypes,
        lambda table: table.set_index("account"),
        lambda table: table.astype({"card": "category"}),
        lambda table: pytest.importorskip("pyarrow").table(table),
        lambda table: pytest.importorskip("polars").DataFrame(table.to_dict("list"), strict=False),
    ],
)
def test_a_frame(host):
    check(prepare(host(TABLE), kinds=KINDS))


@pytest.mark.parametrize(
    "write",
    [
        pd.DataFrame.to_csv,
        lambda table, path: table.convert_dtypes().to_csv(path, sep=";", index=False),
        lambda table, path: table.to_json(path, orient="records", lines=True),
        lambda table, path: pytest.importorskip("pyarrow") and table.to_parquet(path),
        lambda table, path: pytest.importorskip("openpyxl") and table.to_excel(path, index=False),
    ],
)
def test_a_file(write, tmp_path):
    write(TABLE, path := tmp_path / "records.xlsx")
    check(read_graph(path, kinds=KINDS))
    check(prepare(path, kinds=KINDS))


def test_columns_by_position(tmp_path):
    check(prepare(TABLE, kinds=[2, 1, 3]))
    (tmp_path / "t").write_text("1,1,\n2,1,7\n3,2\n")
    assert (0, 1) in (graph := read_graph(tmp_path / "t", kinds=[0, 1, 2]))
    assert (len(graph), graph.number_of_edges()) == (6, 4)


def test_a_word_for_no_value_links_nothing(tmp_path):
    TABLE.to_csv(tmp_path / "t", na_rep="NA")
    with pytest.raises(ValueError, match=r"line 5 has 'NA'.*missing=\['NA'\].*missing=\[\]"):
        read_graph(tmp_path / "t", kinds=KINDS)
    check(read_graph(tmp_path / "t", kinds=KINDS, missing=["NA"]))
    assert ("card", "NA") in read_graph(tmp_path / "t", kinds=KINDS, missing=[])
    TABLE.to_csv(tmp_path / "t", na_rep="NaN")
    check(read_graph(tmp_path / "t", kinds=KINDS))


def test_na_among_numbers_is_missing_even_beside_namibia(tmp_path):
    (tmp_path / "t").write_text("account,device,country\n1,NA,NA\n2,NA,ZA\n3,7,ZA\n")
    graph = read_graph(tmp_path / "t", kinds=["account", "device", "country"], missing=[])
    assert (("country", "NA") in graph, ("device", "NA") in graph) == (True, False)


def test_a_frame_has_real_nulls_so_its_na_is_namibia():
    table = pd.DataFrame({"account": [1, 2, 3], "country": ["NA", "ZA", None]})
    assert ("country", "NA") in prepare(table, kinds=["account", "country"])


def test_hashes_beside_a_null_stay_exact():
    polars, hashes = pytest.importorskip("polars"), [2**63 + 1, 2**63 + 2, None]
    columns = {"user": [1, 2, 3], "device": hashes}
    for table in (polars.DataFrame(columns), pd.DataFrame(columns, dtype="UInt64")):
        assert {("device", x) for x in hashes[:2]} < set(prepare(table, kinds=list(columns)))


def test_a_row_gives_its_weight_and_its_layer_to_each_of_its_edges():
    table = TABLE[:3].assign(year=[1, 1, 2])
    graph = prepare(table, kinds=KINDS, weight="amount", layer="year")
    edges = [(A3, D3, 9.5), (A3, X, 9.5), (A17, D3, 20), (A17, X, 20), (A17, Y, 3)]
    assert contents(graph) == graph_of(edges)
    assert losp_community(graph, Y, layer_weights={1: 0}) == {Y, A17}


@pytest.mark.parametrize(
    ("G", "how", "cause"),
    [
        (TABLE, {"kinds": "account"}, "must be a list of columns"),
        (TABLE, {"kinds": ["account"]}, "two columns or more"),
        (TABLE, {"kinds": ["account", "devise"]}, "did you mean 'device'"),
        (TABLE, {"kinds": ["account", 2]}, "a column twice"),
        (TABLE, {"kinds": ["account", "amount"]}, "'amount' holds fractions"),
        (TABLE, {"kinds": KINDS, "source": "account"}, "takes no source or target"),
        (TABLE[4:], {"kinds": KINDS}, "no row has a 'account' and another"),
        (nx.path_graph(3), {"kinds": KINDS}, "names the columns of a table"),
        (Path(__file__).parents[1] / "data" / "v1_integers.losp", {"kinds": KINDS}, "no columns"),
    ],
)
def test_bad_kinds_name_their_fault(G, how, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        prepare(G, **how)


@pytest.mark.parametrize(
    "names",
    [
        ["account_id", "deviceId"],
        ["user", "item"],
        [":START_ID(A)", ":END_ID(B)"],
        ["owner_id", "boat_id"],
    ],
)
def test_two_kinds_that_share_a_value_are_not_one_node(names, tmp_path):
    table = pd.DataFrame([(1, 3), (2, 3), (3, 9), (4, 9)], columns=names)
    table.to_csv(tmp_path / "t.csv", index=False)
    for G in (table, tmp_path / "t.csv"):
        with pytest.raises(ValueError, match=r"3 is in both.*kinds=.*source=0 and target=1"):
            prepare(G)
        assert len(prepare(G, source=0, target=1)) == 5
        assert len(prepare(G, kinds=names)) == 6
    assert len(prepare(table[:2])) == 3


@pytest.mark.parametrize(
    "names",
    [["user_id", "friend_id"], ["gene", "protein"], ["from", "to"], ["payer_id", "payee_id"]],
)
def test_one_kind_under_two_names_is_not(names):
    assert len(prepare(pd.DataFrame([(1, 3), (2, 3), (3, 9)], columns=names))) == 4


def test_kinds_are_saved(tmp_path):
    prepare(TABLE, kinds=KINDS).save(tmp_path / "g.losp")
    check(PreparedGraph.load(tmp_path / "g.losp"))


def test_a_file_of_format_three_with_kinds_still_opens():
    """This fixture stands for users' files: never write it again."""
    check(PreparedGraph.load(Path(__file__).parents[1] / "data" / "v3_kinds.losp"))


@pytest.fixture
def losp(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("t.csv", index=False)
    return lambda *args: (main(["t.csv", "--kinds", ",".join(KINDS), *args]), *capsys.readouterr())


@pytest.mark.parametrize("seed", ["account:17", "17"])
def test_the_command(losp, seed):
    status, out, err = losp("-s", seed, "--among", "account")
    assert (status, out) == (0, "account:3\naccount:17\n")
    assert "table of records: 8 nodes, 5 edges" in err
    Path("allowed.txt").write_text("card:x:1\ny\n")
    found = json.loads(losp("-s", seed, "--among", "allowed.txt", "--json")[1])
    assert found["nodes"] == [["account", 17], ["card", "x:1"], ["card", "y"]]


def test_the_command_on_doubtful_input(losp):
    assert "may be account:3 or device:3" in losp("-s", "3")[2]
    assert "did you mean 'account'" in losp("-s", "17", "--among", "acount")[2]
    assert losp("-s", "account:99")[0] == 1


def test_the_lines_around_a_table_from_markdown_are_no_nodes(tmp_path):
    (tmp_path / "t").write_text(f"```csv\n{TABLE[KINDS].to_csv(index=False)}```\n")
    check(read_graph(tmp_path / "t", kinds=KINDS))
