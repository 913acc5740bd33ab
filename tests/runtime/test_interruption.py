"""Ctrl-C and fork, each in a process of its own."""

import signal
import subprocess
import sys
import textwrap
import threading

import pytest
from numba.core import event

from losp_graphs.runtime.compiling import Kernel

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="it has neither fork nor SIGINT"),
]

START = """
import multiprocessing, os, signal, threading, time
import networkx as nx, numpy as np
from losp_graphs.query import many
from losp_graphs import losp_communities, losp_community, prepare

signal.signal(signal.SIGINT, signal.default_int_handler)
many.COMPILE_FROM = 0
small, clique = nx.barbell_graph(5, 0), set(range(5))
"""


def run(program):
    """Return what `program` prints. One that hangs fails at the timeout."""
    command = [sys.executable, "-W", "ignore", "-c", START + textwrap.dedent(program)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_ctrl_c_ends_a_batch_without_waiting_for_its_kernel():
    printed = run("""
        dense = prepare(np.ones((700, 700)))
        assert losp_communities(prepare(small), [0]) == [clique]
        kernel = many.batch_kernel.compiled()
        for n_jobs in (1, 2):
            begun, may_end, ended = threading.Event(), threading.Event(), threading.Event()

            def held(*args):
                begun.set()
                try:
                    return kernel(*args)
                except many.Cancelled:
                    may_end.wait(60)
                    ended.set()
                    raise

            def interrupt():
                begun.wait()
                os.kill(os.getpid(), signal.SIGINT)

            many.batch_kernel.compiled = lambda: held
            threading.Thread(target=interrupt).start()
            try:
                losp_communities(dense, range(700), n_jobs=n_jobs)
            except KeyboardInterrupt:
                print("waited" if ended.is_set() else "prompt")
            may_end.set()
            print("abandoned" if ended.wait(60) else "ran-on")
            del many.batch_kernel.compiled
            assert losp_communities(prepare(small), [0], n_jobs=n_jobs) == [clique]
    """)
    assert printed == ["prompt", "abandoned"] * 2


def test_ctrl_c_as_a_kernel_returns_is_not_a_system_error():
    def wrapped(cause):
        raise SystemError("returned a result with an exception set") from cause

    twice = SystemError()
    twice.__cause__ = KeyboardInterrupt(signal.SIGINT)
    kernel = Kernel(wrapped)
    kernel._run = wrapped
    with pytest.raises(KeyboardInterrupt):
        kernel(twice)
    with pytest.raises(SystemError):
        kernel(MemoryError())


@pytest.mark.parametrize(
    "holding",
    [
        "from losp_graphs.core.paper.sparse_code import CVXPY; lock = CVXPY.lock",
        "from numba.core.compiler_lock import global_compiler_lock as lock",
    ],
    ids=["solver", "compiler"],
)
def test_a_child_is_not_left_with_another_threads_lock(holding):
    printed = run(f"""
        from losp_graphs.runtime import compiling, forking
        {holding}
        compiling.MAX_INTERPRETED_SECONDS, forking.LOCK_TIMEOUT = -1.0, 0.1
        is_held = threading.Event()

        def hold():
            with lock:
                is_held.set()
                time.sleep(1)

        threading.Thread(target=hold).start()
        is_held.wait()
        query = lambda: print(losp_community(small, 0, size=5) == clique, flush=True)
        child = multiprocessing.get_context("fork").Process(target=query, daemon=True)
        child.start()
        child.join(120)
        query()
    """)
    assert printed == ["True", "True"]


def test_the_compiler_keeps_out_of_the_main_thread():
    threads = []

    class Listener(event.Listener):
        def on_start(self, _):
            threads.append(threading.current_thread())

        def on_end(self, _):
            pass

    with event.install_listener("numba:compiler_lock", Listener()):
        assert Kernel(lambda x: x + 1).compiled()(1) == 2
    assert threads
    assert threading.main_thread() not in threads


def test_a_kernel_compiles_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't create new thread at interpreter shutdown")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert Kernel(lambda x: x + 1).compiled()(1) == 2
