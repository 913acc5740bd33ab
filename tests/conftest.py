import pytest

from losp_graphs import jobs
from losp_graphs.runtime import compiling


@pytest.fixture(autouse=True, scope="session")
def compile_at_once():
    """Test the same code whatever the cache holds; test_compiling.py has the other ways."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jobs, "COMPILE_FROM", 0)
        patch.setattr(compiling, "PATIENCE", -1.0)
        yield
