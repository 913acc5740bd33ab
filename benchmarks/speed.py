"""Speed and memory, each as a ratio measured within one run."""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import peers
from plots import save_dot_plot
from scipy import sparse
from scipy.stats import gmean
from scoring import by_size
from tables import save_table

from losp_graphs import (
    PreparedGraph,
    check_seeds,
    losp_communities,
    losp_community,
    prepare,
    read_graph,
    tune,
    warm_up,
)
from losp_graphs.api.tuning import QUERIES, RESOLUTIONS
from losp_graphs.evaluation import overlapping_lfr
from training import datasets


def seconds(function: Callable, *args: object, **options: object) -> float:
    start = time.perf_counter()
    function(*args, **options)
    return time.perf_counter() - start


def median_ms(functions: Iterable[Callable], seed_sets: list) -> np.ndarray:
    """Time warm calls. The functions take turns, so that the machine's drift cancels."""
    functions = list(functions)
    for function in functions:
        function(seed_sets[0])
    return 1e3 * np.median([[seconds(f, seeds) for f in functions] for seeds in seed_sets], axis=0)


def least_seconds(calls: list[Callable], turns: int = 3) -> np.ndarray:
    """Return each call's best of so many `turns`. They take turns, as in `median_ms`."""
    return np.min([list(map(seconds, calls)) for _ in range(turns)], axis=0)


def peak_bytes(function: Callable, *args: object, **options: object) -> int:
    tracemalloc.start()
    function(*args, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@contextmanager
def silenced() -> Iterator[None]:
    """Hide what a solver's own process prints."""
    original = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(original, 1)


def live() -> None:
    """One call on DBLP, against personalised PageRank."""
    data = datasets.load("dblp")
    G, seed_sets = data.to_networkx(), data.seed_sets()
    graphs = {
        "NetworkX": G,
        "igraph": ig.Graph(data.edges.tolist()),
        "a prepared graph": data.graph,
    }
    calls = {
        f"`losp_community` on {name}": partial(losp_community, x) for name, x in graphs.items()
    }
    calls['The same, with `solver="direct"`'] = partial(losp_community, data.graph, solver="direct")
    calls["NetworKit's GCE-M, the fastest local peer"] = peers.detector("GCE-M", data)
    (slow,) = median_ms(
        [lambda s: nx.pagerank(G, personalization=dict.fromkeys(s, 1))], seed_sets[:3]
    )
    times = zip(
        ["Personalised `nx.pagerank`", *calls],
        [slow, *median_ms(calls.values(), seed_sets)],
        strict=True,
    )
    table = [(name, ms, round(slow / ms)) for name, ms in times]
    save_table("speed-live", ["Call", "Time, ms", "Times as fast as PageRank"], table, None)


def dense() -> None:
    """One call on dense graphs in NetworkX, against personalised PageRank."""
    rows = []
    for name in ("fb_colgate88", "fb_caltech36", "polblogs"):
        data = datasets.load(name)
        G = data.to_networkx()
        calls = [
            partial(losp_community, G),
            lambda seeds, G=G: nx.pagerank(G, personalization=dict.fromkeys(seeds, 1)),
        ]
        ours, theirs = median_ms(calls, data.seed_sets()[:30])
        rows.append([name, ours, theirs, theirs / ours])
    header = ["Graph", "`losp_community`, ms", "`nx.pagerank`, ms", "Times as fast as PageRank"]
    save_table("speed-dense", header, rows, 1)


def scaling() -> None:
    """The same neighbourhoods in a graph ten times larger; and more and more seeds."""
    small, communities = overlapping_lfr(20_000, seed=1)
    seed_sets, rows = [sorted(nodes)[:3] for nodes in communities[:200]], []
    for weighted in (False, True):
        for u, v, data in small.edges(data=True) if weighted else []:
            data["weight"] = 1.0 + (u + v) % 5
        pair = [nx.disjoint_union_all([small] * copies) for copies in (1, 10)]
        for name, convert in [("NetworkX", nx.Graph), ("igraph", ig.Graph.from_networkx)]:
            times = median_ms([partial(losp_community, convert(G)) for G in pair], seed_sets)
            rows.append([name + ", weighted" * weighted, *times, times[1] / times[0]])
    header = ["Graph", "20,000 nodes, ms", "200,000 nodes, ms", "Growth in time"]
    save_table("speed-copies", header, rows, 2)

    G, communities = overlapping_lfr(20_000, min_community=100, max_community=200, seed=1)
    counts = (2, 10, 50)
    calls = [lambda nodes, k=k: losp_community(G, nodes[:k]) for k in counts]
    times = median_ms(calls, list(map(sorted, communities[:40])))
    table = zip(counts, times, times / counts, strict=True)
    save_table("speed-seeds", ["Seeds", "Time, ms", "Time per seed, ms"], table, 2)


def hub() -> None:
    """A seed at a hub, and beside it."""
    stars, rows = list(map(nx.star_graph, (10**5, 10**6))), []
    for place, seed in [("the centre", 0), ("a leaf", 1)]:
        calls = [partial(losp_community, G, seed) for G in stars]
        small, large = np.transpose([least_seconds(calls), [peak_bytes(f) / 1e6 for f in calls]])
        rows.append([place, *large, *(large / small)])
    header = ["Seed", "Time, s", "Peak memory, MB", "Growth in time", "Growth in memory"]
    save_table("speed-hub", header, rows, 1)


def _grid(nodes: int) -> nx.Graph:
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(*[round(nodes**0.5)] * 2))


def shapes() -> None:
    """Shapes on which a local method may cost too much, at two sizes that are ten times apart."""
    cases = {
        "star of 80,000, with 500 leaves as seeds": lambda n: (
            nx.star_graph(n),
            range(1, n // 160 + 1),
            None,
        ),
        "path, `size=80_000`": lambda n: (nx.path_graph(2 * n), [0], n),
        "grid, `size=80_000`": lambda n: (_grid(2 * n), [0], n),
        "tree, `size=80_000`": lambda n: (nx.random_labeled_tree(2 * n, seed=1), [0], n),
        "complete, 800,000 edges": lambda n: (nx.complete_graph(round((20 * n) ** 0.5)), [0], None),
        "grid of 80,000, with every tenth node a seed": lambda n: (
            _grid(n),
            range(0, n * 98 // 100, 10),
            None,
        ),
    }
    rows = []
    for name, case in cases.items():
        calls = [
            partial(losp_community, graph, seeds, size=size)
            for G, seeds, size in map(case, (8_000, 80_000))
            for graph in (G, prepare(G))
        ]
        times = least_seconds(calls).reshape(2, 2)
        small, large = np.column_stack([times, list(map(peak_bytes, calls[1::2]))])
        rows.append([name, *(1000 * large[:2]), *(large / small)])
    header = ["Graph", "In NetworkX, ms", "Prepared, ms", "Growth in time, in NetworkX"]
    header += ["Growth in time, prepared", "Growth in memory, prepared"]
    save_table("speed-shapes", header, rows, 1)


def start_up() -> None:
    """A new process, from its start to its first answer."""
    imports = "import networkx as nx, losp_graphs as lg; G = nx.karate_club_graph(); "
    calls = {
        "one call on the karate club": "lg.losp_community(G, 0)",
        "a batch of its 34 nodes": "lg.losp_communities(G, G)",
        "`tune` on it": "lg.tune(G, nx.utils.groups(dict(G.nodes(data='club'))).values())",
        "one call on 5,000 nodes": "lg.losp_community(lg.evaluation.overlapping_lfr(seed=1)[0], 0)",
        "a batch of 2,000 queries": "lg.losp_communities(G, [0] * 2000)",
        "`warm_up()`": "lg.warm_up()",
    }
    programs = {name: ["-c", imports + call] for name, call in calls.items()}
    data, command = datasets.load("disease_modules"), ["-m", "losp_graphs"]
    seeds = [f"--seed={seed}" for seed in data.seed_sets()[0]]
    edges = Path(os.environ["LOSP_DATA"], "disease_modules", "edges.txt.gz")
    programs["`losp` on 13,397 nodes"] = [*command, edges, *seeds]
    programs["`losp --help`"] = [*command, "--help"]
    programs["`import networkx`, for comparison"] = ["-c", "import networkx"]
    rows = []
    for name, program in programs.items():
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            run = partial(subprocess.run, check=True, capture_output=True, env=environment)
            first = seconds(run, [sys.executable, *program])
            rows.append([name, first, seconds(run, [sys.executable, *program])])
    save_table("speed-start", ["Program", "First run, s", "Later runs, s"], rows, 2)


def _batch_times(data: datasets.Dataset, count: int) -> list[float]:
    """Return the ms a query of ours, LTE and GCE; then the mean sizes of the first two."""
    seed_sets = data.seed_sets()[:count]
    lte, gce = (peers.detector(name, data) for name in ("LTE", "GCE-M"))
    runs = [
        lambda: losp_communities(data.graph, seed_sets),
        lambda: list(map(lte, seed_sets)),
        lambda: list(map(gce, seed_sets)),
    ]
    sizes = [np.mean(list(map(len, run()))) for run in runs[:2]]
    return [*(1e3 * least_seconds(runs, 2) / len(seed_sets)), *sizes]


def _gain_of_two_threads(data: datasets.Dataset) -> float:
    """Return it for a batch that is repeated until it takes one thread a second."""
    run = partial(losp_communities, data.graph)
    seed_sets = data.seed_sets() * math.ceil(1 / seconds(run, data.seed_sets()))
    one, two = least_seconds([partial(run, seed_sets, n_jobs=n) for n in (1, 2)], 2)
    return one / two


def batch() -> None:
    """A batch on a prepared graph against NetworKit; the better of two warm turns."""
    groups = {"small": (datasets.TIGHT, 256), "large": (datasets.BROAD, 128)}
    times, means = {}, []
    for rows, count in groups.values():
        ratios = []
        for row in rows:
            graphs = datasets.row_datasets(row)
            ours, lte, gce, size, theirs = np.mean([_batch_times(x, count) for x in graphs], axis=0)
            times[row], threads = (ours, lte, gce), _gain_of_two_threads(graphs[0])
            ratios.append([ours, lte / ours, lte / ours * size / theirs, gce / ours, threads])
        means.append(gmean(ratios))
    measures = ["Time of a query, ms", "Our speed ÷ LTE's", "The same, per node returned"]
    measures += ["Our speed ÷ GCE-M's", "Speed of two threads ÷ one"]
    header = ["Measure", *(f"{size.title()} communities" for size in groups)]
    save_table("speed-batch", header, zip(measures, *means, strict=True), 2)
    series = ["losp_communities", "LTE", "GCE-M"]
    save_dot_plot("speed-batch", by_size(times), series, "milliseconds per query", log=True)


def tuning() -> None:
    """`tune` on a dense graph, against one pass of as many queries at its lowest resolution."""
    data = datasets.load("email_eu")
    seed_sets = (data.seed_sets() * 2)[:QUERIES]
    tune(data.graph, data.communities[:1])
    one_pass = seconds(losp_communities, data.graph, seed_sets, resolution=min(RESOLUTIONS))
    tuned = seconds(tune, data.graph, data.communities)
    header = ["`tune`, s", "The batch, s", "Time of `tune` ÷ time of the batch"]
    save_table("speed-tune", header, [[tuned, one_pass, tuned / one_pass]], 1)


def checking() -> None:
    """`check_seeds` on a long list of random genes, against one query from that list."""
    graph = datasets.load("disease_modules").graph
    seeds = np.random.default_rng(0).choice(len(graph), 300, replace=False)
    check, query = median_ms(
        [partial(f, graph) for f in (check_seeds, losp_community)], [seeds] * 3
    )
    header = ["`check_seeds`, ms", "`losp_community`, ms", "Time of the check ÷ time of the query"]
    save_table("speed-check", header, [[check, query, check / query]], None)


def cdlib() -> None:
    """One call on an LFR graph in NetworkX, against cdlib."""
    from cdlib import algorithms

    data = datasets.load("lfr_s_0.1_2")
    G, seed_sets = data.to_networkx(), data.seed_sets()
    (ours,) = median_ms([partial(losp_community, G)], seed_sets)
    rows = [["`losp_community`", ours, 1]]
    for name, count in [("hk_sweep", 20), ("lemon", 5)]:
        with silenced():
            (theirs,) = median_ms([partial(getattr(algorithms, name), G)], seed_sets[:count])
        rows.append([f"cdlib's `{name}`", theirs, round(theirs / ours)])
    save_table("speed-cdlib", ["Call", "Time, ms", "Time ÷ ours"], rows, 1)


def blocky_edges(edge_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return a mean degree of 20, in blocks of 50 nodes that keep 70% of their edges."""
    rng, nodes = np.random.default_rng(0), edge_count // 10
    tails = np.repeat(np.arange(nodes, dtype=np.int32), 10)
    heads = rng.integers(nodes, size=(nodes, 10), dtype=np.int32)
    own = tails[::10, np.newaxis]
    heads[:, :7] = own // 50 * 50 + (own + np.array([1, 3, 4, 9, 13, 18, 24], np.int32)) % 50
    return tails, heads.ravel()


def huge() -> None:
    """Graphs of one and of a hundred million edges, with the same local structure."""
    rows = []
    for edge_count in (10**6, 10**8):
        nodes = edge_count // 10
        ones = np.ones(edge_count, np.int8)
        matrix = sparse.coo_array((ones, blocky_edges(edge_count)), shape=(nodes, nodes))
        # A few random edges fall on others; as a simple graph, each counts once.
        matrix = sparse.triu(matrix + matrix.T, 1).astype(bool)
        starts = np.random.default_rng(1).integers(nodes // 50, size=2000) * 50
        seed_sets = (starts[:, np.newaxis] + [0, 7, 20]).tolist()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.losp")
            saving = seconds(lambda G=matrix, path=path: prepare(G).save(path))
            losp_community(nx.karate_club_graph(), 0)
            opening = seconds(
                lambda p=path, s=seed_sets: losp_community(PreparedGraph.load(p), s[0])
            )
            graph = PreparedGraph.load(path)
            losp_communities(graph, seed_sets)
            query = seconds(losp_communities, graph, seed_sets) / len(seed_sets)
            (single,) = median_ms([partial(losp_community, graph)], seed_sets[:200])
            scratch = peak_bytes(losp_community, graph, seed_sets[0], solver="direct")
            size = path.stat().st_size / graph.number_of_edges()
        rows.append([saving, size, opening, 1e3 * query, single, scratch / 1e6])
    names = ["Prepare and save, s", "Size of the file, bytes per edge", "Open and query once, s"]
    names += ["A query in a batch, ms", "A single call, ms", "Peak memory of a call, MB"]
    table = zip(names, *rows, np.divide(rows[1], rows[0]), strict=True)
    save_table(
        "speed-huge", ["Measure", "1 million edges", "100 million edges", "Growth"], table, 2
    )


def reading() -> None:
    """Ten million edges from a file, against NetworkX, which takes minutes."""
    tails, heads = blocky_edges(10**7)
    forms = {
        "two integers": "{} {}\n",
        "two names and a weight": "user{},user{},0.{}5\n",
        "the same, with names in quotes": '"user{}","user{}",0.{}5\n',
    }
    rows = []
    for name, form in forms.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "edges.txt")
            with path.open("w") as file:
                file.writelines(
                    map(form.format, tails.tolist(), heads.tolist(), (heads % 97).tolist())
                )
            ours = seconds(read_graph, path)
            theirs = seconds(
                nx.read_weighted_edgelist, path, delimiter="," if "," in form else None
            )
        rows.append([name, ours, theirs, theirs / ours])
    header = ["Each line holds", "`read_graph`, s", "NetworkX, s", "Times as fast as NetworkX"]
    save_table("speed-reading", header, rows, 1)


PARTS = {
    part.__name__: part
    for part in (
        live,
        dense,
        scaling,
        hub,
        shapes,
        start_up,
        batch,
        tuning,
        checking,
        cdlib,
        huge,
        reading,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all"
    )
    parts = parser.parse_args().parts or PARTS
    warm_up()
    for part in parts:
        PARTS[part]()
