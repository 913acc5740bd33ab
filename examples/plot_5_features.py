"""
Regions of a tissue, from places and genes
==========================================

Each cell is linked to the six that lie nearest to it, so the edges know nothing of the tissue's
three rings. The cells' counts of 40 genes, which are made up and noisy, do follow the rings.
"""

import numpy as np
from scipy import spatial

from losp_graphs import losp_community, losp_expansion, prepare
from losp_graphs.evaluation import f1_score

rng = np.random.default_rng(0)
places = rng.uniform(-1, 1, (900, 2))
ring = np.digitize(np.hypot(*places.T), [0.55, 0.9])
counts = rng.poisson(rng.lognormal(0, 0.6, (3, 40))[ring])
neighbours = dict(enumerate(spatial.KDTree(places).query(places, 7)[1][:, 1:]))

middle = np.flatnonzero(ring == 1)
seeds = middle[:3]
expansion = losp_expansion(prepare(neighbours, features=counts), seeds)
print(f"F1 from the edges alone: {f1_score(losp_community(neighbours, seeds), middle):.2f}")
print(f"F1 with the genes: {f1_score(expansion.nodes, middle):.2f}")
figure = expansion.plot(pos=places)
