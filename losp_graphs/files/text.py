"""From a file's bytes to text. All input passes through here."""

import io
import os
import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator
from contextlib import suppress
from html.entities import name2codepoint
from itertools import chain
from pathlib import Path

from .limits import check_unpacked, unpacked_limit

WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
MOST_MESS = 0.5  # To the library, labels and symbols look messier than the prose that it expects.
BLOCK = 100_000  # Characters that are split into lines at a time.
_UTF8_LETTER = re.compile(rb"^\xef\xbb\xbf|[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# gzip, bzip2, xz and Zstandard. By itself, xopen would take the label BZhang for bzip2.
_PACKED = re.compile(rb"\x1f\x8b|BZh\d|\xfd7zXZ|\x28\xb5\x2f\xfd")
_REFERENCE = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})|(\w+));")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file, unpacked if it is compressed."""
    from xopen import xopen

    raw, unpacked = Path(path).read_bytes(), io.BytesIO()
    if not _PACKED.match(raw):
        return raw
    try:
        # Without the file's name, xopen goes by its content.
        with xopen(io.BytesIO(raw), "rb", threads=0) as stream:
            while unpacked.write(stream.read(1 << 20)):
                if unpacked.tell() > unpacked_limit(len(raw)):
                    break
    except Exception as error:  # Each kind of compression has errors of its own.
        raise ValueError(f"the compressed data is damaged or truncated ({error})") from None
    check_unpacked(unpacked.tell(), len(raw))
    return unpacked.getvalue()


def extension_of(path: str | os.PathLike[str]) -> str:
    """Return a file's extension in lower case, without those of compression and of browsers."""
    return Path(re.sub(r"(\.txt)?(\.(gz|bz2|xz|zst))?$", "", os.fspath(path).lower())).suffix[1:]


def _is_utf8(raw: bytes) -> bool:
    """Return whether the text is in UTF-8, or has parts that any other encoding would garble."""
    with suppress(UnicodeDecodeError):
        raw.decode("utf-8")
        return True
    return bool(_UTF8_LETTER.search(raw))


def _encoding_of(raw: bytes) -> str:
    head = raw[:2000]
    is_wide = head.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) or 10 * head.count(0) > len(head)
    # The library would take some UTF-8, such as genes with a Greek letter, for Windows-1252.
    if not is_wide and _is_utf8(raw):
        return "utf-8"
    from charset_normalizer import from_bytes
    from charset_normalizer.utils import any_specified_encoding

    # Only those that the manual names: left to choose among all, it garbles Spanish.
    declared = any_specified_encoding(raw) or "utf_8"
    encodings = WIDE_ENCODINGS if is_wide else [declared, "cp1252"]
    best = from_bytes(raw, cp_isolation=encodings, threshold=MOST_MESS).best()
    if best is None:
        raise ValueError(
            "the text seems neither Unicode nor Western; give the file's encoding, "
            "such as cp1252, cp1251, gbk, cp932 or cp949"
        )
    return best.encoding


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
        line = line_at(text, text.index("\0"))
        raise ValueError(f"line {line} has a NUL character: this is not a text file")
    return text


def line_at(text: str, offset: int) -> int:
    """Return the number of the line that holds this `offset`."""
    return text.count("\n", 0, offset) + 1


def blocks_of(text: str) -> Iterator[str]:
    """Yield the text some lines at a time, without the line break between two blocks."""
    start, end = 0, text.find("\n", BLOCK)
    while end >= 0:
        yield text[start:end]
        start, end = end + 1, text.find("\n", end + 1 + BLOCK)
    yield text[start:]


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines, splitting a little at a time to spare memory."""
    return chain.from_iterable(block.split("\n") for block in blocks_of(text))


def content_lines(text: str, comment: str | tuple[str, ...]) -> Iterator[tuple[int, str]]:
    """Yield the number and stripped text of each line that is not blank or a `comment`."""
    lines = enumerate(map(str.strip, lines_of(text)), 1)
    return ((number, line) for number, line in lines if line and not line.startswith(comment))


def is_comment(line: str) -> bool:
    """Return whether a line of a table begins as a comment does."""
    return line.lstrip().startswith(("#", "%"))


def unescaped(text: str) -> str:
    """Resolve `&amp;` and its like. `html.unescape` would also change "R&copy"."""

    def character(match: re.Match[str]) -> str:
        decimal, hexadecimal, name = match.groups()
        if name:
            code = name2codepoint.get(name)
        else:
            code = int(decimal) if decimal else int(hexadecimal, 16)
        return match[0] if code is None or code > 0x10FFFF else chr(code)

    return _REFERENCE.sub(character, text) if "&" in text else text
