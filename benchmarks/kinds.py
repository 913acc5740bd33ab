"""Queries for one kind of node, beside filtering the answer of a plain query."""

import gzip
from functools import partial

import numpy as np
from parts import run_part
from scoring import by_row
from speed import median_ms
from tables import save_table

from losp_graphs import losp_community, losp_expansion
from losp_graphs.evaluation import f1_score
from training import datasets
from training.datasets import Dataset

GRAPHS = ["diseasome_kinds", "yelp_kinds", "films_kinds"]
QUESTIONS = 5


def _load(name: str) -> tuple[Dataset, frozenset[int]]:
    """Return a graph, and the nodes of the kind that its communities hold."""
    data = datasets.load(name, datasets.evidence_folder())
    with gzip.open(datasets.evidence_folder() / name / "kinds.txt.gz", "rt") as lines:
        kinds = np.array(lines.read().split())
    return data, frozenset(np.flatnonzero(kinds == kinds[data.communities[0][0]]).tolist())


def _after_questions(data: Dataset, seeds: list[int], truth: list[int], **how: object) -> set[int]:
    answers: dict[int, bool] = {}
    expand = partial(losp_expansion, data.graph, seeds, answers=answers, solver="direct", **how)
    while len(answers) < QUESTIONS and (node := expand().next_question) is not None:
        answers[node] = node in truth
    return expand().nodes


def _scores(name: str) -> np.ndarray:
    """Return the mean F1 of each way to ask: filtered afterwards, and with `among`."""
    (data, kind), scores = _load(name), []
    for seeds, truth in zip(data.seed_sets(), data.truths(), strict=True):
        query = partial(losp_community, data.graph, seeds, solver="direct")
        ways = [
            query,
            partial(query, expected_size=len(truth)),
            partial(query, size=len(truth)),
            partial(_after_questions, data, seeds, truth),
        ]
        scores.append([[f1_score(x, truth) for x in (f() & kind, f(among=kind))] for f in ways])
    return np.mean(scores, axis=0)


def accuracy() -> None:
    """Compare on the fixed queries."""
    rows = by_row(_scores, rows=GRAPHS)
    rows["**Mean**"] = np.mean(list(rows.values()), axis=0)
    told = ["nothing", "`expected_size`", "`size`", f"{QUESTIONS} answers"]
    table = [[x, name, *scores[at]] for at, x in enumerate(told) for name, scores in rows.items()]
    save_table("kinds", ["The query is told", "Graph", "Filtered afterwards", "`among`"], table)


def speed() -> None:
    """Time a query with `among`, beside a plain one."""
    table = []
    for name in GRAPHS:
        data, kind = _load(name)
        calls = [partial(losp_community, data.graph, among=x) for x in (None, kind)]
        plain, narrowed = median_ms(calls, data.seed_sets())
        table.append([name, plain, narrowed, narrowed / plain])
    save_table("kinds-speed", ["Graph", "Plain, ms", "`among`, ms", "Ratio"], table, 1)


PARTS = {"accuracy": accuracy, "speed": speed}

if __name__ == "__main__":
    run_part(__doc__, PARTS)
