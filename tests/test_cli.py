import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import zoo

from losp_graphs import __version__, check_seeds, losp_expansion, prepare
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

    def run(*args, quiet=True):
        try:
            status = main([*args, *["--quiet"] * quiet])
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


@pytest.mark.slow
def test_python_dash_m(losp):
    command = [sys.executable, "-m", "losp_graphs", "numbers.txt", "--seed", "0"]
    done = subprocess.run(command, capture_output=True, text=True)
    said = "edge list: 8 nodes, 13 edges, unweighted, ends from column 0 and column 1\n"
    assert (done.returncode, done.stdout, done.stderr) == (0, "0\n1\n2\n3\n", said)


def test_version(losp):
    assert losp("--version") == (0, f"losp {__version__}\n", "")


def test_the_table_is_that_of_to_pandas(losp):
    table = pd.read_csv(io.StringIO(losp("numbers.txt", "-s", "0", "--table")[1]), sep="\t")
    pd.testing.assert_frame_equal(table, losp_expansion(nx.barbell_graph(4, 0), 0).to_pandas())


AWKWARD = {
    "=1+1": "'=1+1",
    "+49 30": "'+49 30",
    "-x": "'-x",
    "@ada": "'@ada",
    " =a": "' =a",
    "'=b": "''=b",
    "-1+2": "'-1+2",
    **{same: same for same in ["-7", "-1.5e3", "'tis", '"Bo"', 'a"b', "a\tb", "a\nb", "a\rb", " "]},
}


@pytest.mark.parametrize("flags", ["--seed-sets seeds", "--cover", "-s x --table"])
def test_every_table_reads_back_and_holds_no_formula(losp, flags):
    prepare(nx.complete_graph([*AWKWARD, "x"])).save("graph")
    Path("seeds").write_text("x\n")
    out = losp("graph", *flags.split())[1]
    rows = list(csv.reader(io.StringIO(out, newline=""), delimiter="\t"))
    frame = pd.read_csv(io.StringIO(out), sep="\t", header=None, dtype=str, na_filter=False)
    assert frame.to_numpy().tolist() == rows
    labels = [row[0] for row in rows[1:]] if "--table" in flags else rows[0]
    assert sorted(labels) == sorted([*AWKWARD.values(), "x"])


def test_json_is_exact_and_a_guarded_label_is_a_seed_again(losp):
    prepare(nx.complete_graph(AWKWARD)).save("graph")
    record = json.loads(losp("graph", "--seed", "'@ada", "--seed", "''=b", "--json")[1])
    assert (record["seeds"], record["nodes"]) == (["'=b", "@ada"], sorted(AWKWARD))


@pytest.mark.parametrize(
    "content",
    [
        "Ada L\nZoë".encode(),
        "Gene symbol\r\nAda L\r\n\r\nZoë\r\n".encode("utf-8-sig"),
        "Ada L\t1.5\r\nZoë\t2\r\n\t\r\n".encode("utf-16"),
        'sep=;\r\nname;score\r\n"Ada L";1,5\r\nZoë ;2\r\n;\r\n'.encode("cp1252"),
        "# my list\rAda L,,\rZoë,,\r".encode(),
        '"","x"\n"1","Ada L"\n"2","Zoë"\n'.encode(),
        ",0\n0,Ada L\n1,Zoë\n".encode(),
    ],
)
def test_a_seed_file_as_a_spreadsheet_saves_it(losp, content):
    Path("seeds").write_bytes(content)
    status, out, err = losp("names.csv", "--seed-file", "seeds", "-s", "7", "--json")
    assert (status, json.loads(out)["seeds"], err) == (0, ["7", "Ada L", "Zoë"], "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "seeds: the file has no seeds"),
        ("e\nf,g\n", "line 2 has several nodes"),
        (
            "e\nXIST\nzoe\n",
            "2 seeds are not in the graph: 'XIST', 'zoe' (did you mean 'Zoë'?); --skip",
        ),
    ],
)
def test_a_bad_seed_file_names_its_fault(losp, content, cause):
    Path("seeds").write_text(content)
    status, out, err = losp("names.csv", "--seed-file", "seeds")
    assert (status, out) == (1, "")
    assert cause in err


@pytest.mark.filterwarnings("default")
def test_skip_missing_and_exclude(losp):
    Path("seeds").write_text("0 99\n7 98\n")
    flags = ["--skip-missing", "--exclude", "1", "--exclude", "6", "--max-size", "3"]
    status, out, err = losp("numbers.txt", "--seed-sets", "seeds", *flags)
    assert (status, out) == (0, "0\t2\t3\n4\t5\t7\n")
    assert err == "losp: warning: 2 nodes are not in the graph: '99', '98'; going on without them\n"
    assert losp("numbers.txt", "-s", "0", "-s", "99", *flags)[:2] == (0, "0\n2\n3\n")


def test_min_weight(losp):
    Path("signed").write_text("a b 900\nb c 700\na c 800\nc d 699\na e -5\n")
    assert losp("signed", "-s", "a", "--size", "5", "--min-weight", "700") == (0, "a\nb\nc\n", "")
    assert "--min-weight 0" in losp("signed", "-s", "a")[2]


def test_cover(losp):
    assert losp("numbers.txt", "--cover", "--jobs", "2") == (0, "0\t1\t2\t3\n4\t5\t6\t7\n", "")
    records = json.loads(losp("numbers.txt", "--cover", "--json")[1])
    assert records == [{"nodes": [0, 1, 2, 3]}, {"nodes": [4, 5, 6, 7]}]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--cover -s 0", "chooses its own seeds"),
        ("--cover --table", "--table is about one community"),
        ("--cover --ask", "--ask is about one community"),
        ("--seed-sets a --check", "--check is about one community"),
        ("-s 0 --ask --no-refine", "not allowed with --no-refine"),
        ("-s 0 --check --ask", "takes no --ask"),
        ("-s 0 --check --steps 5", "takes no --steps"),
        ("-s 0 --size 0", "size must be at least 1"),
        ("-s 0 --resolution -1", "resolution must be from"),
        ("-s 0 --format payek", "did you mean 'pajek'"),
        ("-s 0 --delimiter ab", "delimiter must be one character"),
        ("-s 0 --encoding klingon", "no text encoding"),
        ("-s 0 --min-weight -1", "min_weight must be from"),
        ("--cover --jobs 0", "n_jobs must be"),
        ("-s 0 --table --json", "not both"),
        ("--seed-file a --seed-sets b", "not allowed with"),
        ("--seed-file a --plot a", "would overwrite a"),
    ],
)
def test_flags_that_do_not_go_together(losp, flags, cause):
    status, _, err = losp("numbers.txt", *flags.split())
    assert status == 2
    assert cause in err


def test_a_seed_set_may_begin_with_a_hash(losp):
    Path("tags.csv").write_text("from,to\n#a,b\nb,#c\n#a,#c\n")
    Path("sets.txt").write_text("# a comment\n#a\n#a,b\n#a b\n#c\t#a\n")
    assert losp("tags.csv", "--seed-sets", "sets.txt")[1] == "#a\t#c\tb\n" * 4


def test_a_guess_at_the_size(losp):
    nx.write_edgelist(zoo.firm(), "firm.txt", data=False)
    assert losp("firm.txt", "-s", "0", "--expected-size", "50")[1].split() == [*map(str, range(40))]
    assert "not both" in losp("firm.txt", "-s", "0", "--expected-size", "50", "--size", "9")[2]


def test_an_answer_that_is_only_the_seeds_is_said_to_be(losp):
    nx.write_edgelist(nx.ring_of_cliques(9, 3), "ring.txt", data=False)
    Path("sets.txt").write_text("0 1 2\n3\n")
    seeds = "ring.txt", "-s", "0", "-s", "1", "-s", "2"
    advice = "to get the likeliest other nodes too, give --size 13, or a rough --expected-size"
    assert losp(*seeds) == (0, "0\n1\n2\n", f"losp: note: the answer is only the seeds; {advice}\n")
    assert losp(*seeds, "--size", "3")[2] == losp(*seeds, "--size", "13")[2] == ""
    assert (
        "for 1 of 2 seed sets, the answer is only" in losp("ring.txt", "--seed-sets", "sets.txt")[2]
    )


def test_json_says_whether_the_seeds_are_divided(losp):
    nx.write_edgelist(nx.ring_of_cliques(9, 5), "ring.txt", data=False)
    records = (json.loads(losp("ring.txt", "-s", "2", "-s", x, "--json")[1]) for x in ("3", "22"))
    assert [record["divided"] for record in records] == [False, True]


def test_a_flag_without_effect_is_named_as_a_flag(losp):
    nx.write_edgelist(nx.barbell_graph(4, 0), "bell.txt", data=False)
    status, _, err = losp("bell.txt", "-s", "0", "--beta", "2")
    assert (status, err) == (0, "losp: warning: --beta 2.0 has no effect without --no-refine\n")


def test_a_check_as_sentences_as_json_and_as_a_table(losp):
    nx.write_edgelist(G := nx.caveman_graph(9, 4), "caves.txt", data=False)
    Path("genes.txt").write_text("0\n1\n2\n30\n")
    flags, check = (
        ["caves.txt", "--seed-file", "genes.txt", "--check"],
        check_seeds(G, [0, 1, 2, 30]),
    )
    assert losp(*flags) == (0, f"{check}\n", "")
    record = json.loads(losp(*flags, "--json")[1])
    assert (record["p_value"], record["recovery"]) == (check.p_value, 0.75)
    assert record["seeds"][3] == {"node": 30, "rank": None, "recovered": False, "stray": True}
    table = pd.read_csv(io.StringIO(losp(*flags, "--table")[1]), sep="\t")
    pd.testing.assert_frame_equal(table, check.to_pandas())
    steered = check_seeds(G, [0, 1, 2, 30], exclude=3, max_size=4)
    assert losp(*flags, "--exclude", "3", "--max-size", "4")[1] == f"{steered}\n" != f"{check}\n"
    status, _, err = losp("caves.txt", "-s", "0", "--check")
    assert status == 1
    assert "needs at least two" in err


@pytest.mark.filterwarnings("default")
def test_advice_names_the_commands_own_flags(losp):
    Path("t.csv").write_text("from,to,overlap\na,b,2\nb,c,3\n")
    assert re.search("--weight 'overlap'.*--unweighted", losp("t.csv", "-s", "a")[2])
    Path("t.csv").write_text("f,p,a\nf,q,b\ng,r,a\ng,s,b\n")
    assert "give, for example, --source 0 and --target 1\n" in losp("t.csv", "-s", "a")[2]
    Path("t.csv").write_text("from,to\na,b\nb,\n")
    assert "line 3 has no target; --skip-incomplete leaves" in losp("t.csv", "-s", "a")[2]
    status, out, err = losp("t.csv", "-s", "a", "--skip-incomplete")
    assert (status, out) == (0, "a\nb\n")
    assert "warning: 1 of 2 rows are incomplete" in err


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sets.gmt", "A\t7 targets\t0\t1\n7\tna\t5\t6\n"),
        ("sets.gmt.txt", "A\tfirst set\t0\t1\nB\tsecond set\t5\t6\n"),
        ("sets.txt", "left: 0, 1\nright: 5, 6\n"),
        ("sets.txt", "left 0 1\nright 5 6\n"),
        ("sets.tsv", "left\t0\nright\t5\nleft\t1\nright\t6\n"),
        ("sets.csv", "0,left\n1,left\n5,right\n6,right\n"),
        ("sets.csv", "gene,set\n0,1\n1,1\n5,2\n6,2\n"),
    ],
)
def test_the_names_of_seed_sets_are_no_seeds(losp, name, text):
    Path(name).write_text(text)
    status, out, err = losp("numbers.txt", "--seed-sets", name, "--json")
    assert (status, err) == (0, "")
    assert [record["seeds"] for record in json.loads(out)] == [[0, 1], [5, 6]]


def test_seed_sets_that_may_be_numbered_are_asked_about(losp):
    Path("sets.txt").write_text("1 0\n2 5\n2 6\n")
    flags = ["numbers.txt", "--seed-sets", "sets.txt", "--json"]
    assert "--set-names or --no-set-names" in losp(*flags)[2]
    for flag, seeds in [
        ("--set-names", [[0], [5, 6]]),
        ("--no-set-names", [[0, 1], [2, 5], [2, 6]]),
    ]:
        assert [record["seeds"] for record in json.loads(losp(*flags, flag)[1])] == seeds


@pytest.mark.filterwarnings("default")
def test_a_set_without_a_node_keeps_its_line_and_stops_no_other(losp):
    Path("sets.gmt").write_text("A\tna\t0\t1\nB\tna\tx\ty\nC\tna\t5\t6\n")
    status, out, err = losp("numbers.txt", "--seed-sets", "sets.gmt", "--skip-missing")
    assert (status, out) == (0, "0\t1\t2\t3\n\n4\t5\t6\t7\n")
    assert "line 2 has no node of the graph" in err


def test_a_mistyped_flag_gets_a_suggestion(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["edges.csv", "--seed", "1", "--expected_size", "5"])
    assert "(did you mean '--expected-size'?)" in capsys.readouterr().err


def test_a_label_that_looks_like_an_argument_is_not_reworded(losp):
    assert "'weight=None' is not in the graph" in losp("numbers.txt", "-s", "weight=None")[2]
