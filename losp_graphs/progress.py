"""Progress bars that appear only when someone is watching a long run."""

import sys
from typing import Any

from .options import flag


def progress_bar(total: int, progress: bool | None, unit: str) -> Any:
    """Return a tqdm bar. With None, it shows after a second in a terminal or notebook."""
    from tqdm import tqdm

    if progress is not None:
        return tqdm(total=total, unit=unit, disable=not flag("progress", progress))
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(total=total, unit=unit, disable=not watched, delay=1.0, leave=False)
