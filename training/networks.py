"""Fitting a network of one hidden layer, by Adam."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from losp_graphs.core.refinement.scorer import Network

# Some rows, and a function from their outputs to the loss's gradient.
Batch = tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]
# Yields the batches. It is given a function that returns the network as it is by then.
Batches = Callable[[Callable[[], Network]], Iterator[Batch]]
RATE = 0.01


def fit_network(
    inputs: np.ndarray, batches: Batches, units: int, steps: int, decay: float, rng: Generator
) -> Network:
    """Return a network for `inputs` as they are; the fit itself sees them standardised."""
    mean, spread = inputs[::5].mean(axis=0, dtype=float), inputs[::5].std(axis=0, dtype=float)
    scale = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)
    standard = np.ones((len(inputs), len(mean) + 1), np.float32)
    standard[:, :-1] = (inputs - mean.astype(np.float32)) * scale.astype(np.float32)
    hidden = rng.normal(0, 0.7 / np.sqrt(len(mean)), (len(mean) + 1, units)).astype(np.float32)
    output = rng.normal(0, 0.3, units + 1).astype(np.float32)
    moments = [np.zeros((2, *weights.shape), np.float32) for weights in (hidden, output)]

    def current() -> Network:
        raw = hidden[:-1] * scale[:, np.newaxis]
        return Network(np.vstack([raw, hidden[-1] - mean @ raw]), output.astype(float))

    for step, (rows, gradient_at) in zip(range(1, steps + 1), batches(current), strict=False):
        x = standard.take(rows, axis=0)
        active = np.tanh(x @ hidden)
        error = gradient_at(active @ output[:-1] + output[-1]).astype(np.float32)
        gradients = [
            (x * error[:, np.newaxis]).T @ (1 - active * active) * output[:-1],
            np.append(error @ active, error.sum()),
        ]
        gradients[0][:-1] += decay * hidden[:-1]
        gradients[1][:-1] += 0.3 * decay * output[:-1]
        rate = RATE * min(1, step / 50) * (1 - step / steps)
        for weights, gradient, (first, second) in zip(
            (hidden, output), gradients, moments, strict=True
        ):
            first += 0.1 * (gradient - first)
            second += 0.01 * (gradient * gradient - second)
            weights -= rate * first / (np.sqrt(second / (1 - 0.99**step)) + 1e-8)
    return current()


def mean_of(networks: list[Network]) -> Network:
    """Return one network whose output is the mean of theirs: it has all their hidden units."""
    hidden = np.hstack([network.hidden for network in networks])
    weights = np.concatenate([network.output[:-1] for network in networks])
    bias = sum(network.output[-1] for network in networks)
    return Network(hidden, np.append(weights, bias) / len(networks))


def fit_odds(
    inputs: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    units: int,
    steps: int,
    rng: Generator,
) -> Network:
    """Return a network for the log-odds of `targets`, which lie between 0 and 1."""
    size = 1024
    draws = rng.choice(len(inputs), (steps, size), p=weights / weights.sum())

    def batch(rows: np.ndarray) -> Batch:
        return rows, lambda outputs: ((1 + np.tanh(outputs / 2)) / 2 - targets[rows]) / size

    return fit_network(inputs, lambda _: map(batch, draws), units, steps, 5e-5, rng)
