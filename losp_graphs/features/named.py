"""Features that a graph holds itself: attributes of its nodes, or the parts of an AnnData."""

import os
from typing import Any

import numpy as np
from scipy import sparse

from ..adapters.tables.column import Reading
from ..adapters.tables.frames import table_of_arrays
from ..checks import quoted_list, suggestion
from ..runtime.extras import is_instance
from .given import Features, as_features, from_columns
from .matching import own_order


def _names_in(G: Any) -> list[str]:
    """Return the names under which `G` holds something for each node."""
    if is_instance(G, "networkx", "Graph"):
        names = dict.fromkeys(name for _, data in G.nodes(data=True) for name in data)
        return [name for name in names if isinstance(name, str)]
    if is_instance(G, "igraph", "Graph"):
        return list(G.vs.attributes())
    if is_instance(G, "anndata", "AnnData"):
        return [*["X"] * (G.X is not None), *G.obsm, *filter(None, G.layers), *G.obs.columns]
    return []


def _unknown(name: str, known: list[str], is_path: bool) -> ValueError:
    """Return the error for a `name` that stands for no features."""
    kinds = "a file nor an attribute" if is_path else "an attribute nor a part"
    held = f"; it has {quoted_list(known, 12)}{suggestion(name, known)}"
    if not known:
        held = "; only NetworkX, igraph and AnnData hold such features, and this graph has none"
    return ValueError(f"the features {name!r} are neither {kinds} of the graph{held}")


def _is_path(X: str, known: list[str]) -> bool:
    """Return whether a string is a path. One with an extension is, even if there is no file."""
    if X in known and os.path.isfile(X):
        raise ValueError(
            f"the features {X!r} may be a file or an attribute; give pathlib.Path({X!r}) or [{X!r}]"
        )
    return X not in known and (os.path.exists(X) or bool(os.path.splitext(X)[1]))


def names_given(G: Any, X: Any, text: list[Any]) -> list[str] | None:
    """Return the names of the features in `G`, or None if `X` is a path or holds them itself."""
    is_list = isinstance(X, list | tuple) and all(isinstance(name, str) for name in X)
    if not (X is None or isinstance(X, str) or is_list):
        return None
    known = _names_in(G)
    if isinstance(X, str) and _is_path(X, known):
        return None
    # A list of words may also have a category for each node.
    if is_list and (not known or (len(X) > 1 and set(known).isdisjoint(X))):
        return None
    names = [X] if isinstance(X, str) else X or []
    names = list(dict.fromkeys([*names, *text]))
    for name in names:
        if name not in known:
            raise _unknown(name, known, name == X)
    return names or None


def _matrix(cells: Any, name: str) -> Any:
    """Return a matrix of an AnnData, in memory even if the AnnData is backed by a file."""
    if name != "X":
        matrix = cells.obsm[name] if name in cells.obsm else cells.layers[name]
    else:
        matrix = cells.X[:] if cells.isbacked else cells.X
    return matrix if sparse.issparse(matrix) else np.asarray(matrix)


def _values(G: Any, name: str) -> Any:
    if is_instance(G, "anndata", "AnnData"):
        return G.obs[name].array
    values = G.vs[name] if is_instance(G, "igraph", "Graph") else (x for _, x in G.nodes(name))
    return np.fromiter(values, object)


def features_named(G: Any, names: list[str], text: list[Any], reading: Reading) -> Features:
    """Return the features that `G` holds under these `names`."""
    nodes, matrices = own_order(G) or [], []
    if is_instance(G, "anndata", "AnnData"):
        wide = [name for name in names if name == "X" or name in G.obsm or name in G.layers]
        matrices = [as_features(_matrix(G, name), reading, []) for name in wide]
        names = [name for name in names if name not in wide]
    columns = table_of_arrays(names, [_values(G, name) for name in names], reading).columns
    prose = [column for column in columns if column.name in text]
    own = from_columns(nodes, columns, prose, len(nodes))
    numbers = [own.numbers, *(part.numbers for part in matrices)]
    if any(map(sparse.issparse, numbers)):
        stacked = sparse.hstack(list(map(sparse.csr_array, numbers)), format="csr")
    else:
        stacked = np.hstack(numbers)
    return Features(nodes, stacked, sum((part.encoded for part in matrices), own.encoded))
