"""The array types that pass between stages, and the decorators for kernels."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]  # Always float64, which NumPy's stubs often cannot tell.
Integer = int | np.int64
Ints = NDArray[np.int64]
# Unsigned indices spare numba its check for a negative index in the inner loops.
Indices = NDArray[np.uint32]
Function = TypeVar("Function", bound=Callable[..., Any])
_FLAGS = {"error_model": "numpy", "no_cfunc_wrapper": True}


class Csr(NamedTuple):
    """A symmetric graph without loops, with sorted rows, numbered in label order.

    `weights` is empty when all edges weigh the same.
    """

    indptr: Ints
    indices: Indices
    weights: Floats


class Subgraph(NamedTuple):
    """The subgraph induced by `nodes`, renumbered by position. Seeds come first.

    Weights are in units of the mean weight inside it. `degrees` (weighted) and
    `edge_counts` are those of the whole graph; `inner_degrees` are its own.
    """

    nodes: Ints
    indptr: Indices
    indices: Indices
    weights: Floats
    inner_degrees: Floats
    degrees: Floats
    edge_counts: Ints
    unit: float


def compiled(function: Function, **flags: bool) -> Function:
    """Compile `function` on first use, releasing the GIL and caching on disk."""
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_FLAGS, **flags)(function))
    except RuntimeError:  # Nowhere to write a cache: compile in each process.
        return cast(Function, numba.njit(nogil=True, **_FLAGS, **flags)(function))


def kernel(function: Function) -> Function:
    """Compile an inner loop, which must leave all allocation to its caller.

    That halves the wait at the first call ever, and lets numba drop its reference
    counting, which takes half the time of the heap's loops.
    """
    return compiled(function, _nrt=False)


def jitable(function: Function) -> Function:
    """Leave `function` plain Python, but let kernels call it, compiled."""
    return cast(Function, register_jitable(**_FLAGS)(function))


@jitable
def rounded(value: Any) -> Any:
    """Keep 30 significant bits, so that rounding noise cannot break a tie."""
    split = value * 8388609.0  # Veltkamp's splitting, by 2**23 + 1
    return split - (split - value)
