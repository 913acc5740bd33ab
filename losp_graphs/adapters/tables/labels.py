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
from .fields import PLAIN_INTEGER, WRAP, are_distinct, have_fraction

# A whole number as pandas, NumPy and R write a float.
_WHOLE_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,17})\.0+|-?[0-9](\.[0-9]{1,20})?e\+[01][0-9]")


def typed_labels(texts: Sequence[str]) -> list[Any]:
    """Return ints if every label is a plain integer, and otherwise the text."""
    return list(map(int, texts) if all(map(PLAIN_INTEGER.fullmatch, texts)) else texts)


def _as_integer(text: str) -> str:
    is_whole = _WHOLE_FLOAT.fullmatch(text) and Decimal(text) == int(Decimal(text))
    return str(int(Decimal(text))) if is_whole else text


def _unified(texts: list[str]) -> list[str]:
    """Respell the labels that stand for one node in two ways. All others stay as written."""
    joined = "\n".join(texts)
    texts = [x.replace(WRAP, "\n") for x in texts] if WRAP in joined else texts
    texts = list(map(str.strip, texts))
    if not unicodedata.is_normalized("NFC", joined):
        composed = [unicodedata.normalize("NFC", text) for text in texts]
        forms = Counter(unicodedata.normalize("NFC", text) for text in set(texts))
        texts = [new if forms[new] > 1 else old for old, new in zip(texts, composed, strict=True)]
    if ".0" in joined or "e+" in joined:
        whole = list(map(_as_integer, texts))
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
    if not all(isinstance(x, str) and _as_integer(x) != x for x in labels):
        return {}
    numbers = [int(_as_integer(label)) for label in labels]
    return dict(enumerate(numbers)) if len(set(numbers)) == len(numbers) else {}
