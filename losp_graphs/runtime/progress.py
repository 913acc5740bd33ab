"""Progress bars and notices, which appear only when someone is watching a long run."""

import sys
from functools import cache
from typing import Any

from ..checks import flag


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@cache
def say_once(notice: str) -> None:
    """Print `notice` in a terminal or a notebook."""
    if _is_watched():
        from tqdm.auto import tqdm

        tqdm.write(notice, file=sys.stderr)  # Above any bar.


def progress_bar(total: int, progress: bool | None, unit: str) -> Any:
    """Return a tqdm bar. With None, it shows after a second in a terminal or notebook."""
    from tqdm.auto import tqdm

    if progress is None:
        return tqdm(total=total, unit=unit, disable=not _is_watched(), delay=1.0, leave=False)
    return tqdm(total=total, unit=unit, disable=not flag("progress", progress))
