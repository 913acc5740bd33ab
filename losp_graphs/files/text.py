"""From a file's bytes to text. All input passes through here."""

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from html.entities import name2codepoint
from itertools import chain
from pathlib import Path

from .limits import check_unpacked

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*\sencoding *= *["']([\w.-]+)""")
_REFERENCE = re.compile(r"&(?:#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})|(\w+));")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file, unpacked if it is gzipped."""
    raw = Path(path).read_bytes()
    if not raw.startswith(b"\x1f\x8b"):
        return raw
    unpacked = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(raw)) as stream:
            while block := stream.read(1 << 20):
                unpacked.write(block)
                check_unpacked(unpacked.tell(), len(raw))
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip data is damaged or truncated ({error})") from None
    return unpacked.getvalue()


def extension_of(path: str | os.PathLike[str]) -> str:
    """Return a file's extension in lower case, without the dot and without that of compression."""
    return Path(re.sub(r"\.(gz|bz2|xz|zst)$", "", os.fspath(path).lower())).suffix[1:]


def _declared_encoding(raw: bytes) -> str | None:
    """Return the encoding that XML declares, unless an editor has saved it in another."""
    if declared := _XML_ENCODING.match(raw[:1000]):
        with suppress(LookupError, ValueError):
            if "<?xml".encode(name := declared[1].decode()) == b"<?xml":
                raw.decode(name)
                return name
    return None


def _encoding_of(raw: bytes) -> str:
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return name
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > len(raw[:2000]) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _declared_encoding(raw):
        return declared
    with suppress(UnicodeDecodeError):
        raw.decode("utf-8")
        return "utf-8"
    if _UTF8_LETTER.search(raw):
        return "utf-8"  # Read as Windows-1252, that part of the file would be garbled.
    # Western accents stand alone or in pairs; other alphabets make whole words of such bytes.
    runs = list(map(len, re.findall(rb"[\x80-\xff]+", raw[: 1 << 20])))
    if 2 * sum(length for length in runs if length > 3) > sum(runs):
        raise ValueError(
            "the text is neither Unicode nor Western; give the file's encoding, "
            "such as cp1251, gbk, cp932 or cp949"
        )
    return "cp1252"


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
    start = 0
    while (end := text.find("\n", start + 100_000)) >= 0:
        yield text[start:end]
        start = end + 1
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
        code = (
            name2codepoint.get(name) if name else int(decimal or hexadecimal, 10 if decimal else 16)
        )
        return match[0] if code is None or code > 0x10FFFF else chr(code)

    return _REFERENCE.sub(character, text) if "&" in text else text
