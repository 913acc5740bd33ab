"""Mutation testing: change the code in one small way at a time, and see that a test fails.

The usual tools skip decorated functions, which all kernels are, or start Python anew for each
mutant. This one forks, and swaps the module as it is imported, so no file is ever changed.
"""

import argparse
import ast
import copy
import importlib
import os
import resource
import signal
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = ROOT / "losp_graphs"
SEED_WEIGHTS = "seeds::test_only_the_ratios_of_the_weights_count"
FINGERPRINT = "weights::test_the_features_are_those_that_the_weights_were_fitted_on"
PAPER = "released::test_the_published_algorithm_gives_the_released_answers"
# The tests for each file, by the first pattern that it matches; those likeliest to fail first.
TESTS = {
    "core/paper/closed_form.py": ["closed_form", "solver", "sparse_code", SEED_WEIGHTS],
    "core/paper/sampling.py": ["sampling", "released"],
    "core/paper/sparse_code.py": ["solver", "sparse_code"],
    "core/paper/subspace.py": ["subspace", "sparse_code"],
    "core/paper/sweep.py": ["sweep", "released"],
    "core/paper/walks.py": ["theorems", SEED_WEIGHTS],
    "core/refinement/belief.py": ["belief", "answers"],
    "core/refinement/likeness.py": ["belief"],
    "core/refinement/closeness.py": ["verify_ranking", "closeness", FINGERPRINT],
    "core/refinement/cut.py": ["cut"],
    "core/refinement/estimates.py": ["estimate_formulas", "levels"],
    "core/refinement/features.py": ["features", FINGERPRINT],
    "core/refinement/growth.py": ["verify_ranking", FINGERPRINT, PAPER],
    "core/refinement/prefixes.py": ["features", "prefixes", FINGERPRINT],
    "core/refinement/recentring.py": ["verify_ranking", FINGERPRINT],
    "core/refinement/rounds.py": ["verify_ranking", "rounds", FINGERPRINT],
    "core/refinement/scorer.py": ["cut", "weights::test_written_weights_read_back"],
    "core/refinement/stopping.py": ["cut"],
    "core/refinement/strays.py": ["strays"],
    "core/refinement/widening.py": ["widening"],
    "verification/refinement.py": ["verify_ranking"],
    "verification/s*.py": ["verify_scores", "verify"],
    "verification/*.py": [
        "verify",
        "verify_ranking",
        "answers::test_verify_notices_an_answer_that_was_not_obeyed",
        "answers::test_verify_notices_a_wrong_cut_or_a_lost_node_in_a_reordered_ranking",
        "answers::test_a_series_of_answers_and_a_result_that_travels",
        "among::test_verify_notices_a_narrowed_ranking_out_of_order",
        "among::test_questions_lead_to_a_larger_ring",
        "among::test_any_narrowed_result_verifies_and_nests",
    ],
}
SELECTED = "not slow and not in_a_batch"  # Batches crawl when the kernels are plain Python.
LEAST_KILLED = 0.9
TIMEOUT = 120  # Seconds. A mutant that takes longer is in an endless loop.
MEMORY = 4 * 2**30  # Bytes. Such a loop may also allocate.
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
PAIRS = [("min", "max"), ("argmin", "argmax"), ("any", "all"), ("minimum", "maximum")]
NAMES = dict(PAIRS) | {second: first for first, second in PAIRS}


class Mutant(NamedTuple):
    """A file's code with one node replaced."""

    path: Path
    position: int  # Of the node, among `nodes_of` the file.
    replacement: ast.AST
    description: str


def test_path(name: str) -> str:
    """Return what pytest calls a name in `TESTS`, whichever folder has it."""
    topic, mark, test = name.partition("::")
    (path,) = (ROOT / "tests").rglob(f"test_{topic}.py")
    return f"{path}{mark}{test}"


def nodes_of(tree: ast.AST) -> Iterator[ast.AST]:
    """Yield the nodes that run: not annotations, nor what only words a message."""
    for name, value in ast.iter_fields(tree):
        for node in value if isinstance(value, list) else [value]:
            is_skipped = name in ("annotation", "returns") or isinstance(node, ast.JoinedStr)
            if isinstance(node, ast.AST) and not is_skipped:
                yield node
                yield from nodes_of(node)


def replacements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield each way to change `node`."""

    def changed(**fields: object) -> ast.AST:
        twin = copy.copy(node)
        vars(twin).update(fields)
        return twin

    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op) if type(op) in SWAPS:
            yield changed(op=SWAPS[type(op)]())
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                yield changed(ops=[*ops[:at], SWAPS[type(op)](), *ops[at + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield changed(value=not value)
        case ast.Constant(value=int(value) | float(value)):
            yield changed(value=value + 1)
        case ast.Name(id=name) if name in NAMES:
            yield changed(id=NAMES[name])
        case ast.Attribute(attr=name) if name in NAMES:
            yield changed(attr=NAMES[name])
        case ast.Raise() | ast.Break() | ast.Continue() | ast.Expr(value=ast.Call() | ast.Yield()):
            yield ast.Pass()


def mutants_of(path: Path) -> Iterator[Mutant]:
    """Yield every mutant of one file."""
    for position, node in enumerate(nodes_of(ast.parse(path.read_text(encoding="utf-8")))):
        for new in replacements(node):
            change = f"{ast.unparse(node)[:60]}  ->  {ast.unparse(new)[:60]}"
            place = f"{path.relative_to(ROOT)}:{node.lineno}:{node.col_offset}"
            yield Mutant(path, position, new, f"{place}  {change}")


def unchanged(path: Path) -> Mutant:
    """Return a mutant that changes nothing. If it dies, no other death means anything."""
    return Mutant(path, 0, next(nodes_of(ast.parse(path.read_text(encoding="utf-8")))), "")


def install(mutant: Mutant) -> None:
    """Make the import of the mutant's file give the mutant."""
    tree = ast.parse(mutant.path.read_text(encoding="utf-8"))
    target = list(nodes_of(tree))[mutant.position]

    class Replacer(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return mutant.replacement if node is target else self.generic_visit(node)

    code = compile(ast.fix_missing_locations(Replacer().visit(tree)), mutant.path, "exec")
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        code if Path(loader.path) == mutant.path else get_code(loader, name)
    )


def start_tests(mutant: Mutant) -> int:
    """Run the mutant's tests in a child, which exits with 0 if they pass. Return its id."""
    if child := os.fork():
        return child
    status = 1
    try:
        import pytest
        from hypothesis import Phase, settings

        signal.alarm(TIMEOUT)
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        install(mutant)
        without_shrinking = [Phase.explicit, Phase.generate]
        settings.register_profile("default", phases=without_shrinking)
        names = next(names for pattern, names in TESTS.items() if mutant.path.match(pattern))
        files = list(map(test_path, names))
        flags = ["-xq", "--tb=no", "-p", "no:cacheprovider", "-o", "addopts=", "-k", SELECTED]
        status = pytest.main([*flags, *files])
    finally:
        os._exit(status)


def survivors(mutants: list[Mutant], jobs: int) -> Iterator[Mutant]:
    """Yield the mutants that pass their tests."""
    waiting, running = mutants[::-1], {}
    while waiting or running:
        while waiting and len(running) < jobs:
            mutant = waiting.pop()
            running[start_tests(mutant)] = mutant
        child, status = os.wait()
        mutant = running.pop(child)
        if status == 0:
            yield mutant


def main() -> int:
    """Print the survivors and the share that was killed, which must be high enough."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="run only mutants whose line of output has one")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="run every Nth mutant")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    os.chdir(ROOT)
    sys.path.insert(0, str(ROOT))
    os.environ.update(NUMBA_DISABLE_JIT="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")
    for library in ("cvxpy", "hypothesis", "igraph", "networkx", "numba", "pandas", "pytest"):
        importlib.import_module(library)  # Once, for all the children.

    mutants, controls = [], []
    for path in sorted({path for pattern in TESTS for path in PACKAGE.glob(pattern)}):
        found = list(mutants_of(path))
        found = [x for x in found if any(part in x.description for part in args.parts or [""])]
        mutants += found[:: args.every]
        controls += [unchanged(x.path) for x in found[:1]]
    if failing := set(controls) - set(survivors(controls, args.jobs)):
        sys.exit(f"the tests for {failing.pop().path.name} fail even on code that was not changed")
    alive = 0
    for mutant in survivors(mutants, args.jobs):
        alive += 1
        print("survived", mutant.description, flush=True)
    print(f"{len(mutants) - alive} of {len(mutants)} mutants were killed")
    return int(alive > (1 - LEAST_KILLED) * len(mutants))


if __name__ == "__main__":
    sys.exit(main())
