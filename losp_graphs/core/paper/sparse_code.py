"""The l1 problem, solved through cvxpy.

Minimising ``sum(y)`` with every seed at ``1/|S|`` or more is, up to scale, fixing
the sum and maximising the lowest seed. With ``y = anchor + shifts @ directions``:

    maximise level  subject to  y >= 0,  y[seeds] >= level.

Few rows of ``y >= 0`` matter. The solver gets those of extreme angle, which for one
direction is exact, and then any that its answer violates.

The solver's optimum is the answer. It is only made exact, so that the solver's tolerance cannot
reorder the ranking. A point that the solver calls optimal, but that is not, is an error.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...checks import warn
from ...runtime.forking import ForkSafe
from ..arrays import Floats
from .closed_form import (
    TINY,
    InfeasibleError,
    best_shift,
    is_feasible,
    scaled_scores,
    shift_range,
    solve_directly,
)

DEFAULT_SOLVER = "CLARABEL"
SOLVED = ("optimal", "optimal_inaccurate")
MAX_PARAMETERS = 10_000  # With more, a problem is slow to compile, and cvxpy may warn of that.
TOLERANCE = 1e-7
NEAR = 1e-3  # To the optimum, and to feasibility. The roughest solvers come within a tenth of it.
LOOSEST = 1e-6  # The most that an answer which cannot be made exact may violate a row by.


@cache
def installed_solver(name: str) -> str:
    """Return cvxpy's spelling of a solver's `name`, if it is installed."""
    with CVXPY.lock:
        import cvxpy

        installed = cvxpy.installed_solvers()
    if name.upper() not in installed:
        raise ValueError(
            f"solver must be 'direct' or one that cvxpy has installed "
            f"({', '.join(installed)}), not {name!r}"
        )
    return name.upper()


@cache
def _problem(rows: int, unknowns: int, solver: str) -> tuple[Any, Any, Any]:
    """Build ``max x[-1]`` subject to ``table @ [x, 1] >= 0``, once for each shape."""
    import cvxpy

    class QuietProblem(cvxpy.Problem):  # type: ignore[misc]
        """It leaves a poor status to us, as filtering cvxpy's warning would not be thread-safe."""

        def unpack_results(self, solution: Any, chain: Any, inverse_data: Any) -> None:
            solution = chain.invert(solution, inverse_data)
            if solution.status in cvxpy.settings.ERROR:
                raise cvxpy.SolverError(f"its status is {solution.status!r}")
            self.unpack(solution)

    table = cvxpy.Parameter((rows, unknowns + 1))
    point = cvxpy.Variable(unknowns)
    constraint = table[:, :-1] @ point + table[:, -1] >= 0
    return QuietProblem(cvxpy.Maximize(point[-1]), [constraint]), table, point


# A compiled problem holds its parameters' values, and cvxpy has global state.
CVXPY = ForkSafe(forget=_problem.cache_clear)


class Optimum(NamedTuple):
    """What the solver found, to its own accuracy."""

    point: Floats  # The shifts, then the level; empty if it has none.
    multipliers: Floats  # Of the rows.
    status: str  # cvxpy's.


def _maximise(table: Floats, solver: str) -> Optimum:
    # Padding with ``1 >= 0`` lets a few compiled problems serve every size.
    padded = np.zeros((max(8, 1 << (len(table) - 1).bit_length()), table.shape[1]))
    padded[:, -1] = 1
    padded[: len(table)] = table
    settings = {"ignore_dpp": padded.size >= MAX_PARAMETERS}
    if solver == DEFAULT_SOLVER:
        settings["use_quad_obj"] = False  # Or a tenth of the time goes on a matrix of zeros.
    with CVXPY.lock:
        import cvxpy

        problem, parameter, point = _problem(len(padded), table.shape[1] - 1, solver)
        parameter.value = padded
        try:
            problem.solve(solver=solver, warm_start=False, **settings)
        except cvxpy.SolverError as error:
            raise ValueError(f"solver {solver} failed on the l1 problem: {error}") from error
        except KeyboardInterrupt:
            _problem.cache_clear()  # It may be half compiled.
            raise
        if point.value is None:
            return Optimum(np.empty(0), np.empty(0), problem.status)
        return Optimum(point.value, problem.constraints[0].dual_value[: len(table)], problem.status)


def _lengthened(directions: Floats, anchor: Floats) -> Floats:
    """Return a lone direction at the anchor's scale: that of a settling walk is far shorter."""
    largest = (np.abs(directions) / (anchor + TINY)).max()
    return directions / largest if len(directions) == 1 and largest > 0 else directions


def _constraints(anchor: Floats, directions: Floats, seed_count: int) -> Floats:
    """Return the seeds' rows, then those of ``y >= 0``, scaled to be about 1."""
    seeds = np.column_stack(
        [
            directions[:, :seed_count].T,
            np.full(seed_count, -anchor[:seed_count].min()),
            anchor[:seed_count],
        ]
    )
    signs = np.column_stack([directions.T, np.zeros(len(anchor)), anchor])[anchor > 0]
    table: Floats = np.vstack([seeds, signs])
    return table / table[:, -1:]


def _slack(table: Floats, point: Floats) -> Floats:
    return table[:, :-1] @ point + table[:, -1]


def _optimum(table: Floats, seed_count: int, solver: str) -> Optimum:
    """Return the solver's answer for all the rows, of which it needs to see few."""
    angles = table[seed_count:, :-2]
    used = np.arange(len(table)) < seed_count
    used[seed_count + angles.argmin(axis=0)] = used[seed_count + angles.argmax(axis=0)] = True
    while True:
        point, multipliers, status = _maximise(table[used], solver)
        if len(point) == 0 or not np.isfinite(point).all():
            if used.all():
                raise _no_optimum(solver, status)
            used[:] = True  # Too few rows to bound it.
            continue
        slack = np.where(used, 0.0, _slack(table, point))
        violated = np.flatnonzero(slack < -TOLERANCE)
        if len(violated) == 0 or angles.shape[1] == 1:
            duals = np.zeros(len(table))
            duals[used] = multipliers
            return Optimum(point, duals, status)
        used[violated[np.argsort(slack[violated])[:32]]] = True


def _no_optimum(solver: str, status: str) -> ValueError:
    return ValueError(f"solver {solver} found no optimum (status {status!r}); try another solver")


def _vertex_on_line(anchor: Floats, direction: Floats, slack: Floats) -> float:
    """Intersect exactly the seeds' constraints that the solver left active.

    Where the optimum is a stretch of the line, or all but one, others may end that stretch.
    """
    heights, slopes = anchor[: len(slack)], direction[: len(slack)]
    bounds = shift_range(anchor, direction)
    active = slack <= slack.min() + NEAR
    while True:
        shift = best_shift(heights[active], slopes[active], *bounds)
        values = heights + shift * slopes
        missed = ~active & (values <= values[active].min() * (1 + TOLERANCE))
        if not missed.any():
            return shift
        active |= missed


def _canonical(table: Floats, point: Floats, duals: Floats) -> Floats:
    """Return the exact optimum of least norm, or `point` if it cannot be recovered."""
    from scipy.linalg import null_space
    from scipy.optimize import nnls

    tight = table[duals > np.maximum(_slack(table, point), 1e-9)]
    if len(tight) == 0:
        return point
    exact = np.linalg.lstsq(tight[:, :-1], -tight[:, -1], rcond=1e-9)[0]
    face = null_space(tight[:, :-1], rcond=1e-9)
    if face.size:
        # Lawson and Hanson's least-distance programming, within the face.
        system = np.vstack([(table[:, :-1] @ face).T, -_slack(table, exact) - 1e-12])
        target = np.eye(len(system))[-1]
        residual = system @ nnls(system, target, maxiter=30 * len(table))[0] - target
        if residual[-1] > -1e-12:
            return point
        exact = exact - face @ residual[:-1] / residual[-1]
    optimal = exact[-1] >= point[-1] - 1e-4 * abs(point[-1])
    return exact if optimal and _slack(table, exact).min() > -TOLERANCE else point


def _duality_gap(table: Floats, point: Floats) -> float:
    """Return how far the best multipliers ``m >= 0`` are from proving that `point` is optimal.

    They prove it if ``m @ table`` is minus the objective, and ``m @ slack`` is 0.
    """
    from scipy.optimize import nnls

    system = np.vstack([table[:, :-1].T, np.maximum(0, _slack(table, point)) / max(1, point[-1])])
    return float(nnls(system, -np.eye(len(system))[-2], maxiter=30 * len(table))[1])


def _check_near_optimum(table: Floats, point: Floats, gap: float, solver: str) -> None:
    if not (gap <= NEAR and _slack(table, point).min() >= -NEAR * max(1, point[-1])):
        raise ValueError(
            f"solver {solver} called a point optimal that is not near the optimum of the l1 "
            "problem; try another solver, or solver='direct' if dimension is 1 or 2"
        )


def sparse_code(anchor: Floats, directions: Floats, seed_count: int, solver: str) -> Floats:
    """Return the vector of least sum that is nonnegative and ``1/|S|`` on the seeds."""
    if not is_feasible(anchor, seed_count):
        raise InfeasibleError
    if solver == "direct":
        return solve_directly(anchor, directions[0], seed_count)
    table = _constraints(anchor, _lengthened(directions, anchor), seed_count)
    point, duals, status = _optimum(table, seed_count, solver)
    if len(directions) > 1:
        exact = _canonical(table, point, duals)
        if status not in SOLVED or _slack(table, exact).min() < -LOOSEST:
            raise _no_optimum(solver, status)
        _check_near_optimum(table, point, _duality_gap(table, point), solver)
        return scaled_scores(anchor, exact[:-1] @ directions, seed_count)
    if status not in SOLVED:
        warn(f"{_no_optimum(solver, status)}. The exact answer was found in closed form instead")
        return solve_directly(anchor, directions[0], seed_count)
    slack = _slack(table[:seed_count], point)
    offset = _vertex_on_line(anchor, directions[0], slack) * directions[0]
    level = (anchor + offset)[:seed_count].min() / anchor[:seed_count].min()
    _check_near_optimum(table, point, 1 - point[-1] / level, solver)
    return scaled_scores(anchor, offset, seed_count)
