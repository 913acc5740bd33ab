"""The rule for the ends: a known graph among other columns is read rightly, or asked about."""

import random

import networkx as nx
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from oracles import contents, graph_of

from losp_graphs import prepare

# The cell of each kind of column, in a row.
OTHERS = {
    "date": lambda row, rng: f"2020-01-{1 + row // 9:02} 10:{row % 60:02}",
    "seconds": lambda row, rng: 1_400_000_000 + 40 * row + rng.randrange(40),
    "step": lambda row, rng: 1 + row // 20,
    "counter": lambda row, rng: row + 1,
    "even counter": lambda row, rng: 100 + 2 * row,
    "hash": lambda row, rng: f"0x{rng.getrandbits(64):016x}",
    "word": lambda row, rng: rng.choice(["pay", "move", "cash"]),
    "code": lambda row, rng: rng.randrange(4),
    "constant": lambda row, rng: 1,
    "amount": lambda row, rng: rng.randrange(1000) + 0.25,
}


@st.composite
def edge_lists(draw):
    rng, nodes = random.Random(draw(st.integers(0, 10**6))), draw(st.integers(20, 60))
    label = draw(st.sampled_from([int, lambda node: 7000 + 13 * node, "g{}".format]))
    pairs = rng.sample(list(nx.complete_graph(nodes).edges), 3 * nodes)
    pairs = sorted(pairs) if draw(st.booleans()) else pairs
    return [(label(u), label(v)) for u, v in pairs], rng


def read(columns, **how):
    """Return the graph's contents, or None if an error asks for the ends."""
    try:
        return contents(prepare(pd.DataFrame(dict(enumerate(columns))), **how))
    except ValueError as error:
        if "source=" not in str(error):
            raise
        return None


@given(edge_lists(), st.lists(st.sampled_from(sorted(OTHERS)), min_size=2, max_size=5))
def test_a_graph_among_shuffled_columns_is_read_rightly_or_asked_about(drawn, kinds):
    edges, rng = drawn
    columns = [[OTHERS[kind](row, rng) for row in range(len(edges))] for kind in kinds]
    columns += zip(*edges, strict=True)
    rng.shuffle(columns)
    assert read(columns, weight=None) in (graph_of(edges), None)
    if isinstance(edges[0][0], str):  # Text does not meet by chance, so in front it is certain.
        ends = list(zip(*edges, strict=True))
        others = [column for column in columns if column not in ends]
        assert read([*ends, *others], weight=None) == graph_of(edges)


@given(
    edge_lists(), st.sampled_from([None, "seconds", "word", "code", "constant", "amount", "count"])
)
def test_an_ordinary_list_is_not_asked_about(drawn, kind):
    edges, rng = drawn
    cell = OTHERS.get(kind, lambda row, rng: rng.randint(1, 40))
    third = [[cell(row, rng) for row in range(len(edges))]] if kind else []
    assert read([*zip(*edges, strict=True), *third], weight=None) == graph_of(edges)
