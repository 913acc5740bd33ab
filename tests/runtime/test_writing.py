"""Every file is written whole or not at all."""

import errno
import os
import stat

import networkx as nx
import pytest

from losp_graphs.cli import main
from losp_graphs.runtime.writing import whole_file


@pytest.mark.parametrize("name", ["save.losp", "html.html", "plot.png", "plot.svg"])
def test_a_full_disk_leaves_the_old_file(name, tmp_path, monkeypatch, capsys):
    nx.write_edgelist(nx.ring_of_cliques(9, 5), tmp_path / "g.txt", data=False)
    arguments = [str(tmp_path / "g.txt"), "-s", "2", f"--{name[:4]}", str(tmp_path / name)]
    assert main(arguments) == 0
    before = (tmp_path / name).read_bytes()
    nx.write_edgelist(nx.ring_of_cliques(9, 6), tmp_path / "g.txt", data=False)

    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    assert main(arguments) == 1
    assert f"{name}: No space left" in capsys.readouterr().err
    assert (tmp_path / name).read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"g.txt", name}


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")
def test_a_link_a_mode_and_a_pipe_are_kept(tmp_path):
    target, link, pipe = (tmp_path / name for name in ("target", "link", "pipe"))
    target.touch(0o600)
    link.symlink_to(target)
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        for path in (link, pipe):
            with whole_file(path) as file:
                file.write(b"new")
        assert reader.read() == target.read_bytes() == b"new"
    assert (link.is_symlink(), pipe.is_fifo()) == (True, True)
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


@pytest.mark.skipif(os.name != "posix", reason="needs modes")
def test_a_new_file_has_the_usual_mode_and_a_private_one_a_private_draft(tmp_path):
    usual, new = tmp_path / "usual", tmp_path / "new"
    usual.touch()
    with whole_file(new) as file:
        file.write(b"new")
    assert new.stat().st_mode == usual.stat().st_mode
    new.chmod(0o600)
    with whole_file(new) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600
