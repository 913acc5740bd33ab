"""Ctrl-C, which Python handles only in the main thread, and never inside compiled code."""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

Flag = NDArray[np.bool_]  # One element, which compiled code can watch.


class Cancelled(Exception):
    """Ends work for which no one is waiting any more."""


def is_interrupt(error: BaseException | None) -> bool:
    """Return whether Ctrl-C caused `error`. Numba wraps it, if it comes as a kernel returns."""
    while isinstance(error, SystemError):
        error = error.__cause__
    return isinstance(error, KeyboardInterrupt)


@contextmanager
def stop_flag() -> Iterator[Flag]:
    """Give a flag that is raised on leaving, so that work in other threads can end early."""
    flag = np.zeros(1, bool)
    try:
        yield flag
    finally:
        flag[0] = True


def interruptibly(function: Callable[..., Any], *args: Any) -> Any:
    """Return `function(*args)`, which may take long to compile or run, but let Ctrl-C in."""
    if threading.current_thread() is not threading.main_thread():
        return function(*args)
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(function(*args))
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=work, daemon=True).start()
    except RuntimeError:  # No thread can start while Python exits, or past a limit on them.
        work()
    while not wait([outcome], timeout=0.1).done:  # On Windows, only a timed wait sees Ctrl-C.
        pass
    return outcome.result()


@contextmanager
def on_ctrl_c(cancel: Callable[[], object]) -> Iterator[None]:
    """Call `cancel` from another thread if Ctrl-C comes, to end a call that Python cannot."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def watch() -> None:
        while numbers := receiver.recv(64):
            if signal.SIGINT in numbers:
                cancel()
            with suppress(OSError):  # An event loop may be waiting for them too.
                os.write(earlier, numbers)

    receiver, sender = socket.socketpair()
    with receiver, sender:
        sender.setblocking(False)
        # The interpreter writes each signal's number there at once, even inside a library's call.
        earlier, watcher = signal.set_wakeup_fd(sender.fileno()), threading.Thread(target=watch)
        try:
            with suppress(RuntimeError):  # As in `interruptibly`.
                watcher.start()
            yield
        finally:
            signal.set_wakeup_fd(earlier)
            sender.shutdown(socket.SHUT_WR)
            if watcher.ident:
                watcher.join()
