"""Nodes that are known in two ways, as by a file's ids and by the names that its tool shows."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..checks import warn
from ..core.arrays import Ints
from ..runtime.forking import cached_property
from .labels import LabelTable, SortedText, as_integer, sorted_text


def qualified(name: str, label: Any) -> str:
    """Return the alias of a node that shares its name with another."""
    return f"{name} ({label})"


class Aliased:
    """Labels, and distinct aliases for some or all of the nodes. A label comes first."""

    def __init__(self, labels: LabelTable, aliases: SortedText, owners: Ints) -> None:
        self.labels, self.aliases, self.owners = labels, aliases, owners

    def find(self, label: Any) -> list[int]:
        found = self.labels.find(label) or self.find_alias(label)
        if not found and isinstance(label, str):
            self._check_not_shared(label)
        return found

    def take(self, positions: Ints) -> list[Any]:
        return self.labels.take(positions)

    def find_alias(self, alias: Any) -> list[int]:
        """Return the position of the node that has this alias, if any."""
        return [int(self.owners[at]) for at in self.aliases.find(as_integer(alias))]

    def take_aliases(self, positions: Ints) -> list[Any]:
        """Return the aliases at `positions`; a node without one goes by its label."""
        pairs = zip(positions.tolist(), self.take(positions), strict=True)
        return [self.aliases[self._place[at]] if at in self._place else own for at, own in pairs]

    def resolve(self, nodes: list[Any]) -> tuple[list[int], bool]:
        """Return the distinct positions of `nodes`, and whether they were given as aliases."""
        nodes = list(map(as_integer, nodes))
        by_alias = self.are_aliases(nodes, nodes)
        if not by_alias:
            self.warn_of_two_meanings(zip(nodes, nodes, strict=True))
        found = map(self.find_alias if by_alias else self.find, nodes)
        return list(dict.fromkeys(position for (position,) in found)), by_alias

    def are_aliases(self, as_labels: Iterable[Any], as_aliases: Iterable[Any]) -> bool:
        """Return whether a list means aliases: all its nodes can, and some can mean nothing else.

        The list comes in two spellings, since a typed 70 may be the id 70 or the name "70".
        """
        return all(map(self.find_alias, as_aliases)) and not all(map(self.labels.find, as_labels))

    def warn_of_two_meanings(self, spellings: Iterable[tuple[Any, Any]]) -> None:
        """Warn of each (label, alias) that was taken as the label, if the two nodes differ."""
        for label, alias in spellings:
            own, other = self.labels.find(label), self.find_alias(alias)
            if own and other and own != other:
                warn(
                    f"{label!r} is the id of one node and the name of another; "
                    "it is taken as the id"
                )

    @cached_property
    def _place(self) -> dict[int, int]:
        return {owner: at for at, owner in enumerate(self.owners.tolist())}

    def _check_not_shared(self, name: str) -> None:
        first = bisect_left(self.aliases, f"{name} (", lo=self.aliases.integers)
        owners = self.owners[first : first + 2]
        aliases = self.aliases.take(first + np.arange(len(owners)))
        if len(owners) == 2 and aliases == [qualified(name, own) for own in self.take(owners)]:
            raise ValueError(
                f"the name {name!r} is ambiguous: several nodes have it; give one with its id, "
                f"such as {aliases[0]!r} or {aliases[1]!r}"
            )


def with_aliases(labels: LabelTable, aliases: Mapping[int, Any]) -> Aliased:
    """Return `labels` with these distinct `aliases`, all ints or all strings, by position."""
    owners = sorted(aliases, key=aliases.__getitem__)
    return Aliased(labels, sorted_text([aliases[at] for at in owners]), np.array(owners, np.int64))
