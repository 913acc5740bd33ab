"""Writing a file whole or not at all."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """Return whether `path` is a pipe or a device, which must be written to and not replaced."""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise the error that `whole_file` would, where that can be told without writing."""
    target, name = Path(path).resolve(), os.fspath(path)
    if _is_stream(path):
        return
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder, and not a file", name)
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist", name)
    if not all(os.access(x, os.W_OK) for x in (target, target.parent) if x.exists()):
        raise PermissionError(errno.EACCES, "it or its folder may not be written to", name)


@contextmanager
def whole_file(path: str | os.PathLike[str], *, is_synced: bool = True) -> Iterator[BinaryIO]:
    """Give a draft beside `path`, which takes its place only if the block succeeds."""
    check_writable(path)
    if _is_stream(path):
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".losp-{secrets.token_hex(8)}.tmp")
    # Not even a draft may be open to more readers than the file that it replaces.
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    try:
        with open(draft, "xb", opener=partial(os.open, mode=mode or 0o666)) as file:
            yield file
            file.flush()
            if is_synced:
                os.fsync(file.fileno())
        if mode is not None:
            draft.chmod(mode)  # The umask may have taken some of it.
        os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, draft, os.fspath(draft)):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
