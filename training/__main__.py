"""Fit the refinement's scorer, and write its weights into the package."""

import argparse
import sys
from collections import Counter
from pathlib import Path

import numba
import numpy as np
import scipy

from . import datasets
from .examples import GENERATED, Example, all_examples, generated_examples
from .fit import answered_f1, fit_cut, fit_estimates
from .folds import scorers_without
from .weights import SHIPPED, to_text

SMOKE_GRAPHS, SMOKE_EFFORT = 10, 0.2  # Of each family; and the share of the optimiser's steps.
LEAST_SMOKE_GAIN = 0.2  # In mean F1, over the seeds alone.


def _fitted_on(examples: list[Example]) -> list[str]:
    counts = Counter(example.source for example in examples)
    real = sum(counts[row] for row in datasets.ROWS)
    made = ", ".join(f"{source} {counts[source]}" for source in GENERATED if counts[source])
    versions = ", ".join(f"{m.__name__} {m.__version__}" for m in (np, scipy, numba))
    manifest = f"training/manifest*.tsv, whose SHA-256 is {datasets.manifest_checksum()}"
    lines = [f"{real} queries on the graphs of {manifest}"] if real else []
    return [*lines, f"queries on generated graphs: {made}", f"with {versions}"]


def _smoke_fit(output: Path | None) -> int:
    """Fit on a few generated graphs. Return 0 if the scorer does well on others."""
    examples = generated_examples(SMOKE_GRAPHS)
    seen = [example for example in examples if example.source != "teams"]
    scorer = fit_estimates(seen, fit_cut(seen, SMOKE_EFFORT), {}, SMOKE_EFFORT)
    if output:
        output.write_text(to_text(scorer, ["a smoke fit, which is not for use"]), encoding="ascii")
    unseen = [example for example in examples if example.group == "teams"]
    f1 = np.mean([answered_f1(example, scorer) for example in unseen])
    alone = np.mean([example.f1()[0] for example in unseen])
    print(f"mean F1 on a family that was left out: {f1:.3f}; of the seeds alone: {alone:.3f}")
    return int(f1 < alone + LEAST_SMOKE_GAIN)


def main() -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    explained = "only try the fit: briefly, on generated graphs, and leaving the package as it is"
    parser.add_argument("--smoke", action="store_true", help=explained)
    parser.add_argument("--output", type=Path, metavar="FILE", help="write the weights here")
    datasets.add_cache_argument(parser)
    args = parser.parse_args()
    if args.smoke:
        return _smoke_fit(args.output)
    with datasets.cache_folder(args.cache) as cache:
        [scorer] = scorers_without([()], cache)
        text = to_text(scorer, _fitted_on(all_examples(cache)))
    (args.output or SHIPPED).write_text(text, encoding="ascii")
    return 0


if __name__ == "__main__":
    sys.exit(main())
