"""Results as pandas tables."""

from typing import Any

from ..runtime.extras import require


def frame_of(columns: dict[str, list[Any]]) -> Any:
    """Return a DataFrame whose column `node` keeps each label's type."""
    pandas, nodes = require("pandas", "pandas"), columns["node"]
    if len(set(map(type, nodes))) > 1:  # Or 1 beside 2.5 would become 1.0.
        nodes = pandas.Series(nodes, dtype=object)
    return pandas.DataFrame(columns | {"node": nodes})
