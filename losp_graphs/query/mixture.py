"""The mixture of distributions under which some held-out seeds are likeliest.

With ``chances[s, j]`` the chance that the component j gives the seed s, and m components:

    maximise  sum(log(chances @ shares)) + (PRIOR / m) * sum(log(shares))  with  sum(shares) = 1.

At its optimum the constraint's multiplier is the number of seeds plus `PRIOR`.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.paper.sparse_code import CVXPY, DEFAULT_SOLVER, MAX_PARAMETERS
from ..runtime.forking import ForkSafe

PRIOR = 1.0  # It counts as this many seeds, spread evenly over the components.
MAX_STEPS = 200


@lru_cache(16)
def _problem(seeds: int, components: int) -> tuple[Any, Any, Any]:
    import cvxpy

    chances, shares = cvxpy.Parameter((seeds, components)), cvxpy.Variable(components)
    likelihood, prior = cvxpy.sum(cvxpy.log(chances @ shares)), cvxpy.sum(cvxpy.log(shares))
    objective = cvxpy.Maximize(likelihood + PRIOR / components * prior)
    return cvxpy.Problem(objective, [cvxpy.sum(shares) == 1]), chances, shares


_AFTER_FORK = ForkSafe(forget=_problem.cache_clear)  # One may have been half solved.


def _by_cvxpy(chances: Floats) -> Floats | None:
    with CVXPY.lock:
        import cvxpy

        problem, parameter, shares = _problem(*chances.shape)
        parameter.value = chances
        try:
            # `Problem.solve` would warn of a rough answer, which is about to be made exact.
            data, chain, inverse = problem.get_problem_data(
                DEFAULT_SOLVER, ignore_dpp=chances.size >= MAX_PARAMETERS, solver_opts={}
            )
            solution = chain.invert(chain.solve_via_data(problem, data), inverse)
        except cvxpy.SolverError:
            return None
        except KeyboardInterrupt:
            _problem.cache_clear()  # It may be half compiled.
            raise
        found: Floats | None = solution.primal_vars.get(shares.id)
        return found


def _by_newton(chances: Floats, shares: Floats) -> Floats:
    """Go from `shares` to the optimum, to within rounding. Steps are relative to each share."""
    seeds, prior = len(chances), PRIOR / len(shares)
    for _ in range(MAX_STEPS):
        parts = chances * shares
        parts /= parts.sum(axis=1, keepdims=True)
        slope = parts.sum(axis=0) + prior - (seeds + PRIOR) * shares
        # The curvature is `prior` plus `parts.T @ parts`, whose rank is at most `seeds`.
        if seeds < len(shares):
            small = np.linalg.solve(prior * np.eye(seeds) + parts @ parts.T, parts @ slope)
            step = (slope - small @ parts) / prior
        else:
            step = np.linalg.solve(prior * np.eye(len(shares)) + parts.T @ parts, slope)
        shares = shares * (1 + step / max(1, -2 * step.min()))
        if np.abs(step).max() < 1e-9:
            break
    return shares


def best_shares(chances: Floats, solver: str) -> Floats:
    """Return each component's share. The answer of cvxpy is made exact, so both ways agree."""
    chances = chances / chances.max(axis=1, keepdims=True)
    start = None if solver == "direct" else _by_cvxpy(chances)
    even = np.full(chances.shape[1], 1 / chances.shape[1])
    least = PRIOR * even / (len(chances) + PRIOR)  # No share of the optimum is under this.
    return _by_newton(chances, even if start is None else np.maximum(least, start))
