"""Stray and divided seeds, against naive formulas on dense matrices."""

import numpy as np
import pytest
from scipy import sparse

from losp_graphs.core.refinement import strays


def members(seed):
    """Return the links, degrees and number of seeds of an answer in a few loose parts."""
    rng = np.random.default_rng(seed)
    size, count = rng.integers(30, 60), rng.choice([2, 3, 4, 5, 5, 7, 10, 20])
    part = rng.choice(3, size, p=rng.dirichlet([3, 1, 0.3]))
    probabilities = np.where(part[:, None] == part, rng.uniform(0.1, 0.4), rng.uniform(0, 0.05))
    A = np.triu((rng.random((size, size)) < probabilities) * rng.uniform(0.2, 1, (size, size)), 1)
    A += A.T
    leaving = rng.lognormal(0, 1, size) * np.where(np.arange(size) < count, rng.choice([1, 9]), 1)
    return A, A.sum(axis=1) + leaving * rng.uniform(0.02, 1), count


def walks(A, degrees, count):
    step = (np.eye(len(A)) + A) / (np.sqrt(degrees * A.sum(axis=1)) + 1)[:, None]
    starts = np.eye(len(A), count) @ np.eye(min(count, 16))[np.arange(count) % 16]
    return sum(np.linalg.matrix_power(step, steps) for steps in range(1, 9)) @ starts


def capped(value, usual):
    return 1 if value >= usual else value / usual


def staying(A, degrees, count):
    chances = np.linalg.matrix_power(A / degrees[:, None], 3).sum(axis=1)
    return np.array([capped(chance, np.median(chances)) for chance in chances[:count]])


def naive_strays(A, degrees, count):
    visits = walks(A, degrees, count)
    by_others = [np.delete(visits, seed % 16, axis=1).sum(axis=1) for seed in range(count)]
    reached = np.array([capped(x[seed], np.median(x)) for seed, x in enumerate(by_others)])
    if np.sum(reached >= 0.5) <= count / 2:
        return []
    fits = reached * staying(A, degrees, count)
    return [at for at, fit in enumerate(fits) if np.mean(0.06 * fits > fit) >= 2 / 3]


def has_bottleneck(A, degrees, count, order):
    def conductance(k):
        across = A[np.ix_(order[:k], order[k:])].sum()
        return across and across / min(A[order[:k]].sum(), A[order[k:]].sum())

    for k in range(1, len(A)):
        nearby = 3 * k // 4 if 2 * k <= len(A) else len(A) - 3 * (len(A) - k) // 4
        seeds, across = np.sum(order[:k] < count), A[np.ix_(order[:k], order[k:])].sum()
        is_narrow = conductance(k) <= min(0.08, 0.3 * conductance(nearby))
        if (
            is_narrow
            and conductance(nearby) >= 0.2
            and across <= 0.75 * (degrees.sum() - A.sum())
            and min(seeds, count - seeds) >= count / 5
        ):
            return True
    return False


def test_the_strays():
    cases = list(map(members, range(300)))
    found = [strays.strays_of(sparse.csr_array(A), *rest).tolist() for A, *rest in cases]
    assert found == [naive_strays(*case) for case in cases]
    assert sum(map(bool, found)) >= 10


def test_the_members_are_ordered_by_which_walks_reach_them():
    A, degrees, count = next(case for case in map(members, range(99)) if case[2] == 5)
    visits = walks(A, degrees, count)
    assert strays._walks(sparse.csr_array(A), degrees, count) == pytest.approx(visits)
    shares = visits / np.maximum(1e-300, visits.sum(axis=1, keepdims=True))
    main = np.linalg.svd(shares - shares.mean(axis=0))[0][:, [1, 0]]
    place = np.linalg.matrix_power((np.eye(len(A)) + A) / (A.sum(axis=1) + 1)[:, None], 12) @ main
    for own, order in zip(
        place.T, strays._by_nearest_seeds(sparse.csr_array(A), visits), strict=True
    ):
        assert np.diff(own[order]).min() > -1e-12 or np.diff(own[order]).max() < 1e-12


def test_divided_seeds():
    causes = set()
    for A, degrees, count in map(members, range(400)):
        links = sparse.csr_array(A)
        orders = strays._by_nearest_seeds(links, strays._walks(links, degrees, count))
        is_split = any(has_bottleneck(A, degrees, count, order) for order in orders)
        cause = np.mean(staying(A, degrees, count) < 0.2) >= 0.5, is_split
        assert strays.are_divided(links, degrees, count) == any(cause)
        assert not strays.are_divided(links, degrees, 1)
        causes.add(cause)
    assert len(causes) == 4


def test_the_chance_to_stay_among_the_members():
    for A, degrees, count in map(members, range(100)):
        found = strays._staying(sparse.csr_array(A), degrees, count)
        assert found == pytest.approx(staying(A, degrees, count))


@pytest.mark.parametrize(("leaving", "expected"), [(0, False), (1.3, False), (1.4, True)])
def test_a_bottleneck_must_be_lighter_than_what_leaves_the_answer(leaving, expected):
    A = np.kron(1 - np.eye(10), np.eye(2))  # Cliques of the even and the odd, with a seed each.
    A[18, 19] = A[19, 18] = 1
    links, order = sparse.csr_array(A), np.r_[0:20:2, 1:20:2]
    assert strays._has_bottleneck(links, links.sum(axis=1) + leaving / 20, 2, order) == expected
