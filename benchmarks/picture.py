"""Draw the README's picture."""

import networkx as nx

from losp_graphs import losp_expansion

expansion = losp_expansion(nx.les_miserables_graph(), ["Babet", "Claquesous"])
expansion.plot().savefig("docs/images/gang.png", dpi=90)
