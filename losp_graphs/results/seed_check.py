"""`SeedCheck`: whether some seeds belong together."""

from dataclasses import dataclass
from typing import Any

from ..checks import plural
from ..runtime.extras import frame_of

SIGNIFICANT = 0.05
MAX_NAMED = 5  # Strays that the text names.


@dataclass(frozen=True, repr=False)
class SeedCheck:
    """The result of `check_seeds`. It prints as a few sentences.

    Attributes
    ----------
    p_value : float
        The chance that random nodes of like degree are as close to each other as the
        seeds are. It is never under ``1 / (n_draws + 1)``.
    recovery : float
        The share of the seeds that the others find again, when they are left out.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import check_seeds
    >>> check = check_seeds(nx.ring_of_cliques(30, 6), [0, 1, 2, 3, 4])
    >>> check.p_value <= 0.05, check.recovery
    (True, 1.0)
    """

    p_value: float
    recovery: float
    _columns: dict[str, list[Any]]  # Those of `to_pandas`, with None for a missing rank.
    _usual_size: int  # The median size of the communities that the others gave.

    def __repr__(self) -> str:
        nodes, found = self._columns["node"], sum(self._columns["recovered"])
        verdict = "closer" if self.p_value <= SIGNIFICANT else "not clearly closer"
        lines = [
            f"The {len(nodes)} seeds are {verdict} to each other than random nodes of like degree "
            f"(p = {self.p_value:.2g}).",
            f"When some are left out, the others find {found} of the {len(nodes)} again "
            f"({self.recovery:.0%}), in a community of about {self._usual_size:,} "
            f"{plural('node', self._usual_size)}.",
        ]
        if self.p_value > SIGNIFICANT:
            lines.append("A community that is grown from these seeds may mean little.")
        strays = [node for node, stray in zip(nodes, self._columns["stray"], strict=True) if stray]
        if strays:
            named = ", ".join(map(repr, strays[:MAX_NAMED]))
            more = f" and {len(strays) - MAX_NAMED} more" if len(strays) > MAX_NAMED else ""
            subject = "This seed does" if len(strays) == 1 else "These seeds do"
            lines.append(f"{subject} not fit the community of the others: {named}{more}.")
        return "\n".join(lines)

    def to_pandas(self) -> Any:
        """Return a table with a row for each seed.

        This needs pandas, from the extra ``pandas``.

        Returns
        -------
        pandas.DataFrame
            For each `node`, when it is left out: its `rank` among the nodes that the others
            add, from 1, and whether it is `recovered`, which is to say in their community.
            The rank is NaN if it would be over 2,000 and past that community's end.
            `stray` is whether the node is in `Expansion.stray_seeds`.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import check_seeds
        >>> check_seeds(nx.caveman_graph(9, 4), [0, 1, 2, 3, 30]).to_pandas()[3:]
           node  rank  recovered  stray
        3     3   1.0       True  False
        4    30   NaN      False   True
        """
        return frame_of(self._columns).astype({"rank": float})
