"""From a caller's arguments to queries."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..adapters import Source
from ..adapters.lazy.source import LazySource
from ..adapters.source import check_not_a_table, is_collection
from ..checks import error_prefix
from ..core.refinement.cut import SizePrior
from ..sources import as_source, whole_source
from .among import check_answers_among, checked_among
from .layer_weights import checked_layer_weights
from .options import Options, checked_sizes
from .seeds import (
    ask_at_once,
    check_disjoint,
    checked_answers,
    checked_exclusions,
    checked_weights,
    is_mapping,
    present,
    skipped_list,
    warn_of_skipped,
    warn_of_weights,
)
from .single import Query


class Constraints(NamedTuple):
    """What a call says of a community besides its seeds and options, as the caller gave it."""

    size: Any = None
    max_size: Any = None
    seed_weights: Any = None
    exclude: Any = ()
    answers: Any = None  # In a batch, an item for each seed set.
    skip_missing: bool = False
    layer_weights: Any = None
    among: Any = None


def source_for(G: Any, weight: Any, options: Options) -> Source:
    """Return the adapter for `G`: a snapshot, if the whole of it is to be read."""
    if options["sampling"]:
        return as_source(G, weight)
    return whole_source(G, weight, "sampling=False").snapshot()


def seedless_query(
    source: Source, options: Options, size: Any, max_size: Any, exclude: Any, skipped: Any
) -> Query:
    """Return what the queries of one call share. Absent nodes are added to `skipped`."""
    size, bound = checked_sizes(size, max_size, 1, options)
    prior = SizePrior(options["resolution"], options["expected_size"] or 0.0)
    excluded = checked_exclusions(source, exclude, skipped)
    return Query([], excluded=excluded, size=size, bound=bound, prior=prior)


def _answers_of_each(answers: Any, count: int, options: Options) -> list[Any]:
    if answers is None:
        return [None] * count
    if is_mapping(answers) or not is_collection(answers):
        raise TypeError(
            "answers are about one community, so a batch takes a list of them: "
            "a mapping or None for each seed set"
        )
    listed = list(answers)
    if len(listed) != count:
        raise ValueError(f"answers has {len(listed)} items, but there are {count} seed sets")
    if not options["refine"] and any(own is not None for own in listed):
        raise ValueError("answers needs refine=True; without it, use seeds and exclude")
    return listed


def resolve_queries(
    source: Source,
    seed_sets: Iterable[Any],
    options: Options,
    constraints: Constraints,
    *,
    is_batch: bool = True,
    titles: Sequence[str] = (),
) -> list[Query]:
    """Return a checked query for each seed set. In a batch, an error says which is at fault."""
    if not is_collection(seed_sets):
        raise TypeError(f"seed_sets must be an iterable of seed sets, not {seed_sets!r}")
    check_not_a_table(seed_sets, "seed sets")
    size, max_size, seed_weights, exclude, answers, skip_missing, layer_weights, among = constraints
    seed_sets = given = list(seed_sets)
    skipped = skipped_list(skip_missing)
    answers = _answers_of_each(answers, len(given), options)
    if isinstance(source, LazySource):
        seed_sets, exclude = ask_at_once(source, given, exclude, answers, not is_batch)
    shared = seedless_query(source, options, size, max_size, exclude, skipped)
    shared = shared._replace(layer_weights=checked_layer_weights(source, layer_weights))
    warn_of_weights(source, given, seed_weights)

    queries: list[Query] = []
    excluded = set(shared.excluded)
    try:
        for seeds, own_answers in zip(seed_sets, answers, strict=True):
            found = present(source, seeds, "seed", skipped)
            if not found.keys:
                raise ValueError("no seeds were given; at least one node is needed")
            check_disjoint(source, found, excluded)
            known = checked_answers(source, own_answers, found, excluded, skipped)
            query = shared._replace(seeds=found.keys, by_name=found.by_name, answers=known)
            if query.known_count() > query.bound:
                checked_sizes(size, max_size, len(found.keys), options, sum(known.values()))
            queries.append(query)
    except ValueError:
        if not is_batch:
            raise
        with error_prefix(titles[len(queries)] if titles else f"seed set {len(queries)}"):
            raise
    if seed_weights is not None:
        every_seed = {key for query in queries for key in query.seeds}
        weights = checked_weights(source, seed_weights, every_seed, skipped)
        queries = [query._replace(seed_weights=weights) for query in queries]
    if among is not None and queries:
        allowed = checked_among(source, among, queries[0].seeds[0])
        queries = [query._replace(among=allowed) for query in queries]
        for query in queries:
            check_answers_among(source, allowed, query.answered(True), query.by_name)
    warn_of_skipped(source, skipped)
    return queries


def resolve_query(source: Source, seeds: Any, options: Options, constraints: Constraints) -> Query:
    """Return the one query of a single call."""
    constraints = constraints._replace(answers=[constraints.answers])
    return resolve_queries(source, [seeds], options, constraints, is_batch=False)[0]
