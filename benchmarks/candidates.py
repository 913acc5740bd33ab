"""How many hidden members `losp_candidates` finds, beside the usual walks, and what it costs."""

import warnings
from functools import partial

import numpy as np
from layers import layered_edges
from parts import run_part
from scipy import sparse, stats
from scoring import by_row
from speed import median_ms
from tables import save_table

from losp_graphs import PreparedGraph, losp_candidates, losp_expansion, prepare
from losp_graphs.core.subgraph import allowed_links
from training import datasets

COUNT, SEED_SHARE, MOST_SEEDS, LEAST_MEMBERS = 50, 0.7, 100, 10
FEW, CHECKED, NEXT = 5, 10, 20  # Seeds, the candidates that get answers, and those after them.
# The number of lists on each graph.
GENES = {"disease_modules": 150, "rare_diseases": 52}
IN_VIEW = ["cora", "email_eu", "isobase_sc", "lastfm_asia", "product_space", "wikispeedia"]
NEW = ["citeseer", "cortex_tissue", "dblp", "isobase_hs", "openflights_w", "ppi_krogan_ext", "wiki"]


def _load(name: str) -> tuple[PreparedGraph, list[list[int]]]:
    """Return a graph whose nodes are numbered from 0, and its communities."""
    if name != "rare_diseases":
        return (data := datasets.load(name)).graph, data.communities
    edges = layered_edges(name, 0)
    nodes = np.unique(edges[["source", "target"]])
    edges[["source", "target"]] = nodes.searchsorted(edges[["source", "target"]])
    groups = datasets.integer_rows(datasets.evidence_folder() / name / "communities.txt.gz")
    return prepare(edges, layer="layer"), [np.flatnonzero(np.isin(nodes, x)) for x in groups]


def _by_walk(damping: float, power: float, links: sparse.csr_array, seeds: np.ndarray) -> list:
    """Rank by personalised PageRank, over the degree to this `power`."""
    degrees, start = links.sum(axis=1), np.bincount(seeds, minlength=links.shape[0])
    scores, degrees = start, np.where(degrees, degrees, 1)
    for _ in range(50):
        scores = damping * (links @ (scores / degrees)) + (1 - damping) * start
    return np.argsort(np.where(start, np.inf, -scores / degrees**power), kind="stable")[:COUNT]


def _by_diamond(links: sparse.csr_array, seeds: np.ndarray) -> list:
    """Add, one at a time, the node whose number of links to the set is least likely by chance."""
    degrees, members = np.diff(links.indptr), seeds.tolist()
    counts, by_degree = (links[seeds] > 0).sum(axis=0), np.argsort(degrees, kind="stable")
    for _ in range(COUNT):
        counts[members] = 0
        # Of the nodes with one number of links, only that of the lowest degree can win.
        linked = by_degree[counts[by_degree] > 0]
        if len(rivals := linked[np.unique(counts[linked], return_index=True)[1]]) == 0:
            break
        chances = stats.hypergeom.sf(
            counts[rivals] - 1, len(degrees), len(members), degrees[rivals]
        )
        members.append(best := rivals[chances.argmin()])
        counts[links.indices[links.indptr[best] : links.indptr[best + 1]]] += 1
    return members[len(seeds) :]


PEERS = {
    "Restart walk": partial(_by_walk, 0.3, 0),
    "PageRank ÷ √degree": partial(_by_walk, 0.85, 0.5),
    "DIAMOnD's rule": _by_diamond,
}


def _shares(name: str) -> list[float]:
    """Return the mean share of the hidden members that each method finds, and then `recovery`."""
    (graph, groups), rng, shares = _load(name), np.random.default_rng(1), []
    links = allowed_links(graph.csr, ())
    groups = [group for group in groups if len(group) >= LEAST_MEMBERS]
    for at in np.resize(rng.permutation(len(groups)), GENES.get(name, 40)):
        members = rng.permutation(groups[at])
        seeds, hidden = np.split(members, [min(MOST_SEEDS, round(SEED_SHARE * len(members)))])
        with warnings.catch_warnings(action="ignore"):  # A component may be small.
            found = losp_candidates(graph, seeds, COUNT, solver="direct")
        ranking = losp_expansion(graph, seeds, size=len(seeds) + COUNT, solver="direct").ranking
        lists = [found.nodes, ranking[len(seeds) :], *(f(links, seeds) for f in PEERS.values())]
        shares.append([*(np.isin(hidden, x[:COUNT]).mean() for x in lists), found.recovery])
    return np.mean(shares, axis=0).tolist()


def accuracy() -> None:
    """Give most of a group as seeds, and look for the rest among the candidates."""
    rows = by_row(_shares, rows=[*GENES, *IN_VIEW, *NEW])
    header = ["Graph", "`losp_candidates`", "`losp_expansion`", *PEERS, "`recovery`"]
    for title, names in {"genes": GENES, "in-view": IN_VIEW, "new": NEW}.items():
        mean = ["**Mean**", *np.mean([rows[name] for name in names], axis=0)]
        save_table(f"candidates-{title}", header, [*([x, *rows[x]] for x in names), mean])


def _precisions(name: str) -> list[float]:
    """Return the share of members among the next candidates, for each way to use the answers."""
    (graph, groups), rng, shares = _load(name), np.random.default_rng(1), []
    groups = [group for group in groups if len(group) >= CHECKED + NEXT]
    for at in np.resize(rng.permutation(len(groups)), 30):
        truth, seeds = set(groups[at]), rng.choice(groups[at], FEW, replace=False).tolist()
        find = partial(losp_candidates, graph, solver="direct")
        with warnings.catch_warnings(action="ignore"):  # A component may be small.
            plain = find(seeds, CHECKED + NEXT).nodes
            answers = {node: node in truth for node in plain[:CHECKED]}
            yes, no = answers.keys() & truth, answers.keys() - truth
            as_seeds = find([*seeds, *yes], NEXT, exclude=no).nodes
            as_answers = find(seeds, NEXT, answers=answers).nodes
        lists = plain[CHECKED:], as_seeds, as_answers
        shares.append([len(truth.intersection(nodes)) / NEXT for nodes in lists])
    return np.mean(shares, axis=0).tolist()


def answers() -> None:
    """Check the first candidates of a few seeds, and count the members among the next ones."""
    rows = by_row(_precisions, rows=[*GENES, *IN_VIEW, *NEW])
    header = ["Graph", "Not used", "As seeds and `exclude`", "As `answers`"]
    mean = ["**Mean**", *np.mean(list(rows.values()), axis=0)]
    save_table("candidates-answers", header, [*([x, *rows[x]] for x in rows), mean])


def speed() -> None:
    """Time lists of 100 seeds on prepared graphs, beside one walk on the whole graph."""
    table, rng = [], np.random.default_rng(0)
    for name in [*GENES, "dblp"]:
        graph, groups = _load(name)
        large = [group for group in groups if len(group) >= MOST_SEEDS][:8]
        lists = [rng.choice(group, MOST_SEEDS, replace=False) for group in large]
        walk = partial(PEERS["PageRank ÷ √degree"], allowed_links(graph.csr, ()))
        ours, theirs = median_ms([partial(losp_candidates, graph), walk], lists)
        table.append([name, len(graph), round(ours), round(theirs), ours / theirs])
    header = ["Graph", "Nodes", "`losp_candidates`, ms", "PageRank, ms", "Ratio"]
    save_table("candidates-speed", header, table, 1)


PARTS = {"accuracy": accuracy, "answers": answers, "speed": speed}

if __name__ == "__main__":
    run_part(__doc__, PARTS)
