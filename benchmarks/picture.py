"""Draw the README's picture."""

import networkx as nx

from losp_graphs import losp_expansion

losp_expansion(nx.karate_club_graph(), 0).plot().savefig("docs/images/karate.png", dpi=90)
