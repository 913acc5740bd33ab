"""The decorators for compiled code, which is compiled only when that pays."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable, typeof_impl

from . import cache
from .forking import cached_property
from .interrupts import interruptibly, is_interrupt
from .progress import say_once

Function = TypeVar("Function", bound=Callable[..., Any])
FLAGS = {"error_model": "numpy", "no_cfunc_wrapper": True}

# A kernel runs as plain Python until that has cost about as much as compiling it would.
MAX_INTERPRETED_SECONDS = 0.25
# The next call's cost is guessed from the elements of its arguments. Most kernels are given a
# whole region and read little of it, but an `edge_kernel` works on every element.
SECONDS_AN_ELEMENT, SECONDS_AN_EDGE = 2e-7, 2e-6
MIN_SECONDS_A_CALL = 2e-4  # For a call, so that a quick kernel in steady use is compiled too.
NOTICEABLE_SECONDS = 0.02
COMPILING_NOTICE = (
    "losp_graphs: compiling for speed, which takes from seconds to a minute; "
    "later runs will use a cache"
)


_may_interpret = True
_dispatchers: set[Any] = set()
# The kernels that have run as Python for a noticeable time, and the types of their arguments.
slow_calls: dict["Kernel", tuple[Any, ...]] = {}


def _announce_compiling() -> None:
    """Give notice whenever numba finds that the cache lacks one of our kernels."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] in _dispatchers:
                say_once(COMPILING_NOTICE)

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


with suppress(ImportError, AttributeError, ValueError):  # The events are public, but may change.
    _announce_compiling()


def stop_interpreting() -> None:
    """From now on, compile each kernel at its next call."""
    global _may_interpret
    _may_interpret = False


def _without_reference_counts() -> dict[str, bool]:
    """Return numba's private flag for that, if it still has it."""
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


def _elements(value: Any) -> int:
    return sum(map(_elements, value)) if isinstance(value, tuple) else getattr(value, "size", 0)


class Kernel:
    """A function that releases the GIL once compiled, and that compiled code can call."""

    def __init__(
        self, function: Callable[..., Any], flags: dict[str, bool], rate: float = SECONDS_AN_ELEMENT
    ) -> None:
        update_wrapper(self, function)
        self._function, self._flags, self._rate = function, flags, rate
        self.path = f"{function.__module__}.{function.__name__}"
        self.spent = 0.0  # Seconds, as Python.
        self._run = self._interpret_or_compile

    @cached_property
    def _compiler(self) -> tuple[Any, cache.Entries | None]:
        dispatcher = numba.njit(nogil=True, **FLAGS, **self._flags)(self._function)
        if dispatcher is self._function:  # Under NUMBA_DISABLE_JIT.
            return np.errstate(all="ignore")(dispatcher), None
        _dispatchers.add(dispatcher)
        # Ctrl-C inside the compiler is lost, or comes out as another error.
        dispatcher.compile = partial(interruptibly, dispatcher.compile)
        return dispatcher, cache.attach(dispatcher, self.path)

    @cached_property
    def _was_cached(self) -> bool:
        entries = self._compiler[1]
        return entries is not None and entries.exist()

    def has_cache(self) -> bool:
        """Return whether other processes will find what this one compiles."""
        return self._compiler[1] is not None

    def is_compiled(self) -> bool:
        """Return whether this process, or an earlier one, has compiled it."""
        return self._run is self._compiler[0] or self._was_cached

    def compiled(self) -> Any:
        """Return the compiled function, which every call runs from now on."""
        self._run = self._compiler[0]
        return self._run

    def _interpret_or_compile(self, *args: Any) -> Any:
        cost = self.spent + self._rate * _elements(args)
        if self._was_cached or cost > MAX_INTERPRETED_SECONDS or not _may_interpret:
            return self.compiled()(*args)
        start = time.perf_counter()
        with np.errstate(all="ignore"):  # As in compiled code.
            result = self._function(*args)
        self.spent += max(MIN_SECONDS_A_CALL, time.perf_counter() - start)
        if self.spent > NOTICEABLE_SECONDS and self not in slow_calls:
            slow_calls[self] = tuple(map(numba.typeof, args))
        return result

    def __call__(self, *args: Any) -> Any:
        try:
            return self._run(*args)
        except SystemError as error:
            if is_interrupt(error):
                raise KeyboardInterrupt from None
            raise


@typeof_impl.register(Kernel)  # type: ignore[untyped-decorator]
def _as_dispatcher(value: Kernel, context: Any) -> Any:
    return typeof_impl(value.compiled(), context)


def kernel(function: Function) -> Function:
    """Make a `Kernel` of an inner loop, which must leave all allocation to its caller.

    That halves the time to compile it, and lets numba drop its reference counting,
    which takes half the time of the heap's loops.
    """
    return cast(Function, Kernel(function, _without_reference_counts()))


def edge_kernel(function: Function) -> Function:
    """Make a `kernel` of a loop that works on every edge that it is given. It compiles sooner."""
    return cast(Function, Kernel(function, _without_reference_counts(), SECONDS_AN_EDGE))


def jitable(function: Function) -> Function:
    """Leave `function` plain Python, but let kernels call it, compiled."""
    return cast(Function, register_jitable(**FLAGS)(function))


def when_compiled(replacement: Callable[..., Any]) -> Callable[[Function], Function]:
    """Leave a function plain Python, and let kernels that call it run `replacement`."""

    def decorate(function: Function) -> Function:
        overload(function, jit_options=FLAGS, strict=False)(lambda *args: replacement)
        return function

    return decorate
