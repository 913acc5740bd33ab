"""The queries that the scorer is fitted on, each ranked far past its community's end.

They are fresh random seeds on the benchmark graphs, generated graphs and planted cases.
The fixed queries have no part in them.
"""

import pickle
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import joblib
import numpy as np
from numpy.random import Generator

from losp_graphs import PreparedGraph, prepare
from losp_graphs.core.refinement.cut import SizePrior
from losp_graphs.core.refinement.scorer import INPUTS, Network, Scorer
from losp_graphs.core.refinement.stopping import Round, ScoredPrefixes, no_prefixes, with_round
from losp_graphs.query.options import checked_options
from losp_graphs.query.plan import plan_for
from losp_graphs.query.single import Query, run

from . import datasets, described, generated, planted
from .datasets import Dataset

FAMILIES = generated.FAMILIES | {"with features": described.with_features}
FAMILIES |= {"features alone": described.features_alone, "islands": described.islands}
LARGE = {"large blocks": generated.large_blocks, "venues": generated.venues}
GENERATED = [*FAMILIES, *generated.FEATURELESS, "nested", *LARGE, "planted"]
# The real graphs with features, and the rows that they count as when a fold is left out.
ENRICHED = {f"{name} with features": row for name, row in datasets.WITH_FEATURES.items()}
ROW_QUERIES = 1000
GRAPHS, GRAPH_QUERIES = 200, 14  # Of each generated family.
LARGE_QUERIES = 40  # On a `LARGE` graph, of which there are a fifth as many.
MANY = 1000  # Stands for any number of seeds from four to about this, and to most of the community.
# The share of queries by the number of seeds, and whether they are a node and its neighbours.
KINDS = {(1, False): 0.2, (2, False): 0.03, (3, False): 0.24, (5, False): 0.04, (MANY, False): 0.12}
KINDS |= {(2, True): 0.1, (3, True): 0.21, (5, True): 0.04, (10, True): 0.02}
# For each such query, this many lists of random nodes, and as many from several communities.
LIST_SHARE = 0.06
RANDOM_LISTS, MIXED_LISTS = "random lists", "mixed lists"
MEANINGLESS = {*generated.FEATURELESS, RANDOM_LISTS}  # There is no community to find.
# This share of queries is told of a graph up to 100 times larger, as if others lay beside it.
ENLARGED = 0.15
# Each ranking is judged at least to one of these lengths, and to this many times its community's
# size, up to a limit. The scorer must see all that a query may read, or it will overrate the rest.
JUDGED, JUDGED_PER_MEMBER, MOST_JUDGED = [2500] * 7 + [10_000], 20, 30_000

# The candidates do not depend on the scorer, so any will do to make them.
BLANK = Scorer(*(Network(np.zeros((len(names) + 1, 1)), np.zeros(2)) for names in INPUTS.values()))
PLAN = plan_for(checked_options({}), for_many=True, scorer=BLANK)

# The group, the graph, the truth and the seeds.
Case = tuple[str, PreparedGraph, list[int], list[int]]


class Example(NamedTuple):
    """One query's candidates, as the library makes them, and how right each is."""

    source: str  # The row or the generated family.
    group: str
    sizes: np.ndarray
    features: np.ndarray  # In single precision, to save memory.
    hits: np.ndarray  # The true members in each candidate.
    true_size: int
    rounds: np.ndarray  # For each: the candidates so far, and `ranked`, `scored`, `is_in_clique`.

    def f1(self, without: int = 0) -> np.ndarray:
        """Return each candidate's F1, `without` so many seeds."""
        if self.group in MEANINGLESS:
            return np.zeros(len(self.sizes))
        found = self.hits - min(without, self.hits[0])
        return 2 * found / (self.sizes - without + self.true_size - self.hits[0] + found[0])

    def scored_by(self, scorer: Scorer) -> ScoredPrefixes:
        """Return the candidates, scored and stopped as the library would with this `scorer`."""
        prefixes, features, start = no_prefixes(self.sizes[0]), self.features.astype(float), 0
        for number, (end, ranked, scored, is_in_clique) in enumerate(self.rounds.tolist(), 1):
            fresh, is_last = (
                (self.sizes[start:end], features[start:end]),
                number == len(self.rounds),
            )
            latest = Round(0, ranked, scored, *fresh, is_last, bool(is_in_clique))
            prefixes, start = with_round(prefixes, latest, scorer), end
        return prefixes


class _Enlarged(PreparedGraph):
    """A graph that tells a query of more nodes than it has."""

    told_count: int

    def node_count(self, limit: int) -> int:
        return min(self.told_count, limit)


def example_of(case: Case, source: str, length: int, node_count: int) -> Example:
    """Run a query until it has judged `length` nodes, in what seems a graph of `node_count`."""
    group, graph, truth, seeds = case
    reader = _Enlarged(graph.csr, graph.table)
    reader.told_count = node_count
    query = Query(np.unique(seeds).tolist(), prior=SizePrior(search_limit=length), size=length)
    result = run(reader, query, PLAN)
    sizes, features, *_ = result.state.prefixes
    hits = np.cumsum(np.isin(result.nodes[result.ranking], truth))[sizes - 1]
    rounds = np.array(
        [(len(x.sizes), x.ranked, x.scored, x.is_in_clique) for x in result.state.rounds]
    )
    rounds[:, 0] = rounds[:, 0].cumsum()
    return Example(source, group, sizes, features.astype(np.float32), hits, len(truth), rounds)


def _seeds(data: Dataset, truth: list[int], count: int, linked: bool, rng: Generator) -> list[int]:
    if linked:
        return data.with_neighbours(rng.choice(truth), truth, count, rng)
    if count == MANY:
        count = int(generated.log_uniform(rng, 4, np.clip(0.8 * len(truth), 4, 1.3 * MANY)))
    return list(rng.choice(truth, min(count, max(3, int(0.8 * len(truth)))), replace=False))


def _drawn(group: str, data: Dataset, count: int, rng: Generator) -> Iterator[Case]:
    for kind in rng.choice(len(KINDS), count, p=list(KINDS.values())):
        truth = data.communities[rng.integers(len(data.communities))]
        yield group, data.graph, truth, _seeds(data, truth, *list(KINDS)[kind], rng)


def _random_list(data: Dataset, rng: Generator) -> Case:
    """Return nodes that have nothing in common, drawn evenly or by degree."""
    nodes, degrees = np.unique(data.edges, return_counts=True)
    count = int(generated.log_uniform(rng, 10, min(MANY, len(nodes) / 2)))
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


def _cases(source: str, graph_count: int, rng: Generator) -> Iterator[Case]:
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
    elif source in ENRICHED:
        data, features = datasets.load_with_features(source.split()[0])
        yield from _on_graph(source, data.with_features(features), ROW_QUERIES, rng)
    elif source in LARGE:
        for data in (LARGE[source](rng) for _ in range(graph_count // 5)):
            yield from _on_graph(source, data, LARGE_QUERIES // 2, rng)
            for at in rng.integers(len(data.communities), size=LARGE_QUERIES // 2):
                truth = data.communities[at]
                yield source, data.graph, truth, _seeds(data, truth, MANY, False, rng)
    elif source == "nested":
        for data, outer in (generated.nested(rng) for _ in range(graph_count)):
            yield from _drawn(source, replace(data, communities=outer), GRAPH_QUERIES // 4, rng)
            # Seeds within an inner block may be meant for either level.
            for _, graph, inner, seeds in _drawn(source, data, GRAPH_QUERIES, rng):
                around = next(nodes for nodes in outer if inner[0] in nodes)
                yield source, graph, inner if rng.random() < 0.65 else around, seeds
    elif source in generated.FEATURELESS:
        for data in (generated.FEATURELESS[source](rng) for _ in range(graph_count)):
            for _, graph, _, seeds in _drawn(source, data, GRAPH_QUERIES // 2, rng):
                yield source, graph, seeds, seeds
            yield from (_random_list(data, rng) for _ in range(2))
    else:
        for data in (FAMILIES[source](rng) for _ in range(graph_count)):
            yield from _on_graph(source, data, GRAPH_QUERIES, rng)


def _examples(source: str, graph_count: int = GRAPHS) -> list[Example]:
    rng, examples = np.random.default_rng(zlib.crc32(source.encode())), []
    for case in _cases(source, graph_count, rng):
        _, graph, truth, _ = case
        node_count = int(len(graph) * 100 ** (rng.random() * (rng.random() < ENLARGED)))
        length = max(int(rng.choice(JUDGED)), min(JUDGED_PER_MEMBER * len(truth), MOST_JUDGED))
        if source == "unstructured":  # Here queries read far, and must not mistake what they see.
            length = 2 * max(JUDGED)
        examples.append(example_of(case, ENRICHED.get(source, source), length, node_count))
    return examples


def generated_examples(graph_count: int) -> list[Example]:
    """Return the examples on so many graphs of each generated family, without planted cases."""
    sources = [source for source in GENERATED if source != "planted"]
    return [example for source in sources for example in _examples(source, graph_count)]


def _pickled_examples(source: str) -> bytes:
    """Return them as bytes, since joblib takes ten times as long to load so many small arrays."""
    return pickle.dumps(_examples(source))


def all_examples(cache: str | None) -> list[Example]:
    """Return every example, from the folder `cache` if it has them."""
    datasets.check_against_manifest()
    examples = joblib.delayed(joblib.Memory(cache, verbose=0).cache(_pickled_examples))
    parts = joblib.Parallel(-1)(map(examples, [*GENERATED, *datasets.ROWS, *ENRICHED]))
    return [example for part in parts for example in pickle.loads(part)]
