"""A table gives its clean result or a question, whoever wrote it and however."""

import csv
import random
import re
import warnings

import networkx as nx
import pandas as pd
import pytest
from oracles import contents, graph_of

from losp_graphs import prepare, read_graph
from losp_graphs.adapters.tables.column import Reading
from losp_graphs.files.seeds import read_labelled_seeds, read_seeds

polars = pytest.importorskip("polars")
SEEDS = range(150)
QUESTION = re.compile("(source|weight|header|missing|decimal|day_first|_column)=")
LABELS = [int, lambda n: 7000 + 13 * n, "g{}".format, "Zoë {}, Jr".format, "0{}".format]
LABELS += [lambda n: "".join(random.Random(n).sample("abcdefghijklmnop", 6)).title()]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%Y/%m/%d", "%d/%m/%Y", "%d-%b-%Y"]
# The cell of each kind of column that is not wanted, in a row.
OTHERS = {
    "when": lambda row, rng: pd.Timestamp(2020, 1, 1) + pd.Timedelta(days=rng.randrange(300)),
    "unix": lambda row, rng: 1_400_000_000 + 40 * row + rng.randrange(40),
    "serial": lambda row, rng: row + 1,
    "digest": lambda row, rng: f"0x{rng.getrandbits(64):016x}",
    "channel": lambda row, rng: rng.choice(["pay", "move; in", 'the "post"']),
    "units": lambda row, rng: rng.randrange(1, 30),
    "amount": lambda row, rng: rng.randrange(1, 30),
    "fee": lambda row, rng: rng.randrange(1000) + 0.25,
    "seen": lambda row, rng: rng.random() < 0.5,
}


def by_pandas(table, rng, mark, decimal, dates):
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    how = {"index": rng.random() < 0.5, "quoting": quoting, "date_format": dates}
    return table.to_csv(sep=mark, decimal=decimal, **how)


def by_polars(table, rng, mark, decimal, dates):
    frame = polars.DataFrame(table.to_dict("list"))
    return frame.write_csv(separator=mark, decimal_comma=decimal == ",", datetime_format=dates)


def as_r_does(table, rng, mark, decimal, dates):
    def cell(value):
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"'
        if isinstance(value, pd.Timestamp):
            return f"{value:%Y-%m-%d}"
        return str(value).upper().replace(".", decimal)

    rows = [[str(at), *row] for at, row in enumerate(table.astype(object).to_numpy().tolist(), 1)]
    header = rng.choice([[], [""]]) + list(table)
    return "".join(mark.join(map(cell, row)) + "\n" for row in [header, *rows])


def saved(columns, rng, path, others=OTHERS):
    """Write the `columns` among some of the `others`, in any order and any dialect."""
    rows = range(len(next(iter(columns.values()))))
    for name in rng.sample(sorted(others), min(len(others), rng.randint(0, 3))):
        columns = columns | {name: [others[name](row, rng) for row in rows]}
    table = pd.DataFrame(dict(rng.sample(sorted(columns.items()), len(columns))))
    table = table.rename(columns=rng.choice([str, str.upper, str.title]))
    mark = rng.choice(",;\t| ")
    decimal = rng.choice(".,") if mark in ";\t" else "."
    write = rng.choice([by_pandas, by_polars, as_r_does])
    lines = write(table, rng, mark, decimal, rng.choice(DATES)).split("\n")
    if rng.random() < 0.3:
        lines.insert(rng.randrange(1, len(lines)), rng.choice(["", mark * (table.shape[1] - 1)]))
    if rng.random() < 0.3:
        lines[:0] = ["Exported", ""]
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    path.write_bytes(rng.choice(["\n", "\r\n"]).join(lines).encode(encoding))
    return path


def unless_asked(read, is_ordinary):
    """Return what `read` does, or None for a question, which an ordinary table must not draw."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return read()
    except ValueError as error:
        if is_ordinary or not QUESTION.search(str(error)):
            raise
        return None


def drawn(seed):
    rng = random.Random(seed)
    G = nx.connected_watts_strogatz_graph(rng.randint(12, 40), 4, 0.3, seed=seed)
    return rng, nx.relabel_nodes(G, rng.choice(LABELS))


@pytest.mark.parametrize("seed", SEEDS)
def test_edges(tmp_path, seed):
    rng, G = drawn(seed)
    edges = [
        (*edge, rng.choice([0.25, 1.5, 3])) for edge in rng.sample(list(G.edges), len(G.edges))
    ]
    ends = rng.choice(["source target", "gene_a gene_b", "giver taker", "mentor pupil"])
    columns = dict(zip([*ends.split(), "weight"], zip(*edges, strict=True), strict=True))
    path = saved(columns, rng, tmp_path / "edges")
    found = unless_asked(lambda: contents(read_graph(path)), ends.startswith(("source", "gene")))
    assert found in (graph_of(edges), None)


@pytest.mark.parametrize("seed", SEEDS)
def test_features(tmp_path, seed):
    rng, G = drawn(seed)
    nodes, name = rng.sample(list(G), len(G)), rng.choice(["node", "id", "holder"])
    columns = {x: [rng.randrange(900) + rng.randrange(1, 99) / 128 for _ in G] for x in "pqr"}
    path = saved(columns | {name: nodes}, rng, tmp_path / "features", {})

    def links(features):
        return nx.to_dict_of_lists(prepare(nx.empty_graph(G), features=features).to_networkx())

    found = unless_asked(lambda: links(path), name != "holder")
    assert found in (links(pd.DataFrame(columns, nodes)), None)


@pytest.mark.parametrize("seed", SEEDS)
def test_seeds(tmp_path, seed):
    rng, G = drawn(seed)
    seeds, name = rng.sample(list(G), rng.randint(2, 9)), rng.choice(["seed", "gene", "hit"])
    path = saved({name: seeds}, rng, tmp_path / "seeds")
    found = unless_asked(lambda: read_seeds(path, prepare(G), Reading()), name != "hit")
    assert found in (seeds, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_labels(tmp_path, seed):
    rng, G = drawn(seed)
    seeds, classes = rng.sample(list(G), 6), rng.choice([[0, 1, 2], ["T cell", "B", "NK"]])
    names = rng.choice(["node label", "barcode cell_type", "hit leiden"])
    columns = dict(zip(names.split(), [seeds, classes * 2], strict=True))
    path = saved(columns, rng, tmp_path / "labels")
    found = unless_asked(
        lambda: read_labelled_seeds(path, prepare(G), Reading(), None, None), names != "hit leiden"
    )
    assert found in ({str(name): seeds[at::3] for at, name in enumerate(classes)}, None)
