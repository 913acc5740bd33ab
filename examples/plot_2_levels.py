"""
Communities inside communities
==============================

A node may lie in a small group and in a larger one at once. `levels` has each size that the graph
supports, and `expected_size` says which of them you mean.
"""

import matplotlib.pyplot as plt
import networkx as nx

from losp_graphs import losp_expansion

# Four schools, each with three classes of 15 pupils.
chances = [
    [0.8 if a == b else 0.1 if a // 3 == b // 3 else 0.003 for a in range(12)] for b in range(12)
]
G = nx.stochastic_block_model([15] * 12, chances, seed=1)
print("Levels:", [len(level) for level in losp_expansion(G, [0, 1]).levels])

pos = nx.spring_layout(G, seed=1)
figure, axes = plt.subplots(1, 2, figsize=(13, 6), layout="constrained")
for guess, ax in zip([10, 60], axes, strict=True):
    losp_expansion(G, [0, 1], expected_size=guess).plot(ax=ax, pos=pos)
    ax.set_title(f"{ax.get_title()}, from a guess of {guess}")
