"""
A first community
=================

Three characters of Les Misérables are known to belong to a gang. Who else does? An edge's weight
says how often two characters appear together.
"""

import networkx as nx

from losp_graphs import losp_expansion

G = nx.les_miserables_graph()
expansion = losp_expansion(G, seeds=["Babet", "Brujon", "Claquesous"])
print(sorted(expansion.nodes))
figure = expansion.plot()

# %%
# Each node has a membership, which is the probability that it belongs. Javert is the doubtful case.

for node in expansion.ranking[:11]:
    print(f"{expansion.membership[node]:.2f} {node}")
