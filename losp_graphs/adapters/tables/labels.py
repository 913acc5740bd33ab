"""From the text that a table or a file has for its nodes, to their labels and aliases."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ...core.arrays import Ints
from ..aliases import qualified
from ..labels import is_integer
from .column import Coded, Column, cell_text
from .fields import PLAIN_INTEGER, WRAP, are_distinct, have_fraction

# A whole number as pandas, NumPy and R write a float.
_WHOLE_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,17})\.0+|-?[0-9](\.[0-9]{1,20})?e\+[01][0-9]")
# Web pages and word processors put these for a space, or put them in unseen.
_ODD_SPACES = {**dict.fromkeys("\u00a0\u2007\u2009\u202f", " "), **dict.fromkeys("\u200b\ufeff")}
_PLAIN_SPACES = str.maketrans(_ODD_SPACES | {WRAP: "\n"})


def cleaned(text: str) -> str:
    """Return a label with plain spaces and line breaks, and with none around it."""
    return text.translate(_PLAIN_SPACES).strip()


def typed_labels(texts: Sequence[str]) -> list[Any]:
    """Return ints if every label is a plain integer, and otherwise the text."""
    return list(map(int, texts) if all(map(PLAIN_INTEGER.fullmatch, texts)) else texts)


def as_whole(text: str) -> str:
    """Return 7.0 as 7, and other text as it is."""
    is_whole = _WHOLE_FLOAT.fullmatch(text) and Decimal(text) == int(Decimal(text))
    return str(int(Decimal(text))) if is_whole else text


def _unified(texts: list[str]) -> list[str]:
    """Respell the labels that stand for one node in two ways. All others stay as written."""
    joined = "\n".join(texts)
    is_plain = joined.isascii() and WRAP not in joined
    texts = list(map(str.strip if is_plain else cleaned, texts))
    if not unicodedata.is_normalized("NFC", joined):
        composed = [unicodedata.normalize("NFC", text) for text in texts]
        forms = Counter(unicodedata.normalize("NFC", text) for text in set(texts))
        texts = [new if forms[new] > 1 else old for old, new in zip(texts, composed, strict=True)]
    if ".0" in joined or "e+" in joined:
        whole = list(map(as_whole, texts))
        # Beside a label such as 1.1, the labels 1 and 1.0 may be versions or sections.
        if len(set(whole)) < len(set(texts)) and not have_fraction(whole):
            texts = whole
    return texts


def merged(texts: list[str]) -> tuple[list[str], Ints | None]:
    """Return the distinct nodes among `texts` and, unless all are, the position of each text."""
    unified = _unified(texts)
    if unified == texts and are_distinct(texts):
        return texts, None
    position = {text: at for at, text in enumerate(dict.fromkeys(unified))}
    return list(position), np.array([position[text] for text in unified], np.int64)


def labels_in(column: Column) -> Coded:
    """Return a column's labels. A frame's keep their types, unless a file would make one of two."""
    (values, codes), is_text = column.coded(), column.is_text
    if not is_text and all(map(is_integer, values)):
        return Coded(values, codes)
    texts, positions = merged(values if is_text else list(map(cell_text, values)))
    if positions is not None:
        codes = np.append(positions, -1).astype(np.int32)[codes]
    if is_text and (codes < 0).any():  # pandas writes integers beside an empty cell as floats.
        whole = list(map(as_whole, texts))
        if all(map(PLAIN_INTEGER.fullmatch, whole)):
            texts = whole
    is_mixed = not is_text and any(map(is_integer, values))
    has_numerals = is_mixed and any(isinstance(x, str) and x.isdecimal() for x in values)
    if is_text or has_numerals or len(texts) < len(values):
        return Coded(typed_labels(texts), codes)
    return Coded(values, codes)


def distinct_aliases(labels: Sequence[Any], names: dict[int, str]) -> dict[int, str]:
    """Return the `names`, by position; one that two nodes would share gets its node's label."""
    names = dict(names)
    as_label = {x: at for at, x in enumerate(labels)} if isinstance(labels[0], str) else {}
    counts = Counter(names.values())
    taken = set(counts)
    for at, name in names.items():
        if counts[name] > 1 or as_label.get(name, at) not in names:
            name = qualified(name, labels[at])
            while name in taken or name in as_label:
                name = qualified(name, labels[at])
            names[at] = name
            taken.add(name)
    return names


def integer_aliases(labels: Sequence[Any]) -> dict[int, int]:
    """Return the ints for labels that are all written as 1.0 is, by position."""
    if not all(isinstance(x, str) and as_whole(x) != x for x in labels):
        return {}
    numbers = [int(as_whole(label)) for label in labels]
    return dict(enumerate(numbers)) if len(set(numbers)) == len(numbers) else {}
