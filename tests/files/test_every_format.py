"""What holds for each format alike."""

import gzip
import io
import random

import pytest
import scipy.sparse
from oracles import contents, graph_of
from texts import CELLS, TEXTS

from losp_graphs.files.recognition import FORMAT_NAMES

TABLES = ["edgelist", "matrix", "metis", "smat", "sif", "adjlist", "konect"]
SAVED_AS = {
    **{
        code: lambda text, code=code: text.encode(code)
        for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "Windows lines": lambda text: text.replace("\n", "\r\n").encode(),
    "Mac lines": lambda text: text.replace("\n", "\r").encode(),
    "no last line break": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n{text}\n\n".encode(),
    "spaces at the ends": lambda text: text.replace("\n", " \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def test_every_format_has_a_text():
    assert {*TEXTS, "biogrid", "npz", "parquet", "xlsx"} == {*FORMAT_NAMES}


@pytest.mark.parametrize("name", TEXTS)
def test_the_content_tells_however_it_was_saved(read, name):
    text, edges = TEXTS[name]
    for how, save in SAVED_AS.items():
        assert contents(read(save(text))) == graph_of(edges), how
    assert contents(read(text, "misleading.gml")) == graph_of(edges)
    assert contents(read(text, format=name)) == graph_of(edges)


@pytest.mark.parametrize("delimiter", ["\t", ",", ";"])
@pytest.mark.parametrize("name", TABLES)
def test_a_table_as_a_spreadsheet_saves_it(read, name, delimiter):
    text, edges = TEXTS[name]
    rows = [line.split() for line in text.splitlines()]
    width = max(map(len, rows))
    for padding in (0, width):
        lines = [delimiter.join(row + [""] * (padding - len(row))) for row in rows]
        saved = "\r\n".join(lines).encode("utf-16")
        assert contents(read(saved, f"graph.{name}")) == graph_of(edges)


@pytest.mark.parametrize("name", ["mtx", "pajek", "dimacs", "leda", "dl", "lgl", "gml", "dot"])
def test_tabs_do_as_well_as_spaces(read, name):
    text, edges = TEXTS[name]
    assert contents(read(text.replace(" ", "\t"))) == graph_of(edges)


@pytest.mark.parametrize("name", TEXTS)
def test_weights_can_be_ignored_or_must_be_heavy_enough(read, name):
    text, edges = TEXTS[name]
    assert contents(read(text, weight=None)) == graph_of([edge[:2] for edge in edges])
    if len(edges[0]) == 2:
        with pytest.raises(ValueError, match="min_weight needs weights"):
            read(text, min_weight=3)
    else:
        kept, nodes = [x for x in edges if x[2] >= 3], [end for x in edges for end in x[:2]]
        assert contents(read(text, min_weight=3)) == graph_of(kept, nodes)
    with pytest.raises(ValueError, match="'nothing'"):
        read(text, format=name, weight="nothing")


def npz():
    scipy.sparse.save_npz(buffer := io.BytesIO(), scipy.sparse.csr_array(CELLS), compressed=False)
    return buffer.getvalue()


PIECES = [
    b"",
    *(bytes([code]) for code in b" \t\n,;\"'#%*-.:<>[]{}&|=0\0\xff"),
    b"-1",
    b"9" * 30,
    b"1e999",
    b"nan",
    b"x",
    b"null",
    "²".encode(),
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        at, length = rng.randrange(len(content) + 1), rng.choice([0, 1, 1, 1, 4, 15, 999])
        start = rng.randrange(len(content) + 1)
        new = rng.choice([rng.choice(PIECES), content[start : start + rng.randint(1, 20)]])
        content = content[:at] + new + content[at + length :]
    return content


@pytest.mark.slow
@pytest.mark.parametrize("name", [*TEXTS, "npz"])
def test_a_damaged_file_gives_a_graph_or_a_short_value_error(read, tmp_path, name):
    rng, messages = random.Random(name), []
    sound = npz() if name == "npz" else TEXTS[name][0].encode()
    for trial in range(150):
        try:
            graph = read(mutated(sound, rng), **({"format": name} if trial % 3 == 0 else {}))
        except ValueError as error:
            messages.append(str(error).removeprefix(str(tmp_path)))
        else:
            assert len(list(graph)) == len(graph)
    assert len(messages) > 20
    assert max(map(len, messages)) < 400
