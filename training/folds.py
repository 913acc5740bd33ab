"""Scorers whose fit has left out some of the folds of domains in `datasets.FOLDS`."""

import joblib

from losp_graphs.core.refinement.scorer import Scorer, from_text

from .datasets import FOLD_ROWS
from .examples import Example, all_examples
from .fit import fit_cut, fit_estimates
from .weights import to_text

Folds = tuple[int, ...]  # Their numbers, ascending.
# Cuts without two folds only teach the estimates of a left-out scorer, and there are ten of them.
EFFORT_WITHOUT_TWO = 0.3


def _examples_without(folds: Folds, cache: str) -> list[Example]:
    rows = {row for fold in folds for row in FOLD_ROWS[fold]}
    return [example for example in all_examples(cache) if example.source not in rows]


def _with_each_other(folds: Folds) -> dict[int, Folds]:
    return {at: tuple(sorted((*folds, at))) for at in range(len(FOLD_ROWS)) if at not in folds}


def _cut_without(folds: Folds, cache: str) -> Scorer:
    return fit_cut(_examples_without(folds, cache), 1 if len(folds) < 2 else EFFORT_WITHOUT_TWO)


def _scorer_without(folds: Folds, cache: str) -> Scorer:
    cut_without = joblib.Memory(cache, verbose=0).cache(_cut_without)
    cuts = {at: cut_without(more, cache) for at, more in _with_each_other(folds).items()}
    unseen_by = {row: cut for at, cut in cuts.items() for row in FOLD_ROWS[at]}
    scorer = fit_estimates(_examples_without(folds, cache), cut_without(folds, cache), unseen_by)
    return from_text(to_text(scorer))  # Rounded, as one that ships is.


def scorers_without(left_out: list[Folds], cache: str) -> list[Scorer]:
    """Return a scorer for each choice of folds to leave out. `cache` keeps every slow step."""
    all_examples(cache)
    cuts = {*left_out, *(more for folds in left_out for more in _with_each_other(folds).values())}
    for step, choices in [(_cut_without, sorted(cuts)), (_scorer_without, left_out)]:
        run = joblib.delayed(joblib.Memory(cache, verbose=0).cache(step))
        scorers = joblib.Parallel(-1)(run(folds, cache) for folds in choices)
    return scorers


def left_out_scorers(cache: str) -> dict[str, Scorer]:
    """Return, for each row, a scorer whose fit saw nothing of the domains in the row's fold."""
    scorers = scorers_without([(at,) for at in range(len(FOLD_ROWS))], cache)
    return {row: scorer for rows, scorer in zip(FOLD_ROWS, scorers, strict=True) for row in rows}
