"""The file of weights: the networks, what they were fitted on, and the features' fingerprint."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from scipy.special import softmax

from losp_graphs.core.refinement import scorer as shipped
from losp_graphs.core.refinement.estimates import estimate_inputs
from losp_graphs.core.refinement.features import FEATURES
from losp_graphs.core.refinement.scorer import INPUTS, Scorer
from losp_graphs.core.refinement.stopping import continuation_inputs

from .datasets import Dataset
from .examples import BLANK, example_of

SHIPPED = Path(shipped.__file__).with_name("weights.txt")
HEADING = """\
# Written by `python -m training`; docs/model-card.md explains it.
# A line: the network, an input or `bias`, and its weight on each hidden unit.
# The line `output` has each unit's weight on the output, and then the output's bias.
# The lines `fingerprint` have each input's root mean square on a few fixed queries.
"""


def _fixed_graph(is_weighted: bool) -> Dataset:
    """Return a clique of five, and blocks of 30 within blocks of 150. Nothing is drawn."""
    tails = np.repeat(np.arange(5, 900), 6)
    turn = np.tile(np.arange(6), 895)
    block = np.array([30, 30, 30, 30, 150, 900])[turn]
    heads = tails // block * block + (tails * tails + 7 * turn * tails + turn) % 1009 % block
    edges = np.vstack([np.column_stack([tails, heads])[heads >= 5], [[0, 5]]])
    edges = np.unique(np.sort(np.vstack([edges, np.transpose(np.triu_indices(5, 1))])), axis=0)
    return Dataset("", edges, [], [], 1.0 + edges.sum(axis=1) % 7 if is_weighted else None)


def fingerprint() -> dict[str, float]:
    """Return, by name, the root mean square of each input of the networks, as the code has it."""
    seed_sets = [[1], [40], [31, 45, 50], [160, 200, 280], range(300, 450, 7), range(9, 900, 41)]
    graphs, rows = [_fixed_graph(is_weighted).graph for is_weighted in (False, True)], []
    for graph in graphs:
        for seeds in map(list, seed_sets):
            prefixes = example_of(("", graph, seeds, seeds), "", 900, len(graph)).scored_by(BLANK)
            # Any logits will do that do not come from the weights.
            logits = 5 * prefixes.features[:, FEATURES.index("cohesion")]
            last = continuation_inputs(prefixes.sizes, prefixes.features, logits)
            each = estimate_inputs(prefixes, softmax(logits), logits.argmax())
            rows.append(np.append(last[0] ** 2, (each**2).mean(axis=0)))
    # A feature's name comes twice, and the later value, over all the candidates, is kept.
    names = *INPUTS["continuation"], *INPUTS["f1"]
    return dict(zip(names, np.sqrt(np.mean(rows, axis=0)).tolist(), strict=True))


def recorded_fingerprint(text: str) -> dict[str, float]:
    """Return the fingerprint in a file of weights."""
    lines = (line.split() for line in text.splitlines() if line.startswith("fingerprint "))
    return {name: float(value) for _, name, value in lines}


def to_text(scorer: Scorer, fitted_on: Iterable[str] = ()) -> str:
    """Return the file of weights, with a line for each thing that they were `fitted_on`."""
    lines = [f"# Fitted on: {line}" for line in fitted_on]
    lines += [f"fingerprint {name} {value:.6g}" for name, value in fingerprint().items()]
    for name, network in scorer._asdict().items():
        rows = zip(
            [*INPUTS[name], "bias", "output"], [*network.hidden, network.output], strict=True
        )
        lines += [" ".join([name, row, *(f"{x:.4f}" for x in values)]) for row, values in rows]
    return HEADING + "\n".join(lines) + "\n"
