"""How much each layer counts in a query: as the caller says, or as the seeds do."""

import sys
from typing import Any

import numpy as np
from scipy import sparse

from ..adapters import Snapshot, Source
from ..adapters.layers import Layers, entries_of
from ..adapters.source import Reader
from ..checks import number, suggestion
from ..core.arrays import Floats, Ints
from ..core.refinement.closeness import dealing_order
from .mixture import best_shares
from .plan import Plan
from .search import draw_sample
from .seeds import is_mapping
from .single import Query

STEPS, DEGREE_POWERS = (1, 2, 4), (0.0, 0.5, 1.0)  # Of the walks on each layer.
FEW_SEEDS, ENOUGH_SEEDS = 3, 8  # The first leave the weights equal; the second have the full say.
MAX_FOLDS = 16  # More seeds are held out together.
LIGHTEST = 0.01  # Of the heaviest layer. Only the caller switches one off.


def checked_layer_weights(source: Source, given: Any) -> tuple[float, ...]:
    """Return the caller's weight for each layer in turn, or nothing if the seeds are to decide."""
    if given is None:
        return ()
    if not is_mapping(given):
        raise TypeError(f"layer_weights must map the names of layers to numbers, not {given!r}")
    weights = source.layers.default_weights() if source.layers else {}
    names = list(weights)
    for name, weight in given.items():
        if name not in weights:
            known = f"its layers are {names}" if names else "prepare makes one with layers"
            hint = suggestion(str(name), list(map(str, names)))
            raise ValueError(f"the graph has no layer {name!r}{hint}; {known}")
        weights[name] = number(0, sys.float_info.max)(f"the weight of layer {name!r}", weight)
    if weights and not any(weights.values()):
        raise ValueError("layer_weights switches every layer off; give one a weight above 0")
    return tuple(map(float, weights.values()))


def _held_out_chances(layers: Layers, nodes: Ints, seeds: Ints) -> Floats:
    """Return the chance that each walk from the other seeds gives each seed, among `nodes`.

    The axes are the seed, the layer and the walk. The `seeds` are the first positions in `nodes`,
    in the order in which they are dealt into folds.
    """
    size, count = len(nodes), len(layers.names)
    owners, entries = entries_of(layers, nodes)
    # All the layers walk at once, each on a copy of the nodes.
    offsets, weights = layers.numbers[entries].astype(np.int64) * size, layers.weights[entries]
    degrees = np.bincount(offsets + owners, weights, count * size)
    position = np.zeros(len(layers.indptr) - 1, np.int32)
    position[nodes] = np.arange(1, size + 1)
    heads = position[layers.indices[entries]]
    inside = np.flatnonzero(heads)
    tails, heads = (offsets + owners)[inside], offsets[inside] + heads[inside] - 1
    step = sparse.coo_array((weights[inside] / degrees[tails], (heads, tails)), (count * size,) * 2)

    folds = np.arange(len(seeds)) % MAX_FOLDS
    starts = np.zeros((size, folds.max() + 1))
    starts[seeds] = folds[:, np.newaxis] != np.arange(starts.shape[1])
    walk, step, chances = np.tile(starts, (count, 1)), step.tocsr(), []
    degrees = np.where(degrees, degrees, 1).reshape(count, size)
    for steps in range(1, max(STEPS) + 1):
        walk = step @ walk
        if steps in STEPS:
            reached = walk.reshape(count, size, -1) * (1 - starts)
            # What has left the nodes counts as what stayed does.
            stayed = walk.reshape(count, size, -1).sum(axis=1) / starts.sum(axis=0)
            for power in DEGREE_POWERS:
                factors = degrees**-power
                totals = np.einsum("lnf,ln->lf", reached, factors)
                own = reached[:, seeds, folds] * factors[:, seeds]
                chances.append(own * (stayed / np.where(totals, totals, 1))[:, folds])
    return np.transpose(chances, (2, 1, 0))


def _by_seeds(source: Snapshot, layers: Layers, query: Query, plan: Plan) -> Floats:
    reader = source.reader(query.excluded)
    seeds = reader.numbers(query.seeds)
    sample = draw_sample(reader, seeds, plan.sampling)
    chances = _held_out_chances(layers, sample.nodes, dealing_order(sample, np.ones(len(seeds))))
    uniform = np.full((len(seeds), 1), 1 / len(source))
    shares = best_shares(np.hstack([chances.reshape(len(seeds), -1), uniform]), plan.solver)
    shares = shares[:-1].reshape(chances.shape[1:]).sum(axis=1)
    say = min(1, (len(seeds) - FEW_SEEDS) / (ENOUGH_SEEDS - FEW_SEEDS))
    # A few seeds tell the shares only roughly, so the root is taken.
    is_on = np.array([*layers.default_weights().values()])
    merits = is_on * shares / np.sqrt(np.where(layers.volumes, layers.volumes, np.inf))
    weights: Floats = is_on * np.maximum(LIGHTEST, (merits / (merits.max() or 1)) ** (say / 2))
    return weights.round(3)


def sums_plainly(source: Source, query: Query) -> bool:
    """Return whether `query` is known to read the graph as it is: the plain sum of any layers."""
    defaults = tuple(source.layers.default_weights().values()) if source.layers else ()
    if query.layer_weights:
        return query.layer_weights == defaults
    return sum(defaults) < 2 or len(query.seeds) <= FEW_SEEDS


def reader_for(source: Source, query: Query, plan: Plan) -> Reader:
    """Return the reader of `query`, whose rows have the layers' weights in them."""
    if not (isinstance(source, Snapshot) and source.layers) or sums_plainly(source, query):
        return source.reader(query.excluded)
    weights = np.array(query.layer_weights or _by_seeds(source, source.layers, query, plan))
    if plan.sampling.sampling:
        return source.weighted_reader(weights, query.excluded)
    return source.with_layer_weights(weights).reader(query.excluded)
