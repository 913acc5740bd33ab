"""Progress bars and notices, which appear only when someone is watching a long run."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from ..checks import flag

TICK_SECONDS = 0.5


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@cache
def say_once(notice: str) -> None:
    """Print `notice` in a terminal or a notebook."""
    if _is_watched():
        from tqdm import tqdm

        tqdm.write(notice, file=sys.stderr)  # Above any bar.


@contextmanager
def progress_bar(total: int, progress: bool | None, unit: str) -> Iterator[Any]:
    """Give a tqdm bar. With None, it shows after a second in a terminal or notebook."""
    from tqdm import tqdm

    if progress is None:
        settings = {"disable": not _is_watched(), "delay": 1.0, "leave": False}
    else:
        settings = {"disable": not flag("progress", progress)}
    has_ended = threading.Event()

    def tick() -> None:
        """Keep the bar's clock running while nothing is done, as during a compilation."""
        while not has_ended.wait(TICK_SECONDS):
            bar.update(0)

    with tqdm(total=total, unit=unit, miniters=0, smoothing=0, **settings) as bar:
        ticker = threading.Thread(target=tick, daemon=True)
        if not bar.disable:
            with suppress(RuntimeError):  # No thread can start while Python exits.
                ticker.start()
        try:
            yield bar
        finally:
            has_ended.set()
            if ticker.is_alive():
                ticker.join()
