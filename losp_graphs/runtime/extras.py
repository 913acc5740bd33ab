"""Importing what an extra provides."""

import sys
from importlib import import_module
from typing import Any


def require(module: str, extra: str, package: str = "") -> Any:
    """Import `module`, or say how to install it, or the `package` that holds it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = package or module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, from the extra '{extra}': run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in the losp_graphs checkout'
        ) from error


def is_instance(value: Any, module: str, *names: str) -> bool:
    """Return whether `value` has one of these classes. If so, its caller has imported them."""
    return any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in names)


def is_frame(value: Any) -> bool:
    """Return whether `value` is a table of pandas, polars or Arrow."""
    is_arrow = is_instance(value, "pyarrow", "Table", "RecordBatch")
    return is_arrow or any(is_instance(value, name, "DataFrame") for name in ("pandas", "polars"))


def frame_of(columns: dict[str, list[Any]]) -> Any:
    """Return a pandas DataFrame. Mixed types stay as they are, or 1 beside 2.5 would be 1.0."""
    pandas = require("pandas", "pandas")
    mixed = {name: x for name, x in columns.items() if len(set(map(type, x))) > 1}
    return pandas.DataFrame(
        columns | {name: pandas.Series(x, dtype=object) for name, x in mixed.items()}
    )
