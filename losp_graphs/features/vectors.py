"""From features of any kind to one short vector a node, such that like nodes lie close.

Every column of numbers goes through the same steps, be it of counts or of measurements. No step
depends on a column's unit or place, and none lets one wild value set a scale.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ..core.arrays import Floats
from .given import Features

DIMENSIONS = 64
SPARE_DIMENSIONS, POWER_STEPS = 32, 5  # Of the randomised search for the principal components.
NOISE = 0.9  # So much of the last component's variance is taken for noise, and off all of them.
QUANTILE = 0.9  # Of a column's deviations from its median. It is the column's unit.
MOST_UNITS = 4.0  # A value that is further out is clipped.
COMMON_SHARE = 1 / 3  # A column that deviates in fewer of the rows weighs less.
MOST_VARIANCE = 8.0  # Numbers, categories and words each weigh as so many measurements at most.
ROUNDING = 1e-13  # Of a value.
UNCORRELATED, MOST_COMPONENTS = 1e-3, 1000  # What rounding leaves, and how many are ever kept.
LENGTH_SHARE = 0.5  # How much a vector's length counts, beside one of its dimensions.


def _shares_of_counts(numbers: Any) -> Any:
    """Return many counts as shares of their row, and other numbers as they are.

    A row's total mostly tells how long a document is, or how deeply a cell was read.
    """
    values = numbers.data if sparse.issparse(numbers) else numbers
    if numbers.shape[1] <= DIMENSIONS or (values < 0).any() or (values > np.floor(values)).any():
        return numbers
    counts = sparse.csr_array(numbers, dtype=float)
    given = np.nan_to_num(counts.data)
    _, columns, holders = np.unique(counts.indices, return_inverse=True, return_counts=True)
    if len(holders) <= DIMENSIONS:
        return numbers
    # In units of its usual count, no column outweighs the others in a total.
    usual = np.bincount(columns, given) / holders
    rows = np.repeat(np.arange(counts.shape[0]), np.diff(counts.indptr))
    totals = np.bincount(rows, given / np.where(usual, usual, 1)[columns], counts.shape[0])
    shares = counts.data / np.where(totals, totals, 1)[rows]
    return sparse.csr_array((shares, counts.indices, counts.indptr), counts.shape)


def _less_medians(numbers: Floats) -> Floats:
    """Return each column's deviations from its median, if it has any. A missing value has none."""
    deviations = np.multiply(numbers, 0.125, dtype=float, order="F")  # So that none overflows.
    for column in deviations.T:
        given = column[~np.isnan(column)]
        median = np.median(given) if len(given) else 0.0
        column -= median
        column[~(np.abs(column) > ROUNDING * abs(median))] = 0
    varies = deviations.any(axis=0)
    return deviations if varies.all() else np.asfortranarray(deviations[:, varies])


def _deviations(numbers: Any) -> Any:
    """Return what `_less_medians` does. A sparse matrix stays so, and loses its empty columns."""
    if not sparse.issparse(numbers):
        return _less_medians(numbers)
    used, columns = np.unique(numbers.indices, return_inverse=True)
    matrix = sparse.csr_array(
        (numbers.data, columns, numbers.indptr), (numbers.shape[0], len(used))
    )
    is_full = 2 * np.bincount(columns, minlength=len(used)) >= matrix.shape[0]
    full = _less_medians(matrix[:, is_full].toarray())
    if is_full.all():
        return full
    deviations = sparse.hstack([sparse.csc_array(full), matrix[:, ~is_full].tocsc()], format="csc")
    deviations.data[np.isnan(deviations.data)] = 0
    return deviations


def _are_components(deviations: Any) -> bool:
    """Return whether the columns are wholly uncorrelated, as only principal components are."""
    if sparse.issparse(deviations):
        return False
    if not 3 < deviations.shape[1] <= MOST_COMPONENTS:
        return False
    largest = np.maximum(deviations.max(axis=0), -deviations.min(axis=0))
    for count in 4, len(largest):  # The first few tell nearly all other matrices at once.
        correlations = np.corrcoef(deviations[:, :count] / largest[:count], rowvar=False)
        if np.abs(correlations - np.eye(count)).max() > UNCORRELATED:
            return False
    # The factors of an experiment are uncorrelated too, but they have few values.
    return 2 * len(np.unique(deviations[:, 0])) > len(deviations)


def _evened(deviations: Any) -> Any:
    """Damp the far values of each column, and scale it by how many rows it says something of."""
    from sklearn.preprocessing import StandardScaler

    is_sparse = sparse.issparse(deviations)
    columns = np.split(deviations.data, deviations.indptr[1:-1]) if is_sparse else deviations.T
    counts = np.ones(deviations.shape[1])
    for at, column in enumerate(columns):
        sizes = np.abs(column[column != 0])
        if len(sizes):
            place = int(QUANTILE * (len(sizes) - 1))
            counts[at], unit = len(sizes), np.partition(sizes, place)[place]
            most = MOST_UNITS * unit
            column[:] = np.arcsinh(column.clip(-most, most) / unit)
    # The spread that tf-idf gives a word which is in this share of the documents.
    shares = np.minimum(counts / deviations.shape[0], COMMON_SHARE)
    spreads = np.sqrt(shares * (1 - shares)) * (1 - np.log(shares))
    factors = spreads / StandardScaler(with_mean=False).fit(deviations).scale_
    if is_sparse:
        return deviations @ sparse.diags_array(factors)
    deviations *= factors
    return deviations


def _scaled(numbers: Any) -> Any:
    """Return the numbers, with each column on the scale at which it is to count."""
    deviations = _deviations(_shares_of_counts(numbers))
    if deviations.shape[1] == 0:
        return deviations
    if _are_components(deviations):  # Their spreads say how much each matters.
        return deviations * (MOST_VARIANCE / np.abs(deviations).max())
    return _evened(deviations)


def _reduced(matrix: Any) -> Floats:
    """Return the centred rows, along the directions in which they vary most."""
    if min(matrix.shape) > DIMENSIONS or matrix.shape[1] > DIMENSIONS + SPARE_DIMENSIONS:
        from sklearn.utils.extmath import randomized_svd

        # Transposed, its random start does not depend on the columns. One direction is the mean.
        left, sizes, _ = randomized_svd(
            matrix,
            DIMENSIONS + 1,
            n_oversamples=SPARE_DIMENSIONS,
            n_iter=POWER_STEPS,
            transpose=True,
            random_state=0,
        )
        matrix = left * np.sqrt(sizes**2 - NOISE * sizes[-1] ** 2)
    rows: Floats = matrix.toarray() if sparse.issparse(matrix) else matrix
    rows -= rows.mean(axis=0)
    return rows


def _variance(vectors: Floats) -> float:
    return float(np.einsum("ij,ij->", vectors, vectors)) / len(vectors)


def vectors_of(features: Features) -> Floats:
    """Return a centred vector for each row, or nothing if the rows do not differ."""
    parts = []
    for matrix in _scaled(features.numbers), *features.encoded:
        part = _reduced(matrix)
        variance = _variance(part)
        if variance > ROUNDING:
            part *= min(1, MOST_VARIANCE / variance) ** 0.5
            parts.append(part)
    if len(parts) < 2:
        return parts[0] if parts else np.empty((0, 0))
    return _reduced(np.hstack(parts))


def on_sphere(vectors: Floats) -> Floats:
    """Return vectors of length 1, between which the angles count and the old lengths a little.

    In many dimensions a length mostly tells how long a document is, or how deeply a cell was read.
    In few, it is all that sets two groups on one line apart. So each vector gets one more
    coordinate, the same for all, which is as large as one of its dimensions usually is.
    """
    products = vectors.T @ vectors / len(vectors)
    height = np.sqrt(LENGTH_SHARE * np.sum(products**2) / (np.trace(products) or 1)) or 1.0
    raised = np.column_stack([vectors, np.full(len(vectors), height)])
    raised /= np.sqrt(np.einsum("ij,ij->i", raised, raised))[:, np.newaxis]
    return raised
