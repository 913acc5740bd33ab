"""Imports point down, and never in a circle."""

import ast
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx

import losp_graphs

PACKAGE = Path(losp_graphs.__file__).parent
# Each may import only those before it.
LAYERS = [
    "__version__",
    "checks",
    "runtime",
    "core.arrays",
    "core.containers",
    "core.ordering",
    "core.subgraph",
    "core.cohesion",
    "core.paper",
    "core.refinement",
    "adapters",
    "files",
    "features",
    "lazy",
    "sources",
    "query",
    "overlap",
    "results",
    "verification",
    "baselines",
    "api",
    "evaluation",
    "testing",
    "cli",
    "__main__",
]
PATHS = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def layer(module):
    return next(at for at, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def imports(path):
    """Yield each name that a file imports from the package, even if only for a type checker."""
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{name.name}".removeprefix("losp_graphs.") for name in node.names)


def import_pairs():
    pairs = [(m, name) for m, path in PATHS.items() if m != "__init__" for name in imports(path)]
    assert len(pairs) > 300
    return pairs


def test_no_import_points_up():
    assert [pair for pair in import_pairs() if layer(pair[1]) > layer(pair[0])] == []


def test_no_imports_form_a_circle():
    graph = nx.DiGraph(
        (module, name if name in PATHS else name.rpartition(".")[0])
        for module, name in import_pairs()
    )
    assert list(nx.simple_cycles(graph)) == []


def test_no_two_classes_share_a_name():
    counts = Counter(
        node.name.lstrip("_")
        for path in PATHS.values()
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in counts.items() if count > 1] == []


def test_few_modules_lie_loose_at_the_top():
    assert len(list(PACKAGE.glob("*.py"))) <= 6
