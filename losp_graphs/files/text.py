"""From a file's bytes to text, and from text to labels. All input passes through here."""

import codecs
import gzip
import os
import re
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_UNREADABLE = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
}
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file, unpacked if it is gzipped."""
    raw = Path(path).read_bytes()
    if raw.startswith(b"\x1f\x8b"):
        try:
            raw = gzip.decompress(raw)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data is damaged or truncated ({error})") from None
    for magic, kind in _UNREADABLE.items():
        if raw.startswith(magic):
            raise ValueError(f"the file is {kind}")
    return raw


def _encoding_of(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > len(raw[:2000]) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        # Read as Windows-1252, a file that is partly UTF-8 would garble that part.
        return "utf-8" if _UTF8_LETTER.search(raw) else "cp1252"
    return "utf-8"


def decoded(raw: bytes, encoding: str | None) -> str:
    """Return the text, with every line ending in a line feed and no byte-order mark."""
    name = encoding or _encoding_of(raw)
    try:
        text = raw.decode(name)
    except LookupError:
        raise ValueError(f"there is no text encoding called {name!r}") from None
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(name, "replace").count("\n") + 1
        raise ValueError(f"line {line} is not valid {name}; give the file's encoding") from None
    if "\r" in text:
        text = re.sub(r"\r\r?\n?", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    # Joined files have a mark at the start of each part; DOS ends a file with Ctrl-Z.
    text = text.replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(f"line {line} has a NUL character: this is not a text file")
    return text


def is_comment(line: str) -> bool:
    """Return whether a line is a comment."""
    return line.lstrip().startswith(("#", "%"))


def typed_labels(texts: Sequence[str]) -> list[Any]:
    """Return ints if every label is a plain integer, and otherwise the text."""
    return list(map(int, texts) if all(map(PLAIN_INTEGER.fullmatch, texts)) else texts)
