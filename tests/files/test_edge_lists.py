import bz2
import gzip
import lzma
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
from oracles import contents, graph_of

from losp_graphs import losp_communities, prepare

EDGES = [("Zoë", "New York", 0.5), ("New York", "007", 2), ("007", "Nan", 1.25), ("Nan", "C#", 3)]
EDGES += [("C#", "Na", 1), ("Na", "Zoë", 4)]


def table(form="{},{},{}", top="", end="\n", comma=False):
    rows = [form.format(u, v, str(w).replace(".", "," if comma else ".")) for u, v, w in EDGES]
    return top + end.join(rows) + end


CLEAN = table(top="source,target,weight\n")
SAME = {
    "clean": CLEAN,
    "no header": table(),
    "no final newline": CLEAN.strip(),
    "tabs": table("{}\t{}\t{}"),
    "semicolons and decimal commas": table("{};{};{}", "From;To;Weight\n", comma=True),
    "quoted decimal commas": table('{},{},"{}"', comma=True),
    "spaces": table('  "{}"   "{}"\t{} '),
    "spaces and decimal commas": table('"{}" "{}" {}', comma=True),
    "quotes": table('"{}","{}","{}"', '"SOURCE","TARGET","WEIGHT"\n'),
    "padded": table(" {} , {} , {} ", "source , target , weight\n"),
    "empty columns": table("{},{},{},,", "source,target,weight,,\n,,,,\n"),
    "blank lines": table(top="\n\n", end="\n \n\n"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "comments": table(top='# a, "b\n% c\n', end="\n  # d\n"),
    "title": "My network\nExported today, by me\n\n" + CLEAN,
    "spreadsheet title": "My network,,\n,,\n" + CLEAN,
    "excel hint": "sep=;\n" + table("{};{};{}"),
    "unknown header": table(top="Person,Friend,Weight (kg)\n"),
    "header again": CLEAN + CLEAN,
    "units": table(top="source,target,weight\n,,kg\n"),
    "an empty column": table("{},,{},{}", "source,,target,weight\n"),
    "a row of groups": table(top="Ends,,Values\nsource,target,weight\n"),
    "other order": table("{2},x,{1},{0}", "Weight,Kind,Target,Source\n"),
    "gephi": table("{},{},Undirected,7,,,{}", "Source,Target,Type,Id,Label,timeset,Weight\n"),
    "string": table("{}\t{}\t0.1\t{}", "#node1\tnode2\thomology\tcombined_score\n"),
    "string links": table('"{}" "{}" {}', "protein1 protein2 combined_score\n"),
    "pandas index": table("9,{},{},{}", ",who,whom,weight\n"),
    "both directions": table() + table("{1},{0},{2}"),
    "row numbers": "".join(f"{at},{line}\n" for at, line in enumerate(table().split("\n")[:-1])),
    "R's write.table": '"who" "whom" "weight"\n'
    + "".join(f'"{at}" "{u}" "{v}" {w}\n' for at, (u, v, w) in enumerate(EDGES, 1)),
    "dates first": table("2020-01-31 10:00,{},{},{}", "when,a,b,weight\n"),
    "triples": table("{},knows,{},{}"),
    "weights between": table("{0},{2},{1}", "a,weight,b\n"),
    "times last": table("{},{},{},1400000000"),
    "pandas' column numbers": table(top="0,1,2\n"),
    "dicts after commas": table("{},{},{{'weight': {}, 'kind': 'x'}}"),
    "line breaks in quotes": table('{},{},{},"a\n# b, ""c""\n"', "source,target,weight,note\n"),
    **{module.__name__: module.compress(CLEAN.encode()) for module in (gzip, bz2, lzma)},
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_edge_lists_as_people_save_them(read, content):
    assert contents(read(content)) == graph_of(EDGES)


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 -3\n",
        "# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t-3\n",
        "% sym unweighted\n% 2 3\n1 2 \n2\t\t-3 # why not\n",
        "u v\n1 2\n2 -3\n",
        "Edge list\nsource target\n1 2\n2 -3\n",
        "Edge list\nleft,right\n1, 2\n2, -3\n",
        "1,2 # first\n2,-3\n",
        '"1","2"\n"2","-3"\n',
        "1 2 {}\n2 -3 {'colour': 'red'}\n",
        "1 2 friend\n2 -3 foe\n",
        "a,b,year\n1,2,1999\n2,-3,2020\n",
        "#\n" * 2000 + "1 2\n2 -3\n",
    ],
    ids=range(12),
)
def test_integer_labels(read, content):
    assert contents(read(content)) == graph_of([(1, 2), (2, -3)])


@pytest.mark.parametrize("odd", ["01", "+1", "3.0", "1e3", "-0", "1_0", "٣"])
def test_one_label_that_is_no_plain_integer_keeps_all_as_text(read, odd):
    assert set(read(f"1 2\n2 {odd}\n")) == {"1", "2", odd}


@pytest.mark.parametrize(
    "edges",
    [
        [("a", "b"), ("b", "c"), ("d", "e")],
        [("node1", "node2"), ("node3", "node4")],
        [("source", "a"), ("a", "target")],
        [("x", "1"), ("1", "2")],
        [("a", "b"), ("c", "d"), ("e", "f"), ("1", "2")],
        [("x", "y")],
    ],
)
def test_a_first_edge_is_not_taken_for_a_header(read, edges):
    assert contents(read("".join(f"{u} {v}\n" for u, v in edges))) == graph_of(edges)


@pytest.mark.slow
@pytest.mark.parametrize("length", [7, 8, 9, 16, 40, 64, 200])
@pytest.mark.parametrize("delimiter", [" ", ","])
def test_a_long_label_far_down_is_not_cut_short(read, length, delimiter):
    edges = [(f"a{v}", f"à{v}à") for v in range(9000)] + [("x" * length + "1", "x" * length + "2")]
    text = "".join(delimiter.join(edge) + "\n" for edge in edges)
    assert contents(read(text)) == graph_of(edges)


def test_arguments_overrule_the_guesses(read):
    text = "id:who:whom:n\n0:a:b:2\n1:b:c:1\n"
    for columns in (
        {"source": "WHO", "target": "whom", "weight": "n"},
        {"source": 1, "target": 2, "weight": 3},
    ):
        assert contents(read(text, delimiter=":", **columns)) == graph_of(
            [("a", "b", 2), ("b", "c")]
        )
    assert contents(read(CLEAN.replace(",", "§"), delimiter="§")) == graph_of(EDGES)
    assert not read(CLEAN, weight=None).is_weighted
    assert list(read("Person,Friend\na,b\n", header=True)) == ["a", "b"]
    assert list(read("from,to\na,b\n", header=False)) == ["a", "b", "from", "to"]
    assert list(read("да,нет\n".encode("cp1251"), encoding="cp1251")) == ["да", "нет"]
    assert contents(read("a;b;1,500\nb;c;3\n", decimal=",")) == graph_of(
        [("a", "b", 1.5), ("b", "c", 3)]
    )
    assert contents(read("a;b;1,500\nb;c;3\n", decimal=".")) == graph_of(
        [("a", "b", 1500), ("b", "c", 3)]
    )


def test_weights_in_other_forms(read):
    expected = graph_of([(1, 2, 1234.5), (2, 3, 1)])
    for gap in " \u00a0'":
        assert contents(read(f"1;2;1{gap}234,5\n2;3;1\n")) == expected
    for content in ("1;2;1.234,5\n2;3;1\n", "1;2;1,234.5\n2;3;1e0\n"):
        assert contents(read(content)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no edges"),
        ("source,target\n", "no edges"),
        ("# c\na,b\n\nc\nd,e\n", "line 4 has no target"),
        ("source,weight\na,1\n", "fewer than two hold nodes"),
        ("a\t\t1.5\nb\t\t2.5\n", "line 1 has no target"),
        ("a,b\n,c\nd,e\n", "line 2 has no source"),
        ("source,target\na,b\nc,d,e\n", "line 3 has 3 fields"),
        ("a b\nNew York c\nd e\n", "line 2 has 3 fields"),
        ('a,b\n"c,d\ne,f"\ng,h\n', "line 2 has a misplaced or unclosed quote"),
        ("a,b,1\nb,c,heavy\nc,d,2\n", "line 2: the weight 'heavy'"),
        ("a,b,heavy\nb,c,1\nc,d,2\n", "line 1: the weight 'heavy'"),
        ("a,b,1\nb,c,-2\n", "line 2: the weight '-2'"),
        ("a,b,1\nb,c,inf\nc,d,1\n", "line 2: the weight 'inf'"),
        ("a,b,0.5\nb,c,nan\nc,d,1\n", "line 2 has no weight"),
        ("1 2 1234.5\n2 3\n", "line 2 has no weight"),
        ("a b 2 22909821\nb c 1 17157788\n", "weight=2, weight=3 or weight=None"),
        ("a b 2\nb c 0\nc a 1\n", "or it may hold codes; give weight=2 or weight=None"),
        ("1 1 2 1 1\n2 2 3 2 1\n3 1 1 1 1\n", "several pairs may be the ends"),
        ("Mentor,Pupil\nAda,Bo\nBo,Cy\n", "line 1.* may be a header.*header=True or header=False"),
        ("from,to\nAda,Bo\nCy,NA\nDi,NA\n", "line 3 has 'NA', which may mean an empty cell"),
        ("1 1.0\n1.0 1.1\n", "fewer than two hold nodes"),
        ("a,b,0,5\nb,c,1,5\n", "unless a decimal comma has cut them in two"),
        ("a;b;2\nb;c;1,500\n", "line 2: the comma in '1,500' is ambiguous.*decimal=','"),
        ("a;b;2.5\nb;c;1,5\n", "line 2: .*line 1 has '2.5'"),
        ("1 2\n" * 30_000 + "3\n", "line 30001 has no target"),
        ("é,b\n".encode() + "é,c\n".encode("cp1252"), "line 2 is not valid utf-8"),
        (b"\xef\xbb\xbfa,b\n\xe9,c\n", "line 2 is not valid utf-8"),
        (b"ab\0,cd\nef,gh\nij,klm\n", "line 1 has a NUL"),
        (b"a,b\n" * 20 + b"c\0,d\n", "line 21 has a NUL"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "compressed data is damaged"),
        (b"PK\x03\x04....", "save it as CSV"),
        ("<graphml><graph>", "not valid GraphML"),
        ("graph [ node [ id", "not valid GML"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n",
            "not valid Matrix Market",
        ),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "must be square"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_name_the_file_the_line_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"graph: .*{message}"):
        read(content)


def test_a_missing_column_lists_the_header(read):
    with pytest.raises(ValueError, match=r"no column 'wieght'.*did you mean 'weight'"):
        read(CLEAN, weight="wieght")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml,
        nx.write_gml,
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        lambda G, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(G)),
        lambda G, path: prepare(G).save(path),
    ],
)
def test_other_formats_by_their_content(read, tmp_path, write, pack):
    G, path = nx.karate_club_graph(), tmp_path / "written.mtx"
    write(G, path)
    content = pack(path.read_bytes())
    assert contents(read(content)) == contents(prepare(G))
    assert losp_communities(read(content, weight=None), G) == losp_communities(G, G, weight=None)


@pytest.mark.parametrize("form", ["graphml", "gml"])
def test_files_that_igraph_wrote(read, tmp_path, form):
    edges = [("a", "b c", 1.0), ("b c", "d", 0.5), ("d", "b c", 2.0)]
    g = pytest.importorskip("igraph").Graph.TupleList(edges, weights=True)
    g.write(str(tmp_path / "written"), form)
    expected = graph_of([("a", "b c", 1), ("b c", "d", 2.5)])
    assert contents(read((tmp_path / "written").read_bytes())) == expected


def test_a_dense_matrix_market_file(read, tmp_path):
    scipy.io.mmwrite(tmp_path / "dense.mtx", np.array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]))
    assert contents(read((tmp_path / "dense.mtx").read_bytes())) == graph_of([(0, 1, 2), (1, 2, 1)])


GENES = [("TP53", "MDM2"), ("TP53", "ATM"), ("MDM2", "ATM"), ("ATM", "CHEK2"), ("CHEK2", "BRCA1")]
NUMBERS = [(10, 11), (10, 12), (11, 12), (12, 13), (13, 14)]


@pytest.mark.parametrize("edges", [GENES, NUMBERS], ids=["genes", "numbers"])
@pytest.mark.parametrize(
    ("top", "form"),
    [
        ("", "2020-01-0{row},{},{}"),
        ("", "{} {} 140000000{row}"),
        ("", "{} -> {}"),
        ("", "{};knows;{}"),
        ("", "{} {} NA"),
        ("id,who,whom\n", "{row},{},{}"),
        ("time,i,j\n", "{row}0,{},{}"),
        (",0,1\n", "{row},{},{}"),
        ("s,p,o\n", "{},r{row},{}"),
        ("head,relation,tail\n", "{},r{row},{}"),
        ("drug,interaction,enzyme\n", "{},r{row},{}"),
        ("who,whom,score1,score2\n", "{},{},0.{row},0.5"),
        ('"V1","V2"\n', '"{}","{}"'),
        ("gene_x,gene_y\n", "{},{}"),
        ("TF,Gene\n", "{},{}"),
        ("u v\n", "{} {}"),
    ],
)
def test_the_ends_are_the_columns_that_hold_nodes(read, edges, top, form):
    rows = [form.format(*edge, row=row) + "\n" for row, edge in enumerate(edges, 1)]
    if form.startswith("{},r"):
        rows = [row.replace(f"r{at}", "binds") for at, row in enumerate(rows, 1)]
    assert contents(read(top + "".join(rows))) == graph_of(edges)


@pytest.mark.parametrize("first", ["{}", "e{}", "140000000{}", "Mon"])
def test_a_first_column_that_only_counts_is_passed_over_for_text_and_asked_about_for_numbers(
    read, first
):
    def text(edges):
        return "".join(f"{first.format(row)},{u},{v}\n" for row, (u, v) in enumerate(edges, 1))

    assert contents(read(text(GENES))) == graph_of(GENES)
    with pytest.raises(ValueError, match="column 0 and column 1, or column 1 and column 2"):
        read(text(NUMBERS))
    assert contents(read(text(NUMBERS), source=1, target=2)) == graph_of(NUMBERS)


def test_years_are_no_weights(read):
    with pytest.warns(UserWarning, match="every edge weighs 1.*weight=2"):
        assert not read("a b 1999\nb c 2020\n").is_weighted


def test_na_is_a_node_if_the_caller_says_so_or_no_edge_is_left_without_it(read):
    assert list(read("from,to\nAda,Bo\nBo,NA\n", missing=[])) == ["Ada", "Bo", "NA"]
    assert list(read("from,to\n007,NA\nNA,Bo\n")) == ["007", "Bo", "NA"]


def test_a_bare_na_among_quoted_text_is_missing_as_in_r(read):
    with pytest.raises(ValueError, match="line 3 has no target"):
        read('"from","to"\n"Ada","Bo"\n"Bo",NA\n')


@pytest.mark.parametrize(
    ("content", "ends"),
    [
        ("a 0.5 b\nb 0.7 c\na 0.1 c\n", (0, 2)),
        ("0 0.5 1\n1 0.7 2\n0 0.1 2\n", (0, 2)),
    ],
)
def test_a_column_that_holds_no_nodes_is_passed_over(read, content, ends):
    expected = read(content, source=ends[0], target=ends[1], weight=None)
    with warnings.catch_warnings(action="error"):
        assert contents(read(content, weight=None)) == contents(expected)


@pytest.mark.parametrize(
    ("content", "other"),
    [
        ("1,0,1\n2,0,2\n3,1,2\n4,2,3\n5,3,4\n", 1),
        ("d1,hits,g1\nd2,hits,g2\nd2,hits,g3\n", 0),
    ],
)
def test_doubtful_ends_are_an_error_with_both_readings(read, content, other):
    with pytest.raises(ValueError, match=f"column 0 and column 1, or column {other} and column 2"):
        read(content, weight=None)
    with warnings.catch_warnings(action="error"):
        assert read(content, source=other, target=2, weight=None).number_of_edges() >= 3


@pytest.mark.parametrize("edges", [GENES, NUMBERS], ids=["genes", "numbers"])
@pytest.mark.parametrize(
    ("top", "mark", "said"),
    [
        ("My network\nExported today\n", ",", "line 2, 'Exported today', is left out"),
        ("My network,\n,\n", ",", "line 1, 'My network', is left out as a title"),
        ("Edges of my network\n", " ", "line 1, 'Edges of my network', is left out"),
    ],
)
def test_a_title_without_a_header_is_left_out_with_a_warning(read, edges, top, mark, said):
    with pytest.warns(UserWarning, match=said):
        graph = read(top + "".join(f"{u}{mark}{v}\n" for u, v in edges))
    assert contents(graph) == graph_of(edges)


@pytest.mark.parametrize("edges", [GENES, NUMBERS], ids=["genes", "numbers"])
@pytest.mark.parametrize("last", ["Total,5\n", "\nTotal: 5 edges\n", "(5 rows)\n\n"])
def test_a_last_line_that_counts_the_edges_is_none(read, edges, last):
    assert contents(read("".join(f"{u},{v}\n" for u, v in edges) + last)) == graph_of(edges)


def test_a_node_may_be_called_total(read):
    assert contents(read("total,1\na,1\ntotal,2\n")) == graph_of(
        [("total", "1"), ("a", "1"), ("total", "2")]
    )


def test_the_default_names_of_r_are_a_header_above_genes_that_look_like_them(read):
    edges = [("C3", "F2"), ("F2", "IL6"), ("IL6", "C5")]
    assert contents(read("V1 V2\n" + "".join(f"{u} {v}\n" for u, v in edges))) == graph_of(edges)
    assert "V1" in read("V1 V2\nV3 V4\nV4 V5\n")


@pytest.mark.parametrize(
    "edges",
    [
        [(node, node + 1, 1 + node % 3) for node in range(30)],
        [(node, (node - 1) // 2, 1 + node % 3) for node in range(1, 30)],
        [(user, f"item{user % 4}", 1 + user % 7) for user in range(1, 30)],
        [(1, 2, 3), (2, 3, 4), (3, 4, 5)],
    ],
    ids=["path", "tree", "ratings", "symmetric square"],
)
def test_whole_weights_are_not_taken_for_nodes(read, edges):
    graph = read("".join(f"{u} {v} {w}\n" for u, v, w in edges))
    as_read = int if isinstance(edges[0][1], int) else str
    assert contents(graph) == graph_of([(as_read(u), as_read(v), w) for u, v, w in edges])


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("1 2\n2 3 {'weight': 2}\n3 4 {}\n", [(1, 2), (2, 3, 2), (3, 4)]),
        ("source,target,via\nsource,Bo,x\nBo,Cy,via\n", [("source", "Bo"), ("Bo", "Cy")]),
        ("V1,V2,V3\n1,2,5\n2,3,1\n", [(1, 2, 5), (2, 3)]),
        (",Unnamed: 0,p,q\n0,0,1,2\n1,1,2,3\n", [(1, 2), (2, 3)]),
        ("1,2.0\n2,3.0\n", [(1, 2), (2, 3)]),
        ("100000 1\n1e+05 2\n", [(100_000, 1), (100_000, 2)]),
        ("from to\n1 1.0\n1.0 1.1\n", [("1", "1.0"), ("1.0", "1.1")]),
        ("1.0 2.0\n2.0 3.0\n", [("1.0", "2.0"), ("2.0", "3.0")]),
        ("\u00e9,a\ne\u0301,b\n", [("\u00e9", "a"), ("\u00e9", "b")]),
        ("e\u0301,a\ne\u0301,b\n", [("e\u0301", "a"), ("e\u0301", "b")]),
        ('a,"b\nc"\r\n"b\r\nc",d\n', [("a", "b\nc"), ("b\nc", "d")]),
        ("from,to\n# a, note\n#a,b\n%c,b\n##,#\n", [("#a", "b"), ("%c", "b")]),
        ("#a b\nb #a\nc b\n", [("#a", "b", 2), ("b", "c")]),
        ("from,to\na,b\n#a,c\nb,c\n", [("a", "b"), ("b", "c")]),
        ("from to\n1 2\n#7 8\n", [(1, 2)]),
        ("#a,#b\n#b,#c\n", [("#a", "#b"), ("#b", "#c")]),
        ("a b\n#b c\nc d\n", [("a", "b"), ("c", "d")]),
        ("a,b,NA\nc,d,3\nd,e,-\ne,f,#N/A\n", [("a", "b"), ("c", "d", 3), ("d", "e"), ("e", "f")]),
    ],
)
def test_what_makes_one_node_and_one_edge(read, content, edges):
    assert contents(read(content)) == graph_of(edges)


@pytest.mark.parametrize(
    ("last", "message"), [("c,d,-2,", "'-2' is negative"), ("c,d,x,", "'x'"), ("c", "no target")]
)
def test_lines_are_counted_past_a_break_in_quotes(read, last, message):
    with pytest.raises(ValueError, match=f"line 5.*{message}"):
        read(f'from,to,weight,note\na,b,1,"one\ntwo"\n\n{last}\n')


@pytest.mark.parametrize("delimiter", ", ")
def test_quoted_names_take_the_quick_way(read, monkeypatch, delimiter):
    monkeypatch.delattr("losp_graphs.files.parsing._made_regular")
    text = '"","from","to"\n"1","a b","c"\n"2","c","d""e"\n'.replace(",", delimiter)
    assert contents(read(text)) == graph_of([("a b", "c"), ("c", 'd"e')])


@pytest.mark.parametrize(
    ("code", "word"), [("cp1251", "привет"), ("gbk", "北京"), ("cp949", "서울")]
)
def test_another_alphabet_is_not_garbled(read, code, word):
    content = f"{word},a\na,b\n".encode(code)
    with pytest.raises(ValueError, match="give the file's encoding"):
        read(content)
    assert word in read(content, encoding=code)


@pytest.mark.parametrize(
    ("code", "labels"),
    [
        ("utf-8", ["BRCA1", "IFN-\N{GREEK SMALL LETTER GAMMA}", "TP53"]),
        ("utf-8", ["ÄÖÜ", "ß"]),
        ("cp1252", ["José", "Muñoz", "Peña"]),
        ("cp1252", ["a", "é"]),
        ("ascii", ["BZhang", "CLi"]),
        ("utf-16", ["北京" * 600, "广州" * 600]),
    ],
)
def test_few_labels_are_enough_to_tell_the_encoding(read, code, labels):
    text = "".join(f"{labels[0]},{label}\n" for label in labels[1:])
    assert list(read(text.encode(code))) == labels
