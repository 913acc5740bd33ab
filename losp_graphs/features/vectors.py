"""From features of any kind to one short vector a node, such that like nodes lie close."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..core.arrays import Floats

DIMENSIONS = 64
SPARE_DIMENSIONS, POWER_STEPS = 32, 5  # Of the randomised search for the principal components.
FEW_COLUMNS = 8  # With fewer, a row's length says as much as its direction.
COUNT_ZEROS = 0.1  # The least share of zeros in a column of counts.
LARGEST_LOG = 20  # Counts up to this need no logarithm, and may have had one.
MOST_DEVIATIONS = 5.0  # A measurement that is further from its mean is clipped.
NEGLIGIBLE = 1e-10  # Of the largest variance.


def unit_rows(vectors: Floats) -> Floats:
    """Scale each row to length 1 in place, if there are more than a few columns."""
    if vectors.shape[1] >= FEW_COLUMNS:
        lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
        vectors /= np.where(lengths, lengths, 1)[:, np.newaxis]
    return vectors


def _dense(matrix: Any) -> Any:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def _are_counts(numbers: Any) -> NDArray[np.bool_]:
    """Return which columns are counts: those with many zeros, if there are more than a few."""
    are_counts = (numbers != 0).sum(axis=0) <= (1 - COUNT_ZEROS) * numbers.shape[0]
    if are_counts.sum() < FEW_COLUMNS:
        return np.zeros(len(are_counts), bool)
    # The commonest words or genes are seldom 0, but they are on the same scale as the others.
    others, largest = _dense(numbers[:, ~are_counts]), numbers[:, are_counts]
    largest = np.nanmax(largest.data if sparse.issparse(largest) else largest, initial=0)
    is_mostly_less = 2 * (others > largest).sum(axis=0) < len(others)
    are_counts[~are_counts] = is_mostly_less & ~(others < 0).any(axis=0)
    return np.asarray(are_counts)


def _tf_idf(counts: Any) -> Any:
    """Return damped counts, in which rare columns weigh more and each row has the same length."""
    counts = sparse.csr_array(counts, dtype=float, copy=True)
    counts.sum_duplicates()
    counts.data[np.isnan(counts.data)] = 0
    counts.eliminate_zeros()
    holders = np.bincount(counts.indices, minlength=counts.shape[1])
    rarity = 1 + np.log((1 + counts.shape[0]) / (1 + holders))
    sizes = np.abs(counts.data)
    if sizes.max(initial=0) > LARGEST_LOG:
        counts.data = np.sign(counts.data) * np.log1p(sizes)
    counts.data *= rarity[counts.indices]
    # Together they weigh as much as a few measurements do.
    lengths = np.sqrt((counts * counts).sum(axis=1) / FEW_COLUMNS)
    counts.data /= np.repeat(np.where(lengths, lengths, 1), np.diff(counts.indptr))
    return counts


def _are_components(deviations: Floats) -> bool:
    """Return whether the columns' spreads fall gently, as those of principal components do."""
    steps = deviations[1:] / deviations[:-1]
    return bool(len(deviations) >= FEW_COLUMNS and steps.max() < 1.1 and np.median(steps) > 0.8)


def _standardised(measurements: Any) -> Floats:
    """Return each column with a mean of 0, which a missing value gets, and a common spread."""
    values = np.array(_dense(measurements), float, order="C")
    is_missing = np.isnan(values)
    counts = np.maximum(1, len(values) - is_missing.sum(axis=0))
    values[is_missing] = 0
    largest = np.maximum(values.max(axis=0), -values.min(axis=0))
    values /= np.where(largest, largest, 1)  # Or squares might overflow.
    values -= values.sum(axis=0) / counts
    values[is_missing] = 0
    deviations = np.sqrt(np.einsum("ij,ij->j", values, values) / counts)
    varies = deviations > NEGLIGIBLE**1.3
    values /= np.where(varies, deviations, np.inf)
    np.clip(values, -MOST_DEVIATIONS, MOST_DEVIATIONS, out=values)
    deviations = deviations * largest
    if varies.all() and _are_components(deviations):
        values *= deviations / deviations.mean()
    return values


def _one_hot(codes: NDArray[np.int64]) -> Any:
    rows, shape = np.flatnonzero(codes >= 0), (len(codes), codes.max() + 1)
    return sparse.csr_array((np.ones(len(rows)), (rows, codes[rows])), shape)


def _principal_components(matrix: Any) -> Floats:
    """Return the rows along the directions in which they vary most, without making them dense.

    This is the subspace iteration of Halko, Martinsson and Tropp (2011). Unlike ARPACK, it is
    not troubled by equal variances, which categories have.
    """
    means = matrix.mean(axis=0)

    def projected(basis: Floats) -> Floats:
        rows: Floats = matrix @ basis
        rows -= means @ basis
        return rows

    width = min(len(means), DIMENSIONS + SPARE_DIMENSIONS)
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(len(means), width))).Q
    for _ in range(POWER_STEPS if width < len(means) else 0):
        basis = np.linalg.qr(matrix.T @ projected(basis)).Q
    rows = projected(basis)
    variances, axes = np.linalg.eigh(rows.T @ rows / len(rows))
    del rows
    kept = np.flatnonzero(variances > NEGLIGIBLE * variances.max(initial=1))[-DIMENSIONS:]
    return projected(basis @ axes[:, kept])


def have_features(numbers: Any, categories: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Return which rows say anything. Counts that are all 0 do not."""
    are_counts = _are_counts(numbers)
    counts, others = numbers[:, are_counts], _dense(numbers[:, ~are_counts])
    has_counts = ((counts > 0) + (counts < 0)).sum(axis=1) > 0
    return np.asarray(has_counts | ~np.isnan(others).all(axis=1) | (categories >= 0).any(axis=1))


def vectors_of(numbers: Any, categories: NDArray[np.int64]) -> Floats:
    """Return a centred vector for each row. It is empty if the rows do not differ."""
    are_counts = _are_counts(numbers)
    matrix = _standardised(numbers[:, ~are_counts])
    parts = [_tf_idf(numbers[:, are_counts]), *map(_one_hot, categories.T)]
    if any(part.shape[1] for part in parts):
        matrix = sparse.hstack([sparse.csr_array(matrix), *parts], format="csr")
    return _principal_components(matrix)
