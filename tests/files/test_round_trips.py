"""Generated graphs, through every writer of NetworkX, igraph, SciPy and pandas."""

import json
import random

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from losp_graphs import read_graph

LABELS = {"numbers": int, "words": "gène-{}".format, "phrases": 'Mr {} <&> "Jr'.format}


def generated(seed, label):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(rng.randint(6, 40), rng.randint(9, 80), seed)
    G.add_node(len(G))
    for *_, data in G.edges(data=True) if seed % 3 else []:
        data["weight"] = (
            rng.choice([1, 7, 0.25, 3e-05, 2e20]) if seed % 3 == 1 else rng.randint(1, 9)
        )
    return nx.relabel_nodes(G, label)


def assert_same(graph, G, keeps):
    """Compare by the names that G has, be they the labels or the aliases of `graph`."""
    G = G if "lone nodes" in keeps else G.edge_subgraph(G.edges)
    snapshot = graph
    nodes = sorted(G)
    positions = [snapshot.find(node) for node in nodes]
    assert sorted(positions) == list(range(len(graph)))
    indptr, indices, weights = snapshot.csr
    found = scipy.sparse.csr_array(
        (weights if len(weights) else np.ones(len(indices)), indices, indptr), (len(G), len(G))
    )
    found = found.toarray()[np.ix_(positions, positions)]
    expected = nx.to_numpy_array(G, nodes, weight="weight" if "weights" in keeps else None)
    np.testing.assert_allclose(found / found.max(), expected / expected.max(), 1e-9)


def as_json(convert):
    return lambda G, path: path.write_text(json.dumps(convert(G)))


def as_frame(convert, **how):
    return lambda G, path: convert(G).to_csv(path, **how)


def through_file(write):
    def run(G, path):
        with open(path, "wb") as file:
            write(file, nx.to_scipy_sparse_array(G, dtype=float))

    return run


def through_igraph(form, has_names=True, **how):
    def run(G, path):
        g = pytest.importorskip("igraph").Graph(len(G))
        position = {node: at for at, node in enumerate(G)}
        g.add_edges([(position[u], position[v]) for u, v in G.edges])
        if has_names:
            g.vs["name"] = list(map(str, G))
        if form == "pajek":  # Before 1.0, igraph takes the labels from "id".
            g.vs["id"] = g.vs["name"]
        if nx.is_weighted(G):
            g.es["weight"] = [weight for *_, weight in G.edges(data="weight")]
        g.write(str(path), form, **how)

    return run


ALL = {"weights", "lone nodes", *LABELS}
NO_PHRASES, NUMBERS = ALL - {"phrases"}, ALL - {"words", "phrases"}
WRITERS = {
    "adjlist": (nx.write_adjlist, NO_PHRASES - {"weights"}),
    "adjlist with commas": (lambda G, p: nx.write_adjlist(G, p, delimiter=","), ALL - {"weights"}),
    "multiline adjlist": (nx.write_multiline_adjlist, ALL),
    "edgelist": (nx.write_edgelist, NO_PHRASES - {"lone nodes"}),
    "weighted edgelist": (nx.write_weighted_edgelist, NO_PHRASES - {"lone nodes"}),
    "gexf": (nx.write_gexf, ALL),
    "gml": (nx.write_gml, ALL),
    "graphml": (nx.write_graphml, ALL),
    "pajek": (nx.write_pajek, ALL),
    "graph6": (nx.write_graph6, NUMBERS - {"weights"}),
    "sparse6": (nx.write_sparse6, NUMBERS - {"weights"}),
    "node-link": (as_json(lambda G: nx.node_link_data(G, edges="edges")), ALL),
    "node-link with links": (as_json(lambda G: nx.node_link_data(G, edges="links")), ALL),
    "adjacency data": (as_json(nx.adjacency_data), ALL),
    "cytoscape": (as_json(nx.cytoscape_data), ALL),
    "pandas matrix": (as_frame(nx.to_pandas_adjacency), ALL),
    "pandas matrix, no index": (as_frame(nx.to_pandas_adjacency, index=False), ALL),
    "pandas matrix, no header": (as_frame(nx.to_pandas_adjacency, header=False), ALL),
    "pandas edges": (as_frame(nx.to_pandas_edgelist), ALL - {"lone nodes"}),
    "savetxt": (through_file(lambda file, A: np.savetxt(file, A.toarray())), NUMBERS),
    "mmwrite": (through_file(scipy.io.mmwrite), NUMBERS),
    "dense mmwrite": (through_file(lambda file, A: scipy.io.mmwrite(file, A.toarray())), NUMBERS),
    "npz": (through_file(scipy.sparse.save_npz), NUMBERS),
    "igraph adjacency": (through_igraph("adjacency"), NUMBERS - {"weights"}),
    "igraph edgelist": (through_igraph("edgelist"), {"numbers"}),
    "igraph ncol": (through_igraph("ncol"), NUMBERS - {"lone nodes"}),
    "igraph lgl": (through_igraph("lgl"), NUMBERS),
    **{
        f"igraph {form}": (through_igraph(form), ALL)
        for form in ("dot", "gml", "graphml", "graphmlz", "leda", "pajek")
    },
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")  # The writers say what they leave out.
@pytest.mark.parametrize(
    ("name", "labels"), [(name, x) for name in WRITERS for x in LABELS if x in WRITERS[name][1]]
)
def test_a_graph_comes_back(tmp_path, name, labels):
    (write, keeps), path = WRITERS[name], tmp_path / ("g.lgl" if "lgl" in name else "g")
    for seed in range(12):
        write(G := generated(seed, LABELS[labels]), path)
        assert_same(read_graph(path), G, keeps)


@pytest.mark.parametrize("seed", [1, 2])
def test_igraphs_flow_problem_comes_back(tmp_path, seed):
    G = generated(seed, lambda node: node + 1)
    through_igraph("dimacs", source=0, target=1, capacity="weight")(G, tmp_path / "g")
    assert_same(read_graph(tmp_path / "g"), G, ALL)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", ["gexf", "gml", "graphml", "pajek", "node-link", "adjacency data"])
@pytest.mark.filterwarnings("ignore")
def test_opposite_and_parallel_edges_add_up(tmp_path, kind, name):
    G = kind()
    G.add_weighted_edges_from([("a", "b", 1), ("b", "a", 2), ("b", "c", 4), ("c", "c", 9)])
    WRITERS[name][0](G, tmp_path / "g")
    expected = nx.Graph([("a", "b", {"weight": 3}), ("b", "c", {"weight": 4})])
    assert_same(read_graph(tmp_path / "g"), expected, ALL)


@pytest.mark.parametrize(
    ("write", "kind"),
    [
        (nx.write_latex, "LaTeX"),
        (lambda G, path: path.write_bytes("\n".join(nx.generate_network_text(G)).encode()), "text"),
        (as_json(lambda G: nx.tree_data(nx.bfs_tree(G, 0), 0)), "JSON"),
        (through_igraph("pickle"), "pickle"),
        (through_igraph("picklez"), "pickle"),
        (through_igraph("svg", layout="circle"), "SVG"),
    ],
)
def test_what_else_they_write_is_refused_by_name(tmp_path, write, kind):
    write(nx.karate_club_graph(), tmp_path / "g")
    with pytest.raises(ValueError, match=f"g: .*{kind}"):
        read_graph(tmp_path / "g")
