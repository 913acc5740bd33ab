"""What a guess at the size gains, and what answers to questions do. No scorer saw its row."""

import zlib
from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.figure import Figure
from numpy.random import Generator
from parts import run_part_with_cache
from plots import save_figure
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

from losp_graphs import Expansion
from losp_graphs.core.refinement.scorer import Scorer
from losp_graphs.evaluation import f1_score
from training import datasets
from training.datasets import Dataset
from training.folds import left_out_scorers

MOST_ERROR = 2.8  # A guess is off by up to this factor, either way.
QUERIES = 21  # On each row, for the questions.
MOST_QUESTIONS, FEW_QUESTIONS = 10, 5
Chooser = Callable[[Expansion, dict[int, bool], Generator], int | None]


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


def _next_question(found: Expansion, answers: dict[int, bool], rng: Generator) -> int | None:
    return found.next_question


def _random_node(found: Expansion, answers: dict[int, bool], rng: Generator) -> int | None:
    nodes = [node for node in found.ranking[len(found.seeds) :] if node not in answers]
    return nodes[rng.integers(len(nodes))] if nodes else None


# How each question is chosen, and the share of the answers that are wrong.
DIALOGUES: dict[str, tuple[Chooser, float]] = {
    "`next_question`": (_next_question, 0.0),
    "`next_question`, one answer in five wrong": (_next_question, 0.2),
    "Random nodes of the ranking": (_random_node, 0.0),
}


def _asked(
    row: str, count: int, name: str, left_out: dict[str, Scorer]
) -> tuple[np.ndarray, Inspection]:
    """Return the mean F1 after each number of questions, and the estimates after a few."""
    (choose, wrong), rng, scores, after_few = DIALOGUES[name], _generator(row), [], []
    plan = plan_with(left_out[row])
    for data, seeds, truth in _queries(row, count, QUERIES):
        answers: dict[int, bool] = {}
        for asked in range(MOST_QUESTIONS + 1):
            found = expansion_by(plan, data.graph, seeds, answers)
            scores.append(f1_score(found.nodes, truth))
            if asked == FEW_QUESTIONS:
                after_few.append(inspected(found, truth, answers))
            if (node := choose(found, answers, rng)) is not None:
                answers[node] = (node in truth) != (rng.random() < wrong)
    return np.reshape(scores, (-1, MOST_QUESTIONS + 1)).mean(axis=0), pooled(after_few)


def _plot(curves: dict[str, dict[str, dict]]) -> None:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    axes = figure.subplots(1, 4, sharey=True)
    for (name, results), marker in zip(curves.items(), "os^", strict=True):
        for ax, (seeds, size, *f1) in zip(axes, mean_lines(results), strict=True):
            ax.plot(f1, marker=marker, markersize=4, label=name.replace("`", ""))
            ax.set(title=f"{seeds},\n{size} communities", xlabel="questions answered")
            ax.set_xticks(range(0, MOST_QUESTIONS + 1, 2))
            ax.grid(visible=True, alpha=0.3)
    axes[0].set(ylabel="mean F1")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    save_figure("questions", figure)


def questions(cache: str) -> None:
    """Answer up to ten questions from the truth, and plot the F1 after each."""
    left_out, curves, reliability = left_out_scorers(cache), {}, []
    for name in DIALOGUES:
        curves[name] = {}
        for title, count in SEED_COUNTS.items():
            rows = by_row(_asked, count, name, left_out)
            curves[name][title] = {row: f1 for row, (f1, _) in rows.items()}
            seen = pooled([inspection for _, inspection in rows.values()])
            errors = seen.confidence.mean(), seen.f1.mean(), calibration_error(seen)
            reliability.append([name, title, *errors])
    _plot(curves)
    first = curves["`next_question`"]
    after_few = {
        title: {
            row: [f1[0], *(curves[name][title][row][FEW_QUESTIONS] for name in DIALOGUES)]
            for row, f1 in rows.items()
        }
        for title, rows in first.items()
    }
    save_table("questions", [*GROUPS, "No questions", *DIALOGUES], mean_lines(after_few))
    header = ["Questions", "Query", "Mean `confidence`", "Mean F1", "Calibration error"]
    save_table("questions-calibration", header, reliability)


PARTS = {"guess": guesses, "questions": questions}

if __name__ == "__main__":
    run_part_with_cache(__doc__, PARTS)
