"""The options of a query: each one's type, default and limits, declared once."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypedDict, cast, get_args, get_type_hints

from ..checks import MAX_NODES, argument, flag, integer, number, one_of, suggestion, text

WalkName = Literal["light_lazy", "lazy", "standard", "pagerank"]
SubspaceName = Literal["krylov", "eigen"]

DEFAULT_ALPHA = {"light_lazy": 1.0, "lazy": 1.0, "standard": None, "pagerank": 0.1}
# Those of `losp_community` that are not options.
ARGUMENTS = (
    "seeds",
    "size",
    "max_size",
    "weight",
    "seed_weights",
    "layer_weights",
    "among",
    "exclude",
    "answers",
    "skip_missing",
)


class MethodOptions(TypedDict, total=False):
    """The ``**options`` of `losp_community`, as ``[type, default, check]``."""

    refine: Annotated[bool, True, flag]
    walk: Annotated[WalkName, "light_lazy", one_of(*get_args(WalkName))]
    alpha: Annotated[float | None, None, number(0, 1000)]
    inverse: Annotated[bool, False, flag]
    steps: Annotated[int, 2, integer(0, 1000)]
    dimension: Annotated[int, 2, integer(1, 20)]
    subspace: Annotated[SubspaceName, "krylov", one_of(*get_args(SubspaceName))]
    beta: Annotated[float, 1.02, number(1, 1e6)]
    solver: Annotated[str | None, None, text]
    sampling: Annotated[bool, True, flag]
    min_sample: Annotated[int, 300, integer(1, MAX_NODES)]
    max_sample: Annotated[int, 5000, integer(1, MAX_NODES)]
    sample_rounds: Annotated[int, 2, integer(1, 100)]
    sample_budget: Annotated[int, 3000, integer(1, MAX_NODES)]
    sample_steps: Annotated[int, 3, integer(1, 1000)]


class Options(MethodOptions, total=False):
    """Those, and the options of the size: what `Expansion.options` holds."""

    resolution: Annotated[float, 1.0, number(1e-6, 1e6)]
    expected_size: Annotated[float | None, None, number(1, MAX_NODES)]
    size_bound: Annotated[int | None, None, integer(1)]


_DECLARED = {
    name: hint.__metadata__ for name, hint in get_type_hints(Options, include_extras=True).items()
}
DEFAULTS = {name: default for name, (default, _) in _DECLARED.items()}


def checked_options(given: Mapping[str, Any], **more: Any) -> Options:
    """Return every option: those `given` and `more`, validated, and defaults for the rest."""
    options = dict(DEFAULTS)
    for name, value in {**given, **more}.items():
        if name == "answers":
            raise TypeError("answers are about one community; give them to losp_community")
        if name not in _DECLARED:
            hint = suggestion(name, [*_DECLARED, *ARGUMENTS])
            raise TypeError(f"unknown option {name!r}{hint}")
        default, check = _DECLARED[name]
        if value is not None or default is not None:
            options[name] = check(name, value)

    walk, alpha = options["walk"], options["alpha"]
    if alpha is None:
        options["alpha"] = DEFAULT_ALPHA[walk]
    elif walk == "standard" and alpha != 0:
        raise ValueError("walk='standard' takes no alpha; leave it out or use 'lazy'")
    elif walk != "light_lazy":
        number(0, 1)(f"alpha of walk={walk!r}", alpha)
    if options["resolution"] != 1 and not options["refine"]:
        raise ValueError("resolution needs refine=True; without it, change beta")
    if options["expected_size"] is not None and not options["refine"]:
        raise ValueError("expected_size needs refine=True; without it, give size or max_size")
    if options["solver"] == "direct" and options["dimension"] > 2:
        raise ValueError(
            f"solver='direct' needs dimension 1 or 2, not {options['dimension']}; "
            "leave solver out to use cvxpy"
        )
    if options["solver"] not in (None, "direct"):
        from ..core.paper.sparse_code import installed_solver

        options["solver"] = installed_solver(options["solver"])
    return cast(Options, options)


def checked_sizes(
    size: Any, max_size: Any, seed_count: int, options: Options | None = None, yes_count: int = 0
) -> tuple[int, int]:
    """Return the size wanted (0 when it is to be found), and the bound on the size."""
    options = options or {}
    limit, size_bound = MAX_NODES, options.get("size_bound")
    # The options from `tune` give way to `size`, and they hold a guess only beside a bound.
    if size is not None and options.get("expected_size") is not None and size_bound is None:
        raise ValueError("give size for an exact size or expected_size for a rough one, not both")
    for name, value in (("size", size), ("max_size", max_size)):
        if value is not None:
            if integer(1)(name, value) < seed_count:
                raise ValueError(
                    f"{argument(name, int(value))} is less than the number of seeds, {seed_count}; "
                    "a community always holds its seeds"
                )
            if value < seed_count + yes_count:
                raise ValueError(
                    f"{argument(name, int(value))} has no room for the {seed_count + yes_count} "
                    "nodes that are seeds or have the answer True"
                )
            limit = min(limit, int(value))
    if size is not None:
        return limit, limit
    return 0, min(limit, size_bound or limit)
