import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from losp_graphs import prepare
from losp_graphs.cli import main

NAMES = ["007", "7", "Ada L", "Zoë", "e", "f", "g", "h"]


@pytest.fixture
def losp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    G = nx.barbell_graph(4, 0)
    nx.write_edgelist(G, "numbers.txt", data=False)
    nx.write_edgelist(
        nx.relabel_nodes(G, NAMES.__getitem__), "names.csv", delimiter=",", data=False
    )

    def run(*args):
        try:
            status = main(args)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_members_one_a_line_whichever_type_the_labels_have(losp):
    assert losp("numbers.txt", "--seed", "7", "--seed", "6") == (0, "4\n5\n6\n7\n", "")
    for seed in ("7", "007", "Ada L", "Zoe\u0308"):
        assert losp("names.csv", "--seed", seed) == (0, "007\n7\nAda L\nZoë\n", "")


def test_json_and_options(losp):
    record = json.loads(losp("numbers.txt", "-s", "0", "--json", "--no-refine", "--size", "5")[1])
    assert (record["seeds"], record["nodes"]) == ([0], [0, 1, 2, 3, 4])
    assert record["conductance"] == pytest.approx(3 / 9)
    assert record["confidence"] is None


def test_json_has_the_confidence_and_the_levels(losp):
    record = json.loads(losp("numbers.txt", "-s", "0", "--json")[1])
    assert 0.5 < record["confidence"] < 1
    assert record["levels"][0] == record["nodes"] == [0, 1, 2, 3]


def test_save_then_a_batch(losp):
    assert losp("names.csv", "--save", "g.losp") == (0, "", "")
    Path("seeds.txt").write_bytes("# sets\r\nAda L\r\n\r\ng, h\r\n7 Zoë\r\n".encode("utf-16"))
    left, right = "007\t7\tAda L\tZoë\n", "e\tf\tg\th\n"
    assert losp("g.losp", "--seed-sets", "seeds.txt") == (0, left + right + left, "")
    records = json.loads(losp("g.losp", "--seed-sets", "seeds.txt", "--json", "--jobs", "2")[1])
    assert records[1] == {"seeds": ["g", "h"], "nodes": list("efgh")}


def test_plot(losp):
    pytest.importorskip("matplotlib")
    assert losp("numbers.txt", "--seed", "0", "--plot", "out.png")[:2] == (0, "0\n1\n2\n3\n")
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


def test_a_label_never_breaks_its_line(losp):
    prepare(nx.complete_graph(["a", "b\nc", "d\x1b"])).save("odd.losp")
    assert losp("odd.losp", "--seed", "a")[1].splitlines() == ["a", '"b\\nc"', '"d\\u001b"']


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("numbers.txt", "give --seed"),
        ("missing.txt -s 0", "missing.txt: No such file"),
        (". -s 0", "Is a directory"),
        ("numbers.txt -s 99", "seed '99' is not in the graph"),
        ("numbers.txt -s 0 --size many", "invalid int"),
        ("numbers.txt -s 0 --resolution -1", "resolution must be"),
        ("numbers.txt -s 0 --weight w", "no column 'w'"),
        ("numbers.txt -s 0 --encoding klingon", "no text encoding"),
        ("numbers.txt --save names.csv", "not a saved graph"),
        ("numbers.txt --seed-sets names.csv", "names.csv: line 1: seed '007' is not"),
        ("numbers.txt -s 0 --plot numbers.txt", "would overwrite"),
    ],
)
def test_bad_input_gives_one_line_and_a_status(losp, command, message):
    status, out, err = losp(*command.split())
    assert status in (1, 2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_python_dash_m(losp):
    command = [sys.executable, "-m", "losp_graphs", "numbers.txt", "--seed", "0"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "0\n1\n2\n3\n", "")
