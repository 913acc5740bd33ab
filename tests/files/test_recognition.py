"""The content, then the extension, then the argument."""

import io
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
from oracles import contents, graph_of

TWO_READINGS = {
    "metis": ("4 4\n2 4\n1 3\n2 4\n1 3\n", "graph", [(1, 2), (2, 3), (3, 4), (1, 4)]),
    "adjlist": ("a,b,c\nc,d,e\n", "adj", [("a", "b"), ("a", "c"), ("c", "d"), ("c", "e")]),
    "matrix": ("0 1 2\n1 0 3\n2 3 0\n", "adjacency", [(0, 1, 1), (0, 2, 2), (1, 2, 3)]),
    "smat": ("5 5\n0 1\n0 2\n1 2\n2 3\n3 4\n", "smat", [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]),
    "lgl": ("# 1\n2 1\n3 2\n# 2\n3 1\n", "lgl", [(1, 2), (1, 3, 2), (2, 3)]),
    "sif": ("a,pp,b,c\nb,pp,c\n", "sif", [("a", "b"), ("a", "c"), ("b", "c")]),
}


@pytest.mark.parametrize("name", TWO_READINGS)
def test_two_readings_are_refused_until_the_extension_or_the_argument_chooses(read, name):
    text, extension, edges = TWO_READINGS[name]
    with pytest.raises(ValueError, match=f"format='edgelist'.* or .*format='{name}'"):
        read(text, "g.txt")
    assert contents(read(text, f"g.{extension.upper()}")) == graph_of(edges)
    assert contents(read(text, "g.edges", format=name)) == graph_of(edges)


def test_an_edge_list_can_be_chosen_in_three_ways(read):
    text, edges = TWO_READINGS["metis"][0], [(4, 4), (2, 4), (1, 3)]
    for graph in (
        read(text, "g.edges"),
        read(text, "g.graph", format="edgelist"),
        read(text, "g.graph", source=0, target=1),
    ):
        assert contents(graph) == graph_of(edges)


def test_the_extension_says_what_the_second_column_is(read):
    wheel = "a\thub\tb\nb\thub\tc\nc\thub\ta\n"
    assert ("hub" in read(wheel, "g.adjlist"), "hub" in read(wheel, "g.sif")) == (True, False)
    by_number = "a binds 7\na binds 8\nb binds 9\n"
    assert ("binds" in read(by_number, "g.edges"), "binds" in read(by_number, "g.sif")) == (
        True,
        False,
    )


def test_adj_may_be_a_matrix(read):
    assert contents(read("0 1 1\n1 0 0\n1 0 0\n", "g.adj")) == graph_of([(0, 1), (0, 2)])
    with pytest.raises(ValueError, match="format='matrix'"):
        read(TWO_READINGS["matrix"][0], "g.adj")


def test_nearest_neighbours_are_not_read_as_one_weighted_edge_each(read):
    rows = [[cell, *((cell + step) % 30 for step in (1, 2, 5))] for cell in range(30)]
    text = "cell nn1 nn2 nn3\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    with pytest.raises(ValueError, match="format='adjlist'"):
        read(text)
    expected = graph_of([(row[0], other) for row in rows for other in row[1:]])
    assert contents(read(text, format="adjlist")) == expected


@pytest.mark.parametrize("extension", ["graph", "net", "sif", "mtx", "smat", "gml", "json", "lgl"])
def test_an_edge_list_stays_one_under_any_extension(read, extension):
    assert contents(read("1 2 5\n2 3 1\n", f"g.{extension}")) == graph_of([(1, 2, 5), (2, 3)])


@pytest.mark.parametrize(
    "label", ["graph", "digraph", "dl", "p", "c", "<a>", "[a]", "{a}", "*", "LEDA", "X"]
)
def test_a_first_label_is_not_taken_for_a_signature(read, label):
    assert contents(read(f"{label} b\nb c\n")) == graph_of([(label, "b"), ("b", "c")])


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("4 4\n2 4\n1 3\n2 4\n", "g.graph", "METIS"),
        ("5 5 5\n0 1 2\n", "g.smat", "declares 5 edges, but has 1"),
        ("a pp b\nb pp\na pp c\n", "g.sif", "SIF: line 2"),
        ("a\tpp\tb\nb\tpp\nb\tpp\tc\nc\tpp\ta\n", "g.txt", "line 2 has no target"),
        ("nothing", "g.gml", "not valid GML"),
        ("nothing", "g.gexf", "not valid GEXF"),
        ("nothing", "g.net", r"Pajek: no line \*Vertices"),
        ("1 2 3\n4 5 6 7\n8 9\n", "g.txt", "format='adjlist'"),
        ("Id,Label\n1,a\n2,b\n", "g.csv", "a table of nodes"),
        ("name,height,visits\nAda,1.7,3\nBo,1.8,3\nCy,1.6,5\n", "g.csv", "a table of numbers"),
        ("(1, 2)\n(2, 3)\n", "g.txt", "brackets"),
        ("0.1 0.2\n0.5 0.3\n0.7 0.9\n0.2 0.4\n", "g.txt", "fewer than two hold nodes"),
    ],
)
def test_the_message_is_about_what_the_file_is(read, content, name, message):
    with pytest.raises(ValueError, match=message):
        read(content, name)


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(member):
    def write(buffer):
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr(member, "a,b\n")

    return written(write)


FOREIGN = {
    "MCL matrix; .*mcxdump": "A title\n(mclheader\nmcltype matrix\ndimensions 2x2\n)\n",
    "Excel workbook; save": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "zip archive.*unpack": zipped("edges.csv"),
    "MATLAB.*loadmat": written(lambda file: scipy.io.savemat(file, {"A": np.eye(2)})),
    "MATLAB file": written(lambda file: scipy.io.savemat(file, {"A": np.eye(2)}, format="4")),
    "NumPy array.*prepare": written(lambda file: np.save(file, np.eye(2))),
    "pickle": pickle.dumps({}),
    "HDF5.*save_npz": b"\x89HDF\r\n\x1a\n",
    "XGMML.*GraphML": '<?xml version="1.0"?>\n<graph label="x"><node id="1"/></graph>',
    "web page": "<!DOCTYPE html>\n<html><body>404 not found</body></html>",
    "unknown kind, with the root 'sbml'": '<sbml xmlns="x">\n<a b="c"/>\n</sbml>',
    "Trivial Graph Format": "1 a\n2 b\n3 c\n#\n1 2\n2 3\n",
    "GDF": "nodedef>name VARCHAR,label VARCHAR\na,b\nedgedef>node1,node2\n",
    "LFS pointer": "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 12\n",
}


@pytest.mark.parametrize("message", FOREIGN)
def test_another_kind_of_file_is_refused_with_its_name_and_a_way_out(read, message):
    with pytest.raises(ValueError, match=f"g.mat: the file is .*{message}"):
        read(FOREIGN[message], "g.mat")


def test_the_argument_is_checked(read):
    assert len(read("a b c\n", format="Adjacency list")) == 3
    with pytest.raises(ValueError, match=r"one of edgelist, .*did you mean 'pajek'"):
        read("a b\n", format="payek")
    with pytest.raises(TypeError, match="format must be a string"):
        read("a b\n", format=3)
