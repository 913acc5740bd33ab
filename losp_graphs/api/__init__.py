"""The functions that users call. Each checks its arguments, and hands the work down."""

from typing import TYPE_CHECKING

from ..runtime.names import lazy_names

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__)
