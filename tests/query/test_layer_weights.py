"""Graphs with layers: making them, weighing the layers, and saving them."""

import json
import pickle
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import contents, graph_of
from scipy.optimize import minimize

from losp_graphs import (
    PreparedGraph,
    check_seeds,
    losp_communities,
    losp_communities_of,
    losp_community,
    losp_cover,
    losp_expansion,
    prepare,
    read_graph,
    verify,
)
from losp_graphs.cli import main
from losp_graphs.evaluation import f1_score
from losp_graphs.query import mixture

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
EDGES = [("a", "b", "work", 2), ("b", "c", "work", 2), ("b", "a", "lunch", 1)]
EDGES += [("c", "d", "lunch", 3), ("d", "c", "lunch", 1)]
TABLE = pd.DataFrame(EDGES, columns=["source", "target", "tie", "weight"])
MULTI = nx.from_pandas_edgelist(TABLE, edge_attr=True, create_using=nx.MultiGraph)
PARTS = {tie: rows.drop(columns="tie") for tie, rows in TABLE.groupby("tie", sort=False)}


def entries(graph):
    """Return the weight of each edge in each layer, as a share of the heaviest."""
    names, indptr, indices, weights, numbers, *_ = graph.layer_rows
    labels = graph.second_names() or list(graph)
    tails = np.repeat(np.arange(len(graph)), np.diff(indptr))
    rows = zip(tails, indices, numbers, weights / weights.max(), strict=True)
    return {(labels[u], labels[v], names[at]): w for u, v, at, w in rows if labels[u] < labels[v]}


EXPECTED = {("a", "b", "work"): 0.5, ("b", "c", "work"): 0.5}
EXPECTED |= {("a", "b", "lunch"): 0.25, ("c", "d", "lunch"): 1}


def multigraph(rows):
    return nx.from_pandas_edgelist(rows, edge_attr=True, create_using=nx.MultiGraph)


def as_igraph(rows):
    return ig.Graph.DataFrame(rows, directed=False, use_vids=False)


def triples(rows):
    return list(rows.itertuples(index=False, name=None))


@pytest.mark.parametrize("host", [pd.DataFrame, multigraph, as_igraph])
def test_layers_from_a_column_or_an_attribute(host):
    graph = prepare(host(TABLE), layer="tie")
    assert (set(graph.layers), entries(graph)) == ({"work", "lunch"}, EXPECTED)
    assert contents(graph) == contents(prepare(host(TABLE)))
    assert prepare(host(TABLE)).layers == ()


@pytest.mark.parametrize("host", [pd.DataFrame, multigraph, as_igraph, prepare, triples])
def test_layers_from_a_graph_for_each(host):
    graph = prepare({tie: host(rows) for tie, rows in PARTS.items()})
    assert (graph.layers, entries(graph)) == (("work", "lunch"), EXPECTED)


def test_a_symmetric_matrix_weighs_what_its_graph_does():
    G = nx.path_graph(3)
    assert set(entries(prepare({0: G, 1: nx.to_scipy_sparse_array(G)})).values()) == {1}


@pytest.mark.parametrize(
    "neighbours",
    [{"a": ["b"], "b": ["c"]}, {"a": {"b": {"weight": 2}}}, {(0, 1): [(1, 2)], (1, 2): [(2, 0)]}],
)
def test_a_dict_of_neighbours_has_no_layers(neighbours):
    graph = prepare(neighbours)
    assert (graph.layers, all(node in graph for node in neighbours)) == ((), True)


def test_tuples_that_may_be_nodes_or_edges_draw_a_warning():
    with pytest.warns(UserWarning, match="if they are layers and their edges"):
        assert "row" in prepare({"row": [("a", 1), ("b", 2)]})


MULTINET = """#TYPE multiplex
#EDGE ATTRIBUTES
lunch,place,STRING
weight,NUMERIC
#ACTORS
a,boss
alone,staff
-- The second edge is the first again.
#EDGES
a,b,work,2
b,a,work,2
b,c,work,2
a,b,lunch,park,1
c,d,lunch,cafe,4
"""


@pytest.mark.parametrize(
    ("write", "layer"),
    [
        (lambda path: TABLE.to_csv(path, index=False), "tie"),
        (lambda path: TABLE.iloc[:, [2, 0, 1, 3]].to_csv(path, index=False, header=False), 0),
        (lambda path: pytest.importorskip("pyarrow") and TABLE.to_parquet(path), "tie"),
        (lambda path: TABLE.to_json(path, orient="records", lines=True), "tie"),
        (lambda path: nx.write_graphml(MULTI, path), "tie"),
        (lambda path: path.write_text(MULTINET), None),
    ],
    ids=["CSV", "no header", "Parquet", "JSON Lines", "GraphML", "multinet"],
)
def test_layers_from_a_file(write, layer, tmp_path):
    write(tmp_path / "g")
    graph = read_graph(tmp_path / "g", layer=layer)
    assert entries(graph) == EXPECTED
    assert ("alone" in graph) == (layer is None)


@pytest.mark.parametrize("size", [6, 50], ids=["short", "a long first layer"])
def test_a_multiplex_edge_list(size, tmp_path):
    edges = [(layer, u + 1, v + 1) for layer in (1, 2) for u, v in nx.complete_graph(size).edges]
    (tmp_path / "g.edges").write_text("".join(f"{x} {u} {v} {x}\n" for x, u, v in edges))
    assert entries(read_graph(tmp_path / "g.edges")) == {(u, v, x): x / 2 for x, u, v in edges}


def test_a_row_that_is_left_out_takes_its_layer_with_it(tmp_path):
    table = pd.concat([pd.DataFrame([("a", None, "odd", 1)], columns=TABLE.columns), TABLE])
    table.to_csv(tmp_path / "t.csv", index=False)
    for G in (table, tmp_path / "t.csv"):
        with pytest.warns(UserWarning, match="1 of 6 rows"):
            graph = prepare(G, layer="tie", skip_incomplete=True)
        assert (graph.layers, entries(graph)) == (("work", "lunch"), EXPECTED)


@pytest.mark.parametrize(
    ("G", "how", "cause"),
    [
        (TABLE, {"layer": "tei"}, "no column 'tei' for layer"),
        (TABLE.assign(tie=[*"xx", None, *"xx"]), {"layer": "tie"}, "row 2 .* has no layer"),
        (TABLE, {"layer": "source", "source": "source"}, "a column of their own"),
        (MULTI, {"layer": "kind"}, "no edge has the attribute 'kind'"),
        (nx.Graph([(0, 1, {"tie": 1}), (1, 2)]), {"layer": "tie"}, r"\(1, 2\) has no 'tie'"),
        (np.ones((3, 3)), {"layer": "tie"}, "a dict with a graph for each layer"),
        (PARTS, {"layer": "tie"}, "takes no layer"),
        ({"work": MULTI, "lunch": 7}, {}, "layer 'lunch': G must be"),
    ],
)
def test_bad_layers_name_their_fault(G, how, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        prepare(G, **how)


def firm():
    """Return 8 teams of 25 in one layer, clubs that cut across them in another, and noise."""
    rng = np.random.default_rng(0)
    pairs = np.transpose(np.triu_indices(200, 1))
    groups = {"team": pairs // 25, "club": pairs % 8, "noise": pairs * 0}
    chances = {"team": 0.3, "club": 0.3, "noise": 0.08}
    graphs = {name: nx.empty_graph(200) for name in groups}
    for name, own in groups.items():
        drawn = pairs[(own[:, 0] == own[:, 1]) & (rng.random(len(pairs)) < chances[name])]
        graphs[name].add_weighted_edges_from((*pair, 1 + rng.random()) for pair in drawn.tolist())
    return graphs


FIRM = prepare(LAYERS := firm())
TEAM, CLUB = set(range(25)), set(range(0, 200, 8))


def summed(weights):
    G = nx.MultiGraph()
    for name, layer in LAYERS.items():
        factor = weights.get(name, 1)
        G.add_weighted_edges_from((u, v, factor * w) for u, v, w in layer.edges(data="weight"))
    return G


@pytest.mark.parametrize("weights", [{}, {"team": 3, "club": 0.5}, {"club": 0, "noise": 0}])
@pytest.mark.parametrize(
    "how", [{}, {"refine": False}, {"sampling": False}, {"exclude": [5], "answers": {40: True}}]
)
def test_given_weights_answer_as_the_graph_that_they_add_up_to(weights, how):
    ours = losp_expansion(FIRM, range(5), layer_weights=weights, **how)
    theirs = losp_expansion(summed(weights), range(5), **how)
    assert (ours.nodes, ours.ranking) == (theirs.nodes, theirs.ranking)
    assert ours.conductance == pytest.approx(theirs.conductance)
    assert ours.layer_weights == dict.fromkeys(LAYERS, 1) | weights
    assert verify(ours).ok


def test_the_other_functions_take_weights_too():
    weights = {"team": 0, "noise": 0.1}
    for call in (
        losp_cover,
        lambda G, **how: losp_communities_of(G, 3, **how),
        lambda G, **how: losp_communities(G, [0, [1, 9]], **how),
        lambda G, **how: str(check_seeds(G, [0, 8, 16, 1], n_draws=19, **how)),
    ):
        assert call(FIRM, layer_weights=weights) == call(summed(weights)) != call(FIRM)


@pytest.mark.parametrize(("truth", "layer"), [(TEAM, "team"), (CLUB, "club")])
@pytest.mark.parametrize("count", [8, 20])
def test_enough_seeds_favour_the_layer_that_links_them(truth, layer, count):
    seeds = sorted(truth)[-count:]
    found, direct = (losp_expansion(FIRM, seeds, solver=x) for x in (None, "direct"))
    plain = losp_community(FIRM, seeds, layer_weights={})
    assert f1_score(found.nodes, truth) >= f1_score(plain, truth)
    assert f1_score(losp_community(FIRM, seeds, size=len(truth)), truth) > 0.9
    assert found.layer_weights.pop(layer) == 1 > 2 * max(found.layer_weights.values())
    assert direct.layer_weights == found.layer_weights | {layer: 1}
    assert losp_communities(FIRM, [seeds, 0]) == [found.nodes, losp_community(summed({}), 0)]


@pytest.mark.parametrize("count", [8, 40])
def test_renaming_the_nodes_leaves_the_weights(count):
    name = dict(enumerate(np.random.default_rng(0).permutation(200).tolist()))
    renamed = {layer: nx.relabel_nodes(G, name) for layer, G in LAYERS.items()}
    first = losp_expansion(FIRM, range(count))
    second = losp_expansion(renamed, map(name.get, range(count)))
    assert first.layer_weights == second.layer_weights
    assert {name[node] for node in first.nodes} == second.nodes


def test_few_seeds_leave_the_plain_sum():
    assert losp_expansion(FIRM, [0, 1, 2]).layer_weights == dict.fromkeys(LAYERS, 1)
    assert losp_expansion(summed({}), 0).layer_weights == {}


def test_both_solvers_find_the_optimum_of_the_mixture():
    chances = np.random.default_rng(0).random((6, 9)) ** 4

    def loss(logits):
        shares = np.exp(logits) / np.exp(logits).sum()
        return -np.log(chances @ shares).sum() - np.log(shares).mean()

    best = np.exp(minimize(loss, np.zeros(9), tol=1e-9).x)
    assert mixture._by_cvxpy(chances) == pytest.approx(best / best.sum(), abs=1e-3)
    for solver in ("direct", "CLARABEL"):
        assert mixture.best_shares(chances, solver) == pytest.approx(best / best.sum(), abs=1e-5)


@pytest.mark.parametrize(
    ("G", "weights", "cause"),
    [
        (FIRM, {"teams": 1}, "no layer 'teams'.*did you mean 'team'"),
        (FIRM, {"team": -1}, "the weight of layer 'team' must be"),
        (FIRM, dict.fromkeys(LAYERS, 0), "switches every layer off"),
        (FIRM, [1, 1, 1], "must map the names of layers"),
        (LAYERS["team"], {"team": 1}, "prepare makes one with layers"),
    ],
)
def test_bad_weights_name_their_fault(G, weights, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        losp_community(G, 0, layer_weights=weights)


def test_a_seed_whose_layers_are_all_off_stays_alone():
    assert losp_community(PARTS, "d", layer_weights={"lunch": 0}) == {"d"}


def test_layers_are_saved_and_pickled(tmp_path):
    FIRM.save(tmp_path / "g.losp")
    loaded = PreparedGraph.load(tmp_path / "g.losp")
    for graph in (
        loaded,
        read_graph(tmp_path / "g.losp"),
        *pickle.loads(pickle.dumps([FIRM, loaded])),
    ):
        assert (graph.layers, entries(graph)) == (FIRM.layers, entries(FIRM))
        assert losp_expansion(graph, range(8)).ranking == losp_expansion(FIRM, range(8)).ranking
    with pytest.raises(TypeError, match="only int and str names of layers"):
        prepare({0.5: MULTI}).save(tmp_path / "odd.losp")


def test_a_file_of_format_three_still_opens():
    """This fixture stands for users' files: never write it again."""
    graph = PreparedGraph.load(Path(__file__).parents[1] / "data" / "v3_layers.losp")
    assert (graph.layers, entries(graph)) == (("work", "lunch"), EXPECTED)
    assert contents(graph) == graph_of([("a", "b", 3), ("b", "c", 2), ("c", "d", 4)])


@pytest.mark.slow
def test_workers_in_other_processes_have_the_layers():
    joblib = pytest.importorskip("joblib")
    seed_sets, weights = [range(8), range(0, 64, 8)], {"team": 0}
    expected = losp_communities(summed(weights), seed_sets)
    with joblib.parallel_config("loky"):
        assert losp_communities(FIRM, seed_sets, layer_weights=weights, n_jobs=2) == expected


def test_the_command(tmp_path, capsys):
    TABLE.to_csv(path := tmp_path / "t.csv", index=False)
    assert (
        main([str(path), "-s", "a", "--layer", "tie", "--layer-weight", "lunch=0", "--json"]) == 0
    )
    out, err = capsys.readouterr()
    assert json.loads(out)["nodes"] == ["a", "b", "c"]
    assert json.loads(out)["layer_weights"] == {"work": 1, "lunch": 0}
    assert "layers ['work', 'lunch']" in err
