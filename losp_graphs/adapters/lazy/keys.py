"""The nodes in a database's columns: from a cell to a label, and from a label to a parameter."""

import ipaddress
import re
from decimal import Decimal
from typing import Any
from uuid import UUID

from ...runtime.extras import require
from ..labels import as_integer, is_integer

# The kinds of column are these, and "" for one whose type says nothing.
INTEGERS, NUMBERS, TEXT, UUIDS, ADDRESSES = "integers", "numbers", "text", "UUIDs", "IP addresses"
MAX_DIGITS = 65  # Of any database's exact numbers that are in use as keys.
_UUID = re.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def kind_of_type(declared: Any) -> str:
    """Return the kind of a column with this SQLAlchemy type. `INTEGERS` fit in 64 signed bits."""
    types = require("sqlalchemy", "sql").types
    if isinstance(declared, types.Integer) and not getattr(declared, "unsigned", False):
        return INTEGERS
    if isinstance(declared, types.Integer | types.Numeric | types.Float):
        return NUMBERS
    if isinstance(declared, types.Uuid):
        return UUIDS
    if type(declared).__name__ in ("INET", "CIDR", "INET4", "INET6"):
        return ADDRESSES
    return TEXT if isinstance(declared, types.String) else ""


def kind_of_cell(cell: Any) -> str:
    """Return the kind of a column that holds `cell`."""
    kinds = {NUMBERS: (int, float, Decimal), TEXT: (str,), UUIDS: (UUID,)}
    return next((kind for kind, types in kinds.items() if isinstance(cell, types)), "")


def label_of(cell: Any) -> Any:
    """Return a cell as a node: whole numbers are ints, and UUIDs, dates and the like are text."""
    if type(cell) is int or type(cell) is str or cell is None:
        return cell
    cell = as_integer(cell)
    if isinstance(cell, Decimal):
        return float(cell)
    if isinstance(cell, bytes | bytearray | memoryview):
        return bytes(cell)
    return cell if isinstance(cell, int | float) else str(cell)


def _is_address(text: str) -> bool:
    try:
        ipaddress.ip_interface(text)
    except ValueError:
        return False
    return "%" not in text  # Python knows zones, and databases do not.


def fits(node: Any, kind: str) -> bool:
    """Return whether a column of this kind could hold `node`. If not, to ask is an error."""
    if isinstance(node, str):
        if kind in (UUIDS, ADDRESSES):
            return bool(_UUID.fullmatch(node)) if kind == UUIDS else _is_address(node)
        return kind in (TEXT, "") and not _UNSTORABLE.search(node)
    if kind == NUMBERS:
        return (is_integer(node) or isinstance(node, float)) and abs(node) < 10**MAX_DIGITS
    if is_integer(node):
        return kind in (INTEGERS, "") and -(2**63) <= node < 2**63
    return kind == "" and isinstance(node, float | bytes)


def parameters_of(nodes: list[Any], kind: str) -> list[Any]:
    """Return `nodes` as a driver must get them, to compare them exactly."""
    return [Decimal(str(node)) for node in nodes] if kind == NUMBERS else nodes
