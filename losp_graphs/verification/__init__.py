"""Checking an `Expansion` with plain linear algebra, and none of the code that made it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from ..results.expansion import Expansion
from . import conductances, cuts, scores


class Check(NamedTuple):
    """The result of one check."""

    passed: bool
    detail: str


@dataclass(frozen=True, repr=False)
class Report:
    """What `verify` found. It is true if every check passed, and prints as a table."""

    checks: dict[str, Check]

    @property
    def ok(self) -> bool:
        """Whether every check passed."""
        return not self.failed

    @property
    def failed(self) -> list[str]:
        """The names of the checks that failed."""
        return [name for name, check in self.checks.items() if not check.passed]

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return "\n".join(
            f"{'ok' if passed else 'FAILED':6}  {name:11}  {detail}"
            for name, (passed, detail) in self.checks.items()
        )


def _checks(expansion: Expansion) -> dict[str, Callable[[], scores.CheckResult]]:
    # Each is derived once, and within a check, which reports a failure to derive it.
    subspace = cache(partial(scores.subspace_of, expansion))
    sweep = cache(partial(conductances.sweep_of, expansion))
    return {
        "feasible": lambda: scores.feasible(expansion),
        "subspace": lambda: scores.in_subspace(expansion, subspace()),
        "optimal": lambda: scores.optimal(expansion, subspace()),
        "conductance": lambda: conductances.conductance(expansion, sweep()),
        "cheeger": lambda: conductances.cheeger(expansion, sweep()),
        "boundary": lambda: cuts.boundary(expansion),
    }


def verify(expansion: Expansion) -> Report:
    """Derive again what an expansion guarantees, from the sample that it holds.

    The checks are that the scores are ``feasible``, in the ``subspace`` and
    ``optimal``, by a dual certificate or else beside SciPy's own solution; that the
    ``conductance`` and the sweep are right; that ``cheeger``'s bound holds on the
    sample; and that the ``boundary`` rule was followed, on a whole ranking that agrees
    with the memberships, the levels and the `answers`.

    Parameters
    ----------
    expansion : Expansion

    Returns
    -------
    Report
        True if all passed. It has `ok`, `failed` (a list of names) and `checks`
        (by name, each with `passed` and `detail`).

    Examples
    --------
    >>> import networkx as nx
    >>> from losp_graphs import losp_expansion, verify
    >>> expansion = losp_expansion(nx.karate_club_graph(), 0)
    >>> verify(expansion).ok
    True
    >>> expansion.nodes.add(33)
    >>> verify(expansion).failed
    ['conductance', 'boundary']
    """
    if not isinstance(expansion, Expansion):
        raise TypeError(
            f"verify takes the result of losp_expansion, not a {type(expansion).__name__}"
        )
    checks = {}
    for name, check in _checks(expansion).items():
        try:
            passed, detail = check()
        except (LookupError, ValueError) as error:
            passed, detail = False, f"the expansion's parts do not fit together: {error!r}"
        checks[name] = Check(bool(passed), detail)
    return Report(checks)
