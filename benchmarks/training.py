"""The queries that the scorer is fitted on, each ranked far past its community's end.

They are fresh random seeds on the benchmark graphs, generated graphs and planted cases.
The fixed queries have no part in them.
"""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import datasets
import generated
import joblib
import numpy as np
import planted
from datasets import Dataset
from numpy.random import Generator

from losp_graphs import PreparedGraph, prepare
from losp_graphs.core.refinement.rounds import initial_state, next_widening, run_round
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer
from losp_graphs.prepared import as_source
from losp_graphs.query.options import checked_options
from losp_graphs.query.single import draw_sample, l1_scores, plan_for, widen

ROW_QUERIES = 1000
GRAPHS, GRAPH_QUERIES = 200, 14  # Of each generated family.
# The share of queries by the number of seeds, and whether they are a node and its neighbours.
KINDS = {(3, False): 0.385, (1, False): 0.27, (2, False): 0.06, (2, True): 0.1, (3, True): 0.08}
KINDS |= {(5, False): 0.05, (10, False): 0.025, (25, False): 0.015}
KINDS |= {(80, False): 0.01, (300, False): 0.005}
# For each such query, this many lists of random nodes, and as many from several communities.
LIST_SHARE = 0.06
RANDOM_LISTS, MIXED_LISTS = "random lists", "mixed lists"
# This share of queries is told of a graph up to 100 times larger, as if others lay beside it.
ENLARGED = 0.15
# Each ranking is judged up to twice its community's size, and at least to one of these.
JUDGED = [2500] * 7 + [10_000]

# The candidates do not depend on the scorer, so any will do to make them.
BLANK = Scorer(*(Network(np.zeros((len(names) + 1, 1)), np.zeros(2)) for names in INPUTS.values()))

# The group, the graph, the truth and the seeds.
Case = tuple[str, PreparedGraph, list[int], list[int]]


class Query(NamedTuple):
    """One query's candidates, as the library makes them, and how right each is."""

    source: str  # The row or the generated family.
    group: str
    sizes: np.ndarray
    features: np.ndarray
    hits: np.ndarray  # The true members in each candidate.
    true_size: int
    rounds: np.ndarray  # After each round that left more to rank: the candidates, and the length.


def _drawn(group: str, data: Dataset, count: int, rng: Generator) -> Iterator[Case]:
    for kind in rng.choice(len(KINDS), count, p=list(KINDS.values())):
        seed_count, linked = list(KINDS)[kind]
        truth = data.communities[rng.integers(len(data.communities))]
        if linked:
            seeds = data.with_neighbours(rng.choice(truth), truth, seed_count, rng)
        else:
            seeds = rng.choice(truth, min(seed_count, max(3, len(truth) // 2)), replace=False)
        yield group, data.graph, truth, list(seeds)


def _random_list(data: Dataset, rng: Generator) -> Case:
    """Return nodes that have nothing in common, drawn evenly or by degree."""
    nodes, degrees = np.unique(data.edges, return_counts=True)
    count = int(generated.log_uniform(rng, 10, min(400, len(nodes) / 2)))
    chances = degrees / degrees.sum() if rng.random() < 0.25 else None
    seeds = rng.choice(nodes, count, replace=False, p=chances).tolist()
    return RANDOM_LISTS, data.graph, seeds, seeds


def _mixed_list(data: Dataset, rng: Generator) -> Case:
    """Return about as many seeds from each of a few communities, any of which may be meant."""
    count = min(len(data.communities), rng.choice([2, 2, 3, 3, 4, 6]))
    truths = [data.communities[at] for at in rng.choice(len(data.communities), count, False)]
    each = rng.choice([1, 1, 2, 3, 5, 10])
    seeds = [rng.choice(truth, min(each, len(truth) // 2), replace=False) for truth in truths]
    return MIXED_LISTS, data.graph, truths[0], np.concatenate(seeds).tolist()


def _on_graph(source: str, data: Dataset, count: int, rng: Generator) -> Iterator[Case]:
    yield from _drawn(source, data, count, rng)
    for _ in range(max(1, int(LIST_SHARE * count))):
        yield from (_random_list(data, rng), _mixed_list(data, rng))


def _cases(source: str, rng: Generator) -> Iterator[Case]:
    if source == "planted":
        last = None
        for group, G, truth, seeds in [*planted.cases(1, rng), *planted.cases(3, rng)]:
            if G is not last:
                graph, last = prepare(G), G
            yield group, graph, truth, seeds
    elif source in datasets.ROWS:
        graphs = datasets.row_datasets(source)
        for data in graphs:
            yield from _on_graph(source, data, ROW_QUERIES // len(graphs), rng)
    elif source == "nested":
        for data, outer in (generated.nested(rng) for _ in range(GRAPHS)):
            yield from _drawn(source, replace(data, communities=outer), GRAPH_QUERIES // 4, rng)
            # Seeds within an inner block may be meant for either level.
            for _, graph, inner, seeds in _drawn(source, data, GRAPH_QUERIES, rng):
                around = next(nodes for nodes in outer if inner[0] in nodes)
                yield source, graph, inner if rng.random() < 0.65 else around, seeds
    elif source in generated.FEATURELESS:
        for data in (generated.FEATURELESS[source](rng) for _ in range(GRAPHS)):
            for _, graph, _, seeds in _drawn(source, data, GRAPH_QUERIES // 2, rng):
                yield source, graph, seeds, seeds
            yield from (_random_list(data, rng) for _ in range(2))
    else:
        for data in (generated.FAMILIES[source](rng) for _ in range(GRAPHS)):
            yield from _on_graph(source, data, GRAPH_QUERIES, rng)


def _queries(source: str) -> list[Query]:
    rng = np.random.default_rng(zlib.crc32(source.encode()))
    options = checked_options({"solver": "direct"})
    plan, queries = plan_for(options), []
    for group, graph, truth, given in _cases(source, rng):
        seeds, rounds = np.unique(given), []
        snapshot = as_source(graph, "weight").snapshot()
        sample = draw_sample(snapshot, seeds, options)
        seed_weights = np.ones(len(seeds))
        state = initial_state(
            sample, l1_scores(sample, seed_weights, plan), seed_weights, plan.constants, BLANK
        )
        node_count = int(len(graph) * 100 ** (rng.random() * (rng.random() < ENLARGED)))
        enough = max(rng.choice(JUDGED), 2 * len(truth))
        if source == "unstructured":  # Here queries read far, and must not mistake what they see.
            enough = 2 * max(JUDGED)
        while state.next_length and state.scored < enough:
            if len(state.sizes):
                rounds.append((len(state.sizes), len(state.ranking)))
            nodes = widen(snapshot, next_widening(state))
            state = run_round(state, snapshot.rows, nodes, node_count, False)
        hits = np.cumsum(np.isin(state.region.nodes[state.ranking], truth))[state.sizes - 1]
        features, stops = state.features.astype(np.float32), np.reshape(rounds, (-1, 2))
        queries.append(
            Query(source, group, state.sizes, features, hits, len(truth), stops.astype(int))
        )
    return queries


def training_queries(cache: str | None) -> list[Query]:
    """Return every query, from the folder `cache` if it has them."""
    sources = [*generated.FAMILIES, *generated.FEATURELESS, "nested", "planted"]
    sources += datasets.ROWS
    run = joblib.delayed(joblib.Memory(cache, verbose=0).cache(_queries))
    return [query for part in joblib.Parallel(-1)(map(run, sources)) for query in part]
