"""
All the communities of a graph
==============================

`losp_cover` needs no seeds. Its communities may overlap: the nodes that are in several are named.
"""

from collections import Counter

import matplotlib.pyplot as plt
import networkx as nx

from losp_graphs import losp_cover

G = nx.les_miserables_graph()
cover = losp_cover(G)
counts = Counter(node for community in cover for node in community)

pos = nx.kamada_kawai_layout(G, weight=None)
figure, ax = plt.subplots(figsize=(8, 6), layout="constrained")
nx.draw(G, pos, ax, node_size=10, node_color="grey", edge_color="lightgrey")
for number, community in enumerate(cover):
    # A node that an earlier community holds gets a smaller dot, so that both colours show.
    sizes = [50 if any(node in other for other in cover[:number]) else 180 for node in community]
    nx.draw_networkx_nodes(G, pos, list(community), sizes, f"C{number}", ax=ax)
shared = {node: f"{node}\n" for node, count in counts.items() if count > 1}
labels = nx.draw_networkx_labels(G, pos, shared, verticalalignment="bottom", ax=ax)
