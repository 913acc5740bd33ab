"""Settings for the tests, and for the examples in the docstrings and the docs."""

import os
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "agg"
# For the workers of `pytest -n`, which take a core each.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# No deadline: the first example waits for the kernels to compile.
common = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("quick", max_examples=15, derandomize=True, **common)
settings.register_profile("full", max_examples=60, derandomize=True, **common)
settings.register_profile("thorough", max_examples=1500, derandomize=False, **common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

collect_ignore = ["docs/gallery"]  # Building the site copies the examples there.
if not find_spec("distributed"):
    collect_ignore.append("losp_graphs/runtime/dask_plugin.py")
if not find_spec("duckdb"):
    collect_ignore.append("docs/lazy.md")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Mark the page that starts a Dask cluster as slow."""
    for item in items:
        if item.path.name == "scaling.md":
            item.add_marker("slow")
