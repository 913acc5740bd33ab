"""Imports point down, and the names of 0.1.0 stay where they were."""

import ast
import pickle
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import losp_graphs

PACKAGE = Path(losp_graphs.__file__).parent
# Each may import only those before it.
LAYERS = [
    "__version__",
    "checks",
    "runtime",
    "core.arrays",
    "core.containers",
    "core.subgraph",
    "core.paper",
    "core.refinement",
    "options",
    "adapters",
    "files",
    "prepared",
    "seeds",
    "query",
    "jobs",
    "overlap",
    "request",
    "plotting",
    "expansion",
    "describing",
    "verification",
    "api",
    "batch",
    "cover",
    "baselines",
    "evaluation",
    "tuning",
    "interop",
    "testing",
    "cli",
    "__main__",
]
# These only hand on names from where they are now.
FORWARDING = {"", "core", "hosts", "adapters.prepared", "adapters.storage"}


def layer(module):
    return next(at for at, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def imports(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{name.name}".removeprefix("losp_graphs.") for name in node.names)


def test_no_import_points_up():
    pairs = [
        (module, imported)
        for path in PACKAGE.rglob("*.py")
        for parts in [path.relative_to(PACKAGE).with_suffix("").parts]
        for module in [".".join(part for part in parts if part != "__init__")]
        if module not in FORWARDING
        for imported in imports(path)
    ]
    assert len(pairs) > 300
    assert [pair for pair in pairs if layer(pair[1]) > layer(pair[0])] == []


@pytest.mark.parametrize(
    "place",
    [
        "adapters.prepared.PreparedGraph",
        "api.losp_community",
        "api.losp_expansion",
        "api.prepare",
        "batch.losp_communities",
        "expansion.Expansion",
        "files.read_graph",
        "hosts.register",
        "hosts.to_vertex_cover",
        "tuning.tune",
        "verification.verify",
    ],
)
def test_a_public_name_is_where_0_1_0_defined_it(place):
    module, _, name = place.rpartition(".")
    assert getattr(import_module(f"losp_graphs.{module}"), name) is getattr(losp_graphs, name)


def test_a_loaded_graph_that_0_1_0_pickled_as_its_path(tmp_path):
    losp_graphs.prepare(nx.path_graph("abc")).save(tmp_path / "graph.losp")
    path, checksum = losp_graphs.PreparedGraph.load(tmp_path / "graph.losp")._snapshot.origin
    # The path differs in each run, so this spells the pickle out.
    pickled = (
        "closp_graphs.adapters.prepared\n_reopened\n"
        f"(closp_graphs.adapters.storage\nIdentity\n(V{Path(path).as_posix()}\nI{checksum}\ntRtR."
    )
    assert list(pickle.loads(pickled.encode("raw_unicode_escape"))) == ["a", "b", "c"]
