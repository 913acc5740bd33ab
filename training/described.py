"""Generated graphs whose nodes have generated features, which tell more or less about them."""

import warnings

import numpy as np
from numpy.random import Generator
from scipy import sparse

from . import generated
from .datasets import Dataset
from .generated import log_uniform

MOST_NODES = 8000
# How often each family is drawn. Graphs that come with features mostly have broad classes.
FAMILIES = {"classes": 3, "citations": 3, "camps": 2, "blocks": 2, "regions": 1.5, "circles": 1.5}
FAMILIES |= {"categories": 1, "partitions": 1, "teams": 0.7, "lfr": 0.7, "complexes": 0.6}


def _standard(values: np.ndarray) -> np.ndarray:
    return (values - values.mean(axis=0)) / (values.std() or 1)


def _features(rng: Generator, data: Dataset, strength: float) -> np.ndarray:
    """Add up a node's communities, its surroundings, a grouping that is not sought, and noise."""
    count, width = int(data.edges.max()) + 1, int(log_uniform(rng, 8, 64))
    own = np.zeros((count, width))
    for nodes in data.communities:
        own[nodes] += rng.normal(size=width) * rng.lognormal(0, 0.3)
    edges = sparse.csr_array((np.ones(len(data.edges)), data.edges.T), (count, count))
    edges = edges + edges.T + sparse.eye_array(count)
    near = rng.normal(size=(count, width))
    for _ in range(rng.integers(2, 12)):
        near = edges @ near / edges.sum(axis=1)[:, np.newaxis]
    rivals = rng.normal(size=(int(log_uniform(rng, 2, 30)), width))
    rival = rivals[(_standard(near) @ rivals.T + rng.gumbel(size=(count, len(rivals)))).argmax(1)]
    parts = (strength, own), (log_uniform(rng, 1, 5), near), (rng.choice([0, 0, 2, 4]), rival)
    signal = sum(size * _standard(part) for size, part in parts) / np.sqrt(width)
    return signal + rng.normal(size=(count, width))


def _small_graph(rng: Generator) -> Dataset:
    shares = np.array(list(FAMILIES.values()))
    family = generated.FAMILIES[rng.choice(list(FAMILIES), p=shares / shares.sum())]
    while (data := family(rng)).edges.max() >= MOST_NODES:
        pass
    return data


def with_features(rng: Generator) -> Dataset:
    """Graphs of many families, with the links that their features add."""
    data = _small_graph(rng)
    with warnings.catch_warnings(action="ignore"):  # Some bear no relation to the edges.
        return data.with_features(_features(rng, data, log_uniform(rng, 1, 5)))


def features_alone(rng: Generator) -> Dataset:
    """The links of the features, without the graph that shaped them."""
    data = _small_graph(rng)
    return data.with_features(_features(rng, data, log_uniform(rng, 3, 8)), keep_edges=False)


def islands(rng: Generator) -> Dataset:
    """The links of features in groups that lie so far apart that few links join them, or none."""
    size, width = log_uniform(rng, 15, 300), int(log_uniform(rng, 8, 64))
    sizes = size * rng.lognormal(0, rng.uniform(0, 0.4), int(log_uniform(rng, 3, 4000 / size)))
    labels = np.repeat(np.arange(len(sizes)), sizes.astype(int))
    centres = rng.normal(size=(len(sizes), width))
    features = centres[labels] + log_uniform(rng, 0.1, 0.7) * rng.normal(size=(len(labels), width))
    groups = [np.flatnonzero(labels == label).tolist() for label in range(len(sizes))]
    data = Dataset("", np.empty((0, 2), np.int64), groups, [])
    return data.with_features(features, keep_edges=False)
