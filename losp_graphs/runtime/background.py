"""Compiling after the command has answered, so that neither this run nor the next waits for it.

Run as a program, this module compiles the kernels that its standard input lists, and ends.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib import import_module

from .compiling import slow_calls

MIN_SECONDS = 0.4  # A run that lost less by running kernels as Python starts no process.


def compile_in_background() -> "subprocess.Popen[bytes] | None":
    """Start a process that fills the cache with the kernels that were slow as Python."""
    slow = [kernel for kernel in slow_calls if kernel.has_cache() and not kernel.is_compiled()]
    if sum(kernel.spent for kernel in slow) < MIN_SECONDS:
        return None
    calls = [(kernel.path, slow_calls[kernel]) for kernel in slow]
    with suppress(OSError), tempfile.TemporaryFile() as file:  # The answer stands without it.
        pickle.dump(calls, file)
        file.seek(0)
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=file,
            stdout=subprocess.DEVNULL,  # A reader of our output must not wait for this process.
            stderr=subprocess.DEVNULL,
        )
    return None


if __name__ == "__main__":
    for path, types in pickle.load(sys.stdin.buffer):
        module, _, name = path.rpartition(".")
        getattr(import_module(module), name).compiled().compile(types)
