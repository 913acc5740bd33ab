"""`losp --ask`, on a real pseudo-terminal and on a pipe."""

import io
import os
import re
import select
import subprocess
import sys

import networkx as nx
import pytest
import zoo

from losp_graphs import losp_community
from losp_graphs.cli import main

QUESTION = re.compile(r"Is (.+) a member\? \(.*\) $")


@pytest.fixture
def path(tmp_path):
    nx.write_edgelist(zoo.firm(), tmp_path / "firm.txt", data=False)
    return str(tmp_path / "firm.txt")


def read_to_question(terminal):
    text = ""
    while not QUESTION.search(text):
        assert select.select([terminal], [], [], 120)[0], f"no question came after {text!r}"
        text += os.read(terminal, 4096).decode()
    return text, int(QUESTION.search(text)[1])


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize("stop", [b"stop\n", b"\x04"], ids=["stop", "Ctrl-D"])
def test_a_dialogue_on_a_terminal(path, stop):
    terminal, far_end = os.openpty()
    command = [sys.executable, "-m", "losp_graphs", path, "-s", "0", "--ask", "--solver", "direct"]
    with subprocess.Popen(command, stdin=far_end, stderr=far_end, stdout=subprocess.PIPE) as losp:
        try:
            text, skipped = read_to_question(terminal)
            assert "The community now has 10 nodes." in text
            os.write(terminal, b"perhaps\n")
            text, node = read_to_question(terminal)
            assert "Please type yes, no, skip, undo or stop" in text
            assert node == skipped
            os.write(terminal, b"s\n")
            answers = {}
            for yes, no in [(b"y\n", b"n\n"), (b"Yes\n", b" NO \n")] * 3:
                text, node = read_to_question(terminal)
                size = len(losp_community(zoo.firm(), 0, answers=answers))
                assert f"The community now has {size} nodes." in text
                assert node not in {skipped, *answers}
                answers[node] = node < 40
                os.write(terminal, yes if node < 40 else no)
            read_to_question(terminal)
            os.write(terminal, stop)
            output, _ = losp.communicate(timeout=120)
        finally:
            losp.kill()
            os.close(terminal)
            os.close(far_end)
    assert set(answers.values()) == {True, False}
    assert (losp.returncode, output.decode()) == (0, "".join(f"{node}\n" for node in range(40)))


def test_the_questions_end_and_a_warning_comes_once(tmp_path, monkeypatch, capsys):
    (tmp_path / "g.csv").write_text('from,to\na,"b\x1b[2J"\na,c\n')
    monkeypatch.setattr(sys, "stdin", io.StringIO("n\n" * 9))
    assert main([str(tmp_path / "g.csv"), "-s", "a", "-s", "x", "--skip-missing", "--ask"]) == 0
    output, dialogue = capsys.readouterr()
    assert output == "a\n"
    assert dialogue.count("'x' is not in the graph") == 1
    assert "The community now has 1 node.\nThere is nothing more to ask.\nlosp: note: " in dialogue
    assert 'Is "b\\u001b[2J" a member?' in dialogue


@pytest.fixture
def talk(path, monkeypatch, capsys):
    def run(replies, *flags, status=0):
        monkeypatch.setattr(sys, "stdin", io.StringIO("\n".join(replies) + "\n"))
        assert main([path, "-s", "0", *map(str, flags)]) == status
        output, dialogue = capsys.readouterr()
        return output.split(), re.findall(r"Is (\d+) a member", dialogue), dialogue

    return run


@pytest.mark.parametrize(
    ("flag", "name", "cause"),
    [
        ("--html", "typo/a.html", "its folder does not exist"),
        ("--html", "", "it is a folder"),
        ("--plot", "a.pgn", "must end in one of"),
        ("--answers", "typo/a.tsv", "its folder does not exist"),
    ],
)
def test_a_bad_output_is_refused_before_any_question(talk, tmp_path, flag, name, cause):
    _, asked, dialogue = talk("yq", "--ask", flag, tmp_path / name, status=1)
    assert (asked, cause in dialogue) == ([], True)


def test_the_members_are_printed_even_if_the_page_then_fails(talk, tmp_path, monkeypatch):
    members = talk("yyq", "--ask")[0]
    monkeypatch.setattr(os, "replace", lambda *_: os.stat(tmp_path / "gone"))
    assert talk("yyq", "--ask", "--html", tmp_path / "a.html", status=1)[0] == members


def test_undo_takes_back_answers_and_skips_in_turn(talk):
    members, asked, dialogue = talk("unsuuyyq", "--ask")
    assert "nothing to undo" in dialogue
    assert (asked[0], asked[2]) == (asked[5], asked[4])
    assert (members, asked[5:]) == talk("yyq", "--ask")[:2]


def test_answers_are_kept_for_the_next_run(talk, tmp_path):
    kept, (members, asked, _) = tmp_path / "answers.tsv", talk("yynq", "--ask")
    talk("yynuq", "--ask", "--answers", kept)
    assert kept.read_text() == f"node\tmember\n{asked[0]}\tyes\n{asked[1]}\tyes\n"
    assert talk("nq", "--ask", "--answers", kept)[:2] == (members, asked[2:])
    assert talk("", "--answers", kept)[:2] == (members, [])
    kept.write_text(kept.read_text().replace("\n", "\t\n \n").replace("node", "Node "))
    assert talk("", "--answers", kept)[:2] == (members, [])
    kept.write_text("3\tyes\ta remark\n")
    assert "line 1 must have a node" in talk("y", "--ask", "--answers", kept, status=1)[2]
    kept.write_text("some other file\n")
    assert "line 1 must have a node" in talk("y", "--ask", "--answers", kept, status=1)[2]
    assert kept.read_text() == "some other file\n"
