"""Files as other tools wrote them, against what each is known to hold."""

import csv
import os
import re
import warnings
from pathlib import Path

import pytest

from losp_graphs import losp_community, read_graph

MADE = Path(__file__).parents[1] / "data" / "made"
FILES = Path(os.environ.get("LOSP_DATA", "absent")).parent / "files"
FOLDERS = [MADE, MADE.with_name("tables") / "made", FILES / "public", FILES / "tables" / "public"]


def objection(path):
    try:
        with warnings.catch_warnings(action="error"):
            read_graph(path)
    except (ValueError, UserWarning) as error:
        return str(error)
    return ""


def samples(folder):
    if not (folder / "expected.tsv").exists():
        return [pytest.param(None, None, marks=pytest.mark.skip("no files beside LOSP_DATA"))]
    with open(folder / "expected.tsv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [pytest.param(folder / row["file"], row, id=row["file"]) for row in rows]


@pytest.mark.parametrize(
    ("path", "expected"), [case for folder in FOLDERS for case in samples(folder)]
)
def test_a_sample_is_read_as_expected(path, expected):
    if expected["nodes"] == "refuse":
        with pytest.raises(ValueError, match=r"negative|Matrix Market|has no source|#NAME"):
            read_graph(path)
        return
    if doubt := expected.get("or_says"):  # These files have no certain reading.
        said = objection(path)
        if said:
            assert re.search(doubt, said.removeprefix(str(path))), said
            return
    with warnings.catch_warnings(action="error"):
        graph = read_graph(path)
    assert (len(graph), graph.number_of_edges()) == (int(expected["nodes"]), int(expected["edges"]))
    weights = graph.csr.weights
    if ratio := expected.get("heaviest_over_lightest"):
        assert (weights.max() / weights.min() if len(weights) else 1) == pytest.approx(float(ratio))
    if total := expected.get("total_weight"):
        # Equal weights are not stored, and a symmetric matrix may count each edge twice.
        found = weights.sum() / 2 if len(weights) else graph.number_of_edges()
        assert found / float(total) in [pytest.approx(scale, 1e-6) for scale in (0.5, 1, 2)]
    if label := expected["a_label"]:
        seed = int(label) if label.isdecimal() else label
        assert seed in losp_community(graph, seed, solver="direct")
