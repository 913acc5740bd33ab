"""Print a checksum of many public answers, one a line, to compare two checkouts with `diff`.

It uses only what the manual shows. With LOSP_DATA, it also runs on the benchmark graphs, and on the
files beside them.
"""

import os
import warnings
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx as nx

import losp_graphs as lg

SAMPLES = Path(__file__).parents[1] / "tests" / "data"
LARGEST_FILE = 300_000  # Bytes of a benchmark's edges.
OPTIONS = [{}, {"refine": False}, {"size": 40}, {"expected_size": 30}, {"solver": "direct"}]

Case = tuple[str, Callable[[], object]]


def content(path: Path) -> object:
    """Return all that a user can see of the graph in a file."""
    graph = lg.read_graph(path)
    G = graph.to_networkx()
    return repr(graph), list(G.nodes(data=True)), list(G.edges(data=True))


def expansion(G: object, seeds: list, **options: object) -> object:
    """Return the parts of one result."""
    found = lg.losp_expansion(G, seeds, **options)
    membership = [round(found.membership[node], 6) for node in found.ranking]
    return repr(found), sorted(found.nodes), found.ranking, membership, found.next_question


def dialogue(G: object, seeds: list) -> object:
    """Return the result after yes and no in turn."""
    answers = {}
    for at in range(4):
        answers[lg.losp_expansion(G, seeds, answers=answers).next_question] = at % 2 == 0
    return expansion(G, seeds, answers=answers)


def queries(name: str, G: object, seed_sets: list[list]) -> Iterator[Case]:
    """Yield a call of each job on one graph."""
    for seeds in seed_sets[:2]:
        for options in OPTIONS:
            yield f"{name} {seeds} {options}", partial(expansion, G, seeds, **options)
    seeds, labelled = seed_sets[0], {at: [own[0]] for at, own in enumerate(seed_sets[:1])}
    labelled[1] = [next(node for own in seed_sets for node in own if node != seeds[0])]
    yield f"{name} dialogue", partial(dialogue, G, seeds)
    yield f"{name} batch", lambda: list(map(sorted, lg.losp_communities(G, seed_sets)))
    yield f"{name} candidates", lambda: lg.losp_candidates(G, seeds).nodes
    yield f"{name} node", lambda: list(map(sorted, lg.losp_communities_of(G, seeds[0])))
    for method in lg.baselines.__all__:
        yield f"{name} {method}", lambda m=method: sorted(getattr(lg.baselines, m)(G, seeds))
    if len(G) < 500:
        yield f"{name} labels", lambda: sorted(lg.losp_labels(G, labelled).items())
        yield f"{name} cover", lambda: list(map(sorted, lg.losp_cover(G)))
        yield f"{name} check", lambda: str(lg.check_seeds(G, seeds, n_draws=19))


def cases() -> Iterator[Case]:
    """Yield the name of each case, and what computes it."""
    folders = [SAMPLES]
    yield from queries("karate", nx.karate_club_graph(), [[0, 1, 2], [33]])
    yield from queries("novel", nx.les_miserables_graph(), [["Marius", "Cosette"], ["Myriel"]])
    if "LOSP_DATA" in os.environ:
        data = Path(os.environ["LOSP_DATA"])
        folders.append(data.parent / "files")
        for path in sorted(data.glob("*/edges.txt.gz")):
            if path.stat().st_size <= LARGEST_FILE and "lfr" not in path.parent.name:
                lines = path.with_name("queries.txt").read_text().splitlines()[:8]
                seed_sets = [list(map(int, line.split()[1:])) for line in lines]
                yield from queries(
                    path.parent.name, lg.read_graph(path, source=0, target=1), seed_sets
                )
    for folder in folders:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            yield str(path.relative_to(folder)), partial(content, path)


if __name__ == "__main__":
    for name, compute in cases():
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                outcome = f"{zlib.crc32(repr(compute()).encode()):08x}"
            except ValueError as error:
                outcome = f"error: {error}"
        print(name, outcome, *(warning.message for warning in caught), sep="\t")
