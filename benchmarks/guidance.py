"""What a guess at the size gains, and what answers do. No scorer saw its row."""

import timeit
import zlib
from collections.abc import Collection, Iterator
from functools import partial
from itertools import product

import numpy as np
from matplotlib.figure import Figure
from numpy.random import Generator
from parts import run_part_with_cache
from plots import save_figure
from scipy import sparse
from scoring import (
    GROUPS,
    SEED_COUNTS,
    Inspection,
    by_row,
    calibration_error,
    community_by,
    expansion_by,
    inspected,
    mean_lines,
    plan_with,
    pooled,
)
from tables import save_table

from losp_graphs import losp_community, warm_up
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.core.subgraph import allowed_links
from losp_graphs.evaluation import f1_score
from losp_graphs.query.answers import Dialogue
from losp_graphs.query.plan import Plan
from losp_graphs.query.single import Query, run
from training import datasets
from training.datasets import Dataset
from training.folds import left_out_scorers

MOST_ERROR = 2.8  # A guess is off by up to this factor, either way.
QUERIES = 21  # On each row, for the questions.
ASKED, FEW = (0, 2, 5, 10, 20, 50), 5  # Numbers of answers.
WRONG_SHARES = {"`next_question`": 0.0, "one answer in ten wrong": 0.1}
PROPAGATED, SWEEPS = 20_000, 20  # The nodes nearest the seeds, and the sweeps after each answer.
PICKS = [
    "marks five wrong members",
    "marks the first five wrong members",
    "marks every wrong member",
    "adds five missing members",
    "marks five and adds five",
    "answers about five random nodes near the top",
    "answers five questions, and then marks five",
    "marks five, and then answers five questions",
]
TIMED = ["dblp", "email_eu", "ppi_gavin", "wikispeedia", "cora", "amazon_photo", "digits_10nn"]


def _queries(row: str, count: int, most: int | None = None) -> Iterator[tuple[Dataset, list, set]]:
    graphs = datasets.row_datasets(row)
    for data in graphs:
        pairs = list(zip(data.seed_sets(count), map(set, data.truths()), strict=True))
        yield from ((data, *pair) for pair in pairs[: most and most // len(graphs)])


def _generator(row: str) -> Generator:
    return np.random.default_rng(zlib.crc32(row.encode()))


def _guessed(row: str, count: int, left_out: dict[str, Scorer]) -> np.ndarray:
    rng, scores = _generator(row), []
    plan = plan_with(left_out[row])
    for data, seeds, truth in _queries(row, count):
        guess = max(count, round(len(truth) * MOST_ERROR ** rng.uniform(-1, 1)))
        ways = [{name: n} for n in (guess, len(truth)) for name in ("size", "expected_size")]
        found = (community_by(plan, data.graph, seeds, **w) for w in [{}, *ways])
        scores.append([f1_score(nodes, truth) for nodes in found])
    return np.mean(scores, axis=0)


def guesses(cache: str) -> None:
    """Give a rough guess, and then the true size, as `size` and as `expected_size`."""
    left_out = left_out_scorers(cache)
    results = {title: by_row(_guessed, n, left_out) for title, n in SEED_COUNTS.items()}
    ways = [
        f"{n} as `{name}`" for n in ("A guess", "The truth") for name in ("size", "expected_size")
    ]
    save_table("guess", [*GROUPS, "Default", *ways], mean_lines(results))


class Respondent(dict):
    """Answers that grow by whichever node is asked about, until there are `most` of them."""

    def __init__(self, truth: set[int], most: int, wrong: float, rng: Generator) -> None:
        self.truth, self.most, self.wrong, self.rng = truth, most, wrong, rng

    def __contains__(self, node: object) -> bool:
        if len(self) < self.most:
            self.setdefault(node, (node in self.truth) != (self.rng.random() < self.wrong))
        return super().__contains__(node)

    def __bool__(self) -> bool:
        return True


def replies_of(plan: Plan, data: Dataset, seeds: list[int], respondent: Respondent) -> list[tuple]:
    """Return the items that a loop over `next_question` would, in one pass and not one for each."""
    source = data.graph
    Dialogue(source, None, run(source, Query(sorted(seeds)), plan).state, respondent)
    return list(respondent.items())


def _propagated(data: Dataset, seeds: list[int], truth: set[int]) -> list[float]:
    """Return the F1 of label propagation, which asks about the node that it is least sure of.

    Known members stay at 1 and the others at -1, and every other node takes its neighbours' mean.
    """
    links, nodes = allowed_links(data.graph.csr, []), np.array(seeds)
    while len(nodes) < PROPAGATED and len(fresh := np.setdiff1d(links[nodes].indices, nodes)):
        nodes = np.append(nodes, fresh)[:PROPAGATED]
    links = links[nodes][:, nodes]
    step = sparse.diags_array(1 / np.maximum(1e-300, links.sum(axis=1))) @ links
    known, scores = np.isin(nodes, seeds).astype(float), []
    values = known.copy()
    for asked in range(ASKED[-1] + 1):
        for _ in range(SWEEPS):
            values = np.where(known != 0, known, step @ values)
        if asked in ASKED:
            scores.append(f1_score(nodes[values > 0].tolist(), truth))
        at = np.argmin(np.abs(values) + 2 * np.abs(known))
        known[at] = values[at] = 1 if nodes[at] in truth else -1
    return scores


def _asked(row: str, count: int, left_out: dict[str, Scorer]) -> tuple[np.ndarray, Inspection]:
    """Return the mean F1 by dialogue and number of answers, and the estimates after a few."""
    plan, rng, scores, inspections = plan_with(left_out[row]), _generator(row), [], []
    for data, seeds, truth in _queries(row, count, QUERIES):
        curves = []
        for wrong in WRONG_SHARES.values():
            replies = replies_of(plan, data, seeds, Respondent(truth, ASKED[-1], wrong, rng))
            found = (community_by(plan, data.graph, seeds, None, dict(replies[:n])) for n in ASKED)
            curves.append([f1_score(nodes, truth) for nodes in found])
            if not wrong:
                few = dict(replies[:FEW])
                inspections.append(
                    inspected(expansion_by(plan, data.graph, seeds, few), truth, few)
                )
        scores.append([*curves, _propagated(data, seeds, truth)])
    return np.mean(scores, axis=0), pooled(inspections)


def _plot(curves: dict[str, list[list]]) -> None:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    axes = figure.subplots(1, 4, sharey=True)
    for (name, lines), marker in zip(curves.items(), "os^", strict=True):
        for ax, (seeds, size, *f1) in zip(axes, lines, strict=True):
            ax.plot(ASKED, f1, marker=marker, markersize=4, label=name.replace("`", ""))
            ax.set(title=f"{seeds},\n{size} communities", xlabel="questions answered")
            ax.grid(visible=True, alpha=0.3)
    axes[0].set(ylabel="mean F1")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    save_figure("questions", figure)


def questions(cache: str) -> None:
    """Answer up to 50 questions from the truth, beside label propagation with as many."""
    left_out, reliability = left_out_scorers(cache), []
    results = {title: by_row(_asked, count, left_out) for title, count in SEED_COUNTS.items()}
    curves = {
        name: mean_lines(
            {title: {row: x[0][at] for row, x in rows.items()} for title, rows in results.items()}
        )
        for at, name in enumerate([*WRONG_SHARES, "label propagation"])
    }
    _plot(curves)
    lines = [
        [*line[:2], name, *line[2:]]
        for group in zip(*curves.values(), strict=True)
        for name, line in zip(curves, group, strict=True)
    ]
    save_table("questions", [*GROUPS, "Method", *map(str, ASKED)], lines)
    for title, rows in results.items():
        seen = pooled([inspection for _, inspection in rows.values()])
        reliability.append([title, seen.confidence.mean(), seen.f1.mean(), calibration_error(seen)])
    header = ["Query", "Mean `confidence`", "Mean F1", "Calibration error"]
    save_table("questions-calibration", header, reliability)


def _some(nodes: Collection[int], answer: bool, rng: Generator) -> dict[int, bool]:
    return dict.fromkeys(rng.permutation(sorted(nodes))[:FEW].tolist(), answer)


def _picks(
    plan: Plan, data: Dataset, seeds: list[int], truth: set[int], rng: Generator
) -> Iterator[tuple[dict, dict]]:
    """Yield the replies and the caller's own answers, for each of `PICKS`."""
    found = expansion_by(plan, data.graph, seeds)
    wrong, missing = _some(found.nodes - truth, False, rng), _some(truth - found.nodes, True, rng)
    yield {}, wrong
    listed = [node for node in found.ranking[: len(found.nodes)] if node not in truth]
    yield {}, dict.fromkeys(listed[:FEW], False)
    yield {}, dict.fromkeys(listed, False)
    yield {}, missing
    yield {}, wrong | missing
    near = rng.permutation(found.ranking[len(seeds) : 2 * len(found.nodes) + 15])[:FEW]
    yield {}, {node: node in truth for node in near.tolist()}
    replies = dict(replies_of(plan, data, seeds, Respondent(truth, FEW, 0, rng)))
    yield replies, _some(community_by(plan, data.graph, seeds, None, replies) - truth, False, rng)
    later: dict[int, bool] = {}
    for _ in range(FEW):
        node = expansion_by(plan, data.graph, seeds, wrong | later).next_question
        later |= {} if node is None else {node: node in truth}
    yield later, wrong


def _picked(row: str, left_out: dict[str, Scorer]) -> np.ndarray:
    """Return the F1 without the caller's own answers, if they are only obeyed, and with them."""
    plan, rng, scores = plan_with(left_out[row]), _generator(row), []
    for data, seeds, truth in _queries(row, 3, QUERIES):
        find = partial(community_by, plan, data.graph, seeds, None)
        for replies, own in _picks(plan, data, seeds, truth, rng):
            before = find(replies)
            obeyed = {node for node in before | own.keys() if own.get(node, True)}
            scores.append([f1_score(x, truth) for x in (before, obeyed, find(replies | own))])
    return np.reshape(scores, (-1, len(PICKS), 3)).mean(axis=0)


def picks(cache: str) -> None:
    """Answer about nodes of the caller's own choice, beside just adding or removing them."""
    rows = by_row(_picked, left_out_scorers(cache))
    table = [
        [title, size, *np.mean([rows[row][at] for row in own], axis=0)]
        for at, title in enumerate(PICKS)
        for size, own in datasets.BY_SIZE.items()
    ]
    header = ["The user", "Communities", "Without those nodes", "Changed by hand", "As `answers`"]
    save_table("picks", header, table)


def speed(cache: str) -> None:
    """Time a call with ten replies beside a plain one, with the scorer that ships."""
    warm_up()
    table = []
    for row in TIMED:
        data, seconds = datasets.load(row), np.zeros((2, 2))
        graphs = data.to_networkx(), data.graph
        for _, seeds, truth in _queries(row, 3, QUERIES):
            replies = replies_of(
                plan_with(), data, seeds, Respondent(truth, 10, 0, _generator(row))
            )
            for (at, G), (has, answers) in product(
                enumerate(graphs), enumerate([{}, dict(replies)])
            ):
                call = partial(losp_community, G, seeds, answers=answers)
                seconds[at, has] += min(timeit.repeat(call, number=1, repeat=2))
        table.append([row, *(seconds[:, 1] / seconds[:, 0])])
    save_table("answers-speed", ["Benchmark", "On NetworkX", "On a prepared graph"], table, 1)


PARTS = {"guess": guesses, "questions": questions, "picks": picks, "speed": speed}

if __name__ == "__main__":
    run_part_with_cache(__doc__, PARTS)
