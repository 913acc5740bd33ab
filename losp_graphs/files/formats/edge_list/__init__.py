"""Edge lists: a source and a target in each row, among any other columns."""

from ...document import Document
from ...listing import Listing, by_text
from .by_csv import edges_by_csv, line_of_edge
from .by_numpy import edges_by_numpy
from .layout import Layout, find_layout
from .plausibility import check_plausible

__all__ = ["check_plausible", "read"]


def _described(listing: Listing, names: list[str] | None, layout: Layout) -> Listing:
    def column(at: int) -> str:
        name = names[at] if names and at < len(names) else ""
        return name[:40] if name and not name.isdecimal() else f"column {at}"

    weight_name = "" if layout.weight is None else column(layout.weight)
    ends = f"ends from {column(layout.source)} and {column(layout.target)}"
    return listing._replace(
        title="STRING table" if "combined_score" in (names or ()) else "",
        weight_name=weight_name,
        notes=[] if (layout.source, layout.target) == (0, 1) else [ends],
    )


def read(document: Document) -> Listing:
    """Read the edges, with NumPy where it can."""
    table, layout = document.table, find_layout(document)
    quick = None if document.decimal == "," else edges_by_numpy(table, layout)
    texts, ends, weights = quick or edges_by_csv(table, layout, document.decimal)
    if not texts:
        raise ValueError("the file has no edges")
    listing = by_text(texts, ends[::2], ends[1::2], weights)
    listing = listing._replace(place=lambda at: f"line {line_of_edge(table, layout, at)}")
    return _described(listing, table.names, layout)
