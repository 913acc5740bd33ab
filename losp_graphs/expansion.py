"""`Expansion`: a community, with everything that led to it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy import sparse

from .adapters.source import View
from .core.arrays import Floats
from .core.pipeline import members
from .core.subspace import adjacency
from .core.sweep import conductance_sweep
from .options import Options
from .query import Answer, volume_beyond

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Expansion:
    """The result of `losp_expansion`. It holds no reference to the graph.

    Attributes
    ----------
    nodes : set
        The community.
    seeds : set
        The seeds, which `nodes` includes.
    ranking : list
        Nodes from the likeliest member down, to some way past the boundary.
    scores : dict
        The l1 solution, for each node of the sample.
    membership : dict
        From 0 to 1, for each node of the sample. With the refinement it is the
        weight of the prefixes that hold the node. Without, it is the score as a
        share of the lowest seed's, up to 1.
    sweep : numpy.ndarray
        ``sweep[k - 1]`` is the conductance of ``ranking[:k]`` within the sample.
    conductance : float
        The conductance of `nodes` in the whole graph; 1 if a side has no edges.
    sample : list
        The sampled nodes, seeds first.
    adjacency : scipy.sparse.csr_array
        The sample's edges, in the order of `sample`, scaled to a mean weight of 1.
    degrees : numpy.ndarray
        The sampled nodes' degrees in the whole graph, on the same scale.
    options : dict
        Every option, as it was used.
    size, max_size : int or None
        As they were given.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_expansion
    >>> losp_expansion(nx.barbell_graph(5, 0), [0, 1])
    <Expansion: 5 nodes from 2 seeds, conductance 0.048>
    """

    nodes: set[Any]
    seeds: set[Any]
    ranking: list[Any]
    scores: dict[Any, float]
    membership: dict[Any, float]
    sweep: Floats
    conductance: float
    sample: list[Any]
    adjacency: sparse.csr_array
    degrees: Floats
    options: Options
    size: int | None
    max_size: int | None
    # The l1 problem was posed on this many nodes; widening added the rest.
    _scored: int
    # The volume outside the sample, counted as far as `conductance` needs it.
    _volume_beyond: float

    def __repr__(self) -> str:
        nodes, seeds = len(self.nodes), len(self.seeds)
        return (
            f"<Expansion: {nodes} node{'s' * (nodes != 1)} from {seeds} "
            f"seed{'s' * (seeds != 1)}, conductance {self.conductance:.3f}>"
        )

    def plot(
        self, panel: Literal["both", "graph", "sweep"] | None = None, *, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw the community in its surroundings, beside the sweep curve.

        This needs matplotlib, from the extra ``plot``.

        Parameters
        ----------
        panel : {"both", "graph", "sweep"}, optional
            What to draw: by default both, or the graph when `ax` is given.
        ax : matplotlib.axes.Axes, optional
            Where to draw one panel. By default, a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_expansion
        >>> figure = losp_expansion(nx.karate_club_graph(), 0).plot()
        >>> figure.axes[1].get_ylabel()
        'conductance in the sample'
        """
        from .plotting import plot

        figure: Figure = plot(self, panel, ax)
        return figure


def _membership(found: Answer, scores: Floats) -> Floats:
    _, ranking, probabilities, _ = found.outcome
    if len(probabilities) == 0:
        membership = np.minimum(1.0, scores * found.seed_count)
    else:
        membership = np.zeros(len(scores))
        tails = np.minimum(1.0, np.cumsum(probabilities[::-1])[::-1])
        membership[ranking[: len(tails)]] = tails
    membership[: found.seed_count] = 1.0
    return membership


def describe(
    found: Answer,
    view: View,
    by_name: bool,
    options: Options,
    size: int | None,
    max_size: int | None,
) -> Expansion:
    """Return an answer in the caller's own labels."""
    sample, ranking, _, count = found.outcome
    labels = view.labels(found.handles, by_name)
    scores = np.pad(found.scores, (0, len(labels) - len(found.scores)))
    count = count if max_size is None else min(count, int(max_size))
    chosen = members(np.arange(len(labels)), ranking, found.seed_count, count)
    beyond = volume_beyond(view, sample, float(sample.degrees[chosen].sum()))
    return Expansion(
        nodes={labels[at] for at in chosen.tolist()},
        seeds=set(labels[: found.seed_count]),
        ranking=[labels[at] for at in ranking.tolist()],
        scores=dict(zip(labels, scores.tolist(), strict=True)),
        membership=dict(zip(labels, _membership(found, scores).tolist(), strict=True)),
        sweep=conductance_sweep(sample, ranking, sample.inner_degrees, 0.0),
        conductance=float(conductance_sweep(sample, chosen, sample.degrees, beyond)[-1]),
        sample=labels,
        adjacency=adjacency(sample),
        degrees=sample.degrees,
        options=options,
        size=size,
        max_size=max_size,
        _scored=len(found.scores),
        _volume_beyond=beyond,
    )
