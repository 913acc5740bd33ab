"""Kept for programs of 0.1.0, which defined these names here."""

from .interop import register, to_vertex_cover

__all__ = ["register", "to_vertex_cover"]
