"""The paper's protocol: recover known communities from a few random members."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ..adapters import PreparedGraph
from ..api.community import losp_community
from ..checks import integer
from ..query.known import RandomState, checked_communities, draw_seeds, standard_error
from ..runtime.progress import progress_bar
from ..sources import as_source
from .measures import conductance, f1_score, precision, recall

Method = Callable[[Any, list[Any]], Iterable[Any]]
MEASURES = ("f1", "f1_unseen", "precision", "recall", "size", "conductance", "seconds")


class Evaluation(list[dict[str, Any]]):
    """A list of records, one for each query and method; pandas takes it as it is.

    A record holds ``method``, ``community`` (its number), ``seeds``, ``true_size``,
    ``f1``, ``f1_unseen`` (without the seeds; NaN if nothing else was to be found),
    ``precision``, ``recall``, ``size``, ``conductance`` and ``seconds``.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs.evaluation import evaluate
    >>> records = evaluate(nx.barbell_graph(5, 0), [range(5), range(5, 10)])
    >>> [(record["community"], record["f1"]) for record in records]
    [(0, 1.0), (1, 1.0)]
    """

    def summary(self) -> list[dict[str, Any]]:
        """Return a record for each method: each measure's mean and standard error.

        Returns
        -------
        list of dict
            With ``method``, ``queries``, and pairs such as ``f1`` and ``f1_se``.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs.evaluation import evaluate
        >>> row = evaluate(nx.barbell_graph(5, 0), [range(5), range(5, 10)]).summary()[0]
        >>> row["method"], row["f1"], row["f1_se"]
        ('losp', 1.0, 0.0)
        """
        rows = []
        for method in dict.fromkeys(record["method"] for record in self):
            records = [record for record in self if record["method"] == method]
            row = {"method": method, "queries": len(records)}
            for measure in MEASURES:
                values = [r[measure] for r in records if not math.isnan(r[measure])]
                row[measure] = float(np.mean(values)) if values else math.nan
                row[f"{measure}_se"] = standard_error(values)
            rows.append(row)
        return rows


def _named(methods: Mapping[str, Method] | Iterable[Method] | Method) -> dict[str, Method]:
    if isinstance(methods, Mapping):
        named = dict(methods)
    else:
        listed = [methods] if callable(methods) else list(methods)
        named = {getattr(method, "__name__", repr(method)): method for method in listed}
        if len(named) < len(listed):
            raise ValueError("two methods have the same name; give a dict of name: method")
    if not named or not all(map(callable, named.values())):
        raise TypeError("methods must be one or more functions of (G, seeds)")
    return named


def evaluate(
    G: Any,
    communities: Iterable[Iterable[Any]],
    methods: Mapping[str, Method] | Iterable[Method] | Method | None = None,
    *,
    n_seeds: int = 3,
    n_queries: int | None = 500,
    weight: Any = "weight",
    seed: RandomState = 0,
    progress: bool | None = None,
) -> Evaluation:
    """Give each method the same random members of known communities, and score it.

    Parameters
    ----------
    G : graph
        As for `losp_community`. The methods receive it as it is.
    communities : iterable of iterables of nodes
        The truth. Those with fewer than `n_seeds` nodes are passed over.
    methods : dict of str to callable, or one or more callables, optional
        Each is called as ``method(G, seeds)``. By default, `losp_community`.
    n_seeds : int, default 3
        The number of seeds in a query.
    n_queries : int or None, default 500
        Each community is asked for once; if there are more than this, a random choice.
    weight : str, sequence or None, default "weight"
        For the conductance and the default method.
    seed : int, numpy.random.Generator or None, default 0
        For the random choices.
    progress : bool, optional
        Whether to show a bar. By default, only on a long interactive run.

    Returns
    -------
    Evaluation

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_community
    >>> from losp_graphs.evaluation import evaluate
    >>> methods = {"losp": losp_community, "seeds alone": lambda G, seeds: seeds}
    >>> records = evaluate(nx.barbell_graph(5, 0), [range(5), range(5, 10)], methods)
    >>> [(row["method"], row["f1"]) for row in records.summary()]
    [('losp', 1.0), ('seeds alone', 0.75)]
    """
    n_seeds, rng = integer(1)("n_seeds", n_seeds), np.random.default_rng(seed)
    named = _named({"losp": partial(losp_community, weight=weight)} if methods is None else methods)
    source = as_source(G, weight)
    # A matrix is converted once, not for every conductance.
    measure = partial(conductance, G, weight=weight)
    if isinstance(source, PreparedGraph):
        measure = partial(conductance, source)
    with source:
        truths = checked_communities(source, communities, n_seeds, "community")
    numbers = list(truths)
    if n_queries is not None and integer(1)("n_queries", n_queries) < len(numbers):
        numbers = sorted(rng.choice(numbers, n_queries, replace=False).tolist())

    records = Evaluation()
    with progress_bar(len(numbers), progress, "query") as bar:
        for number in numbers:
            truth = truths[number]
            seeds = draw_seeds(truth, n_seeds, rng)
            for name, method in named.items():
                start = time.perf_counter()
                found = set(method(G, list(seeds)))
                seconds = time.perf_counter() - start
                records.append(
                    {
                        "method": name,
                        "community": number,
                        "seeds": tuple(seeds),
                        "true_size": len(truth),
                        "f1": f1_score(found, truth),
                        "f1_unseen": f1_score(found, truth, exclude=seeds),
                        "precision": precision(found, truth),
                        "recall": recall(found, truth),
                        "size": len(found),
                        "conductance": measure(found) if found else math.nan,
                        "seconds": seconds,
                    }
                )
            bar.update()
    return records
