"""
One kind of cell
================

Cells are linked to their ten nearest neighbours, and three cells of one kind are known. The points
are made up, so that we can draw them where they lie and count the mistakes.
"""

import numpy as np
from scipy import spatial

from losp_graphs import losp_expansion

kind = np.repeat([0, 1, 2], 200)
centres = np.array([[0, 0], [5, 0], [2.5, 4.5]])
cells = centres[kind] + np.random.default_rng(0).normal(size=(600, 2))
nearest = spatial.KDTree(cells).query(cells, 11)[1][:, 1:]

expansion = losp_expansion(dict(enumerate(nearest)), seeds=[0, 1, 2])
right = sum(kind[cell] == 0 for cell in expansion.nodes)
print(f"{right} of the {len(expansion.nodes)} members are among the 200 cells of that kind.")
figure = expansion.plot(pos=cells)
