"""The fitted scorer: four small networks, and the text file that holds their weights."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ...runtime.compiling import jitable, kernel
from ..arrays import Floats
from .features import FEATURES


class Network(NamedTuple):
    """One hidden layer of tanh units, with one output. Each array ends with its biases."""

    hidden: Floats  # A row for each input, and a column for each unit.
    output: Floats


class Scorer(NamedTuple):
    """Each network gives a logarithm: of a weight for the first, and of odds for the rest."""

    boundary: Network  # That a prefix is the community.
    continuation: Network  # That another round would repay its cost.
    f1: Network  # The F1 of a prefix.
    membership: Network  # That a node between this candidate and the last is a member.


_ESTIMATE_INPUTS = (*FEATURES, *(f"cut_{name}" for name in FEATURES), "tail", "overlap", "past_cut")
INPUTS = {
    "boundary": FEATURES,
    "continuation": (*FEATURES, "total_logit", "past_best", "best_joined_seeds"),
    "f1": _ESTIMATE_INPUTS,
    "membership": _ESTIMATE_INPUTS,
}


@kernel
def _forward(network: Network, inputs: Floats, units: Floats, outputs: Floats) -> None:
    hidden, output = network
    for row in range(len(inputs)):
        for unit in range(len(units)):
            units[unit] = hidden[-1, unit]
        for column in range(inputs.shape[1]):
            value = inputs[row, column]
            for unit in range(len(units)):
                units[unit] += value * hidden[column, unit]
        total = output[-1]
        for unit in range(len(units)):
            total += output[unit] * (1 - 2 / (1 + np.exp(2 * units[unit])))  # A quicker tanh.
        outputs[row] = total


@jitable
def evaluate(network: Network, inputs: Floats) -> Floats:
    """Return ``tanh([x, 1] @ hidden) @ output[:-1] + output[-1]`` for each row x of `inputs`."""
    outputs = np.empty(len(inputs), np.float64)
    _forward(network, inputs, np.empty(len(network.output) - 1, np.float64), outputs)
    return outputs


def from_text(text: str) -> Scorer:
    """Read lines of a network's name, a row's name and the row's numbers."""
    lines = (line.split() for line in text.splitlines() if line and not line.startswith("#"))
    rows = {(network, row): list(map(float, numbers)) for network, row, *numbers in lines}
    return Scorer(
        *(
            Network(
                np.array([rows[network, row] for row in (*INPUTS[network], "bias")]),
                np.array(rows[network, "output"]),
            )
            for network in Scorer._fields
        )
    )


@cache
def fitted_scorer() -> Scorer:
    """Return the scorer that ships with the package."""
    return from_text((files(__package__) / "weights.txt").read_text(encoding="ascii"))
