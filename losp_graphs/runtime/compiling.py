"""The decorators for compiled code, which is compiled only when that pays."""

import hashlib
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import binding
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload, register_jitable, typeof_impl

from .forking import at_fork, cached_property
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
COMPILING_NOTICE = (
    "losp_graphs: compiling for speed, which takes from seconds to a minute; "
    "later runs will use a cache"
)

PACKAGE = Path(__file__).parents[1]
# Every file from which code or a constant is compiled.
SOURCES = (
    "core/**/*.py",
    "adapters/layers.py",
    "query/plan.py",
    "query/search.py",
    "query/many.py",
    "runtime/compiling.py",
    "baselines/diffusions.py",
    "overlap/pairs.py",
)


def _fingerprint() -> str:
    """Return a digest of all that the compiled code depends on."""
    processor = numba.config.CPU_NAME or binding.get_host_cpu_name()
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {processor}".encode())
    for pattern in SOURCES:
        for path in sorted(PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


# Taken at import: after an upgrade, a running process must not sign old code as new.
FINGERPRINT = _fingerprint()

# No child could use the compiler as another thread left it, so a fork waits for that thread.
at_fork(global_compiler_lock.acquire, global_compiler_lock.release, global_compiler_lock.release)

_may_interpret = True


def stop_interpreting() -> None:
    """From now on, compile each kernel at its next call."""
    global _may_interpret
    _may_interpret = False


def _elements(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_elements, value))
    return getattr(value, "size", 0)


class Kernel:
    """A function that releases the GIL once compiled, and that compiled code can call."""

    def __init__(self, function: Callable[..., Any], rate: float = SECONDS_AN_ELEMENT) -> None:
        update_wrapper(self, function)
        # Numba's cache looks only at a function's own file, and would serve stale code once a
        # callee has changed. But it names its files after the function.
        function.__qualname__ += f"_{FINGERPRINT}"
        self._function, self._rate = function, rate
        self._spent = 0.0  # Seconds, as Python.
        self._run = self._interpret_or_compile

    @cached_property
    def _dispatcher(self) -> Any:
        if numba.config.DISABLE_JIT:
            return np.errstate(all="ignore")(self._function)
        dispatcher = numba.njit(nogil=True, **FLAGS)(self._function)
        with suppress(RuntimeError):  # There is no folder that can be written.
            dispatcher.enable_caching()
        # Ctrl-C inside the compiler is lost, or comes out as another error.
        dispatcher.compile = partial(interruptibly, self._compile, dispatcher.compile)
        return dispatcher

    def _cached_files(self) -> list[Path]:
        if numba.config.DISABLE_JIT or self._dispatcher.stats.cache_path is None:
            return []
        folder = Path(self._dispatcher.stats.cache_path)
        return list(folder.glob(f"*.{self._function.__qualname__}-*.nb[ic]"))

    @cached_property
    def _was_cached(self) -> bool:
        return bool(self._cached_files())

    def _compile(self, load_or_compile: Callable[[Any], Any], signature: Any) -> Any:
        if not self._was_cached:
            say_once(COMPILING_NOTICE)
        try:
            return load_or_compile(signature)
        except numba.NumbaError:
            raise
        except Exception:  # A damaged or unwritable cache raises errors of many kinds.
            for path in self._cached_files():
                with suppress(OSError):
                    path.unlink()
            self._dispatcher._cache.disable()  # The next process fills it again.
            return load_or_compile(signature)

    def is_compiled(self) -> bool:
        """Return whether this process, or an earlier one, has compiled it."""
        return self._run is self._dispatcher or self._was_cached

    def compiled(self) -> Any:
        """Return the compiled function, which every call runs from now on."""
        self._run = self._dispatcher
        return self._run

    def _interpret_or_compile(self, *args: Any) -> Any:
        cost = self._spent + self._rate * _elements(args)
        if self._was_cached or cost > MAX_INTERPRETED_SECONDS or not _may_interpret:
            return self.compiled()(*args)
        start = time.perf_counter()
        with np.errstate(all="ignore"):  # As in compiled code.
            result = self._function(*args)
        self._spent += max(MIN_SECONDS_A_CALL, time.perf_counter() - start)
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
    """Make a `Kernel` of an inner loop. It compiles far sooner if its caller allocates for it."""
    return cast(Function, Kernel(function))


def edge_kernel(function: Function) -> Function:
    """Make a `kernel` of a loop that works on every edge that it is given. It compiles sooner."""
    return cast(Function, Kernel(function, SECONDS_AN_EDGE))


def jitable(function: Function) -> Function:
    """Leave `function` plain Python, but let kernels call it, compiled."""
    return cast(Function, register_jitable(**FLAGS)(function))


def when_compiled(replacement: Callable[..., Any]) -> Callable[[Function], Function]:
    """Leave a function plain Python, and let kernels that call it run `replacement`."""

    def decorate(function: Function) -> Function:
        overload(function, jit_options=FLAGS, strict=False)(lambda *args: replacement)
        return function

    return decorate
