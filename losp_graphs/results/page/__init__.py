"""An `Expansion` as one page that needs no network: its data, a style sheet and a script."""

import html
import json
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from ...adapters.labels import spelt
from ...files.tsv import guarded
from ..layout import MOST_BY_SPRINGS, Drawing, by_sampled_forces, by_springs
from ..view import LEVEL_COLOURS, View, view_of

FRAME_HEIGHT = 720  # Pixels.


def _numbers(values: Any, digits: int) -> Any:
    return np.round(values, digits).tolist()


def _layout(layout: Drawing, links: Any) -> dict[str, Any]:
    points, edges = layout
    return {
        "points": _numbers(points, 1),
        "edges": edges.tolist(),
        "isThinned": 2 * len(edges) < links.nnz,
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


def _data(expansion: Any) -> dict[str, Any]:
    view = view_of(expansion)
    labels = list(map(spelt, view.nodes))
    members = MOST_BY_SPRINGS // 2 if view.size > MOST_BY_SPRINGS else view.size
    links = view.links[: 15 + 2 * members, : 15 + 2 * members]
    near = far = _layout(by_springs(links, members), links)
    if links.shape != view.links.shape:  # Otherwise the script never needs another layout.
        far = _layout(by_sampled_forces(view.links), view.links)
    replaced = {
        "expected_size": expansion.options.get("expected_size"),
        "max_size": expansion.max_size,
    }
    return {
        "labels": labels,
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
    page, style, script = (
        (files(__package__) / f"page.{kind}").read_text("ascii") for kind in ("html", "css", "js")
    )
    return Template(page).substitute(data=data, style=style, script=script)


def frame_around(page: str) -> str:
    """Return an element for a notebook, which keeps the page apart from all others there."""
    return (
        '<iframe title="A community and its ranking" sandbox="allow-scripts allow-downloads" '
        f'style="width: 100%; height: {FRAME_HEIGHT}px; border: 0; background: white" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
