"""Locks and `fork`: a child has none of its parent's other threads, but all that they held."""

import functools
import os
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

LOCK_TIMEOUT = 3.0  # Seconds that a fork waits for the lock of a `ForkSafe`.

Hook = Callable[[], Any]


def at_fork(before: Hook, in_parent: Hook, in_child: Hook) -> None:
    """Call these around every fork."""
    if hasattr(os, "register_at_fork"):  # Windows does not fork.
        os.register_at_fork(before=before, after_in_parent=in_parent, after_in_child=in_child)


class ForkSafe:
    """Has a `lock` that a child finds free. `forget` drops what its holder left half done."""

    def __init__(self, forget: Callable[[], None]) -> None:
        self.lock, self._forget, self._forker = threading.Lock(), forget, threading.local()
        at_fork(self._before, self._in_parent, self._in_child)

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


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """As from Python 3.12 on. That of 3.11 holds one lock for all instances."""

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
