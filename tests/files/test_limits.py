"""Small files that ask for much, each read in a process with caps on its memory and time."""

import gzip
import io
import json
import subprocess
import sys

import numpy as np
import pytest

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux"),
]

# The caps are far above what a sound reader needs, and far below what an unsound one does.
CAPPED = """
import json, os, resource, sys
from losp_graphs import read_graph

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for path in sys.argv[1:]:
    if os.fork():
        os.wait()
        continue
    resource.setrlimit(resource.RLIMIT_AS, (used + 2**29,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
    try:
        outcome = repr(read_graph(path))
    except ValueError as error:
        outcome = str(error).removeprefix(path)
    print(json.dumps([os.path.basename(path), outcome]), flush=True)
    os._exit(0)
"""
MANY, HUGE = 100_000, "1" + "0" * 400
EDGE = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight {} ] ]"
LAUGHS = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(10))


def xml(entities, node):
    graph = f'<graph><node id="a">{node}</node></graph>'
    return f"<!DOCTYPE graphml [{entities}]><graphml>{graph}</graphml>"


def npz(**arrays):
    np.savez(buffer := io.BytesIO(), format=b"coo", data=[1], row=[0], col=[1], **arrays)
    return buffer.getvalue()


def group(letter):
    return "{" + " ".join(f"{letter}{at}" for at in range(10_000)) + "}"


CASES = {
    "nodes.mtx": (
        "%%MatrixMarket matrix coordinate real general\n100000000 100000000 1\n1 2 1\n",
        "limit",
    ),
    "array.mtx": ("%%MatrixMarket matrix array real symmetric\n1000000 1000000\n1\n", "but has 1"),
    "entries.mtx": (f"%%MatrixMarket matrix coordinate real general\n2 2 {10**17}\n", "but has 0"),
    "nodes.net": ("*Vertices 100000000\n", "limit"),
    "most.net": ('*Vertices 10000000\n1 "a"\n', "10000000 nodes"),
    "cells.net": ("*Vertices 10000000\n*Matrix\n0 1\n", "ends in its row 1"),
    "nodes.graph": ("100000000 1\n2\n1 3\n", "limit"),
    "nodes.smat": ("100000000 100000000 1\n0 1 1\n", "limit"),
    "nodes.col": ("p edge 100000000 1\ne 1 2\n", "limit"),
    "nodes.dl": ("dl n=100000000\ndata:\n", "limit"),
    "cells.dl": ("dl n=10000000\ndata:\n0 1\n", "ends in its row 1"),
    "nodes.gw": (f"LEDA.GRAPH\nvoid\nvoid\n{10**17}\n", "but has 0"),
    "nodes.s6": (":~~?D|]C?\n", "limit"),
    "nodes.npz": (npz(shape=[10**8] * 2), "limit"),
    "edges.dot": (f"graph {{ {group('a')} -- {group('b')} }}", "limit"),
    "deep.gml": ("graph [ " + "a [ " * 600 + "] " * 601, "limit"),
    "deep.json": ('{"nodes": ' + "[" * MANY + "]" * MANY + "}", "limit"),
    "deep.dot": ("graph " + "{" * MANY + "}" * MANY, "limit"),
    "deep.graphml": (
        "<graphml>" + '<graph><node id="a">' * 600 + "</node></graph>" * 600 + "</graphml>",
        "limit",
    ),
    "deep.gexf": (
        "<gexf><graph>"
        + "".join(f'<nodes><node id="{at}">' for at in range(600))
        + "</node></nodes>" * 600
        + "</graph></gexf>",
        "limit",
    ),
    "deep data.graphml": (xml("", "<data>" + "<a>" * MANY + "</a>" * MANY + "</data>"), "1 nodes"),
    "laughs.graphml": (xml('<!ENTITY e0 "ha">' + LAUGHS, "&e10;"), "limit"),
    "wide.graphml": (xml(f'<!ENTITY e "{"a" * MANY}">', "&e;" * MANY), "limit"),
    "outside.graphml": (xml('<!ENTITY e SYSTEM "nodes.net">', "&e;"), "outside the file"),
    "weight.gml": (EDGE.format(HUGE), "not a finite number"),
    "weight.json": (
        f'{{"links": [{{"source": 1, "target": 2, "weight": {HUGE}}}]}}',
        "not a finite",
    ),
    "weight.csv": (f"a,b,{HUGE}\n", "not a finite number"),
    "weight.mtx": (
        f"%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 {HUGE}\n",
        "is not finite",
    ),
    "dicts.txt": ("a b {}\n" + "b c " + "{'weight': " * MANY + "\n", "line 2"),
    "comments.txt": ("a b\n" + "b c" + " # x" * MANY + '"\n', "line 2"),
    "numbered comments.csv": ("a,b\n" + "b" + ",1 # x" * MANY + '"\n', "line 2"),
    "quotes.csv": ("a,b\n" + '"a,' * MANY + "\n", "line 2"),
    "label.csv": ("a,b\nb," + "c" * 10 * MANY + "\n", "too long a field"),
    "columns.csv": (
        "from,to," + "".join(f"c{at}x1," for at in range(MANY)) + "weight\n" + "a,b\n" * MANY,
        "2 nodes",
    ),
    "spaces.txt": ("a b\n" + " " * 10 * MANY + "\n" * 10 * MANY + "b c\n", "3 nodes"),
    "brackets.dot": ("graph { " + "<" * MANY, "line 1"),
    "bomb.gz": (gzip.compress(b"a b\n" * 2**20) * 256, "limit"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    for name, (content, _) in CASES.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", CAPPED, *(folder / name for name in CASES)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return dict(map(json.loads, printed.splitlines()))


@pytest.mark.parametrize("name", CASES)
def test_a_hostile_file_stays_within_the_caps(outcomes, name):
    assert CASES[name][1] in outcomes.get(name, "it was killed, or raised another error")
    assert len(outcomes[name]) < 400
