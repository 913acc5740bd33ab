"""Checks of the nodes that a caller names: seeds, their weights, and nodes in and outside it."""

import sys
from collections.abc import Mapping
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from ..adapters import Source
from ..adapters.lazy.source import LazySource
from ..adapters.source import Resolved
from ..checks import argument, flag, warn
from ..runtime.extras import is_instance

QUICK_SEARCH = 200  # Labels, for one near a skipped node: a longer search would outlast the query.


def _skip_hint() -> str:
    return f"; {argument('skip_missing', True)} goes on without missing nodes"


def _is_series(value: Any) -> bool:
    return is_instance(value, "pandas", "Series")


def is_mapping(value: Any) -> bool:
    """Return whether `value` has `keys` and `items`, as a dict and a Series do."""
    return isinstance(value, Mapping) or _is_series(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _looks_weighted(source: Source, seeds: Any, seed_weights: Any) -> bool:
    if isinstance(seeds, Mapping):  # Beside `seed_weights`, its keys are plainly the seeds.
        return seed_weights is None and len(seeds) > 0 and all(map(_is_number, seeds.values()))
    if not _is_series(seeds) or seeds.empty or seeds.dtype.kind not in "fiu":
        return False
    # A column of node numbers has whole values, and an index of row numbers.
    is_labelled = seeds.index.dtype.kind not in "iu" and source.lookup(seeds.index[0]) is not None
    return bool(seeds.dtype.kind == "f" or is_labelled)


def warn_of_weights(source: Source, seed_sets: list[Any], seed_weights: Any) -> None:
    """Warn once if seeds come with numbers that look like weights, but are not taken as such."""
    for seeds in seed_sets:
        if type(seeds) is not list and _looks_weighted(source, seeds, seed_weights):
            used, nodes = ("values", "s.index") if _is_series(seeds) else ("keys", "list(s)")
            warn(
                f"the seeds are a {type(seeds).__name__} whose values look like weights, but its "
                f"{used} are taken as plain seeds; for weights, pass seeds={nodes}, seed_weights=s"
            )
            return


def present(source: Source, nodes: Any, role: str, skipped: list[Any] | None) -> Resolved:
    """Resolve `nodes`. Absent ones are an error, or with `skipped` are added to that."""
    given = source.listed(nodes, role)
    found, absent = source.resolve_some(given)
    if absent and skipped is None:
        raise source.absence(absent, nodes, role, _skip_hint() if found.keys else "")
    if absent and not found.keys and role == "seed":
        raise source.absence(absent, nodes, role, "; no seed is left")
    if skipped is not None:
        skipped += absent
    return found


def checked_weights(
    source: Source, given: Any, seeds: set[Any], skipped: list[Any] | None
) -> dict[Any, float]:
    """Return the weights that are `given` for any of the `seeds`, by key."""
    if not is_mapping(given):
        raise TypeError(f"seed_weights must map seeds to weights, not be a {type(given).__name__}")
    weights: dict[Any, float] = {}
    for node, weight in given.items():
        if not _is_number(weight):
            raise TypeError(f"the weight of seed {node!r} must be a number, not {weight!r}")
        if not 0 < weight <= sys.float_info.max or weight == np.inf:  # For a float32.
            raise ValueError(f"the weight of seed {node!r} must be finite and above 0: {weight}")
        key = source.lookup(node)
        if key is None and skipped is not None:
            skipped.append(node)
        elif key not in seeds:
            raise ValueError(f"seed_weights has a weight for {node!r}, which is not a seed")
        elif weights.setdefault(key, float(weight)) != float(weight):
            raise ValueError(f"seed_weights has two weights for {node!r}")
    return weights


def checked_answers(
    source: Source, given: Any, seeds: Resolved, excluded: set[Any], skipped: list[Any] | None
) -> dict[Any, bool]:
    """Return the answers that say something new, by key. They name nodes as the seeds do."""
    if given is None:
        return {}
    if not is_mapping(given):
        raise TypeError(f"answers must map nodes to True or False, not be a {type(given).__name__}")
    known = dict.fromkeys(seeds.keys, True) | dict.fromkeys(excluded, False)
    answers: dict[Any, bool] = {}
    absent = []
    for node, answer in given.items():
        if node is None:  # What `next_question` is, once there is nothing left to ask.
            continue
        is_member = flag(f"the answer for {node!r}", answer)
        key = source.lookup_as(node, seeds.by_name)
        if key is None:
            absent.append(node)
        elif known.get(key, is_member) != is_member:
            role = "excluded" if is_member else "a seed"
            raise ValueError(f"the answer for {node!r} is {is_member}, but that node is {role}")
        elif key not in known and answers.setdefault(key, is_member) != is_member:
            raise ValueError(f"answers has both True and False for the node {node!r}")
    if skipped is not None:
        skipped += absent
    elif absent:
        raise source.absence(absent, None, "answered node", _skip_hint())
    return answers


def check_disjoint(source: Source, seeds: Resolved, excluded: set[Any]) -> None:
    """Raise an error if a seed is excluded."""
    both = [key for key in seeds.keys if key in excluded]
    if both:
        (node,) = source.labels_of(both[:1], seeds.by_name)
        raise ValueError(f"{node!r} is both a seed and excluded")


def skipped_list(skip_missing: bool) -> list[Any] | None:
    """Return a list to collect absent nodes in, or None if they are an error."""
    return [] if flag("skip_missing", skip_missing) else None


def warn_of_skipped(source: Source, skipped: list[Any] | None) -> None:
    """Give one warning for all the absent nodes of a call."""
    if skipped:
        searched = QUICK_SEARCH if source.node_count(QUICK_SEARCH + 1) <= QUICK_SEARCH else 0
        advice = f"; going on without {'it' if len(set(map(repr, skipped))) == 1 else 'them'}"
        warn(str(source.absence(skipped, None, "node", advice, searched)))


def _is_nothing(exclude: Any) -> bool:
    return exclude is None or (type(exclude) is tuple and not exclude)


def checked_exclusions(source: Source, exclude: Any, skipped: list[Any] | None) -> tuple[Any, ...]:
    """Return the keys of the excluded nodes."""
    if _is_nothing(exclude):
        return ()
    return tuple(present(source, exclude, "excluded node", skipped).keys)


def ask_at_once(
    source: LazySource, seed_sets: list[Any], exclude: Any, answers: list[Any], is_one_query: bool
) -> tuple[list[Any], list[Any]]:
    """Ask in one call for all the nodes that are given. Return the seeds and exclusions, listed."""
    listed = [source.listed(seeds, "seed") for seeds in seed_sets]
    exclude = [] if _is_nothing(exclude) else source.listed(exclude, "excluded node")
    answered = [node for own in answers if is_mapping(own) for node, _ in own.items()]
    ask = source.ask_first if is_one_query else source.ask
    ask([*chain.from_iterable(listed), *exclude, *answered])
    return listed, exclude
