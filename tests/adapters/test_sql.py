"""A table of edges in SQLite, and in the PostgreSQL server that LOSP_POSTGRES names, if any."""

import os
import pickle
import re
import socket
import sqlite3
import subprocess
import tempfile
import traceback
import uuid
import warnings
from pathlib import Path

import joblib
import networkx as nx
import pandas as pd
import pytest
import zoo
from servers import new_database

from losp_graphs import LazyGraph, cli, losp_communities, losp_community, losp_expansion, prepare

sa = pytest.importorskip("sqlalchemy")
POSTGRES = os.environ.get("LOSP_POSTGRES")
needs_postgres = pytest.mark.skipif(not POSTGRES, reason="LOSP_POSTGRES is not set")
RING = nx.ring_of_cliques(60, 6)
EDGES = nx.to_pandas_edgelist(RING)
CLIQUE = set(range(12, 18))
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Database:
    """A new database, and an engine that records its statements."""

    def __init__(self, url):
        self.url, self.engine, self.statements = url, sa.create_engine(url), []
        self.is_sqlite = url.startswith("sqlite")
        sa.event.listen(
            self.engine, "before_cursor_execute", lambda *args: self.statements.append(args[2:4])
        )

    def run(self, *statements):
        with self.engine.begin() as connection:
            for statement in statements:
                connection.execute(sa.text(statement))

    def store(self, frame, name="edges", indexed=(0, 1), **options):
        frame.to_sql(name, self.engine, index=False, **options)
        table = sa.Table(name, sa.MetaData(), autoload_with=self.engine)
        for at in indexed:
            sa.Index(f"ix_{uuid.uuid4().hex}", table.c[at]).create(self.engine)

    def graph(self, table="edges", **options):
        return LazyGraph.from_sql(self.engine, table, **options)


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=needs_postgres)])
def db(request, tmp_path):
    is_sqlite = request.param == "sqlite"
    database = Database(f"sqlite:///{tmp_path}/edges.db" if is_sqlite else new_database(POSTGRES))
    yield database
    assert database.engine.pool.checkedout() == 0
    database.engine.dispose()


def only(name):
    marks = [needs_postgres] * (name == "postgresql")
    return pytest.mark.parametrize("db", [pytest.param(name, marks=marks)], indirect=True)


@pytest.mark.parametrize("directions", [1, 2])
@pytest.mark.parametrize("make", [zoo.blocks, zoo.weighted_blocks, nx.les_miserables_graph])
def test_the_answer_is_that_of_the_graph(db, make, directions):
    G = make()
    db.store(nx.to_pandas_edgelist(G.to_directed() if directions == 2 else G))
    seeds = list(G)[:2]
    for options in ({}, {"weight": None}, {"refine": False}):
        found, expected = (
            losp_expansion(db.graph(), seeds, **options),
            losp_expansion(G, seeds, **options),
        )
        assert (found.nodes, found.ranking) == (expected.nodes, expected.ranking)


def test_repeats_loops_and_missing_weights_are_as_in_a_frame(db):
    rows = [(1, 2, 2.0), (2, 1, 5.0), (1, 2, None), (2, 3, 4.0), (3, 3, 9.0), (1, 3, 1.0)]
    frame = pd.DataFrame(rows, columns=["source", "target", "weight"])
    db.store(frame)
    found, expected = (losp_expansion(G, 1, size=3) for G in (db.graph(), prepare(frame)))
    assert found.adjacency.toarray() == pytest.approx(expected.adjacency.toarray())


def test_a_missing_weight_is_not_1_among_fractions(db):
    rows = [(1, 2, 0.002), (2, 3, None), (1, 3, 0.001)]
    db.store(pd.DataFrame(rows, columns=["source", "target", "weight"]))
    with pytest.raises(ValueError, match=r"from [23] to [23] has no weight"):
        losp_community(db.graph(), 1)
    assert losp_community(db.graph(), 1, weight=None) == {1, 2, 3}


def test_columns_are_chosen_as_for_any_table(db):
    frame = EDGES.set_axis(["protein1", "protein2"], axis=1).assign(se=0.5, combined_score="700")
    db.store(frame.reset_index(names="id"), indexed=(1, 2))
    assert "ends from protein1 and protein2, weights from combined_score" in repr(db.graph())
    assert losp_community(db.graph(), 14) == CLIQUE
    assert "weights" not in repr(db.graph(source=1, target="protein2", weight=None))
    with pytest.raises(ValueError, match=r"no column 'protein3'.*did you mean"):
        db.graph(target="protein3")
    with pytest.raises(ValueError, match=r"no table or view 'edge' \(did you mean 'edges'"):
        db.graph("edge")
    words = pd.DataFrame([[f"{x}{n}" for x in "abc"] for n in range(30)], columns=["p", "q", "r"])
    db.store(words, "words")
    with pytest.raises(ValueError, match=r"join p and q, or p and r.*source='p' and target='q'"):
        db.graph("words")


@pytest.mark.parametrize(
    ("column", "doubt"), [("overlap", "give weight='overlap'"), ("score", "0 in score")]
)
@pytest.mark.parametrize("position", [0, 1, 2])
def test_weights_and_edges_are_not_lost_in_silence(db, column, doubt, position):
    edges = EDGES.copy()
    edges.insert(position, column, EDGES.index % 7 / 10)
    db.store(edges, indexed=range(3))
    with pytest.warns(UserWarning, match=doubt):
        db.graph()


def test_names_and_labels_never_become_sql(db):
    label = "x'); DROP TABLE edges; -- %s :nodes \\ {}".format
    frame = EDGES.map(label).set_axis(['from"; --', "order by"], axis=1)
    db.store(frame, 'my "edges".v1; --')
    graph = db.graph('my "edges".v1; --', source='from"; --', target="order by")
    db.statements.clear()
    assert losp_community(graph, label(14)) == set(map(label, CLIQUE))
    assert all(re.match("SELECT|BEGIN$", sql) and "DROP" not in sql for sql, _ in db.statements)


def test_a_view_works(db):
    db.store(EDGES)
    db.run("CREATE VIEW some_edges AS SELECT * FROM edges WHERE source != 17 AND target != 17")
    assert losp_community(db.graph("some_edges"), 14) == CLIQUE - {17}


@only("postgresql")
def test_a_schema_and_the_types_of_postgresql(db):
    db.store(EDGES)
    db.run("CREATE SCHEMA other")
    text = "00000000-0000-0000-0000-{:012}".format
    casts = {"{}::smallint": int, "{}::numeric": int, "lpad({}::text, 32, '0')::uuid": text}
    for at, (cast, label) in enumerate(casts.items()):
        ends = ", ".join(f"{cast.format(end)} AS {end}" for end in EDGES)
        db.run(f"CREATE VIEW other.v{at} AS SELECT {ends}, 1.5 AS weight FROM edges")
        graph = db.graph(f"other.v{at}")
        assert sorted(map(repr, losp_community(graph, label(14)))) == [
            repr(label(node)) for node in sorted(CLIQUE)
        ]
        with pytest.raises(nx.NodeNotFound, match="2 seeds are not"):
            losp_community(graph, [2**40, "x"])


@pytest.mark.parametrize("seed", ["14", 2**70, 1.5, "\0", "\ud800", frozenset([14.5])], ids=ascii)
def test_a_seed_that_the_column_cannot_hold_is_absent(db, seed):
    db.store(EDGES)
    with pytest.raises(nx.NodeNotFound, match="the nodes of the table 'edges' are integers"):
        losp_community(db.graph(), [seed])


def test_bad_rows_and_columns_are_errors(db):
    db.store(EDGES.assign(weight=1.0))
    db.run("INSERT INTO edges VALUES (14, NULL, 1)", "INSERT INTO edges VALUES (200, 201, -3)")
    with pytest.raises(ValueError, match="joins 14 to no other node") as _held:
        losp_community(db.graph(), 14)
    assert db.engine.pool.checkedout() == 0  # Even though the traceback still holds the query.
    with pytest.raises(ValueError, match="between 200 and 201 is -3"):
        losp_community(db.graph(), 200)
    db.store(EDGES.astype({"target": str}), "mixed")
    with pytest.raises(ValueError, match="'source' holds integers and 'target' text"):
        db.graph("mixed")


@pytest.mark.parametrize("indexed", [(), (0,)])
def test_a_missing_index_draws_one_warning_whose_statement_mends_it(db, indexed):
    db.store(EDGES, "all 100% edges", indexed)
    with pytest.warns(UserWarning, match="no index on .*'target'") as caught:
        graph = db.graph("all 100% edges")
    assert losp_community(graph, 14) == CLIQUE
    (warning,) = caught
    statements = re.findall("CREATE INDEX [^;]*", str(warning.message))
    assert len(statements) == 2 - len(indexed)
    db.run(*statements)
    db.graph("all 100% edges")


def test_a_key_is_an_index_for_its_first_column_and_a_partial_index_is_none(db):
    db.run(
        "CREATE TABLE edges (a integer, b integer, PRIMARY KEY (a, b))",
        "CREATE INDEX few ON edges (b) WHERE b > 5",
        "CREATE TABLE both_ways (a integer, b integer, PRIMARY KEY (a, b), UNIQUE (b, a))",
    )
    db.graph("both_ways")
    with pytest.warns(UserWarning, match="no index on 'b',"):
        db.graph()


@only("sqlite")
def test_the_work_does_not_grow_with_the_table(db):
    steps = []
    for name, cliques in {"small": 200, "large": 4000}.items():
        db.store(nx.to_pandas_edgelist(nx.ring_of_cliques(cliques, 6)), name)
    with db.engine.connect() as connection:
        connection.connection.dbapi_connection.set_progress_handler(lambda: steps.append(1), 10)
    counts = []
    for name in ("small", "large"):
        steps.clear()
        assert losp_community(db.graph(name), 602) == set(range(600, 606))
        counts.append(len(steps))
    assert 0 < counts[1] < 1.1 * counts[0]


def test_long_lists_go_in_chunks(db):
    db.store(nx.to_pandas_edgelist(nx.star_graph(2500)))
    if db.is_sqlite:
        with db.engine.connect() as connection:
            connection.connection.dbapi_connection.setlimit(
                sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 99
            )
    graph = db.graph()
    db.statements.clear()
    assert len(losp_community(graph, 0, size=3000)) == 2501
    assert max(len(values) for _, values in db.statements) == (98 if db.is_sqlite else 1000)


def test_a_query_sees_one_state_and_the_next_sees_the_new_one(db):
    if db.is_sqlite:
        db.run("PRAGMA journal_mode=WAL")
    db.store(EDGES)
    graph, writer = db.graph(), Database(db.url)

    def write(connection, cursor, sql, *_):
        if "UNION" in sql and not writer.statements:
            writer.run("DELETE FROM edges WHERE source != 14 AND target != 14")

    sa.event.listen(db.engine, "after_cursor_execute", write)
    assert losp_expansion(graph, 14).ranking == losp_expansion(RING, 14).ranking
    assert len(losp_expansion(graph, 14).sample) == 6
    writer.engine.dispose()


@only("postgresql")
def test_the_transaction_cannot_write_and_the_engine_is_left_as_it_was(db):
    db.store(EDGES)
    db.run(
        "CREATE SEQUENCE n", "CREATE VIEW counting AS SELECT *, nextval('n') AS weight FROM edges"
    )
    with pytest.raises(OSError, match="read-only transaction"):
        db.graph("counting")
    db.run("DELETE FROM edges")


def test_a_table_that_goes_away_is_an_error(db):
    db.store(EDGES)
    graph = db.graph()
    db.run("DROP TABLE edges")
    with pytest.raises(OSError, match=r"could not be read: .*edges"):
        losp_communities(graph, [14], skip_missing=True)


@needs_postgres
def test_a_server_that_stops_during_a_query_is_an_error():
    script, folder = Path(__file__).parents[2] / ".ci/postgres", tempfile.mkdtemp()
    try:
        db = Database(subprocess.check_output([script, "start", folder], text=True).strip())
        db.store(EDGES)
        graph = db.graph()
        db.statements.clear()

        def stop(*_):
            if len(db.statements) == 3:
                subprocess.run([script, "stop", folder], check=True)

        sa.event.listen(db.engine, "before_cursor_execute", stop)
        for _ in ("during a query", "before one"):
            with pytest.raises(ConnectionError, match="could not be read") as caught:
                losp_community(graph, 14)
            assert db.engine.url.password not in "".join(traceback.format_exception(caught.value))
    finally:
        subprocess.run([script, "stop", folder], check=True)


def test_a_missing_sqlite_file_is_not_made(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"typo\.db"):
        LazyGraph.from_sql(f"sqlite:///{tmp_path}/typo.db", "edges")
    assert list(tmp_path.iterdir()) == []


SECRET = "hunter2"


@pytest.mark.parametrize(
    "form",
    [
        "postgresql+psycopg://me:{secret}@127.0.0.1:{port}/name",
        "postgresql+psycopg://me@127.0.0.1:{port}/name?password={secret}",
        "postgresql+psycopg://me:a@{secret}@127.0.0.1:{port}/name",
        "postgresql+psycopg://me:{secret}/name",
        "nonesuch://me:{secret}@127.0.0.1:{port}/name",
        "me:{secret} at home",
    ],
)
def test_no_error_shows_the_password(form, capsys):
    with socket.socket() as closed:  # It holds a port at which nothing listens.
        closed.bind(("127.0.0.1", 0))
        url = form.format(secret=SECRET, port=closed.getsockname()[1])
        with pytest.raises((ValueError, OSError, ImportError)) as caught:
            LazyGraph.from_sql(url, "edges")
        shown = traceback.format_exception(caught.value)
        if "://" in url:
            assert cli.main([url, "--edge-table", "edges", "--seed", "1"]) == 1
            for arguments in ([url, "--seed", "1"], ["edges.csv", url]):
                with pytest.raises(SystemExit, match="2"):
                    cli.main(arguments)
            with pytest.raises(ValueError, match="from_sql") as caught:
                losp_community(url, 1)
    assert SECRET not in "".join([*shown, str(caught.value), capsys.readouterr().err])


@only("postgresql")
def test_the_repr_shows_no_password(db):
    db.store(EDGES)
    url = db.engine.url
    in_query = url._replace(password=None).update_query_dict({"password": url.password})
    for given in (db.url, db.engine, in_query):
        shown = repr(LazyGraph.from_sql(given, "edges"))
        assert url.database in shown
        assert url.password not in shown


def test_only_a_graph_from_a_url_travels(db, monkeypatch, tmp_path):
    db.store(EDGES)
    monkeypatch.chdir(tmp_path)
    pickled = pickle.dumps(LazyGraph.from_sql(db.url.replace(f"{tmp_path}/", ""), "edges"))
    monkeypatch.chdir(tmp_path.parent)
    assert losp_community(pickle.loads(pickled), 14) == CLIQUE
    with pytest.raises(TypeError, match="give from_sql the database's URL"):
        pickle.dumps(db.graph())


def cliques_of(graph, **options):
    return losp_communities(graph, range(2, 360, 6), **options) == [
        set(range(start, start + 6)) for start in range(0, 360, 6)
    ]


def test_a_batch_on_threads(db):
    db.store(EDGES)
    assert cliques_of(db.graph(), n_jobs=3)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_a_batch_on_processes(db, backend):
    db.store(EDGES)
    graph = LazyGraph.from_sql(db.url, "edges")
    with joblib.parallel_config(backend):
        assert cliques_of(graph, n_jobs=2)
    assert losp_community(graph, 14) == CLIQUE


@pytest.mark.slow
@only("postgresql")
def test_a_batch_on_dask_whose_workers_connect_for_themselves(db):
    import distributed

    db.store(EDGES)
    graph = LazyGraph.from_sql(db.url, "edges")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        warnings.catch_warnings(action="default"),
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        cluster.get_client() as client,
        joblib.parallel_config(backend="dask"),
    ):
        assert cliques_of(graph)
        assert any(client.run(lambda: "psycopg" in __import__("sys").modules).values())


@pytest.mark.parametrize("label", [int, str, "n{}".format])
def test_the_command_takes_a_url(db, label, capsys, tmp_path):
    db.store(EDGES.map(label).set_axis(["a", "b"], axis=1))
    name, seeds = (lambda node: str(label(node))), tmp_path / "seeds.txt"
    seeds.write_text(f"{name(14)}\n{name(15)}\n")

    def printed(*arguments):
        assert cli.main([db.url, "--edge-table", "edges", *map(str, arguments)]) == 0
        return capsys.readouterr()

    members = list(map(name, sorted(CLIQUE)))
    assert printed("--seed", name(14), "--exclude", name(17)).out.split() == members[:-1]
    assert printed("--seed-file", seeds, "--source", "b", "--target", 0).out.split() == members
    assert printed("--seed-sets", seeds).out.split() == members * 2
    with warnings.catch_warnings(action="default"):
        assert "reached --max-reads 9" in printed("--seed", name(14), "--max-reads", 9).err


@only("sqlite")
def test_an_sqlite_file_may_be_given_by_its_path(db, capsys):
    db.store(EDGES)
    path = db.url.removeprefix("sqlite:///")
    for given in (path, Path(path)):
        assert losp_community(LazyGraph.from_sql(given, "edges"), 14) == CLIQUE
    assert cli.main([path, "--edge-table", "edges", "--seed", "14"]) == 0
    assert "ends from source and target" in capsys.readouterr().err
    assert cli.main([path, "--seed", "14"]) == 1
    assert "SQLite database; query its table of edges with --edge-table" in capsys.readouterr().err
    with pytest.raises(ValueError, match="an SQLite file that exists"):
        LazyGraph.from_sql(path + ".typo", "edges")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sqlite:///x.db --seed 1", "with --edge-table"),
        ("x.csv --max-reads 5 --seed 1", "needs --edge-table"),
        ("sqlite:///x.db --edge-table t --cover", "--cover needs the whole graph"),
        ("sqlite:///x.db --edge-table t --seed 1 --min-weight 1", "--min-weight is for a file"),
        ("sqlite:///x.db --edge-table t --seed 1 --max-reads 0", "at least 1"),
    ],
)
def test_misuse_of_the_command(arguments, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(arguments.split())
    assert cause in capsys.readouterr().err
