"""Importing what an extra provides."""

import sys
from importlib import import_module
from typing import Any


def require(module: str, extra: str) -> Any:
    """Import `module`, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, from the extra '{extra}': run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in the losp_graphs checkout'
        ) from error


def is_instance(value: Any, module: str, name: str) -> bool:
    """Return whether `value` is a ``module.name``. If so, its caller has imported `module`."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
