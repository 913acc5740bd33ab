"""Checking an `Expansion` with plain linear algebra, and none of the code that made it."""

from dataclasses import dataclass
from typing import NamedTuple

from ..results.expansion import Expansion
from . import conductances, cuts, scores

CHECKS = {
    "feasible": scores.feasible,
    "subspace": scores.in_subspace,
    "optimal": scores.optimal,
    "conductance": conductances.conductance,
    "cheeger": conductances.cheeger,
    "boundary": cuts.boundary,
}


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


def verify(expansion: Expansion) -> Report:
    """Derive again what an expansion guarantees, from the sample that it holds.

    The checks are that the scores are ``feasible``, in the ``subspace`` and
    ``optimal``, by a dual certificate or else beside SciPy's own solution; that the
    ``conductance`` and the sweep are right; that ``cheeger``'s bound holds on the
    sample; and that the ``boundary`` rule was followed, on a whole ranking that agrees
    with the memberships and the levels.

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
    for name, check in CHECKS.items():
        try:
            passed, detail = check(expansion)
        except (LookupError, ValueError) as error:
            passed, detail = False, f"the expansion's parts do not fit together: {error!r}"
        checks[name] = Check(bool(passed), detail)
    return Report(checks)
