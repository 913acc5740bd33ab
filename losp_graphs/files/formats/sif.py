"""SIF, Cytoscape's simple interactions: a source, a relation, and any number of targets."""

import re
from dataclasses import replace

from ...adapters.tables.fields import are_chained, are_counts, are_numbers, have_fraction
from ...adapters.tables.listing import Listing
from ...checks import quoted, quoted_list
from ..collecting import LabelledEdges
from ..delimited import Delimited
from ..document import Document, Match

# Cytoscape's, and arrows.
_RELATIONS = re.compile(r"p[pdrm]|rc|cr|gl|mp|<?[-=]{1,2}>|<-|--|(?i:interacts.?with)")


def _table(document: Document) -> Delimited:
    """Return the rows. In a file that has tabs between its fields, a space is part of a name."""
    has_tabs = re.search(r"[^\s#%] *\t[\t ]*\S", document.head) and '"' not in document.head
    if has_tabs and document.reading.delimiter is None and document.delimited.delimiter == " ":
        return replace(document, reading=document.reading._replace(delimiter="\t")).delimited
    return document.delimited


def fit(document: Document) -> Match:
    """Look for a column of relations. Past the first target, fields may be notes or weights."""
    table = _table(document)
    rows = [[*filter(None, row)] for row in table.body]
    long = [row for row in rows if len(row) > 2]
    if not long or any(len(row) == 2 for row in rows):
        return Match.NO
    sources, relations, targets = ([row[at] for row in long] for at in range(3))
    others = [field for row in long for field in row[3:]]
    are_nodes = are_chained(sources, relations) or are_chained(relations, targets)
    is_sure = are_chained(sources, targets) and not (are_nodes or are_numbers(relations))
    is_sure &= len(set(relations)) == 1 or not are_numbers(targets)  # Numbers meet by chance.
    is_sure |= all(map(_RELATIONS.fullmatch, relations)) and not have_fraction(targets)
    are_few = len(set(relations)) < len(set(targets)) and 2 * len(set(relations)) <= len(long)
    # An edge list has weights where SIF has its first target, or its second.
    has_weights = any(
        column and are_numbers(column) and (have_fraction(column) or not are_numbers(sources))
        for column in (others, [] if is_sure or (are_few and are_counts(targets)) else targets)
    )
    are_nodes |= are_numbers(sources + relations)
    if has_weights or (are_nodes and not are_few):
        return Match.NO
    if not is_sure or table.top.start:
        return Match.POSSIBLE
    is_ragged = len(set(map(len, rows))) > 1
    if not others or (is_ragged and table.delimiter in " \t"):
        return Match.CERTAIN
    return Match.LIKELY if is_ragged or {*sources, *targets} & {*others} else Match.POSSIBLE


def read(document: Document) -> Listing:
    """Read the interactions. A name alone on its line is a node without edges."""
    table, edges, relations, lone = _table(document), LabelledEdges(document), set(), {}
    for line, fields in table.all_rows(table.first_line):
        row = [*filter(None, fields)]
        if len(row) == 2 or not fields[0]:
            raise ValueError(
                f"line {line} is not a source, a relation and targets: {quoted_list(row)}"
            )
        if len(row) == 1:
            lone[line] = row[0]
        relations.update(row[1:2])
        edges.add(line, row[0], row[2:])
    for line, name in lone.items():
        if not relations.isdisjoint(name.split()[1:-1]):
            raise ValueError(f"line {line} has spaces where the others have tabs: {quoted(name)}")
    return edges.listing()
