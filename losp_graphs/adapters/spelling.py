"""The label that a mistyped one may stand for."""

import difflib
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from .labels import is_integer
from .tables.names import plain_name

MIN_SIMILARITY = 0.75
_WHOLE_NUMBER = re.compile(r"\s*-?[0-9]{1,999}\s*")


def _folded(text: str) -> str:
    return plain_name(unicodedata.normalize("NFKD", text))


def _respellings(node: Any) -> list[Any]:
    """Return the commonest other ways to write `node`, which need no search."""
    if is_integer(node):
        return [str(node)]
    if not isinstance(node, str):
        return []
    if _WHOLE_NUMBER.fullmatch(node):
        return [int(node)]
    text = node.strip()
    forms = [unicodedata.normalize(form, text) for form in ("NFC", "NFD")]
    return [*forms, text.upper(), text.lower(), text.title()]


def near_labels(
    nodes: list[Any], find: Callable[[Any], Any], labels: Callable[[], list[Any]]
) -> list[Any]:
    """Return, for each of the absent `nodes`, the label that it may stand for, or None."""

    @cache
    def by_letters() -> dict[str, str]:
        return {_folded(label): label for label in labels() if isinstance(label, str)}

    def near(node: Any) -> Any:
        for twin in _respellings(node):
            with suppress(ValueError):  # An ambiguous name is no help.
                if find(twin) is not None:
                    return twin
        if not isinstance(node, str) or _WHOLE_NUMBER.fullmatch(node) or not _folded(node):
            return None
        close = difflib.get_close_matches(_folded(node), by_letters(), 1, MIN_SIMILARITY)
        return by_letters()[close[0]] if close else None

    return list(map(near, nodes))
