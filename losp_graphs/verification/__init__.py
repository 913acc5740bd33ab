"""Checking an `Expansion` with plain linear algebra, and none of the code that made it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from ..results.expansion import Expansion
from . import conductances, cuts, refinement, scores
from .ranking import as_grown, is_reordered


class Check(NamedTuple):
    """The result of one check."""

    passed: bool
    detail: str


@dataclass(frozen=True, repr=False)
class Report:
    """What `verify` found. It is true if every check passed, and prints as a table."""

    checks: dict[str, Check]
    _unchecked: tuple[str, ...] = ()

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
        lines = [
            f"{'ok' if passed else 'FAILED':6}  {name:11}  {detail}"
            for name, (passed, detail) in self.checks.items()
        ]
        return "\n".join([*lines, *(f"not checked: {part}" for part in self._unchecked)])


def _checks(expansion: Expansion) -> dict[str, Callable[[], scores.CheckResult]]:
    # Each is derived once, and within a check, which reports a failure to derive it.
    subspace = cache(partial(scores.subspace_of, expansion))
    sweep = cache(partial(conductances.sweep_of, expansion))
    checks = {
        "feasible": lambda: scores.feasible(expansion),
        "subspace": lambda: scores.in_subspace(expansion, subspace()),
        "optimal": lambda: scores.optimal(expansion, subspace()),
        "conductance": lambda: conductances.conductance(expansion, sweep()),
        "cheeger": lambda: conductances.cheeger(expansion, sweep()),
        "boundary": lambda: cuts.boundary(expansion),
    }
    if expansion._regions is not None:
        checks["ranking"] = partial(refinement.ranking, as_grown(expansion), expansion._regions)
    return checks


def _unchecked(expansion: Expansion) -> Iterator[str]:
    yield "which nodes were read, and whether their edges and degrees are the graph's"
    yield "the stray seeds, and whether the seeds are divided"
    if expansion._whole_ranking is not None:
        yield "which nodes among allows"
    if not expansion.options["refine"]:
        if len(expansion.sample) > expansion._scored:
            yield f"the order past the first {expansion._scored} nodes, which have no l1 score"
        return
    if is_reordered(expansion):
        yield "which answers are replies, and the memberships by which they reorder the ranking"
    yield (
        "the fitted scorer's output: where the search stopped, the probability of each size, the "
        "choice of levels and questions, and the values of membership and confidence"
    )


def verify(expansion: Expansion) -> Report:
    """Check an expansion against the documented formulas, on the sample that it holds.

    The checks are that the scores are ``feasible``, in the ``subspace`` and
    ``optimal``, by a dual certificate or else beside SciPy's own solution; that the
    ``conductance`` and the sweep are right; that ``cheeger``'s bound holds on the
    sample; that the ``boundary`` rule was followed, on a whole ranking that agrees
    with the memberships, the levels and the `answers`; and, with the refinement, that
    the ``ranking`` is in the order that its formulas give.

    The choice of the sample and the fitted scorer's output are taken on trust. The printed
    report lists all that was not checked.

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
    return Report(checks, tuple(_unchecked(expansion)))
