"""`Expansion`: a community, with everything that led to it."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from scipy import sparse

from ..checks import argument, for_caller, plural
from ..core.arrays import Floats, Ints
from ..query.options import Options
from ..runtime.extras import frame_of
from ..runtime.writing import whole_file
from .explaining import Paths, Surroundings
from .page import frame_around, page_of
from .view import view_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Regions(NamedTuple):
    """What `verify` needs besides the sample, to rank it again. Arrays are in its order."""

    sizes: list[int]  # Of the region in each round, which is the start of the sample.
    degrees: Floats  # In the whole graph, of the square roots of the weights in `adjacency`.
    tie_keys: Ints  # Of two nodes that tie, that with the lower key comes first.


class Uncorrected(NamedTuple):
    """What `verify` needs of a result with answers, as it was before it obeyed them."""

    grown: list[Any]  # The ranking, before answers reordered it.
    ranking: list[Any]  # The one that was cut.
    sizes: Ints  # Of the candidates, in that ranking.
    f1: Floats | None  # If it was reordered: the F1 to expect of its first k nodes, at index k - 1.


@dataclass(frozen=True, repr=False, eq=False)
class Expansion:
    """The result of `losp_expansion`. It holds no reference to the graph.

    Attributes
    ----------
    nodes : set
        The community.
    seeds : set
        The seeds, which `nodes` includes.
    stray_seeds : set
        The seeds that lie far from all the others, and may not belong. It is empty unless
        most of the seeds agree. A stray can be a true member, so check it before you drop it.
    divided : bool
        Whether the other seeds seem to belong to several communities.
    layer_weights : dict
        The weight that each layer had. It is empty if the graph has no layers.
    levels : list of set
        One to four nested answers, smallest first: the community at each scale that the
        graph supports. `nodes` is one of them, unless a size or a bound cut it elsewhere.
    confidence : float or None
        The F1 to expect of `nodes`: its overlap with the true community, from 0 to 1. It
        is None with ``refine=False``.
    next_question : node or None
        The node whose entry in `answers` would tell most about the community. It is None
        if there is nothing left to ask, and without the refinement.
    ranking : list
        Nodes from the likeliest member down, to some way past the boundary. It lacks
        those that have the answer False, and those that `among` does not allow.
    scores : dict
        The l1 solution, for each node of the sample.
    membership : dict
        From 0 to 1, for each node of the sample. With the refinement it is the
        probability that the node is a member, or 0 if it was ranked too late to be
        rated. Without, it is the score as a share of the lowest seed's, up to 1. It is 0
        for a node that `among` does not allow.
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
    stray_seeds: set[Any]
    divided: bool
    layer_weights: dict[Any, float]
    levels: list[set[Any]]
    confidence: float | None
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
    # The seeds' weights, with a mean of 1, in the order of `sample`.
    _seed_weights: Floats
    # The nodes with the answer True, and with False, other than seeds and excluded nodes.
    _members: frozenset[Any]
    _non_members: frozenset[Any]
    # The nodes that are worth asking about, the best first.
    _questions: tuple[Any, ...]
    # With the refinement: the sizes that might be the community's, and their probabilities;
    # the `confidence` of the first k nodes, at index k - 1; and the regions of its rounds.
    _candidates: tuple[Ints, Floats] | None
    _confidences: Floats | None
    _regions: Regions | None
    # With `among`: the ranking before that narrowed it, and before any answers.
    _whole_ranking: list[Any] | None
    # With answers: the result before it obeyed them.
    _uncorrected: Uncorrected | None

    @property
    def next_question(self) -> Any:
        """The node whose answer would tell most, or None if there is nothing left to ask.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_community, losp_expansion
        >>> G, answers = nx.barbell_graph(6, 0), {}
        >>> for _ in range(5):
        ...     node = losp_expansion(G, 0, answers=answers).next_question
        ...     answers[node] = True  # Here both cliques are meant.
        >>> len(losp_community(G, 0)), len(losp_community(G, 0, answers=answers))
        (6, 12)
        """
        return self._questions[0] if self._questions else None

    def __repr__(self) -> str:
        nodes, seeds = len(self.nodes), len(self.seeds)
        text = f"{nodes} {plural('node', nodes)} from {seeds} {plural('seed', seeds)}"
        text += f", conductance {self.conductance:.3f}"
        if self.confidence is not None:
            text += f", confidence {self.confidence:.2f}, levels {list(map(len, self.levels))}"
        strays = len(self.stray_seeds)
        if strays:
            text += f", {strays} stray {plural('seed', strays)}"
        if self.divided:
            text += ", seeds that seem divided"
        advice = advice_on_seeds_alone(self)
        if advice:
            text += f"; {advice}"
        return f"<Expansion: {text}>"

    def explain(self, node: Any) -> Paths:
        """Return the paths from the seeds that bring `node` most, the strongest first.

        A path's strength is the chance that a random walk from the seeds follows it, so short
        paths of heavy edges that avoid hubs are strong.

        Parameters
        ----------
        node : node
            Any node of the `sample`, be it a member or not.

        Returns
        -------
        list of tuple
            Up to five paths, each from a seed to `node`, and each ending in another edge. None
            has under a twentieth of the first's strength. A seed has just the path ``(seed,)``.
            The list is empty if no path within the sample leads to `node`.

        Raises
        ------
        ValueError
            If `node` is not in the sample.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_expansion
        >>> losp_expansion(nx.cycle_graph(5), 0).explain(2)
        [(0, 1, 2), (0, 4, 3, 2)]
        """
        return self._surroundings().paths_to([node])[0]

    def _surroundings(self) -> Surroundings:
        return Surroundings(self.sample, self.adjacency, self.degrees, self._seed_weights)

    def to_pandas(self) -> Any:
        """Return the `ranking` as a table, which runs some way past the boundary.

        This needs pandas, from the extra ``pandas``.

        Returns
        -------
        pandas.DataFrame
            A row for each ranked `node`, with its `rank` from 1, whether it is a `member`
            and a `seed`, its `membership` and l1 `score`, and its numbers of neighbours
            in the community (`links`) and among the seeds (`seed_links`).

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_expansion
        >>> table = losp_expansion(nx.barbell_graph(4, 0), [0, 1]).to_pandas()
        >>> table[["node", "rank", "member", "links", "seed_links"]][2:5]
           node  rank  member  links  seed_links
        2     2     3    True      3           2
        3     3     4    True      3           2
        4     4     5   False      1           0
        """
        return frame_of(ranked_columns(self))

    def plot(
        self,
        panel: Literal["both", "graph", "sweep"] | None = None,
        *,
        ax: "Axes | None" = None,
        pos: Any = None,
    ) -> "Figure":
        """Draw the community in its surroundings, beside the curve that it was cut on.

        Every member is drawn. Up to 50 are all named; of more, the seeds and the least sure
        are. This needs matplotlib, from the extra ``plot``.

        Parameters
        ----------
        panel : {"both", "graph", "sweep"}, optional
            What to draw: by default both, or the graph when `ax` is given.
        ax : matplotlib.axes.Axes, optional
            Where to draw one panel. By default, a new figure.
        pos : mapping, optional
            Your own layout, from nodes to (x, y), as NetworkX's layouts return. Every member
            needs a place; other nodes without one are left out.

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
        from .plotting import plot

        figure: Figure = plot(view_of(self), panel, ax, pos)
        return figure

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a page on which to choose the size by eye. A notebook shows the same.

        It has the graph, the curve with its levels, and the ranked table, and a slider moves
        the cut in all three. Choose a node to see its neighbours, and its paths as `explain`
        gives them. It is one file, and needs no network and no server.

        Parameters
        ----------
        path : str or path-like, optional
            A file to write the page to.

        Returns
        -------
        str

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_expansion
        >>> losp_expansion(nx.karate_club_graph(), 0).to_html()[:15]
        '<!DOCTYPE html>'
        """
        page = page_of(self)
        if path is not None:
            with whole_file(path) as file:
                file.write(page.encode("ascii"))
        return page

    def _repr_html_(self) -> str:
        return frame_around(self.to_html())


def advice_on_seeds_alone(expansion: Expansion) -> str:
    """Return what to say of a community that is only its seeds, unless that was asked for."""
    count = len(expansion.seeds)
    limits = expansion.size, expansion.max_size, expansion.options["size_bound"]
    if len(expansion.nodes) > count or any(limit and limit <= count for limit in limits):
        return ""
    opening = f"the answer is only the {plural('seed', count)}"
    if len(expansion.ranking) == count:
        return f"{opening}, as no edge leads to another node that may join"
    more = min(len(expansion.ranking), count + max(10, count))
    advice = f"{opening}; to get the likeliest other nodes too, give {argument('size', more)}"
    if expansion.options["refine"]:
        advice += f", or a rough {for_caller('expected_size', '--expected-size')}"
    return advice


def ranked_columns(expansion: Expansion) -> dict[str, list[Any]]:
    """Return the columns of `Expansion.to_pandas`, for which this needs no pandas."""
    ranking, position = expansion.ranking, {node: at for at, node in enumerate(expansion.sample)}
    is_linked = (expansion.adjacency > 0)[[position[node] for node in ranking]]

    def links_into(nodes: set[Any]) -> list[int]:
        counts = is_linked[:, [position[node] for node in nodes]].sum(axis=1)
        return [int(count) for count in counts]

    return {
        "node": ranking,
        "rank": list(range(1, len(ranking) + 1)),
        "member": [node in expansion.nodes for node in ranking],
        "seed": [node in expansion.seeds for node in ranking],
        "membership": [expansion.membership[node] for node in ranking],
        "score": [expansion.scores[node] for node in ranking],
        "links": links_into(expansion.nodes),
        "seed_links": links_into(expansion.seeds),
    }
