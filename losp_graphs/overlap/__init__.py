"""From many queries to overlapping communities: those of one node, or of the whole graph."""
