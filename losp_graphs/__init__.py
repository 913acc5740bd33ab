"""Local community detection: from a few seed nodes to the rest of their community."""

# Our libraries need these two, which cannot be imported once the main thread has ended.
import concurrent.futures.process
import concurrent.futures.thread  # noqa: F401
import threading

import lazy_loader

__version__ = "0.4.0"

# The names in __init__.pyi are imported at their first use, so `losp --help` waits for no library.
_import_name, _, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name != "testing"]  # That one needs an extra.
_importing = threading.RLock()


def __getattr__(name: str) -> object:
    with _importing:  # Threads that enter a package at two places can deadlock.
        return _import_name(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
