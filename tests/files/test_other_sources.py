"""Workbooks, Parquet and CX; lists of seeds; and fine points of the formats' specifications."""

import io
import json
import uuid
import zipfile
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest
from oracles import contents, graph_of

from losp_graphs import losp_community, prepare
from losp_graphs.adapters.tables.column import Reading
from losp_graphs.files import limits
from losp_graphs.files.seeds import read_seeds

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ROWS = [["from", "to", "weight"], ["#a", "007", 2], ["007", 'b\t"c"\nd', None]]
EDGES = graph_of([("#a", "007", 2), ("007", 'b\t"c"\nd')])


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()  # Its first sheet stays empty.
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def patched(content, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as read,
        zipfile.ZipFile(out := io.BytesIO(), "w") as write,
    ):
        parts = {name: read.read(name) for name in read.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            write.writestr(name, part.replace(old, new))
    return out.getvalue()


def parquet(**columns):
    table, buffer = pytest.importorskip("pyarrow").table(columns), io.BytesIO()
    pytest.importorskip("pyarrow.parquet").write_table(table, buffer)
    return buffer.getvalue()


def test_a_sheet_is_read_as_a_table(read):
    assert contents(read(workbook(one=[["My network"], [], *ROWS]))) == EDGES
    assert contents(read(workbook(nodes=[["id"], ["x"]], Edges=ROWS))) == EDGES
    assert contents(read(patched(workbook(one=ROWS), b'ref="A1:C3"', b'ref="A1:A1"'))) == EDGES
    square = [[None, "a", "b", "c"], ["a", 0, 2, 0], ["b", 2, 0, 1], ["c", 0, 1, 0]]
    assert contents(read(workbook(one=square))) == graph_of([("a", "b", 2), ("b", "c", 1)])
    with pytest.raises(ValueError, match=r"sheets \['one', 'two'\].*sheet_name"):
        read(workbook(one=ROWS, two=ROWS))


def test_a_formula_counts_by_its_saved_result(read):
    content = workbook(one=[ROWS[0], ["a", "b", "=1+2"], ["b", "c", 1]])
    with pytest.raises(ValueError, match="row 2 has a formula without a result"):
        read(content)
    empty = (
        b"<v />"
        if b"<v />" in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml")
        else b"<v></v>"
    )
    assert contents(read(patched(content, empty, b"<v>3</v>"))) == graph_of(
        [("a", "b", 3), ("b", "c")]
    )


def test_a_formula_may_give_empty_text(read):
    content = workbook(one=[["from", "to", "note"], ["a", "b", '=IF(1,"")'], ["b", "c", None]])
    content = patched(content, b'<c r="C2"', b'<c r="C2" t="str"')
    assert contents(read(content)) == graph_of([("a", "b"), ("b", "c")])


def test_excels_escapes_are_characters(read):
    content = workbook(one=[["from", "to"], ["a", "b_x000D_"], ["b", "c_x005F_x1234_"]])
    assert contents(read(content)) == graph_of([("a", "b"), ("b", "c_x1234_")])


def test_a_null_in_an_arrow_dictionary_is_no_node(read):
    arrow, columns = pytest.importorskip("pyarrow"), {"source": [*"abc"], "target": [*"bc", None]}
    table = arrow.table({name: arrow.array(x).dictionary_encode() for name, x in columns.items()})
    for reading in (lambda: prepare(table), lambda: read(parquet(**columns))):
        with pytest.raises(ValueError, match="row 2 of the table has no target"):
            reading()


def test_uuids_and_decimals_in_parquet_are_plain_labels(read):
    arrow = pytest.importorskip("pyarrow")
    keys = [uuid.UUID(int=n) for n in (1, 2)]
    ends = [arrow.array([key.bytes], arrow.binary(16)) for key in keys]
    assert list(read(parquet(source=ends[0], target=ends[1]))) == list(map(str, keys))
    ends = [arrow.array([Decimal(n)], arrow.decimal128(38, 0)) for n in (7, 10**37)]
    assert list(map(repr, read(parquet(source=ends[0], target=ends[1])))) == ["7", str(10**37)]


def test_an_index_in_parquet(read):
    pytest.importorskip("pyarrow")
    tree = pd.DataFrame({"parent": [n // 3 for n in range(1, 30)], "votes": 1})
    tree.index = pd.RangeIndex(1, 30, name="child")  # It is described, and not stored.
    expected = graph_of([(n, n // 3) for n in range(1, 30)])
    assert contents(read(tree.to_parquet())) == expected
    assert contents(read(tree.to_parquet(), source="child", target=0)) == expected
    pairs = pd.DataFrame({"p": [5, 6], "q": [7, 7]}, pd.Index([5, 9], name="__null_dask_index__"))
    assert contents(read(pairs.to_parquet())) == graph_of([(5, 7), (6, 7)])


@pytest.mark.parametrize(
    "row",
    [
        lambda u, v, w: {"source": u, "target": v, "weight": w},
        lambda u, v, w: {"hash": f"h{u}", "from_address": u, "to_address": v, "value": w},
    ],
)
def test_json_lines_are_a_table(read, row):
    edges = [(1, 2, 5), (2, 3, 0.5), (3, 1, 2)]
    text = "".join(json.dumps(row(*edge)) + "\n" for edge in edges)
    assert contents(read(text)) == graph_of(edges)
    with pytest.raises(ValueError, match="JSON Lines, line 4 is not"):
        read(text + "{\n")


@pytest.mark.parametrize(
    "text",
    [
        "ID_interactor_A\tppi\tID_interactor_B\n10\tppi\t20\t30\n20\tppi\t30\n30\tppi\t1\n",
        "source interaction target\n10 pp 20\n10 pp 30\n20 pp 30\n30 pp 1\n",
        "10 1 20\n10 1 30\n20 1 30\n30 1 1\n",
    ],
    ids=["a header with a relation", "a header", "a number as the relation"],
)
def test_only_a_sif_files_ends_are_nodes(read, text):
    assert contents(read(text, "g.sif")) == graph_of([(10, 20), (10, 30), (20, 30), (30, 1)])


def test_parquet_with_nested_columns_beside_the_ends(read):
    content = parquet(tags=[["x"], []], source=["a", "b"], target=["b", "c"], more=[{"n": 1}] * 2)
    assert contents(read(content)) == graph_of([("a", "b"), ("b", "c")])


def test_small_files_cannot_unpack_without_bound(read, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 100_000)
    far = workbook(one=[{1: "a", 16_000: "b"}] * 50)
    for content in (
        far,
        workbook(one=[["a" * 30_000, "b"]] * 100),
        parquet(a=[1] * 10**6, b=[2] * 10**6),
    ):
        with pytest.raises(ValueError, match="the file unpacks to over"):
            read(content)


def test_an_entity_in_a_sheet_is_not_expanded(read):
    declared = b'<!DOCTYPE x [<!ENTITY e "long">]><worksheet'
    content = patched(workbook(one=[["a", "mark"]]), b"<worksheet", declared)
    with pytest.raises(ValueError, match="read as an Excel workbook"):
        read(patched(content, b"mark<", b"&e;<"))


def test_damaged_files(read):
    book, table = workbook(one=ROWS), parquet(source=[1, 2], target=[2, 3])
    text = parquet(source=["Ada"], target=["Bo"]).replace(b"Ada", b"A\xffa")
    for content, kind in [
        (book[:-30], "an Excel workbook"),
        (table[:-30], "Parquet"),
        (text, "Parquet"),
    ]:
        with pytest.raises(ValueError, match=f"read as {kind}"):
            read(content)


CX = [
    {"metaData": []},
    {"nodes": [{"@id": 0, "n": "a"}, {"@id": 1, "n": "b"}]},
    {"edges": [{"@id": 0, "s": 0, "t": 1}, {"@id": 7, "s": 1, "t": 2}]},
    {"nodes": [{"@id": 2}]},
    {"nodeAttributes": [{"po": 2, "n": "name", "v": "c"}]},
    {
        "edgeAttributes": [
            {"po": 0, "n": "weight", "v": "2", "d": "double"},
            {"po": [7], "n": "weight", "v": 5},
        ]
    },
]
CX2 = [
    {"CXVersion": "2.0", "hasFragments": False},
    {
        "attributeDeclarations": [
            {"nodes": {"name": {"a": "n"}}, "edges": {"weight": {"a": "w", "v": 5}}}
        ]
    },
    {"nodes": [{"id": at, "v": {"n": name}} for at, name in enumerate("abc")]},
    {"edges": [{"id": 0, "s": 0, "t": 1, "v": {"w": 2}}, {"id": 1, "s": 1, "t": 2}]},
]


@pytest.mark.parametrize("aspects", [CX, CX2], ids=["CX", "CX2"])
def test_cx_with_its_names_and_weights(read, aspects):
    graph = read(json.dumps(aspects))
    assert contents(graph) == graph_of([(0, 1, 2), (1, 2, 5)])
    assert losp_community(graph, "b", size=2) == {"b", "c"}


def test_a_cx_collection_is_not_merged(read):
    assert len(read(json.dumps([*CX, {"cySubNetworks": [{"@id": 50}]}]))) == 3
    with pytest.raises(ValueError, match="holds several graphs"):
        read(json.dumps([*CX, {"cySubNetworks": [{"@id": 50}, {"@id": 51}]}]))


GEXF = '<gexf><graph {}><edges><edge source="a" target="b" {}/>'
GEXF += '<edge source="b" target="c" {}/></edges></graph></gexf>'


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("dl n=2\nlabels:\na=b\ndata:\n0 1\n1 0\n", [("a", "b")]),
        ("dl n=2\nrow labels:\na b\ncolumn labels:\nA B\ndata:\n0 1\n1 0\n", [("a", "b")]),
        ("dl n=2 labels embedded\ndata:\na b\nA 0 1\nB 1 0\n", [("a", "b")]),
        (
            "strict graph {a--b [weight=3]; edge [weight=2]; b--a; b--c}",
            [("a", "b", 3), ("b", "c", 2)],
        ),
        ("strict graph {a--b [weight=3]; b--a [weight=4]; b--c}", [("a", "b", 4), ("b", "c")]),
        (GEXF.format("", 'type="mutual"', 'type="directed"'), [("a", "b", 2), ("b", "c")]),
        (
            GEXF.format('defaultedgetype="mutual"', "", 'type="directed"'),
            [("a", "b", 2), ("b", "c")],
        ),
        ("4 3 010 0\n9 2\n9 1 3 4\n9 2\n9 2\n", [(1, 2), (2, 3), (2, 4)]),
        ('x,"p;q",2\n"p;q","r;s",3\n', [("x", "p;q", 2), ("p;q", "r;s", 3)]),
        ("a,b,2,x;y;z\nb,c,3,x;y;z\n", [("a", "b", 2), ("b", "c", 3)]),
        ("Source,Target,5\nTarget,b,2\n", [("Source", "Target", 5), ("Target", "b", 2)]),
        ("a,b\nSource,Target\nb,Source\n", [("a", "b"), ("Source", "Target"), ("b", "Source")]),
        ("a,b,Source,Target\nb,c,x,x\na,c,x,x\n", [("a", "b"), ("b", "c"), ("a", "c")]),
    ],
    ids=range(13),
)
def test_fine_points(read, text, edges):
    assert contents(read(text)) == graph_of(edges)


def test_a_graphml_string_is_no_weight(read):
    G = nx.Graph([(0, 1, {"value": "2"}), (1, 2, {"value": "3"})])
    text = "\n".join(nx.generate_graphml(G))
    with pytest.warns(UserWarning, match="'value' is declared as text"):
        assert not read(text).is_weighted
    assert read(text, weight="value").is_weighted


@pytest.mark.parametrize("G", [nx.cycle_graph(6), nx.Graph([*nx.complete_graph(4).edges, (4, 5)])])
def test_an_unknown_header_is_asked_about(read, G):
    text = "mentor,pupil\n" + "".join(f"p{u},p{v}\n" for u, v in G.edges)
    with pytest.raises(ValueError, match=r"may be a header.*give header=True or header=False"):
        read(text)
    assert (len(read(text, header=True)), len(read(text, header=False))) == (6, 8)


@pytest.fixture
def seeds_in(tmp_path):
    def seeds_in(content, nodes, name="s", column=None):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_seeds(tmp_path / name, prepare(nx.path_graph(nodes)), Reading(), column)

    return seeds_in


@pytest.mark.parametrize(("a", "b", "c"), [("TP53", "ATM", "XIST"), (11, 7, "99")])
@pytest.mark.parametrize(
    "form",
    [
        "My gene list\n\n{}\n{}\n{}\n",
        "Table S1,,\nExported today,,\n,,\ngene,logFC,p\n{},1.5,0.1\n{},-2,0.1\n{},3,0.1\n",
        '"","logFC","p"\n"{}",1.5,0.1\n"{}",-2,0.1\n"{}",2.5,0.1\n',
        '"logFC" "p"\n"{}" 1.5 0.1\n"{}" -2 0.1\n"{}" 2.5 0.1\n',
        "logFC\tp\n{}\t1.5\t0.1\n{}\t-2\t0.1\n{}\t2.5\t0.1\n",
        '"","x"\n"{}",1.5\n"{}",0.5\n"{}",2.5\n',
        '"x"\n"1" "{}"\n"2" "{}"\n"3" "{}"\n',
        '"","hits"\n"1","{}"\n"2","{}"\n"3","{}"\n',
        "logFC,gene\n,{}\n#DIV/0!,{}\n#N/A,{}\n",
        "rank,count,gene\n3,5,{}\n1,5,{}\n2,4,{}\n",
        "#rank\tnode\tp\n1\t{}\t1e-9\n2\t{}\t1e-8\n3\t{}\t1e-7\n",
        "alert_id,account_id,reason\n1,{},loop\n2,{},loop\n3,{},fan\n",
        "hit,degree\n{},1\n{},4\n{},2\n",
        "my set\t{}\nmy set\t{}\nmy set\t{}\n",
        "{}, {}, {}\n",
        "{} {} {}\n",
        "genes\n{};{};{}\n",
        "rank;hgnc_symbol\n1;{}\n2;{}\n3;{}\n",
        "{} 7.5\n{} 1.25\n{} 2.5\n",
        "gene,score,terms\n{},1.5,a;b\n{},2.5,c\n{},3.5,a;b;c;d\n",
        "ensembl_gene_id\texternal_gene_name\nENSG1\t{}\nENSG2\t{}\nENSG3\t{}\n",
    ],
)
def test_the_seeds_are_found_among_titles_and_other_columns(seeds_in, form, a, b, c):
    nodes = range(20) if a == 11 else ["TP53", "ATM", "MDM2"]
    assert seeds_in(form.format(a, b, c), nodes) == [a, b, c]


def test_seed_files_that_leave_a_doubt(seeds_in):
    with pytest.warns(UserWarning, match="line 1, 'Ada Lx', has no node.*taken as a header"):
        assert seeds_in("Ada Lx\nBo Li\n", ["Ada L", "Bo Li"]) == ["Bo Li"]
    with pytest.raises(ValueError, match="seed_column='gene' or seed_column='protein'"):
        seeds_in("gene,protein\n4,5\n6,7\n", range(9))
    assert seeds_in("gene,protein\n4,5\n6,7\n", range(9), column="protein") == [5, 7]
    assert seeds_in("gene,seed\n4,5\n6,7\n", range(9)) == [5, 7]
    assert seeds_in(workbook(one=[["p", "Gene"], [0.1, 4], [0.2, 6]]), range(9)) == [4, 6]
    with pytest.raises(ValueError, match="seed_column=0 or seed_column=1"):
        seeds_in("1\t6\n2\t8\n3\t5\n", range(9))


def test_a_seed_is_spelt_as_in_a_file_of_edges(seeds_in):
    assert seeds_in("node\n1.0\n7.0\n", range(9)) == [1, 7]
    assert seeds_in("Bo\u00a0Li\nNA\n-\n", ["Bo Li", "NA"]) == ["Bo Li", "NA"]


def test_seeds_in_gmt_and_parquet(seeds_in):
    with pytest.warns(UserWarning, match="is GMT's description"):
        assert seeds_in("1\t2\t7\t5\n", range(9), "s.gmt") == [7, 5]
    assert seeds_in("first\ta\tb\n", "abc", "s.gmt.txt") == ["a", "b"]
    with pytest.raises(ValueError, match="line 1 has several nodes; for sets, use --seed-sets"):
        seeds_in("A\tna\t7\t5\nB\tna\t3\t4\n", range(9), "s.gmt")
    assert seeds_in(parquet(title=["a", "c"]), "abc") == ["a", "c"]
    assert seeds_in(parquet(degree=[3, 4], node=[7, 5]), range(9)) == [7, 5]
