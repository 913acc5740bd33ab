"""Node labels: the order that breaks ties, and tables between label and position."""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Ints


def is_integer(value: Any) -> bool:
    """Return whether `value` is an integer of Python or NumPy, and not a bool."""
    return type(value) is int or (not isinstance(value, bool) and isinstance(value, Integral))


def as_integer(value: Any) -> Any:
    """Return a whole number as the int that a dict takes it for, and any other value as it is."""
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        return int(value)
    if isinstance(value, float | np.floating) and value.is_integer():
        return int(value)
    return value


def plain(value: Any) -> Any:
    """Return a NumPy scalar as the builtin that it stands for, and any other value as it is."""
    return value.item() if isinstance(value, np.generic) else value


def kind_of(label: Any) -> Any:
    """Return the kind of a node that is a pair of a kind and a value, and otherwise None."""
    return label[0] if type(label) is tuple and len(label) == 2 else None


def spelt(label: Any) -> str:
    """Return a label as text, with the node ("account", 17) as account:17."""
    return f"{label[0]}:{label[1]}" if isinstance(kind_of(label), str) else str(label)


def _sort_key(label: Any) -> tuple[Any, ...]:
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, [_sort_key(part) for part in label]
    if isinstance(label, frozenset):  # Its own `<` means subset.
        return 3, sorted(map(_sort_key, label))
    return 4, type(label).__qualname__, label


def label_order(labels: Sequence[Any]) -> Ints | None:
    """Return the positions of `labels` in sorted order, or None if there is none.

    Labels of mixed types sort as numbers, then strings, tuples, sets and the rest.
    """
    types = set(map(type, labels))
    if types <= {int, np.int64, np.int32}:
        with suppress(OverflowError):
            values = np.fromiter(labels, np.int64, len(labels))
            order = values.argsort()  # Several times quicker than the stable sort.
            return order if np.diff(values[order]).all() else values.argsort(kind="stable")
    keys = labels if types == {str} else list(map(_sort_key, labels))
    try:
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
    except TypeError:
        return None


def inverted(permutation: Ints) -> Ints:
    """Return the inverse permutation."""
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


class LabelTable(Protocol):
    """The labels of a prepared graph, by position."""

    def find(self, label: Any) -> list[int]:
        """Return the positions that carry `label`; igraph names may repeat."""

    def take(self, positions: Ints) -> list[Any]:
        """Return the labels at `positions`."""


class Positions:
    """The labels 0, 1, 2 ..., which need no storage."""

    def __init__(self, count: int) -> None:
        self.count = count

    def find(self, label: Any) -> list[int]:
        return [int(label)] if is_integer(label) and 0 <= label < self.count else []

    def take(self, positions: Ints) -> list[Any]:
        return positions.tolist()  # type: ignore[no-any-return]


class SortedIntegers:
    """Integer labels in one ascending array."""

    def __init__(self, values: Ints) -> None:
        self.values = values

    def find(self, label: Any) -> list[int]:
        if not is_integer(label) or not -(2**63) <= int(label) < 2**63:
            return []
        position = int(self.values.searchsorted(int(label)))
        return [position] if label in self.values[position : position + 1].tolist() else []

    def take(self, positions: Ints) -> list[Any]:
        return self.values[positions].tolist()  # type: ignore[no-any-return]


class SortedText:
    """Sorted labels as UTF-8 in one buffer; the first `integers` are decimal ints."""

    def __init__(self, text: NDArray[np.uint8], offsets: Ints, integers: int) -> None:
        self.text, self.offsets, self.integers = text, offsets, integers

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, position: int) -> int | str:
        raw = self.text[self.offsets[position] : self.offsets[position + 1]].tobytes()
        label = raw.decode("utf-8", "surrogatepass")
        return int(label) if position < self.integers else label

    def find(self, label: Any) -> list[int]:
        if not (isinstance(label, str) or is_integer(label)):
            return []
        first = bisect_left(self, _sort_key(label), key=_sort_key)
        return [at for at in range(first, min(first + 2, len(self))) if self[at] == label]

    def take(self, positions: Ints) -> list[Any]:
        return [self[position] for position in positions.tolist()]


def sorted_text(labels: Sequence[Any]) -> SortedText:
    """Return the table of these sorted `labels`: any ints, and then any strings."""
    texts = [x if isinstance(x, str) else str(int(x)) for x in labels]
    encoded = [text.encode("utf-8", "surrogatepass") for text in texts]
    text, offsets = np.frombuffer(b"".join(encoded), np.uint8), np.cumsum([0, *map(len, encoded)])
    return SortedText(text, offsets, sum(map(is_integer, labels)))


class Objects:
    """Any hashable labels, kept as the objects that they are."""

    def __init__(self, values: list[Any]) -> None:
        self.values = values
        self._last = {label: position for position, label in enumerate(values)}
        self._repeated: dict[Any, int] = {}
        if len(self._last) < len(values):
            self._repeated = {
                label: at for at, label in enumerate(values) if self._last[label] != at
            }

    def find(self, label: Any) -> list[int]:
        if label in self._repeated:
            return [self._repeated[label], self._last[label]]
        return [self._last[label]] if label in self._last else []

    def take(self, positions: Ints) -> list[Any]:
        return [self.values[position] for position in positions.tolist()]


class Vertices:
    """An igraph graph in name order: an int is a vertex index, a string is a name."""

    def __init__(self, indices: Ints, names: LabelTable | None) -> None:
        self.indices, self.names = indices, names
        self._positions = inverted(indices)

    def find(self, label: Any) -> list[int]:
        if is_integer(label):
            return [int(self._positions[label])] if 0 <= label < len(self.indices) else []
        return self.names.find(label) if self.names and isinstance(label, str) else []

    def take(self, positions: Ints) -> list[Any]:
        return self.indices[positions].tolist()  # type: ignore[no-any-return]


def compact_labels(labels: list[Any]) -> LabelTable:
    """Return the smallest table that holds these distinct, sorted `labels`."""
    if set(map(type, labels)) <= {int}:
        with suppress(OverflowError):
            return integer_labels(np.array(labels, dtype=np.int64))
    return Objects(labels)


def integer_labels(values: Ints) -> LabelTable:
    """Return the smallest table that holds these distinct, ascending integers."""
    if len(values) == 0 or (values[0] == 0 and values[-1] == len(values) - 1):
        return Positions(len(values))
    return SortedIntegers(values)
