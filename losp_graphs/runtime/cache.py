"""The disk cache of compiled kernels.

Numba's own checks only the file that defines a kernel, and so serves stale code when a
function that it calls has changed. This one is keyed on all the kernels' sources, and
takes a file that is damaged, or cannot be read or written, for a missing one.

Numba has no public hook for that: its cache locators apply to every library in the process.
So `attach` uses private parts, and if they have changed, kernels compile without a cache.
"""

import hashlib
import pickle
import platform
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding

from .writing import whole_file

PACKAGE = Path(__file__).parents[1]
# Every file from which code or a constant is compiled.
SOURCES = (
    "core/**/*.py",
    "query/plan.py",
    "query/search.py",
    "query/many.py",
    "runtime/compiling.py",
    "baselines/diffusions.py",
    "files/formats/edge_list/by_numpy.py",
    "overlap/pairs.py",
)


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:24]


def source_files() -> list[Path]:
    """Return the files that the fingerprint covers."""
    return sorted(path for pattern in SOURCES for path in PACKAGE.glob(pattern))


# Taken at import: after an upgrade, a running process must not sign old code as new.
FINGERPRINT = _digest(numba.__version__.encode(), *map(Path.read_bytes, source_files()))


@cache
def _processor() -> str:
    """Return a digest of what code is compiled for. A shared folder holds that of several."""
    name, features = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot tell on every platform.
            features = binding.get_host_cpu_features().flatten(), numba.config.ENABLE_AVX
    target = platform.machine(), sys.platform, name or binding.get_host_cpu_name(), features
    return _digest(repr(target).encode())[:8]


class Entries:
    """One kernel's files, with the methods that numba calls. Each begins with its checksum."""

    def __init__(self, folder: str, name: str) -> None:
        self._folder, self._name = Path(folder), f"{name}.{sys.implementation.cache_tag}"

    def _path(self, key: Any) -> Path:
        signature = _digest(repr(key).encode())
        return self._folder / f"{self._name}.{FINGERPRINT}.{_processor()}.{signature}.nbc"

    def _paths(self, prefix: str) -> set[Path]:
        with suppress(OSError):
            return set(self._folder.glob(f"{self._name}.{prefix}.*.nbc"))
        return set()

    def exist(self) -> bool:
        return bool(self._paths(f"{FINGERPRINT}.{_processor()}"))

    def load(self, key: Any) -> Any:
        with suppress(OSError):
            checksum, _, payload = self._path(key).read_bytes().partition(b"\n")
            if checksum == _digest(payload).encode():
                return pickle.loads(payload)
        return None

    def save(self, key: Any, data: Any) -> None:
        payload = pickle.dumps(data)
        with whole_file(self._path(key), is_synced=False) as file:  # It has a checksum.
            file.write(_digest(payload).encode() + b"\n" + payload)
        for stale in self._paths("*") - self._paths(FINGERPRINT):
            stale.unlink()


def attach(dispatcher: Any, name: str) -> Entries | None:
    """Cache what `dispatcher` compiles, unless there is no place or numba has changed."""
    try:
        from numba.core.caching import FunctionCache

        class Cache(FunctionCache):  # type: ignore[misc]
            def load_overload(self, *args: Any) -> Any:
                with suppress(Exception):  # Whatever fails here, the kernel can be compiled.
                    return super().load_overload(*args)

            def save_overload(self, *args: Any) -> None:
                with suppress(Exception):  # The folder or the entry may be unwritable.
                    super().save_overload(*args)

        cache = Cache(dispatcher.py_func)  # It finds a folder that can be written.
        entries = Entries(cache.cache_path, name)
        if not (hasattr(cache, "_cache_file") and hasattr(dispatcher, "_cache")):
            return None
    except (RuntimeError, ImportError, AttributeError, TypeError):
        return None
    cache._cache_file, dispatcher._cache = entries, cache
    return entries
