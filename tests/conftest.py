import math

import pytest

from losp_graphs.query import many
from losp_graphs.runtime import compiling


@pytest.fixture(autouse=True, scope="session")
def compile_at_once(request):
    """Test the same code whatever the cache holds; test_newcomer.py has a first run.

    The batch kernel takes a minute to compile, so only a run with slow tests in it waits for that.
    """
    is_long = any(item.get_closest_marker("slow") for item in request.session.items)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(many, "COMPILE_FROM", 0 if is_long else math.inf)
        patch.setattr(compiling, "MAX_INTERPRETED_SECONDS", -1.0)
        yield
