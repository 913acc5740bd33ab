"""What is particular to each format."""

import io

import numpy as np
import pytest
import scipy.sparse
from oracles import contents, graph_of

PATH = [("a", "b", 2), ("b", "c")]
NUMBERED = [(1, 2, 2), (2, 3)]
MATRIX = [(0, 1, 2), (1, 2)]
BANNER = "%%MatrixMarket matrix "
BIOGRID = "#BioGRID Interaction ID\t" + "\t".join(
    f"{column} Interactor {end}" for column in ("Entrez Gene", "Official Symbol") for end in "AB"
)


def graphml(body, keys=""):
    return f"<graphml>{keys}<graph>{body}</graph></graphml>"


GRAPHS = {
    "GraphML, other attributes malformed": (
        graphml(
            '<node id="a"><data key="n">many</data><data key="unknown"/></node>'
            '<edge source="a" target="b"><data key="w"> 2 </data></edge>'
            '<edge source="b" target="c"/>',
            '<key id="n" attr.name="n" attr.type="int"/>'
            '<key id="w" for="edge" attr.name="weight"/>',
        ),
        PATH,
    ),
    "GraphML, a node's default is not an edge's": (
        graphml(
            '<edge source="a" target="b"><data key="k">2</data></edge>'
            '<edge source="b" target="c"/>',
            '<key id="k" for="edge" attr.name="weight"/>'
            '<key id="k" for="node" attr.name="size"/>'
            '<key id="m" for="node" attr.name="weight"><default>9</default></key>',
        ),
        PATH,
    ),
    "GraphML, prefixed, with a harmless entity": (
        '<!-- c --><!DOCTYPE g:graphml SYSTEM "none.dtd" [<!ENTITY e "b">]><g:graphml xmlns:g="u">'
        '<g:graph><g:edge source="a" target="&e;"/></g:graph></g:graphml>',
        [("a", "b")],
    ),
    "GraphML in the encoding that it declares": (
        (
            '<?xml version="1.0" encoding="KOI8-R"?>' + graphml('<edge source="я" target="b"/>')
        ).encode("koi8-r"),
        [("я", "b")],
    ),
    "GEXF, nested, with a default and weights over time": (
        '<gexf><graph><attributes class="edge"><attribute id="0" title="weight">'
        "<default>1</default>"
        '</attribute></attributes><nodes><node id="a"><nodes><node id="b"/></nodes></node></nodes>'
        '<edges><edge source="a" target="b"><attvalues><attvalue for="0" value="0.5" start="1"/>'
        '<attvalue for="0" value="1.5" start="2"/></attvalues></edge><edge source="b" target="c"/>'
        "</edges></graph></gexf>",
        PATH,
    ),
    "GML, odd values": (
        'graph[node[id 01 x -Inf y NaN label "a"]node[id 2 label "R&copy &amp; #\n  co"]'
        "edge[source 1 target 2 value 1E3 graphics[weight -1]]]",
        [("a", "R&copy & # co")],
    ),
    "Matrix Market, repeats and comments": (
        BANNER.lower()
        + "coordinate integer general\n% c\n\n3 3 4\n1 2 3\n% c\n1 2 -1\n2 3 1\n3 3 -5\n",
        MATRIX,
    ),
    "Matrix Market, an array by columns": (
        BANNER + "array real general\n3 3\n" + "\n".join("020001000"),
        MATRIX,
    ),
    "Matrix Market, a triangle": (
        BANNER + "array real symmetric\n3 3\n9\n2d0\n0\n9\n1\n9\n",
        MATRIX,
    ),
    "Pajek, lists, relations and drawing": (
        '*Network n\n*Vertices 3\n1 a 0.1 0.2\n2 b\n3 c\n*Arcs :1 "likes"\n1 2 c Blue\n'
        "*Edgeslist\n2 -1 3\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        PATH,
    ),
    "Pajek, from 0": ('*Vertices 3\n0 "a"\n1 "b"\n2 "c"\n*Edges\n1: 0 1 2 [1-5]\n1 2\n', PATH),
    "Pajek, a matrix that wraps": ("*vertices 3\n*matrix\n0 2\n0 0 0 1 0\n0 0\n", NUMBERED),
    "Pajek, two modes": ("*vertices 3 2\n*matrix\n2\n1\n", [(1, 3, 2), (2, 3)]),
    "METIS, with sizes and weights of nodes": (
        "% c\n3 2 111 2\n7 8 9 2 2\n% c\n7 8 9 1 2 3 1\n7 8 9 2 1\n",
        NUMBERED,
    ),
    "counts from 1": ("3 3 2\n1 2 2\n2 3 1\n", NUMBERED),
    "nodes and edges counted": (
        "6 15\n" + "".join(f"{u} {v}\n" for u in range(6) for v in range(u)),
        [(u, v) for u in range(6) for v in range(u)],
    ),
    "SIF, tabs and spaces": (
        "a b\tpp\tc\t\td\nc\tpp\td\n",
        [("a b", "c"), ("a b", "d"), ("c", "d")],
    ),
    "lists with colons": ("a: b, c\nb: [c]\nc:\n", [("a", "b"), ("a", "c"), ("b", "c")]),
    "KONECT, two sides": ("% bip unweighted\n1 1\n1 2\n", [("L1", "R1"), ("L1", "R2")]),
    "KONECT, sides that are apart already": ("% bip unweighted\n1 3\n2 3\n", [(1, 3), (2, 3)]),
    "BioGRID, genes without an id": (
        BIOGRID + "\tScore\n1\t7\t-\tA\tB\t-0.5\n2\t7\t-\tA\tC\t-\n",
        [("7", "B"), ("7", "C")],
    ),
    "JSON, D3's positions and names": (
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links":'
        '[{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": null}]}',
        PATH,
    ),
    "JSON, ids that are not positions": (
        '{"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "edges":'
        '[{"from": 0, "to": 1, "weight": 2}, {"source": {"id": 1}, "target": {"id": 2}}]}',
        MATRIX,
    ),
    "JSON, Cytoscape's flat list": (
        '[{"data": {"source": "a", "target": "b", "weight": 2}}, {"data": {"id": "a"}},'
        '{"data": {"id": "b"}}, {"data": {"id": "c"}}, {"data": {"source": "b", "target": "c"}}]',
        PATH,
    ),
    "JSON, nodes by id": (
        '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}',
        [("a", "b")],
    ),
    "DOT, defaults within a subgraph": (
        "/* x -- y */ digraph { rankdir=LR; node [shape=box]\n subgraph s { edge [weight=2]"
        ' a:n -> "b" }'
        ' // x -- y\n b -> c [label=<<b>x -- y</b>>, color="a" + "b"] }',
        PATH,
    ),
    "DOT, chains and groups": (
        "graph { a -- {b c} -- d }",
        [("a", "b"), ("a", "c"), ("b", "d"), ("c", "d")],
    ),
    "DOT, strict": ("strict graph { a -- b [weight=2]; b -- a; b -- c }", PATH),
    "DIMACS, each edge twice": (
        "p edge 3 2\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        [(1, 2), (2, 3)],
    ),
    "DL, embedded labels": ("dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b 2\nB c\n", PATH),
    "DL, a labelled matrix": (
        "DL n = 3\nlabels embedded\ndata:\na b c\na 0 2 0\nb 0 0 1\nc 0 0 0\n",
        PATH,
    ),
    "DL, half a matrix": (
        'dl n=3 format=lowerhalf diagonal absent labels: a,b,"c" data: 2 0 1',
        PATH,
    ),
    "DL, a node list": ("dl n=3, format=nodelist1\ndata:\n2 1 3\n1 2\n", NUMBERED),
}


@pytest.mark.parametrize(("content", "edges"), GRAPHS.values(), ids=GRAPHS)
def test_a_file_gives_its_graph(read, content, edges):
    assert contents(read(content)) == graph_of(edges)


def test_a_blank_line_of_metis_is_a_node_without_edges(read):
    assert contents(read("4 1\n\n3\n2\n\n", "g.graph")) == graph_of([(2, 3)], [1, 4])


def npz(**arrays):
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


CSR = {"format": b"csr", "shape": [2, 2], "data": [1.0], "indptr": [0, 1, 1]}
ERRORS = [
    (graphml('<edge source="a"/>'), "edge number 1 has no target"),
    (graphml("<node/>"), "node number 1 has no id"),
    (graphml("</graph><graph>"), "several graphs"),
    ("<graphml/>", "no graph"),
    (graphml("<hyperedge/>"), "hyperedge"),
    (
        graphml('<edge source="a" target="b"><data key="weight">x</data></edge>'),
        "'a' to 'b': the weight 'x'",
    ),
    (
        '<gexf><graph><nodes><node id="a"/><node id="a"/></nodes></graph></gexf>',
        "two nodes have the id 'a'",
    ),
    ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "no node has the id '2'"),
    ("graph [ node [ id 1 id 2 ] ]", "'id' twice"),
    ("graph [ node [ id 1 ] ]\ngraph [ ]", "several graphs"),
    ('graph [\nnode [ id 1 label "a ] ]', "line 2 has .* where a value should be"),
    ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight -Inf ] ]", "negative"),
    (
        BANNER + "coordinate integer general\n2 2 1\n1 2 2.5\n",
        "says integer, but entry number 1 is 2.5",
    ),
    (BANNER + "coordinate real general\n2 2 1\n1 2 2,5\n", "line 3 has a comma"),
    (BANNER + "coordinate real general\n2 2 1\n1 2 2x\n", "line 3 should have 3 numbers"),
    (BANNER + "coordinate real general\n2 2 1\n1 2 nan\n", "'nan' is not a number"),
    (BANNER + "coordinate pattern general\n2 2 1\n0 1\n", "not from 1 to 2"),
    (BANNER + "coordinate pattern general\n2 2 1\n1 2\n2 1\n", "declares 1 entries, but has 2"),
    (BANNER + "coordinate complex general\n2 2 1\n1 2 0 1\n", "complex"),
    (BANNER + "array real skew-symmetric\n2 2\n1\n", "negative"),
    (BANNER + "array pattern general\n1 1\n", "no known kind"),
    ("*Vertices 2\n*Edges\n1 3\n", "line 3 has '3' for a node; they go from 1 to 2"),
    ("*Vertices 2\n*Edges 2\n1 2\n", "declares 2 edges, but has 1"),
    ("*Vertices 2\n*Edges\n1 2 -1\n", "line 3: the weight '-1' is negative"),
    ("*Vertices 2\n*Matrix\n0 1\n1\n", "ends in its row 2"),
    ("*Vertices 2\n*Matrix\n0 1\n1 0 1\n", "line 4 goes on past"),
    ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "several graphs"),
    ("*Vertices 2\n*Hyperedges\n", "unknown section"),
    ('*Vertices 2\n1 "a b\n', "line 2 .* unclosed quote"),
    ("4 3\n2 3\n1\n1 4\n1\n", "METIS: an edge is listed at only one of its ends"),
    ("3 3 2\n0 1 1\n1 3 1\n", "numbers from 1 to 3"),
    ("a\tpp\tb\tc\nb\tpp\tc\nc pp d\n", "line 3 has spaces where the others have tabs"),
    (
        '{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}',
        "no node has the id 'b'",
    ),
    ('{"nodes": [{"id": "a"}], "links": [{"source": "a"}]}', "edge number 1 has no target"),
    ('{"a": ["b"]}', "neither 'nodes'"),
    ("graph { a -- }", "line 1 has '}' where"),
    ("graph { a } graph { b }", "several graphs"),
    ("p edge 3 3\ne 1 2\n", "declares 3 edges, but has 1"),
    ("p min 2 1\na 1 2 0 4 1\n", "at most one weight"),
    ("p cnf 2 1\n1 -2 0\n", "DIMACS: line 1 should state a problem on a graph"),
    ("LEDA.GRAPH\nvoid\nvoid\n2\n|{}|\n|{}|\n2\n1 2 0 |{}|\n", "declares 2 edges, but has 1"),
    ("dl nr=2 nc=3\ndata:\n1 0 1\n0 1 0\n", "UCINET DL: .* two modes; in UCINET, export"),
    ("dl n=2 nm=2\ndata:\n0 1 1 0 0 1 1 0\n", "several matrices"),
    ("dl n=2 format=blockmatrix\ndata:\n", "'blockmatrix' is not supported"),
    ("#x\n# GMT now\n# \nNew York Boston\nBoston\n", "labels may hold the delimiter"),
    (">>graph6<<Dx\n", "cut short"),
    (npz(x=[1]), "save_npz"),
    (npz(**CSR, indices=[10**6]), r"\.npz: .*ind"),
]


@pytest.mark.parametrize(("content", "message"), ERRORS, ids=[message for _, message in ERRORS])
def test_a_fault_is_named(read, content, message):
    with pytest.raises(ValueError, match=f"graph: .*{message}"):
        read(content)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_an_npz_file_in_each_layout(read, layout):
    matrix = scipy.sparse.coo_array(([2, 1, 0], ([0, 1, 0], [1, 2, 2])), (3, 3))
    scipy.sparse.save_npz(buffer := io.BytesIO(), matrix.asformat(layout))
    assert contents(read(buffer.getvalue())) == graph_of(MATRIX)
    assert read(buffer.getvalue(), weight=None).number_of_edges() == 2


def test_the_lengths_of_dimacs_are_no_strengths(read):
    roads = "p sp 3 3\na 1 2 5\na 2 3 5\na 3 1 900\n"
    with pytest.warns(UserWarning, match="lengths or costs; give weight='weight'"):
        assert not read(roads).is_weighted
    assert read(roads, weight="weight").is_weighted
