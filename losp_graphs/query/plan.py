"""`Plan`: how queries are to be run, in a form that compiled code takes as it is."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..checks import argument, for_caller, warn
from ..core.paper.sampling import Sampling
from ..core.paper.sparse_code import DEFAULT_SOLVER
from ..core.paper.walks import Walk
from ..core.refinement.rounds import RankingConstants
from ..core.refinement.scorer import Scorer, fitted_scorer
from .options import DEFAULT_ALPHA, DEFAULTS, Options

# An option, its value under which other options have no effect, its value under which they have,
# and those others.
IGNORED = (
    ("refine", True, False, ("beta",)),
    ("subspace", "eigen", "krylov", ("walk", "alpha", "inverse", "steps")),
    ("sampling", False, True, Sampling._fields[1:]),
)


class Plan(NamedTuple):
    """The method's settings. What a caller knows of one community is in a `Query`."""

    sampling: Sampling
    walk: Walk
    steps: int
    dimension: int
    uses_eigenvectors: bool
    solver: str
    refine: bool
    beta: float
    constants: RankingConstants
    scorer: Scorer


def _warn_of_ignored(options: Mapping[str, Any]) -> None:
    defaults = DEFAULTS | {"alpha": DEFAULT_ALPHA[options["walk"]]}
    for switch, value, other_value, names in IGNORED:
        for name in names:
            if options[switch] == value and options[name] != defaults[name]:
                warn(
                    f"{argument(name, options[name])} has no effect "
                    + for_caller(
                        f"with {switch}={value!r}; leave it out, or give {switch}={other_value!r}",
                        f"without {argument(switch, other_value)}",
                    )
                )


def walk_of(options: Options) -> Walk:
    """Return the walk that checked `options` describe."""
    name, alpha = options["walk"], options["alpha"] or 0.0
    return Walk(
        loop=alpha if name == "light_lazy" else 0.0,
        laziness=alpha if name == "lazy" else 0.0,
        restart=alpha if name == "pagerank" else 0.0,
        inverse=options["inverse"],
    )


def plan_for(options: Options, *, for_many: bool = False, scorer: Scorer | None = None) -> Plan:
    """Return the plan for checked `options`, and warn of those that it ignores.

    A plan `for_many` queries solves the l1 problem in closed form, where that is exact.
    """
    by_name: Mapping[str, Any] = options
    _warn_of_ignored(by_name)
    usual_solver = "direct" if for_many and options["dimension"] <= 2 else DEFAULT_SOLVER
    return Plan(
        sampling=Sampling(*(by_name[name] for name in Sampling._fields)),
        walk=walk_of(options),
        steps=options["steps"],
        dimension=options["dimension"],
        uses_eigenvectors=options["subspace"] == "eigen",
        solver=options["solver"] or usual_solver,
        refine=options["refine"],
        beta=options["beta"],
        constants=RankingConstants(),
        scorer=scorer or fitted_scorer(),
    )
