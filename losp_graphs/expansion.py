"""`Expansion`: a community, with everything that led to it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy import sparse

from .core.arrays import Floats, Ints
from .core.paper.sweep import conductance_sweep, members, volume_beyond
from .core.refinement.appraisal import appraise
from .core.refinement.survey import chances_at
from .core.subgraph import adjacency, induce
from .options import Options
from .query import Ranking, explore
from .request import Request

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
    levels : list of set
        One to four nested answers, smallest first: the community at each scale that the
        graph supports. `nodes` is one of them, unless a size or a bound cut it elsewhere.
    confidence : float or None
        From 0 to 1: the F1 to expect of `nodes`. None without the refinement.
    ranking : list
        Nodes from the likeliest member down, to some way past the boundary.
    scores : dict
        The l1 solution, for each node of the sample.
    membership : dict
        From 0 to 1, for each node of the sample. With the refinement it is the
        probability that the node is a member, or 0 if it was ranked too late to be
        rated. Without, it is the score as a share of the lowest seed's, up to 1.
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
    <Expansion: 5 nodes from 2 seeds, conductance 0.048, confidence ..., levels [5]>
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
    levels: list[set[Any]] = field(default_factory=list)
    confidence: float | None = None
    # With the refinement: the sizes that might be the community's, and their chances.
    _candidates: tuple[Ints, Floats] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "levels" in state:
            return
        # In 0.1.0's pickles, a membership is the chance of the prefixes that hold the node.
        vars(self)["levels"] = [set(self.nodes)]
        if self.options["refine"]:
            chances = -np.diff([self.membership[node] for node in self.ranking], append=0)
            sizes = np.arange(len(self.seeds), len(chances) + 1)
            vars(self)["_candidates"] = sizes, chances[sizes - 1]

    def __repr__(self) -> str:
        nodes, seeds = len(self.nodes), len(self.seeds)
        text = f"{nodes} node{'s' * (nodes != 1)} from {seeds} seed{'s' * (seeds != 1)}"
        text += f", conductance {self.conductance:.3f}"
        if self.confidence is not None:
            text += f", confidence {self.confidence:.2f}, levels {list(map(len, self.levels))}"
        return f"<Expansion: {text}>"

    def plot(
        self, panel: Literal["both", "graph", "sweep"] | None = None, *, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw the community in its surroundings, beside the curve that it was cut on.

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
        'expected overlap with the community'
        """
        from .plotting import Picture, plot

        fields = (getattr(self, name) for name in Picture._fields[:-1])
        figure: Figure = plot(Picture._make([*fields, self._candidates]), panel, ax)
        return figure


def describe(request: Request, found: Ranking, size: int | None, max_size: int | None) -> Expansion:
    """Return what a query found, in the caller's own labels."""
    graph, _, options, wanted, limit = request
    found = explore(graph, found) if options["refine"] else found
    rows, labels = graph.fetch(found.nodes), request.labels(found.nodes)
    sample = found.survey.region
    # The refinement damps the weights, and the caller is to see the true ones.
    if len(sample.nodes) < len(labels) or (options["refine"] and len(rows.weights)):
        sample = induce(rows, found.nodes)
    ranking, seed_count = found.order, found.survey.seed_count
    scores = np.pad(found.scores, (0, len(labels) - len(found.scores)))

    def prefix(count: int) -> Ints:
        return members(np.arange(len(labels)), ranking, seed_count, count)

    chosen = prefix(wanted or min(found.cut, limit))
    if not options["refine"]:
        membership, levels = np.minimum(1.0, scores * seed_count), [found.cut]
        membership[:seed_count], confidence, candidates = 1.0, None, None
    else:
        chances = chances_at(found.survey, options["resolution"])
        f1, ranked, levels = appraise(found.survey, found.cut, options["resolution"])
        membership = np.zeros(len(labels))
        membership[ranking] = ranked
        confidence, candidates = float(f1[len(chosen) - 1]), (found.survey.sizes, chances)
    beyond = volume_beyond(sample, chosen, graph.volume_up_to)
    return Expansion(
        nodes={labels[at] for at in chosen.tolist()},
        seeds=set(labels[:seed_count]),
        ranking=[labels[at] for at in ranking.tolist()],
        scores=dict(zip(labels, scores.tolist(), strict=True)),
        membership=dict(zip(labels, membership.tolist(), strict=True)),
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
        levels=[{labels[at] for at in prefix(count).tolist()} for count in levels],
        confidence=confidence,
        _candidates=candidates,
    )
