"""`losp_candidates`: the ranking, the recovery, and the table."""

import json
import pickle
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pytest
import zoo

from losp_graphs import LazyGraph, losp_candidates, losp_expansion, prepare
from losp_graphs.cli import main
from losp_graphs.query import candidates

BLOCKS = zoo.stored("ten_blocks")  # One draw of blocks(size=60, count=10, inside=8, outside=3).
SEEDS = list(range(0, 60, 3))


def untied(G):
    rng = np.random.default_rng(0)
    return nx.Graph((u, v, {"weight": rng.uniform(1, 2)}) for u, v in G.edges)


def shared_neighbours():
    """The nodes under 60 have no links among them, but each has three of 30 others."""
    G, rng = nx.gnm_random_graph(2000, 8000, seed=1), np.random.default_rng(0)
    G.remove_edges_from(list(G.edges(range(60))))
    G.add_edges_from((u, int(v)) for u in range(60) for v in 100 + rng.choice(30, 3, replace=False))
    return G


def test_the_candidates_are_the_rest_of_a_group_with_the_best_first():
    found = losp_candidates(BLOCKS, SEEDS, 40)
    assert list(found.scores) == found.nodes
    assert list(found.scores.values()) == sorted(found.scores.values(), reverse=True)
    assert len(set(found.nodes) - set(SEEDS)) == 40
    assert sum(node < 60 for node in found.nodes) >= 38
    assert losp_candidates(BLOCKS, SEEDS, 7).nodes == found.nodes[:7]


def test_held_out_seeds_show_that_the_members_lie_two_steps_away():
    G, seeds = shared_neighbours(), range(30)
    ranking = losp_expansion(G, seeds, size=60).ranking[30:60]
    assert sum(node < 60 for node in ranking) < 15
    assert sum(node < 60 for node in losp_candidates(G, seeds, 30).nodes) >= 27


@pytest.mark.parametrize("seeds", [[0], [0, 7], [0, 7, 200]])
@pytest.mark.parametrize("among", [None, range(0, 600, 7)])
def test_few_seeds_give_our_ranking(seeds, among):
    ranking = losp_expansion(BLOCKS, seeds, size=len(seeds) + 30, among=among).ranking
    found = losp_candidates(BLOCKS, seeds, 30, among=among)
    assert found.nodes == ranking[len(seeds) :][:30]
    assert (found.recovery is None) == (len(seeds) == 1)


@pytest.mark.parametrize("count", [3, 4, 5, 20])
def test_every_container_solver_and_naming_gives_one_answer(count):
    G, seeds = untied(BLOCKS), SEEDS[:count]
    found, names = losp_candidates(G, seeds), np.random.default_rng(0).permutation(600).tolist()
    lazy = LazyGraph(lambda nodes: {u: {v: G[u][v]["weight"] for v in G[u]} for u in nodes})
    matrix = nx.to_scipy_sparse_array(G, range(600))
    for graph in (
        prepare(G),
        lazy,
        matrix,
        igraph.Graph.from_networkx(nx.from_scipy_sparse_array(matrix)),
    ):
        other = losp_candidates(graph, seeds[::-1], solver="direct")
        assert (other.nodes, other.recovery) == (found.nodes, found.recovery)
        assert other.scores == pytest.approx(found.scores)
    renamed = losp_candidates(nx.relabel_nodes(G, names.__getitem__), [names[x] for x in seeds])
    assert (renamed.nodes, renamed.recovery) == ([names[x] for x in found.nodes], found.recovery)


def test_recovery_is_what_a_call_without_each_fold_finds(monkeypatch):
    """No weight has seen the seeds that are looked for: each trial is a whole call of its own."""
    monkeypatch.setattr(candidates, "dealing_order", lambda _, weights: np.arange(len(weights)))
    G, seeds = untied(zoo.blocks(size=30, count=10, inside=3, outside=4)), set(range(1, 30, 6))
    found = []
    monkeypatch.setattr(
        candidates,
        "_best",
        lambda scores, *rest, best=candidates._best: found.append(scores) or best(scores, *rest),
    )
    recovery = losp_candidates(G, seeds, 30).recovery
    trials, alone = found[1:], [losp_candidates(G, seeds - {x}, 30) for x in sorted(seeds)]
    assert recovery == np.mean(
        [x in own.nodes for x, own in zip(sorted(seeds), alone, strict=True)]
    )
    for scores, own in zip(trials, alone, strict=True):
        assert np.sort(scores)[:-31:-1] == pytest.approx(list(own.scores.values()), rel=1e-2)


def test_the_summary_sets_recovery_beside_chance():
    true = losp_candidates(BLOCKS, SEEDS, 58)
    assert true.recovery >= 0.9
    assert "come back among the first 58. Chance would give 10%." in str(true)
    assert losp_candidates(BLOCKS, range(0, 600, 15), 28).recovery <= 0.15
    lazy = LazyGraph(lambda nodes: {node: list(BLOCKS[node]) for node in nodes})
    assert "Chance would give at most" in str(losp_candidates(lazy, SEEDS))
    assert "One seed cannot show" in str(losp_candidates(BLOCKS, 0))


def test_among_filters_and_exclude_bars():
    plain = losp_candidates(BLOCKS, SEEDS, 100).nodes
    odd = losp_candidates(BLOCKS, SEEDS, 20, among=lambda node: node % 2)
    assert odd.nodes == [node for node in plain if node % 2][:20]
    assert odd.recovery > 0.5  # Half of the seeds are even, and they can come back too.
    barred = losp_candidates(BLOCKS, SEEDS, exclude=plain[:5])
    assert not {x for node in barred.nodes for path in barred.explain(node) for x in path} & {
        *plain[:5]
    }


def test_among_reaches_past_the_walks():
    assert losp_candidates(nx.path_graph(5000), range(5), 2, among={4000, 4500}).nodes == [
        4000,
        4500,
    ]


def test_heavier_seeds_bring_their_own_neighbours():
    seeds = [*range(10), *range(60, 70)]
    for heavy in (range(10), range(60, 70)):
        found = losp_candidates(BLOCKS, seeds, 10, seed_weights=dict.fromkeys(heavy, 20))
        assert {node // 60 for node in found.nodes} == {heavy[0] // 60}


def test_the_seeds_weigh_the_layers_unless_the_caller_does():
    graph = prepare({"noise": nx.gnm_random_graph(600, 6000, seed=2), "real": BLOCKS})
    found = losp_candidates(graph, SEEDS, 30)
    assert found.layer_weights["real"] == 1 > 5 * found.layer_weights["noise"]
    assert set(found.to_pandas().query("node < 60").layer) == {"real"}
    linked = [node for node in found.nodes if BLOCKS[node].keys() & SEEDS]
    assert len(linked) > 20
    assert all(nx.is_path(BLOCKS, found.explain(node)[0]) for node in linked)
    for seeds in (SEEDS, SEEDS[:2]):
        without = losp_candidates(graph, seeds, 30, layer_weights={"noise": 0})
        assert without.layer_weights == {"noise": 0, "real": 1}
        assert without.nodes == losp_candidates(BLOCKS, seeds, 30).nodes
        assert set(without.to_pandas().layer) == {"real"}


def test_features_alone_give_candidates():
    points = np.random.default_rng(0).normal(size=(300, 6)) + 5 * np.eye(6)[np.arange(300) // 50]
    assert max(losp_candidates(prepare(features=points), range(10), 30).nodes) < 50


def test_the_table_names_the_seeds_that_lead_to_each():
    G = igraph.Graph.TupleList([("a", "x"), ("b", "x"), ("b", "y"), ("y", "z")])
    found = pickle.loads(pickle.dumps(losp_candidates(G, ["a", "b"], 3)))
    table = found.to_pandas().set_index("node")
    assert table.seeds.to_dict() == {"x": ["a", "b"], "y": ["b"], "z": ["b"]}
    assert list(table) == ["rank", "score", "seeds"]


@pytest.mark.filterwarnings("ignore:count is")
@pytest.mark.parametrize("name", zoo.ZOO)
@pytest.mark.parametrize("count", [1, 2, 4, 7])
def test_odd_graphs_give_all_that_the_seeds_lead_to(name, count):
    G = zoo.ZOO[name]()
    seeds = set(list(G)[:count])
    reached = set().union(*(nx.node_connected_component(G, seed) for seed in seeds))
    found = losp_candidates(G, seeds, 1000, solver="direct")
    assert sorted(found.nodes) == sorted(reached - seeds)
    assert all(found.to_pandas().seeds)
    assert "candidate" in str(found)


@pytest.mark.parametrize("seeds", [[0, 20], [0, 1, 2, 20, 21, 22]])
@pytest.mark.parametrize("among", [None, range(0, 100, 2)])
@pytest.mark.parametrize("meant", [range(20), range(20, 40)])
def test_answers_lift_the_candidates_like_a_yes_over_those_like_a_no(seeds, among, meant):
    G = zoo.blocks()
    answers = {node: node in meant for node in (4, 6, 8, 10, 24, 26, 28, 30)}
    found = losp_candidates(G, seeds, 4, among=among, answers=answers)
    assert len(found.nodes) == 4
    assert set(found.nodes) <= set(meant).intersection(among or G) - {*seeds, *answers}
    assert list(found.scores.values()) == sorted(found.scores.values(), reverse=True)


def test_a_no_does_not_hide_the_candidates_behind_it():
    assert losp_candidates(nx.path_graph(9), 0, 2, answers={1: False}).nodes == [2, 3]


def test_bad_and_missing_input_is_named():
    with pytest.raises(ValueError, match="count must be"):
        losp_candidates(BLOCKS, SEEDS, 0)
    with pytest.warns(UserWarning, match="count is 50, but the seeds lead to only 2 other nodes"):
        losp_candidates(nx.path_graph(3), 0)
    with pytest.warns(UserWarning, match="'x' is not in the graph"):
        found = losp_candidates(BLOCKS, [*SEEDS, "x"], skip_missing=True)
    assert found.nodes == losp_candidates(BLOCKS, SEEDS).nodes


def test_the_walks_stay_in_a_region_of_an_endless_graph():
    read = set()

    def neighbours(nodes):
        read.update(nodes)
        return {(x, y): [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)] for x, y in nodes}

    found = losp_candidates(LazyGraph(neighbours), [(x, 0) for x in range(0, 20, 2)], 10)
    assert max(abs(y) for _, y in found.nodes) <= 1
    assert len(read) < 2 * candidates.MAX_REGION


def test_memory_does_not_grow_as_seeds_times_nodes():
    graph, peaks = prepare(nx.gnm_random_graph(8000, 24_000, seed=1)), []
    for count in (100, 100, 2000):
        tracemalloc.start()
        losp_candidates(graph, range(count), solver="direct")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]


@pytest.fixture
def command(tmp_path, capsys):
    nx.write_edgelist(BLOCKS, tmp_path / "edges.txt", data=False)

    def run(seed_file, *flags, status=0):
        (tmp_path / "seeds.csv").write_text(seed_file)
        files = [tmp_path / "edges.txt", "--seed-file", tmp_path / "seeds.csv"]
        assert main([*map(str, files), *flags]) == status
        return capsys.readouterr()

    return run


def test_the_command_takes_answers_about_candidates(command, tmp_path):
    first, second = losp_candidates(BLOCKS, SEEDS, 2).nodes
    (tmp_path / "answers.tsv").write_text(f"{first}\tyes\n{second}\tno\n")
    flags = "--candidates", "5", "--answers", str(tmp_path / "answers.tsv")
    printed = command("\n".join(map(str, SEEDS)), *flags).out
    expected = losp_candidates(BLOCKS, SEEDS, 5, answers={first: True, second: False}).nodes
    assert printed.split() == list(map(str, expected))


def test_the_command_prints_candidates(command):
    found, seeds = losp_candidates(BLOCKS, SEEDS, 9), "\n".join(map(str, SEEDS))
    out, err = command(seeds, "--candidates", "9")
    assert list(map(int, out.split())) == found.nodes
    assert "Chance would give" in err
    header, first, *_ = command(seeds, "--candidates", "9", "--table").out.splitlines()
    assert header == "node\trank\tscore\tseeds"
    assert first.split("\t")[3] == ", ".join(map(str, found.to_pandas().seeds[0]))
    record = json.loads(command(seeds, "--candidates", "9", "--json").out)
    assert [row["node"] for row in record["candidates"]] == found.nodes
    assert record["recovery"] == found.recovery


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("gene,score\n1,1\n2,\n61,30\n62,40\n", "score"),
        ("Score;gene\n1;1\nNA;2\n30,0;61\n40,0;62\n", "score"),
        ("1\t1\n2\t1\n61\t30\n62\t40\n", "1"),
    ],
)
def test_the_command_takes_weights_from_a_column(command, text, column):
    weighted = losp_candidates(BLOCKS, [1, 2, 61, 62], 9, seed_weights={61: 30, 62: 40}).nodes
    assert weighted != losp_candidates(BLOCKS, [1, 2, 61, 62], 9).nodes
    out = command(text, "--seed-weights", column, "--candidates", "9").out
    assert list(map(int, out.split())) == weighted


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gene,p\n1,1\n2,3\n", "there is no column 'score'"),
        ("gene,score\n1,1\n2,high\n", "line 3: the weight 'high' is not"),
        ("gene,score\n1,1\n1,2\n", "line 3: 1 has another weight"),
        ("gene,score\n1,1\n2,-2\n", "seed 2 must be finite and above 0"),
    ],
)
def test_the_command_names_a_bad_weight(command, text, message):
    assert message in command(text, "--seed-weights", "score", status=1).err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-s 1 --candidates 5 --size 9", "takes no --size"),
        ("-s 1 --candidates 0", "at least 1"),
        ("--save x --candidates 5", "needs --seed"),
        ("-s 1 --seed-weights w", "a column of --seed-file"),
        ("-s 1 --labels x", "takes no --seed"),
    ],
)
def test_flags_that_do_not_go_together(flags, message, capsys):
    with pytest.raises(SystemExit):
        main(["edges.txt", *flags.split()])
    assert message in capsys.readouterr().err
