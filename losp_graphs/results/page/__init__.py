"""An `Expansion` as one page that needs no network: its data, a style sheet and scripts."""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from ...adapters.labels import kind_of, spelt
from ...files.tsv import guarded
from ...query.paths import strongest_steps
from ..layout import MOST_BY_SPRINGS, Drawing, by_sampled_forces, by_springs
from ..view import LEVEL_COLOURS, View, view_of

# A node lists its closest neighbours: at least the first number, and all nodes together the second.
LEAST_LISTED, MOST_LISTED = 8, 80_000

FRAME_HEIGHT = 860  # Pixels.
SCRIPTS = ("text", "graph", "curve", "table", "details", "page")
MAX_NAMED = 5  # Strays that a note names.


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


def _numbers(values: Any, digits: int) -> Any:
    return np.round(values, digits).tolist()


def _layout(layout: Drawing, links: Any) -> dict[str, Any]:
    points, edges = layout
    return {
        "points": _numbers(points, 1),
        "edges": edges.tolist(),
        "edgeCount": links.nnz // 2,
    }


def _curves(view: View) -> list[dict[str, Any]]:
    """Return each line as (size, value) pairs. The last is the one to read off."""
    name, sizes, values = view.curve
    curves = [(name if view.probabilities is None else f"expected F1, {name}", sizes, values)]
    if view.confidence is not None:
        sizes = np.arange(view.seed_count, len(view.nodes) + 1)
        curves.append(("confidence, which allows for mistakes", sizes, view.confidence[sizes - 1]))
    return [
        {
            "name": name,
            "points": [[int(k), round(v, 5)] for k, v in zip(sizes, values.tolist(), strict=True)],
        }
        for name, sizes, values in curves
    ]


def _notes(expansion: Any, strays: list[str]) -> list[str]:
    """Return what the page says at its top, whatever the size."""
    notes = []
    if strays:
        more = f" and {len(strays) - MAX_NAMED} more" if len(strays) > MAX_NAMED else ""
        notes.append(
            "Stray seeds, which lie far from the others and may not belong, have a dashed ring: "
            f"{', '.join(strays[:MAX_NAMED])}{more}."
        )
    if expansion.divided:
        notes.append("The seeds seem divided: they may belong to several communities.")
    weights = expansion.layer_weights
    if weights:
        listed = ", ".join(f"{name} {weight:g}" for name, weight in weights.items())
        notes.append(f"The weights of the layers: {listed}.")
    if not expansion.options["refine"]:
        notes.append("Scores are shares of the lowest seed's score, up to 1. They are not chances.")
    return notes


def _data(expansion: Any) -> dict[str, Any]:
    view = view_of(expansion)
    named, reasons = reasons_for(expansion, view.nodes)
    labels, kinds = list(map(spelt, named)), list(map(kind_of, view.nodes))
    # Other pairs, such as the places of a grid, have no kinds.
    kind_names = sorted({*kinds}) if all(isinstance(kind, str) for kind in kinds) else []
    strays = [at for at, node in enumerate(view.nodes) if node in expansion.stray_seeds]
    members = MOST_BY_SPRINGS // 2 if view.size > MOST_BY_SPRINGS else view.size
    links = view.links[: 15 + 2 * members, : 15 + 2 * members]
    near = far = _layout(by_springs(links, members), links)
    if links.shape != view.links.shape:  # Otherwise the script never needs another layout.
        is_small = len(view.nodes) <= 15 + 2 * MOST_BY_SPRINGS
        whole = by_springs(view.links, members) if is_small else by_sampled_forces(view.links)
        far = _layout(whole, view.links)
    replaced = {
        "expected_size": expansion.options["expected_size"],
        "max_size": expansion.max_size,
    }
    return {
        "labels": labels,
        "count": len(view.nodes),
        **reasons,
        "strays": strays,
        "notes": _notes(expansion, [labels[at] for at in strays]),
        "kinds": kind_names,
        "kindOf": [kind_names.index(kind) for kind in kinds if kind_names],
        "isRefined": expansion.options["refine"],
        "sizeName": "size asked for" if expansion.size else "default",
        "formulas": [at for at, label in enumerate(labels) if guarded(label) != label],
        "membership": _numbers(view.membership, 3),
        "seeds": view.seed_count,
        "smallest": view.seed_count + len(expansion._members),
        "size": view.size,
        "levels": [list(pair) for pair in zip(view.levels, LEVEL_COLOURS, strict=False)],
        "curves": _curves(view),
        "hasConfidence": view.confidence is not None,
        "replaced": [name for name, value in replaced.items() if value is not None],
        "near": near,
        "far": far,
    }


def page_of(expansion: Any) -> str:
    """Return the page. It is ASCII, so no encoding can damage it."""
    # Without a "<", no label can end the script element that holds the data.
    data = json.dumps(_data(expansion), separators=(",", ":")).replace("<", "\\u003c")
    names = "page.html", "page.css", *(f"{name}.js" for name in SCRIPTS)
    page, style, *scripts = ((files(__package__) / name).read_text("ascii") for name in names)
    return Template(page).substitute(data=data, style=style, script="\n".join(scripts))


def frame_around(page: str) -> str:
    """Return an element for a notebook, which keeps the page apart from all others there."""
    return (
        '<iframe title="A community and its ranking" sandbox="allow-scripts allow-downloads" '
        f'style="width: 100%; height: {FRAME_HEIGHT}px; border: 0; background: white" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
