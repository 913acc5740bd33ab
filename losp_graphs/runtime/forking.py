"""Locks and `fork`: a child has none of its parent's other threads, but all that they held."""

import functools
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

LOCK_TIMEOUT = 3.0  # Seconds that a fork waits for the lock of a `ForkSafe`.


def _at_fork(**hooks: Callable[[], Any]) -> None:
    if hasattr(os, "register_at_fork"):  # Windows does not fork.
        os.register_at_fork(**hooks)


class ForkSafe:
    """Has a `lock` that a child finds free. `forget` drops what its holder left half done."""

    def __init__(self, forget: Callable[[], None]) -> None:
        self.lock, self._forget, self._forker = threading.Lock(), forget, threading.local()
        _at_fork(
            before=self._before, after_in_parent=self._in_parent, after_in_child=self._in_child
        )

    def _before(self) -> None:
        # The holder may be importing, and a child cannot free the locks of an import.
        self._forker.has_it = self.lock.acquire(timeout=LOCK_TIMEOUT)

    def _in_parent(self) -> None:
        if self._forker.has_it:
            self.lock.release()

    def _in_child(self) -> None:
        self.lock = threading.Lock()
        if not self._forker.has_it:
            self._forget()


def _make_forks_wait_for_the_compiler() -> None:
    """No child could use numba's compiler as another thread left it."""
    from numba.core import event

    lock = threading.RLock()  # Held for as long as numba holds its own.

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            lock.acquire()

        def on_end(self, _: Any) -> None:
            with suppress(RuntimeError):  # It may have begun before anyone listened.
                lock.release()

    def renew() -> None:
        nonlocal lock
        lock = threading.RLock()

    event.register("numba:compiler_lock", Listener())
    _at_fork(
        before=lambda: lock.acquire(), after_in_parent=lambda: lock.release(), after_in_child=renew
    )


with suppress(ImportError, AttributeError, ValueError):  # The events are public, but may change.
    _make_forks_wait_for_the_compiler()

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """As from Python 3.12 on. That of 3.11 holds one lock for all instances."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
