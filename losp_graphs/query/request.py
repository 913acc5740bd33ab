"""From a caller's arguments to a query."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..adapters import Source
from ..adapters.source import Reader
from ..core.arrays import Ints
from ..core.refinement.answers import Answers
from ..core.refinement.cut import Scale
from ..prepared import as_source, whole_source
from .answers import cut_by_answers
from .options import Options, checked_options, checked_sizes
from .seeds import checked_seeds
from .single import Ranking, plan_for, run_query


class Request(NamedTuple):
    """One call's checked arguments."""

    graph: Reader
    by_name: bool
    options: Options
    scale: Scale
    answers: Answers
    wanted: int  # The size, or 0 if it is to be found.
    limit: int

    def labels(self, nodes: Ints) -> list[Any]:
        """Return `nodes` in the kind that the seeds were given in."""
        return self.graph.labels(nodes, self.by_name)


def source_for(G: Any, weight: Any, options: Options) -> Source:
    """Return the adapter for `G`: a snapshot, if the whole of it is to be read."""
    if options["sampling"]:
        return as_source(G, weight)
    return whole_source(G, weight, "sampling=False").snapshot()


@contextmanager
def run_request(
    G: Any,
    seeds: Any,
    size: Any,
    max_size: Any,
    weight: Any,
    seed_weights: Any,
    exclude: Any,
    answers: Any,
    skip_missing: bool,
    given: Mapping[str, Any],
) -> Iterator[tuple[Request, Ranking]]:
    """Check the arguments of `losp_community`, and run the query. The graph stays open."""
    options = checked_options(given)
    if answers is not None and not options["refine"]:
        raise ValueError("answers needs refine=True; without it, use seeds and exclude")
    with source_for(G, weight, options) as source:
        queries, hints = checked_seeds(
            source, [seeds], seed_weights, exclude, skip_missing, numbered=False, answers=answers
        )
        keys, by_name = queries[0]
        yes, no = ([key for key, a in hints.answers.items() if a is side] for side in (True, False))
        wanted, limit = checked_sizes(size, max_size, len(keys), options, len(yes))
        graph, plan = source.reader(hints.excluded), plan_for(options)
        found = run_query(graph, graph.numbers(keys), hints.seed_weights(graph, keys), plan, wanted)
        answered, scale = Answers(graph.numbers(yes), graph.numbers(no)), plan.scale
        if answered.are_given():
            found, scale = cut_by_answers(graph, found, answered, scale, wanted)
        yield Request(graph, by_name, options, scale, answered, wanted, limit), found
