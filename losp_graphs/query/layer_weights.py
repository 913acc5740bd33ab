"""How much each layer counts in a query: as the caller says, or as the seeds do."""

import sys
from typing import Any

import numpy as np

from ..adapters import PreparedGraph, Source
from ..adapters.layers import Layers
from ..adapters.source import Reader
from ..checks import number, suggestion
from ..core.arrays import Floats
from ..core.refinement.closeness import dealing_order
from .layer_walks import components, layered_walker
from .mixture import best_shares
from .plan import Plan
from .search import draw_sample
from .seeds import is_mapping
from .single import Query

FEW_SEEDS, ENOUGH_SEEDS = 3, 8  # The first leave the weights equal; the second have the full say.
MAX_FOLDS = 16  # More seeds are held out together.
LIGHTEST = 0.01  # Of the heaviest layer. Only the caller switches one off.


def checked_layer_weights(source: Source, given: Any) -> tuple[float, ...]:
    """Return the caller's weight for each layer in turn, or nothing if the seeds are to decide."""
    if given is None:
        return ()
    if not is_mapping(given):
        raise TypeError(f"layer_weights must map the names of layers to numbers, not {given!r}")
    weights = source.layer_rows.default_weights() if source.layer_rows else {}
    names = list(weights)
    by_text = {str(name): name for name in names}  # JSON makes text of every key.
    for key, weight in given.items():
        name = key if key in weights else by_text.get(key, key)
        if name not in weights:
            known = f"its layers are {names}" if names else "prepare makes one with layers"
            hint = suggestion(str(name), list(map(str, names)))
            raise ValueError(f"the graph has no layer {name!r}{hint}; {known}")
        weights[name] = number(0, sys.float_info.max)(f"the weight of layer {name!r}", weight)
    if weights and not any(weights.values()):
        raise ValueError("layer_weights switches every layer off; give one a weight above 0")
    return tuple(map(float, weights.values()))


def _held_out_chances(source: PreparedGraph, layers: Layers, query: Query, plan: Plan) -> Floats:
    """Return the chance that walks from the other seeds give each: by seed, layer and component."""
    reader = source.reader(query.excluded)
    sample = draw_sample(reader, reader.numbers(query.seeds), plan.sampling)
    count = len(query.seeds)
    seeds = dealing_order(sample, np.ones(count))
    folds = np.arange(count) % MAX_FOLDS
    starts = np.zeros((len(sample.nodes), folds.max() + 1))
    starts[seeds] = folds[:, np.newaxis] != np.arange(starts.shape[1])
    chances = components(layered_walker(layers, sample.nodes), starts, seeds)
    return np.transpose([own[:, np.arange(count), folds] for own in chances], (2, 1, 0))


def _by_seeds(source: PreparedGraph, layers: Layers, queries: list[Query], plan: Plan) -> Floats:
    chances = np.vstack([_held_out_chances(source, layers, query, plan) for query in queries])
    uniform = np.full((len(chances), 1), 1 / len(source))
    shares = best_shares(np.hstack([chances.reshape(len(chances), -1), uniform]), plan.solver)
    shares = shares[:-1].reshape(chances.shape[1:]).sum(axis=1)
    say = min(1, (len(chances) / len(queries) - FEW_SEEDS) / (ENOUGH_SEEDS - FEW_SEEDS))
    # A few seeds tell the shares only roughly, so the root is taken.
    is_on = np.array([*layers.default_weights().values()])
    merits = is_on * shares / np.sqrt(np.where(layers.volumes, layers.volumes, np.inf))
    weights: Floats = is_on * np.maximum(LIGHTEST, (merits / (merits.max() or 1)) ** (say / 2))
    return weights.round(3)


def sums_plainly(source: Source, query: Query) -> bool:
    """Return whether `query` is known to read the graph as it is: the plain sum of any layers."""
    defaults = tuple(source.layer_rows.default_weights().values()) if source.layer_rows else ()
    if query.layer_weights:
        return query.layer_weights == defaults
    return sum(defaults) < 2 or len(query.seeds) <= FEW_SEEDS


def weights_for(source: Source, queries: list[Query], plan: Plan) -> Floats:
    """Return the one set of weights that `queries` share, or nothing for the plain sum."""
    deciding = [query for query in queries if not sums_plainly(source, query)]
    if not (isinstance(source, PreparedGraph) and source.layer_rows and deciding):
        return np.empty(0)
    if deciding[0].layer_weights:
        return np.array(deciding[0].layer_weights)
    return _by_seeds(source, source.layer_rows, deciding, plan)


def reader_for(source: Source, query: Query, plan: Plan) -> Reader:
    """Return the reader of `query`, whose rows have the layers' weights in them."""
    if not (isinstance(source, PreparedGraph) and source.layer_rows) or sums_plainly(source, query):
        return source.reader(query.excluded)
    weights = weights_for(source, [query], plan)
    if plan.sampling.sampling:
        return source.weighted_reader(weights, query.excluded)
    return source.with_layer_weights(weights).reader(query.excluded)
