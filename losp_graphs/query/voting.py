"""Labels for all nodes, from votes that spread along the edges.

Arrays have a row for each node, and a column for each label. A seed's row of `seeds` has one 1.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import cg

from ..adapters import PreparedGraph
from ..core.arrays import Floats, Ints
from ..core.subgraph import allowed_links
from ..runtime.progress import progress_bar
from .plan import Plan
from .single import Query, run

# With this share of its degree added, the Laplacian is solved in a fixed number of steps.
LEAK, SOLVER_STEPS = 0.01, 50
ROUNDS = 4
FIRST_VOTES = 0.1  # Their share in each round. Without it, a strong label swallows a weak one.


def _shares(votes: Floats) -> Floats:
    totals = votes.sum(axis=1, keepdims=True)
    return votes / np.where(totals, totals, 1)


def _for_the_best(merits: Floats) -> Floats:
    """Return each node's one vote, which labels that tie share."""
    best = merits.max(axis=1, keepdims=True)
    return _shares(np.isclose(merits, best, rtol=1e-9, atol=0).astype(float))


def _by_poisson_learning(links: sparse.csr_array, degrees: Floats, seeds: Floats) -> Floats:
    """Return the votes of Poisson learning (Calder, Cook, Thorpe and Slepčev, 2020)."""
    starts, labels = np.nonzero(seeds)
    count, component = connected_components(links, directed=False)
    present = np.zeros((count, seeds.shape[1]))
    np.add.at(present, (component[starts], labels), 1)
    sources = seeds.copy()
    sources[starts] -= _shares(present)[component[starts]]
    laplacian = sparse.diags_array((1 + LEAK) * degrees) - links
    scaling = sparse.diags_array(1 / degrees)
    potentials = np.transpose(
        [cg(laplacian, own, rtol=1e-12, maxiter=SOLVER_STEPS, M=scaling)[0] for own in sources.T]
    )
    # A node that those steps do not reach votes for its nearest seed.
    far = np.flatnonzero(~potentials.any(axis=1) & (present.sum(axis=1) > 0)[component])
    if len(far):
        _, _, nearest = dijkstra(
            links, indices=starts, return_predecessors=True, unweighted=True, min_only=True
        )
        potentials[far] = seeds[nearest[far]]
    is_present = present[component] > 0
    votes: Floats = _for_the_best(np.where(is_present, potentials, -np.inf)) * is_present
    return votes


def _vote(links: sparse.csr_array, seeds: Floats, memberships: Floats) -> tuple[Ints, Floats]:
    """Return each node's label, or -1 if no seed reaches it, and the confidence.

    Two first opinions are combined, as one sees the whole graph and the other the seeds'
    surroundings: Poisson learning, and the labels' own queries. Each gives half of a node's vote.
    The votes are then averaged over neighbours a few times, which mends lone mistakes.
    """
    links = links.sqrt()  # As in the refinement: real weights have heavy tails.
    links = links / links.data.max(initial=1e-300)
    degrees = links.sum(axis=1)
    degrees[degrees == 0] = 1
    step = sparse.diags_array(1 / degrees) @ links
    is_seed = seeds.sum(axis=1) > 0
    by_queries = _for_the_best(memberships) * (memberships > 0)
    first: Floats = (_by_poisson_learning(links, degrees, seeds) + by_queries) / 2
    votes = first
    for _ in range(ROUNDS):
        votes = step @ np.where(is_seed[:, np.newaxis], seeds, votes)
        spread = (1 - FIRST_VOTES) * (votes + step @ votes) / 2 + FIRST_VOTES * first
        # A label with few votes in all counts for more, and squares favour the majority.
        votes = _shares(spread**2 / spread.sum(axis=0))
    votes[is_seed] = seeds[is_seed]

    nodes, labels = np.arange(len(votes)), _for_the_best(votes).argmax(axis=1)
    confidence = (_shares(spread)[nodes, labels] + memberships[nodes, labels]) / 2
    confidence[is_seed] = 1
    labels[~votes.any(axis=1)] = -1
    return labels, confidence


def label_nodes(
    graph: PreparedGraph, queries: list[Query], plan: Plan, progress: bool | None = None
) -> tuple[Ints, Floats]:
    """Return the query that wins each node, or -1 if no seed reaches it, and the confidence."""
    seeds, memberships = np.zeros((2, len(graph), len(queries)))
    with progress_bar(len(queries), progress, "label") as bar:
        for at, query in enumerate(queries):
            asked = query._replace(among=None, wants_estimates=True)
            result = run(graph.reader(query.excluded), asked, plan)
            assert result.estimates is not None
            memberships[result.nodes[result.ranking], at] = result.estimates.membership
            seeds[query.seeds, at] = 1
            bar.update()
    return _vote(allowed_links(graph.csr, queries[0].excluded), seeds, memberships)
