"""DIMACS: a line "p" with the counts, then a line "e" or "a" for each edge."""

import re

from ...adapters.tables.listing import Listing
from ...checks import argument, quoted, unweighted
from ..collecting import NumberedEdges, check_complete, count_of
from ..document import Document, Match, certain_if
from ..text import content_lines

_PROBLEM = re.compile(
    r"p\s+(edges?|col|clq|sp|max|min|asn|mat|tw|td|ds|cep|cnf)\s+(\d+)\s+(\d+)\s*"
)
_WITH_COSTS = ("sp", "min", "asn")
_COMMENTS = ("c", "%", "#")


def fit(document: Document) -> Match:
    """Look for the line "p" after the comments."""
    return certain_if(_PROBLEM.fullmatch(next(content_lines(document.head, _COMMENTS), (0, ""))[1]))


def read(document: Document) -> Listing:
    """Read the edges, with a capacity as the weight. A length or a cost is no strength."""
    lines = content_lines(document.text, _COMMENTS)
    number, line = next(lines, (1, ""))
    problem = _PROBLEM.fullmatch(line)
    if not problem or problem[1] == "cnf":
        raise ValueError(f"line {number} should state a problem on a graph, not {quoted(line)}")
    edges = NumberedEdges(document, count_of(problem[2], "nodes", number))
    declared = count_of(problem[3], "edges", number)
    for number, line in lines:
        fields = line.split()
        if fields[0] in ("n", "v"):  # A node's own data.
            continue
        fields = fields[1:] if fields[0] in ("e", "a") else fields
        if len(fields) < 2 or (len(fields) > 3 and document.weight is not None):
            raise ValueError(
                f"line {number} is not an edge with at most one weight: {quoted(line)}"
            )
        edges.join(number, fields[0], fields[1:2], fields[2:3])
    # Some files list each edge twice, and some count each twice.
    if declared not in (2 * len(edges), len(edges) / 2):
        check_complete(len(edges), declared, "edges")
    listing = edges.listing()
    if problem[1] in _WITH_COSTS and listing.weights is not None and document.weight == "auto":
        unused = (
            "every edge weighs 1, as the file's numbers are lengths or costs; give "
            f"{argument('weight', 'weight')} if higher ones mean closer ties, or {unweighted()}"
        )
        return listing._replace(weights=None, warnings=(unused,))
    return listing
