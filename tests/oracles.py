"""Naive, dense versions of the method, written from its definitions."""

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from losp_graphs import prepare
from losp_graphs.core.subgraph import induce


def dense(G, nodes=None):
    return nx.to_numpy_array(G, nodelist=sorted(G) if nodes is None else nodes)


def contents(graph):
    indptr, indices, weights = graph.csr
    scaled = (weights / weights.max()).round(9).tolist() if len(weights) else []
    return list(graph), indptr.tolist(), indices.tolist(), scaled


def graph_of(edges, nodes=()):
    """The contents of a graph whose edges are pairs, or triples with a weight."""
    G = nx.MultiGraph()
    G.add_nodes_from(nodes)
    G.add_weighted_edges_from((*edge, 1)[:3] for edge in edges)
    return contents(prepare(G))


def seeds_first(G, seeds):
    return sorted(seeds) + sorted(set(G) - set(seeds))


def whole_sample(G, seeds):
    """The core's form of all of G, whose nodes are 0, 1, 2 ..."""
    return induce(prepare(G).rows, np.array(seeds_first(G, seeds)))


def transition(A, walk="standard", alpha=0.0):
    degrees, alpha = A.sum(axis=1), alpha or 0.0
    typical = A[A > 0].mean() if A.any() else 1.0
    loops = {"light_lazy": alpha * typical, "lazy": alpha * degrees}.get(walk, 0.0)
    looped = A + np.diag(np.where(degrees > 0, loops, 1.0))
    return looped / looped.sum(axis=1, keepdims=True)


def krylov(A, seed_count, walk="light_lazy", alpha=1.0, inverse=False, steps=2, dimension=2):
    N = transition(A, walk, alpha)
    start = (np.arange(len(A)) < seed_count) / seed_count
    restart = alpha if walk == "pagerank" else 0.0
    vectors = [start]
    for _ in range(steps + dimension - 1):
        vectors.append((1 - restart) * (N if inverse else N.T) @ vectors[-1] + restart * start)
    return np.column_stack(vectors[steps:])


def literal_problem(V, seed_count):
    """The paper's linear program as printed, with n + d unknowns."""
    n = len(V)
    bounds = [(1 / seed_count, None)] * seed_count + [(0, None)] * (n - seed_count)
    U, strengths, _ = np.linalg.svd(V, full_matrices=False)
    basis = U * (strengths > 1e-9 * strengths[0])
    return linprog(
        np.r_[np.ones(n), np.zeros(basis.shape[1])],
        A_eq=np.hstack([np.eye(n), -basis]),
        b_eq=np.zeros(n),
        bounds=bounds + [(None, None)] * basis.shape[1],
    )


def normalised_laplacian(A):
    root = np.sqrt(A.sum(axis=1))
    return np.eye(len(A)) - A / np.outer(root, root)


def sampled_nodes(G, seeds, min_sample, rounds, budget):
    """Algorithm 1, before its cut to N2."""
    sample = set(seeds)
    for seed in seeds:
        nodes, frontier = {seed}, {seed}
        for _ in range(rounds):
            ratio = {
                v: sum(G[v][u].get("weight", 1) for u in G[v] if u in nodes)
                / (G.degree(v, "weight") or 1)
                for v in frontier
            }
            reached, spent = set(), 0
            for v in sorted(frontier, key=lambda v: (-round(ratio[v], 9), v)):
                if spent < budget:
                    reached |= set(G[v])
                    spent += len(G[v])
            nodes, frontier = nodes | reached, reached - nodes
            if len(nodes) >= min_sample:
                break
        sample |= nodes
    return sample
