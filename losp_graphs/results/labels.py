"""`Labels`: the label of each node that some seed can reach."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..checks import plural
from ..runtime.extras import frame_of

MAX_NAMED = 8  # Labels that the text names.


@dataclass(frozen=True, repr=False, eq=False)
class Labels(Mapping[Any, Any]):
    """The result of `losp_labels`: a mapping from nodes to their labels, which cannot be changed.

    Attributes
    ----------
    confidence : dict
        For each labelled node, from 0 to 1. A seed has 1. The labels of the nodes with the
        lowest are the likeliest to be wrong.
    layer_weights : dict
        The weight that each layer had. It is empty if the graph has no layers.

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_labels
    >>> labels = losp_labels(nx.barbell_graph(5, 1), {"left": 0, "right": 10})
    >>> labels[3], labels[7], min(labels, key=labels.confidence.get)
    ('left', 'right', 5)
    """

    _labels: dict[Any, Any]
    confidence: dict[Any, float]
    layer_weights: dict[Any, float]
    _seeds: frozenset[Any]

    def __getitem__(self, node: Any) -> Any:
        return self._labels[node]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        counts = Counter(self._labels.values())
        named = [f"{count:,} {label!r}" for label, count in counts.most_common(MAX_NAMED)]
        if len(counts) > MAX_NAMED:
            named.append("...")
        return f"<Labels of {len(self):,} {plural('node', len(self))}: {', '.join(named)}>"

    def to_pandas(self) -> Any:
        """Return a table with a row for each labelled node.

        This needs pandas, from the extra ``pandas``.

        Returns
        -------
        pandas.DataFrame
            For each `node`, its `label`, its `confidence`, and whether it is a `seed`.

        Examples
        --------
        >>> import networkx as nx
        >>> from losp_graphs import losp_labels
        >>> table = losp_labels(nx.barbell_graph(3, 0), {"left": 0, "right": 5}).to_pandas()
        >>> table[["node", "label", "seed"]][3:]
           node  label   seed
        3     3  right  False
        4     4  right  False
        5     5  right   True
        """
        return frame_of(label_columns(self))


def label_columns(labels: Labels) -> dict[str, list[Any]]:
    """Return the columns of `Labels.to_pandas`, for which this needs no pandas."""
    return {
        "node": list(labels),
        "label": list(labels.values()),
        "confidence": list(labels.confidence.values()),
        "seed": [node in labels._seeds for node in labels],
    }
