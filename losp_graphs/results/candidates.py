"""`Candidates`: the likeliest further members of a list, with the reasons."""

from dataclasses import dataclass
from typing import Any

from ..checks import plural
from ..runtime.extras import frame_of
from .explaining import Paths, Surroundings

MAX_NAMED = 5  # Candidates that the text names.


@dataclass(frozen=True, repr=False, eq=False)
class Candidates:
    """The result of `losp_candidates`. It prints as a few sentences.

    Attributes
    ----------
    nodes : list
        The candidates, the best first. No seed is among them, and no node with an answer.
    scores : dict
        For each candidate, the chance that the mixture gives it. Compare them within one result.
        `answers` reorder the nodes, and each then has the score of its new place.
    recovery : float or None
        The share of the seeds that come back among `count` candidates when they are held out.
        Expect to have found about this share of the unknown members. It is None for one seed.
    layer_weights : dict
        How much each layer counted. It is empty if the graph has no layers.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_candidates
    >>> found = losp_candidates(nx.ring_of_cliques(30, 8), [2, 3, 4, 5, 6], count=3)
    >>> sorted(found.nodes), found.recovery
    ([0, 1, 7], 1.0)
    """

    nodes: list[Any]
    scores: dict[Any, float]
    recovery: float | None
    layer_weights: dict[Any, float]
    _surroundings: Surroundings
    _layers: list[Any]  # The strongest of each candidate, or None. Empty without layers.
    _count: int  # As it was asked for.
    _pool: int  # The number of nodes that might have been candidates.
    _is_pool_whole: bool  # Otherwise the graph may have more of them.

    def __repr__(self) -> str:
        count, seeds = len(self.nodes), len(self._surroundings.seed_weights)
        text = f"{count:,} {plural('candidate', count)} from {seeds:,} {plural('seed', seeds)}"
        if count:
            text += ": " + ", ".join(map(repr, self.nodes[:MAX_NAMED]))
        if count > MAX_NAMED:
            text += ", ..."
        return f"{text}\n{trust_in(self)}"

    def explain(self, node: Any) -> Paths:
        """Return the paths from the seeds that bring `node` most, as `Expansion.explain` does.

        Parameters
        ----------
        node : node
            A candidate, or any other node that the query read.

        Returns
        -------
        list of tuple

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_candidates
        >>> losp_candidates(nx.path_graph(9), [0, 5], count=5).explain(3)
        [(5, 4, 3), (0, 1, 2, 3)]
        """
        return self._surroundings.paths_to([node])[0]

    def to_pandas(self) -> Any:
        """Return a table with a row for each candidate.

        This needs pandas, from the extra ``pandas``.

        Returns
        -------
        pandas.DataFrame
            For each `node`, its `rank` from 1, its `score`, and a list of the `seeds` at which
            its paths begin, the strongest first. If the graph has layers, `layer` is the one
            whose walks bring it most, or None if no layer leads there by itself.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_candidates
        >>> table = losp_candidates(nx.path_graph("abcde"), ["a", "c"], count=2).to_pandas()
        >>> table[["node", "rank", "seeds"]]
          node  rank   seeds
        0    b     1  [a, c]
        1    d     2     [c]
        """
        return frame_of(candidate_columns(self))


def trust_in(found: Candidates) -> str:
    """Return the recovery in words, beside what chance would give."""
    if found.recovery is None:
        return "One seed cannot show how far to trust them; give more."
    seeds = len(found._surroundings.seed_weights)
    chance = min(1, found._count / (found._pool + 1))
    return (
        f"When seeds are held out, {round(found.recovery * seeds):,} of the {seeds:,} "
        f"({found.recovery:.0%}) come back among the first {found._count:,}. "
        f"Chance would give {'' if found._is_pool_whole else 'at most '}"
        f"{float(f'{100 * chance:.2g}'):g}%."
    )


def candidate_columns(found: Candidates) -> dict[str, list[Any]]:
    """Return the columns of `Candidates.to_pandas`, for which this needs no pandas."""
    paths = found._surroundings.paths_to(found.nodes)
    columns: dict[str, list[Any]] = {
        "node": found.nodes,
        "rank": list(range(1, len(found.nodes) + 1)),
        "score": list(found.scores.values()),
        "seeds": [list(dict.fromkeys(path[0] for path in own)) for own in paths],
    }
    return columns | ({"layer": found._layers} if found.layer_weights else {})
