"""The modules of benchmarks/ that tests use, and a mark for the tests that need LOSP_DATA."""

import os
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
import publish
import scoring
import tables

from training import datasets

__all__ = ["datasets", "needs_data", "publish", "scoring", "tables"]

needs_data = pytest.mark.skipif(
    "LOSP_DATA" not in os.environ, reason="set LOSP_DATA to the folder of benchmark graphs"
)
