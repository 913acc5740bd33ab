"""One reading of a table of edges, by every route."""

import json
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import contents, graph_of
from scipy import sparse

from losp_graphs import losp_community, prepare, read_graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GENES = [("TP53", "MDM2", 5), ("TP53", "ATM", 4), ("MDM2", "ATM", 3), ("ATM", "CHEK2", 2)]
GENES += [("CHEK2", "BRCA1", 1)]
A, B, W = map(list, zip(*GENES, strict=True))
WEIGHTED, PLAIN = graph_of(GENES), graph_of([edge[:2] for edge in GENES])
OTHER = [0.3, 0.9, 0.1, 0.7, 0.5]


def by_csv(table, folder, **how):
    table.to_csv(folder / "t.csv", index=False)
    return read_graph(folder / "t.csv", **how)


def by_tsv_with_an_index(table, folder, **how):
    table.to_csv(folder / "t.tsv", sep="\t")
    return prepare(folder / "t.tsv", **how)


def by_parquet(table, folder, **how):
    pytest.importorskip("pyarrow")
    table.to_parquet(folder / "t.parquet")
    return read_graph(folder / "t.parquet", **how)


def by_workbook(table, folder, **how):
    pytest.importorskip("openpyxl")
    table.to_excel(folder / "t.xlsx", index=False)
    return read_graph(folder / "t.xlsx", **how)


def by_pandas(table, folder, **how):
    return prepare(table, **how)


def by_nullable_pandas(table, folder, **how):
    return prepare(table.convert_dtypes(), **how)


def by_arrow(table, folder, **how):
    return prepare(pytest.importorskip("pyarrow").Table.from_pandas(table), **how)


def by_polars(table, folder, **how):
    return prepare(pytest.importorskip("polars").DataFrame(table.to_dict("list")), **how)


ROUTES = [by_csv, by_tsv_with_an_index, by_parquet, by_workbook]
ROUTES += [by_pandas, by_nullable_pandas, by_arrow, by_polars]


@pytest.fixture(params=ROUTES)
def read(request, tmp_path):
    return lambda columns, **how: request.param(pd.DataFrame(columns), tmp_path, **how)


def generated(rng):
    """Return a table in random dress, and its edges."""
    label = rng.choice([int, "g{}".format, "Zoë {}, Jr".format, "0{}".format])
    G = nx.gnm_random_graph(rng.randint(6, 20), 14, seed=rng.randrange(1000))
    weights = rng.choice([[1], [1, 2, 7], [0.25, 1.5, 3], [1, 4, None]])
    edges = [(label(u), label(v), rng.choice(weights)) for u, v in rng.choices(list(G.edges), k=25)]
    ends = rng.choice([("source", "target"), ("From", "To"), ("gene1", "gene2"), ("Bait", "Prey")])
    names = [*ends, rng.choice(["weight", "Weight", "score", "combined_score"])]
    columns = list(zip(names, zip(*edges, strict=True), strict=True))
    extras = {
        "weight_se": [rng.random() for _ in edges],
        "start": rng.choices(range(20), k=25),
        "end": rng.choices(range(20), k=25),
        "role": rng.choices(["Source", "Target"], k=25),
        "evidence": rng.choices(["a;b;c", "d;e"], k=25),
        "id": range(25),
    }
    columns += rng.sample(sorted(extras.items()), rng.randint(0, 6))
    rng.shuffle(columns)
    return dict(columns), [(u, v, w or 1) for u, v, w in edges]


@pytest.mark.parametrize("seed", range(25))
def test_a_generated_table_gives_one_graph_by_every_route(read, seed):
    columns, edges = generated(random.Random(seed))
    assert contents(read(columns)) == graph_of(edges)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"weight_se": OTHER, "source": A, "target": B, "weight": W}, WEIGHTED),
        ({"source": A, "target": B, "similarity": W}, WEIGHTED),
        ({"source": A, "target": B, "Weight": OTHER, "weight": W}, WEIGHTED),
        ({"source": A, "target": B, "confidence": list("hllhh"), "count": W}, WEIGHTED),
        ({"start": W, "end": W[::-1], "source": A, "target": B}, PLAIN),
        ({"start": A, "end": B, "zone1": list("xxyyx"), "zone2": list("zzzww")}, PLAIN),
        ({"who": A, "whom": B, "start": W, "end": W[::-1]}, PLAIN),
        ({"who": A, "whom": B, "age1": [30] * 5, "age2": [41] * 5}, PLAIN),
        ({"from": ["2020-01-01"] * 5, "to": ["2021-01-01"] * 5, "node1": A, "node2": B}, PLAIN),
        ({"source": A, "target": B, "year": [1990 + w for w in W]}, PLAIN),
        ({"gene1": A, "gene2": B, "score": W, "a": ["source"] * 5, "b": ["target"] * 5}, WEIGHTED),
        (
            {"name": [f"{a} (pp) {b}" for a, b in zip(A, B, strict=True)], "interaction": "pp"},
            PLAIN,
        ),
    ],
)
def test_exact_names_beat_weaker_ones(read, columns, expected):
    assert contents(read(columns)) == expected


@pytest.mark.parametrize(
    ("columns", "other"),
    [
        ({"film": list("ffggh"), "part": list("pqrst"), "star": list("ababa")}, "film and star"),
        (
            {"symbol": list("aabbc"), "entrez": [7, 7, 9, 9, 4], "pathway": list("PQPRQ")},
            "symbol and pathway",
        ),
        ({"giver": [1, 2, 3, 1], "units": [3, 1, 9, 2], "taker": [2, 3, 4, 4]}, "giver and taker"),
        ({"drug": list("pqrp"), "target": list("bcdd"), "source": list("xxxy")}, "drug and target"),
    ],
)
def test_uncertain_ends_are_an_error_with_both_readings_and_the_arguments(read, columns, other):
    with pytest.raises(ValueError, match=f"{other}.*source='.* and target='"):
        read(columns, weight=None)
    source, target = other.split(" and ")
    assert read(columns, source=source, target=target, weight=None).number_of_edges() > 1


@pytest.mark.parametrize("other", ["amount", "txAmount", "Price (EUR)", "roles", "date"])
def test_a_column_that_is_named_for_something_else_is_no_end(read, other):
    columns = {"giver": [1, 2, 3, 1], other: [3, 1, 9, 2], "taker": [2, 3, 4, 4]}
    assert contents(read(columns, weight=None)) == graph_of([(1, 2), (2, 3), (3, 4), (1, 4)])


def test_the_countries_of_the_ends_are_not_the_ends(read):
    columns = {"shop": [1, 2, 3], "sku": list("pqr"), "home": list("abc"), "away": list("bca")}
    with pytest.raises(ValueError, match="several pairs may be the ends"):
        read(columns)


def test_weights_are_no_target(read):
    with pytest.raises(ValueError, match=r"fewer than two hold nodes.*source= and target="):
        read({"gene": list("ab"), "weight": [2, 3]})


@pytest.mark.parametrize("weights", [[0.001, None, 0.002], [900, None, 700], [0.5, "n/a", 2]])
def test_a_missing_weight_is_not_made_up(read, weights):
    if isinstance(weights[1], str):
        weights = list(map(str, weights))
    columns = {"source": list("abc"), "target": list("bca"), "weight": weights}
    with pytest.raises(ValueError, match=r"(row 1|line 3).* has no weight.*skip_incomplete=True"):
        read(columns)
    with pytest.warns(UserWarning, match="1 of 3 rows are incomplete"):
        graph = read(columns, skip_incomplete=True)
    assert contents(graph) == graph_of(
        [("a", "b", float(weights[0])), ("c", "a", float(weights[2]))]
    )


def test_odd_spaces_make_no_second_node(read):
    columns = {"source": ["Kim\u00a0Li", "Kim Li\u200b", "Bo"], "target": ["Bo", "Cy", "Kim Li"]}
    assert list(read(columns)) == ["Bo", "Cy", "Kim Li"]


@pytest.mark.parametrize("last", [["Total", None, 15], ["Grand total", None, 15], [None, None, 15]])
def test_a_last_row_of_sums_is_no_edge(read, last):
    rows = [*GENES, last]
    assert contents(read(pd.DataFrame(rows, columns=["from", "to", "weight"]))) == WEIGHTED


def test_a_last_row_that_is_no_sum_is_an_edge(read):
    assert "Total" in read({"company": ["Shell", "BP", "Eni", "Total"], "well": [7, 7, 8, 8]})


def test_an_empty_row_is_nothing(read):
    rows = [*GENES[:2], [None] * 3, *GENES[2:]]
    assert contents(read(pd.DataFrame(rows, columns=["from", "to", "weight"]))) == WEIGHTED


def test_times_name_layers_as_times():
    days = pd.to_datetime(["2020-01-01"] * 2 + ["2020-01-02"] * 3).as_unit("ns")
    table = pd.DataFrame({"source": A, "target": B, "day": days})
    for host in (pytest.importorskip("polars").from_pandas, pytest.importorskip("pyarrow").table):
        assert prepare(host(table), layer="day").layers == tuple(days.unique())


def test_two_small_dictionaries_of_arrow_make_one_set_of_nodes():
    table = pd.DataFrame({"source": cells("a{}", range(99)), "target": cells("b{}", range(99))})
    assert len(prepare(pytest.importorskip("pyarrow").table(table.astype("category")))) == 198


def test_a_column_that_numpy_cannot_hold_does_no_harm():
    polars = pytest.importorskip("polars")
    table = polars.DataFrame({"source": A, "target": B}).with_columns(
        x=polars.lit(7, polars.Int128)
    )
    assert contents(prepare(table)) == PLAIN


RING = list(nx.ring_of_cliques(4, 5).edges)
U, V, ROWS = [u for u, _ in RING], [v for _, v in RING], range(len(RING))


def cells(form, values=ROWS):
    return [form.format(value) for value in values]


@pytest.mark.parametrize(
    ("before", "names", "form"),
    [
        (
            {"hash": cells("0x{:064x}"), "nonce": [i % 7 for i in ROWS]},
            "from_address to_address",
            "0x{:040x}",
        ),
        (
            {"step": [i // 9 for i in ROWS], "type": ["PAY", "MOVE"] * 22},
            "nameOrig nameDest",
            "C{}",
        ),
        (
            {"From Bank": [u % 3 for u in U], "To Bank": [v % 3 for v in V]},
            "Account Account.1",
            "A{}",
        ),
        ({"start": [i // 3 for i in ROWS], "end": [i // 3 + 1 for i in ROWS]}, "who whom", "p{}"),
        ({"relation": ["binds", "blocks"] * 22}, "left right", "g{}"),
        (
            {"kind": ["binds", "blocks"] * 22, "x_type": "gene", "y_type": "gene"},
            "x_id y_id",
            "g{}",
        ),
        (
            {"role": cells("r{}"), "since": [i % 20 for i in ROWS]},
            ":START_ID(Person) :END_ID(Person)",
            "n{}",
        ),
    ],
    ids=["Ethereum", "PaySim", "banks", "times", "relation", "knowledge graph", "Neo4j"],
)
def test_the_ends_are_found_after_other_columns(read, before, names, form):
    ends = dict(zip(names.split(), (cells(form, U), cells(form, V)), strict=True))
    graph = read(before | ends, weight=None)
    assert contents(graph) == graph_of(zip(*ends.values(), strict=True))


def test_one_end_that_is_given_finds_the_other(read):
    columns = {"when": ["2020-01-01"] * 5, "who": A, "whom": B}
    assert contents(read(columns, source="whom")) == contents(read(columns, target="who")) == PLAIN


@pytest.mark.parametrize("label", ["g{}".format, int], ids=["text", "integers"])
@pytest.mark.parametrize("blank", [None, "#N/A"])
def test_rows_that_lack_an_end_are_an_error_or_are_counted(read, label, blank):
    edges = [(label(1), label(2), 3), (label(7), None, 9), (None, None, 9), (label(2), label(3), 1)]
    if blank and label is not int:
        edges[1] = label(7), blank, 9
    columns = dict(zip(("source", "target", "weight"), np.array(edges, object).T, strict=True))
    with pytest.raises(ValueError, match=r"(row 1|line 3).* has no target.*skip_incomplete=True"):
        read(columns)
    with pytest.warns(UserWarning, match="2 of 4 rows are incomplete"):
        assert contents(read(columns, skip_incomplete=True)) == graph_of(edges[::3])
    with pytest.raises(ValueError, match=r"(row 3|line 5).* is negative"):
        read(columns | {"weight": [1, 1, 1, -1]}, skip_incomplete=True)


def test_a_dash_is_no_protein_but_may_be_a_word(read):
    proteins = {"ID(s) interactor A": cells("db:{}", A), "ID(s) interactor B": cells("db:{}", B)}
    proteins["ID(s) interactor B"][-1] = "-"
    with pytest.warns(UserWarning, match="1 of 5 rows are incomplete.*no target"):
        assert len(read(proteins)) == 4
    columns = {"source": A, "target": [*B[:3], "-", "-"]}
    with pytest.raises(ValueError, match=r"has '-'.*missing=\['-'\].*missing=\[\]"):
        read(columns)
    assert "-" in read(columns, missing=[])
    with pytest.warns(UserWarning, match="2 of 5 rows"):
        assert len(read(columns, missing=["-"], skip_incomplete=True)) == 3


@pytest.mark.parametrize("kind", ["Int64", "int64[pyarrow]", "arrow", "polars"])
def test_large_ids_beside_a_blank_stay_exact(kind):
    columns = {"source": [2**62 + 1, None], "target": [2**62 + 2, 5]}
    makers = {
        "arrow": pytest.importorskip("pyarrow").table,
        "polars": pytest.importorskip("polars").DataFrame,
    }
    table = makers[kind](columns) if kind in makers else pd.DataFrame(columns, dtype=kind)
    with pytest.warns(UserWarning, match="1 of 2 rows"):
        assert list(prepare(table, skip_incomplete=True)) == [2**62 + 1, 2**62 + 2]


def test_an_absent_pair_in_a_series_is_no_edge():
    table = pd.DataFrame({"a": A, "b": B, "w": W}).astype({"a": "category", "b": "category"})
    series = table.groupby(["a", "b"], observed=False)["w"].mean()
    assert series.isna().any()
    assert contents(prepare(series)) == WEIGHTED


@pytest.mark.parametrize("items", ["xyzxy", "xyxxy"])
def test_a_crosstab_with_its_labels_in_a_column_is_refused(read, items):
    with pytest.raises(ValueError, match="biadjacency"):
        read(pd.crosstab(pd.Series(A, name="gene"), pd.Series(list(items))).reset_index())


def test_a_blank_column_makes_no_nodes_of_scores(read):
    with pytest.raises(ValueError, match="has no source"):
        read({"gene1": [None] * 5, "gene2": B, "score": OTHER})
    with pytest.raises(ValueError, match="has no source"):
        read({"hash": list("pqrst"), "gene1": [None] * 5, "gene2": B, "score": OTHER})


@pytest.mark.parametrize("name", ["overlap", "correlation", "total_passengers"])
def test_a_lone_column_of_numbers_is_named_in_a_warning(read, name):
    columns = {"source": A, "target": B, name: W}
    with pytest.warns(UserWarning, match=f"weight='{name}'") as caught:
        assert contents(read(columns)) == PLAIN
    assert len(caught) == 1
    assert contents(read(columns, weight=name)) == WEIGHTED
    assert contents(read(columns, weight=None)) == PLAIN


def test_two_equally_likely_weights_are_an_error(read):
    with pytest.raises(ValueError, match="weight='score', weight='count' or weight=None"):
        read({"from": A, "to": B, "score": W, "count": OTHER})


def test_edges_are_never_lost_in_silence(read):
    columns = {"from": A, "to": B, "value": [0, 1, 2, 0, 1]}
    with pytest.warns(UserWarning, match="2 of 5 edges are dropped.*weight=None"):
        assert read(columns).number_of_edges() == 3
    assert read(columns, weight="value").number_of_edges() == 3
    assert read(columns, min_weight=1).number_of_edges() == 3
    for changed, how in [({"value": 0}, {}), ({}, {"min_weight": 9}), ({"to": A}, {})]:
        with pytest.raises(ValueError, match="no edges"):
            read(columns | changed, **how)


@pytest.mark.parametrize(
    "names",
    [
        ("GeneA", "GeneB", "SymbolA", "SymbolB"),
        ("source", "target", "source_genesymbol", "target_genesymbol"),
        ("stringId_A", "stringId_B", "preferredName_A", "preferredName_B"),
        ("fromNode", "toNode", "fromAltName", "toAltName"),
    ],
)
def test_symbols_beside_ids_work_as_seeds(read, names):
    ids = {gene: 10 + at for at, gene in enumerate(sorted({*A, *B}))}
    columns = dict(zip(names, [[*map(ids.get, A)], [*map(ids.get, B)], A, B], strict=True))
    for how in ({}, {"source": names[1], "target": names[0]}):
        graph = read({names[at]: columns[names[at]] for at in (1, 0, 2, 3)}, **how)
        assert losp_community(graph, "TP53", size=3) == {"TP53", "MDM2", "ATM"}
        assert dict(graph.to_networkx().nodes(data="name")) == {n: gene for gene, n in ids.items()}


def test_names_that_many_nodes_share_are_no_second_names(read):
    teams = {"from_team_name": ["red"] * 5, "to_team_name": [*["red"] * 4, "blue"]}
    assert "names from" not in repr(read({"from": A, "to": B} | teams))


def test_what_was_read_can_be_seen(read):
    graph = read({"note": "x", "From": A, "To": B, "Score": W})
    assert repr(graph).endswith("ends from From and To, weights from Score>")
    assert repr(pickle.loads(pickle.dumps(graph))) == repr(graph)
    expected = nx.Graph([(a, b, {"weight": w}) for a, b, w in GENES])
    assert nx.utils.graphs_equal(graph.to_networkx(), expected)
    assert nx.utils.graphs_equal(
        nx.from_pandas_edgelist(graph.to_pandas(), edge_attr=True), expected
    )


def test_isolated_nodes_and_odd_labels_come_back():
    G = nx.Graph([((0, 1), "a"), ("a", 2.5), (2.5, 1)])
    G.add_node("alone")
    assert nx.utils.graphs_equal(prepare(G).to_networkx(), G)
    table = prepare(G).to_pandas()
    assert {repr(node) for node in (*table.source, *table.target)} == {"(0, 1)", "'a'", "2.5", "1"}


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"from": [1, 2, 3], "to": ["2", "3", "1"]}),
        pd.DataFrame({"from": [1, 2, 3], "to": ["2", "x", "1"]}),
        pd.DataFrame({"from": np.array([2**63 + 1, 2**62 + 1], np.uint64), "to": [2**62 + 1, -2]}),
        pd.DataFrame({"from": ["a", "b"], "to": [" b", " c"]}),
        pd.DataFrame({"from": A, "to": B, "weight": list(map(str, W))}),
        pd.DataFrame({"from": A, "to": B, "weight": np.nan}),
        pd.DataFrame({"from": A, "to": B, "weight": W}).set_index("from"),
        pd.DataFrame({"who": A, "whom": B, "weight": W}).set_index("who"),
        pd.DataFrame({"who": A, "whom": B, "weight": W, "year": W}).set_index(["who", "whom"]),
        pd.DataFrame({"who": A, "whom": B, "weight": W}, index=list("pqrst")),
        pd.DataFrame({"a": A, "b": B, "weight": W})
        .pivot(index="a", columns="b", values="weight")
        .pipe(lambda table: table.reindex(index=sorted({*A, *B}), columns=sorted({*A, *B}))),
    ],
    ids=range(11),
)
def test_a_frame_is_the_graph_of_its_own_file(table, tmp_path):
    table.to_csv(tmp_path / "t.csv")
    assert contents(prepare(table)) == contents(read_graph(tmp_path / "t.csv"))
    assert contents(prepare(table, weight=None)) == contents(
        read_graph(tmp_path / "t.csv", weight=None)
    )


def test_positions_count_the_columns_and_not_the_index():
    table = pd.DataFrame({"x": W, "p": A, "q": B}, index=pd.Index(list("vwxyz"), name="batch"))
    assert contents(prepare(table, source=1, target=2, weight=0)) == WEIGHTED
    assert contents(prepare(table[["p", "q"]])) == PLAIN
    assert contents(prepare(pd.DataFrame(GENES), source=1, target=0)) == WEIGHTED


def test_an_index_that_holds_no_end():
    table = pd.DataFrame({"p": A, "q": B})
    assert contents(prepare(pd.concat({"old": table[:2], "new": table[2:]}))) == PLAIN
    two_kinds = table.assign(q=list("xyxyy"), batch=[1, 1, 2, 2, 2]).set_index("batch")
    with pytest.raises(ValueError, match="may join batch and p, or batch and q"):
        prepare(two_kinds)
    assert len(prepare(two_kinds, source="batch", target="p")) == 6


@pytest.mark.parametrize("items", [list("xyzxy"), list("xyxxy"), [7, 8, 9, 7, 8]])
def test_a_crosstab_is_refused_with_a_line_that_reads_it(items):
    table = pd.crosstab(pd.Series(A), pd.Series(items))
    with pytest.raises(ValueError, match="biadjacency") as error:
        prepare(table)
    line = str(error.value).partition("use ")[2].partition(";")[0]
    assert contents(eval(line, {"prepare": prepare, "table": table})) == graph_of(
        zip(A, items, strict=True)
    )


@pytest.mark.parametrize("first", [0, 1], ids=["with itself", "without"])
@pytest.mark.parametrize("count", [3, 4, 10])
def test_a_frame_of_nearest_neighbours_is_refused(count, first):
    points = np.random.default_rng(0).random((60, 1, 2))
    nearest = (
        ((points - points.swapaxes(0, 1)) ** 2).sum(axis=2).argsort()[:, first : first + count]
    )
    for table in (pd.DataFrame(nearest), pd.DataFrame(nearest).add_prefix("nn")):
        with pytest.raises(ValueError, match="nearest neighbours"):
            prepare(table)


def test_neo4js_export_is_refused_with_the_arguments_that_read_it(tmp_path):
    path = tmp_path / "all.csv"
    path.write_text("_id,_labels,_start,_end\n1,:A,,\n2,:A,,\n3,:A,,\n,,1,2\n,,2,3\n")
    for G in (path, pd.read_csv(path)):
        with pytest.raises(ValueError, match="Neo4j") as error:
            prepare(G)
        how = eval(f"dict({str(error.value).partition('give ')[2]})")
        with pytest.warns(UserWarning, match="3 of 5 rows"):
            assert contents(prepare(G, **how)) == graph_of([(1, 2), (2, 3)])


def write_json(G, path):
    path.write_text(json.dumps(nx.node_link_data(G, edges="links")))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, write_json])
def test_attributes_are_chosen_as_columns_are(write, tmp_path):
    def read(how=None, **attributes):
        table = pd.DataFrame({"source": A, "target": B, **attributes})
        write(nx.from_pandas_edgelist(table, edge_attr=True), tmp_path / "g")
        return contents(read_graph(tmp_path / "g", **how or {}))

    assert read(WeightSE=OTHER, weight=W) == read(confidence=list("hllhh"), score=W) == WEIGHTED
    with pytest.warns(UserWarning, match="weight='overlap'"):
        assert read(overlap=W) == PLAIN
    assert read({"weight": "Overlap"}, overlap=W) == WEIGHTED


@pytest.mark.parametrize("call", [prepare, lambda G, **how: losp_community(G, 0, **how)])
def test_a_live_graph_with_weights_under_another_name(call):
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, 2, "Weight")
    for host in (G, pytest.importorskip("igraph").Graph.from_networkx(G)):
        with pytest.warns(UserWarning, match="give weight='Weight'") as caught:
            call(host)
        assert len(caught) == 1
        call(host, weight="Weight")
        call(host, weight=None)
    G.edges[2, 3]["weight"] = 3
    call(G)


def test_a_weight_that_igraph_read_as_missing_is_1(tmp_path):
    nx.write_graphml(G := nx.Graph([(0, 1, {"weight": 3.0}), (1, 2), (0, 3)]), tmp_path / "g")
    g = pytest.importorskip("igraph").Graph.Read_GraphML(str(tmp_path / "g"))
    assert np.isnan(g.es["weight"]).any()
    assert contents(prepare(g)) == contents(prepare(G))
    assert losp_community(g, 0, size=2) == {0, 1}


def test_numerals_in_a_live_graph_are_refused_with_a_line_that_converts_them():
    G = nx.Graph([(a, b, {"weight": str(w)}) for a, b, w in GENES])
    with pytest.raises(ValueError, match="it is text") as error:
        prepare(G)
    exec(str(error.value).split("`")[1], {"G": G})
    assert contents(prepare(G)) == WEIGHTED


def test_stored_zeros_repeats_and_nan_in_a_matrix():
    places = [0, 1, 2], [1, 2, 3]
    with pytest.warns(UserWarning, match="stores 1 zeros.*distances"):
        prepare(sparse.csr_array(([0.0, 0.5, 0.7], places), shape=(4, 4)))
    assert prepare(sparse.csr_array(([0, 1, 1], places), shape=(4, 4))).number_of_edges() == 2
    parts = sparse.coo_array(([3, -1, 1], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert contents(prepare(parts)) == graph_of([(0, 1, 2), (1, 2, 1)])
    holes = np.array([[0, 1, np.nan], [1, 0, 1], [np.nan, 1, 0]])
    for matrix in (holes, sparse.csr_array(holes), pd.DataFrame(holes, [*"abc"], [*"abc"])):
        assert prepare(matrix, weight=None).number_of_edges() == 2


@pytest.mark.parametrize("G", [nx.karate_club_graph(), np.ones((3, 3))])
def test_a_min_weight_that_leaves_nothing_is_an_error(G):
    with pytest.raises(ValueError, match="no edges are left"):
        prepare(G, min_weight=99)


def test_a_column_of_lists_is_refused_with_the_line_that_spreads_it():
    table = pd.DataFrame({"source": ["a", "b"], "target": [["b", "c"], ["c"]]})
    with pytest.raises(TypeError, match=r"holds lists.*table\.explode\('target'\)"):
        prepare(table)
    assert prepare(table.explode("target")).number_of_edges() == 3
