"""Writing a file whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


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
def whole_file(path: str | os.PathLike[str]) -> Iterator[Any]:
    """Give a draft beside `path`, which takes its place only if the block succeeds."""
    import safer

    check_writable(path)
    if _is_stream(path):
        with open(path, "wb") as stream:
            yield stream
        return
    # The library's own draft is private, as that of a private file must be. But a new file would
    # stay so, unless its draft is named here.
    named_draft = Path(path).resolve().with_name(f".losp-{secrets.token_hex(8)}.tmp")
    try:
        draft: Any = safer.open(path, "wb", temp_file=os.path.exists(path) or named_draft)
        with draft as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        if error.errno and error.filename is None:  # As for a full disk.
            error.filename = os.fspath(path)
        raise
