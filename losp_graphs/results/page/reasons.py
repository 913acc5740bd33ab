"""What the page can tell of each node: its neighbours, and its paths from the seeds."""

from typing import Any

import numpy as np

from ...query.paths import strongest_steps

# A node lists its closest neighbours: at least the first number, and all nodes together the second.
LEAST_LISTED, MOST_LISTED = 8, 80_000


def reasons_for(expansion: Any, nodes: list[Any]) -> tuple[list[Any], dict[str, Any]]:
    """Return `nodes` and then the others that their reasons name; and the reasons, by position."""
    sample, links, degrees, seed_weights = expansion._surroundings()
    position = {node: at for at, node in enumerate(sample)}
    shown = [position[node] for node in nodes]
    previous, last_steps = strongest_steps(links, degrees, seed_weights, shown)
    places = np.full(len(sample), len(sample))
    places[shown] = range(len(shown))
    listed, number = list(shown), {at: place for place, at in enumerate(shown)}

    def numbered(positions: list[int]) -> list[int]:
        for at in (at for at in positions if at not in number):
            number[at] = len(listed)
            listed.append(at)
        return [number[at] for at in positions]

    def closest(at: int) -> list[int]:
        row = slice(*links.indptr[at : at + 2])
        order = np.lexsort((places[links.indices[row]], -links.data[row]))
        return numbered(links.indices[row][order[:most]].tolist())

    most = max(LEAST_LISTED, min(200, MOST_LISTED // len(shown)))
    steps, before = list(map(numbered, last_steps)), []
    for at in listed:  # It grows, until it has every node of every path.
        is_reached = at >= len(seed_weights) and previous[at] >= 0
        before += numbered([int(previous[at])]) if is_reached else [0]
    reasons = {
        "lastSteps": steps,
        "previous": before,
        "neighbours": list(map(closest, shown)),
        "neighbourCounts": np.diff(links.indptr)[shown].tolist(),
    }
    return [sample[at] for at in listed], reasons
