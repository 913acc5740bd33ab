"""One set of cases on SQLite, DuckDB, and the servers that LOSP_POSTGRES and LOSP_MARIADB name."""

import os
import re
import signal
import threading
import uuid

import networkx as nx
import pytest
from servers import new_database

from losp_graphs import LazyGraph, losp_communities, losp_community, losp_expansion
from losp_graphs.adapters.lazy import sql

sa = pytest.importorskip("sqlalchemy")
SERVERS = {"postgresql": "LOSP_POSTGRES", "mysql": "LOSP_MARIADB"}
RING, CLIQUE = nx.ring_of_cliques(12, 5), range(5, 10)
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*has no index")


def new_engine(name, folder):
    if name not in SERVERS:
        pytest.importorskip("duckdb_engine" if name == "duckdb" else "sqlite3")
        return sa.create_engine(f"{name}:///{folder}/graph.db")
    if not os.environ.get(SERVERS[name]):
        pytest.skip(f"{SERVERS[name]} is not set")
    return sa.create_engine(new_database(os.environ[SERVERS[name]]))


@pytest.fixture(params=["sqlite", "duckdb", *SERVERS])
def engine(request, tmp_path):
    engine = new_engine(request.param, tmp_path)
    yield engine
    engine.dispose()


def run(engine, *statements):
    with engine.begin() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def store(engine, edges=RING.edges, columns="source integer, target integer", table="edges"):
    values = ", ".join(f"({u!r}, {v!r})" for u, v in edges)
    run(engine, f"CREATE TABLE {table} ({columns})", f"INSERT INTO {table} VALUES {values}")


def hashed(node):
    return (node + 1) * 0x9E3779B97F4A7C15 % 2**64


def signed(node):
    return hashed(node) - 2**63


UNSIGNED = {"duckdb": "ubigint", "mysql": "bigint unsigned", "postgresql": "numeric(20)"}
# The label of each node; and the types of the two columns, which may differ by database.
KEYS = {
    "small": (int, "smallint", "bigint"),
    "signed": (signed, "bigint", "bigint"),
    "unsigned": (hashed, UNSIGNED, UNSIGNED),
    "one unsigned": (lambda n: hashed(n) if n == 9 else n, UNSIGNED, UNSIGNED),
    "long": (lambda n: 10**30 + n, *[dict.fromkeys(UNSIGNED, "decimal(38, 0)")] * 2),
    "fractions": (lambda n: n + 0.1, "decimal(9, 1)", "decimal(9, 1)"),
    "doubles": (lambda n: n + 0.25, "double precision", "double precision"),
    "text": ("n{}é".format, "text", "varchar(9)"),
    "cases": (lambda n: f"{'aA'[n % 2]}{n // 2}", "varchar(9)", "varchar(9)"),
    "padded": ("n{}".format, "char(8)", "char(8)"),
    "one padded": ("n{}".format, "char(8)", "varchar(8)"),
    "uuid": (lambda n: str(uuid.UUID(int=n)), "uuid", "uuid"),
    "date": (lambda n: f"{2000 + n}-01-02", "date", "date"),
    "address": ("192.0.2.{}".format, *[{"postgresql": "inet", "mysql": "inet4"}] * 2),
}


@pytest.mark.filterwarnings("ignore:Did not recognize type 'inet4'")
@pytest.mark.parametrize("keys", KEYS)
def test_each_type_of_key_gives_the_answer_of_networkx(engine, keys):
    label, *types = KEYS[keys]
    types = [own if isinstance(own, str) else own.get(engine.name) for own in types]
    if None in types:
        pytest.skip("this database has no such type")
    G = nx.relabel_nodes(RING, label)
    store(engine, G.edges, "source {}, target {}".format(*types))
    graph = LazyGraph.from_sql(engine, "edges", source="source", target="target")
    found, expected = (losp_expansion(x, [label(7)], size=len(G)) for x in (graph, G))
    assert found.ranking == expected.ranking
    assert found.membership == pytest.approx(expected.membership)
    if keys != "date":
        with pytest.raises(nx.NodeNotFound, match="4 seeds are not"):
            losp_community(graph, ["x", 2**66, -1.5, 10**80])


def test_a_node_that_the_database_cannot_look_up_draws_a_warning(tmp_path):
    engine = new_engine("postgresql", tmp_path)
    store(engine, [("a", "b")], "source text, target text", "other")
    run(
        engine,
        "CREATE VIEW w AS SELECT source, target || random() AS target FROM other",
    )
    with pytest.warns(UserWarning, match="has the node 'b0.*does not find it when asked"):
        losp_community(LazyGraph.from_sql(engine, "w"), "a")
    engine.dispose()


def test_a_small_table_is_counted_as_it_changes_and_a_large_one_is_not(engine, monkeypatch):
    G = nx.Graph(list(nx.les_miserables_graph().edges))
    store(engine, G.edges, "source varchar(20), target varchar(20)")
    graph, seeds = LazyGraph.from_sql(engine, "edges"), [[node] for node in list(G)[::5]]
    assert losp_communities(graph, seeds) == (before := losp_communities(G, seeds))
    G.add_edges_from(more := [(f"a{n}", f"b{n}") for n in range(1500)])
    run(engine, f"INSERT INTO edges VALUES {', '.join(map(str, more))}")
    assert losp_communities(graph, seeds) == losp_communities(G, seeds) != before
    monkeypatch.setattr(sql, "MAX_COUNTED_ROWS", 100)
    large = LazyGraph.from_sql(engine, "edges")
    assert losp_communities(large, seeds) == losp_communities(LazyGraph(lambda _: G.adj), seeds)
    assert losp_communities(LazyGraph.from_sql(engine, "edges", node_count=77), seeds) == before


@pytest.mark.parametrize("engine", ["sqlite", *SERVERS], indirect=True)
@pytest.mark.parametrize("kind", ["text", "varchar(2000)", "char(9)"])
def test_the_advised_indexes_can_all_be_made(engine, kind):
    ends = {"source": "the_account_number_from", "target": "the_account_number_to"}
    edges = nx.relabel_nodes(RING, "n{}".format).edges
    for table in ("payments_of_the_year_2020", "payments_of_the_year_2021"):
        store(engine, edges, ", ".join(f"{end} {kind}" for end in ends.values()), table)
        with pytest.warns(UserWarning, match="no index") as caught:
            LazyGraph.from_sql(engine, table, **ends)
        run(engine, *re.findall("CREATE INDEX[^;]*", str(caught[0].message)))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("losp_graphs.adapters.lazy.schema.warn", pytest.fail)
            LazyGraph.from_sql(engine, table, **ends)


def test_a_schema_is_named_or_translated(engine, tmp_path):
    tenant = f"s{uuid.uuid4().hex}"
    if engine.name == "sqlite":
        attach = f"ATTACH '{tmp_path}/tenant.db' AS {tenant}"
        sa.event.listen(engine, "connect", lambda driver, _: driver.execute(attach))
    else:
        run(engine, f"CREATE SCHEMA {tenant}")
    store(engine)
    store(engine, nx.ring_of_cliques(9, 8).edges, table=f"{tenant}.edges")
    translating = engine.execution_options(schema_translate_map={None: tenant, "mine": tenant})
    for given in [(translating, "edges"), (translating, "mine.edges"), (engine, f"{tenant}.edges")]:
        assert losp_community(LazyGraph.from_sql(*given), 10) == set(range(8, 16))


@pytest.fixture(params=["sqlite", "duckdb", "static sqlite", "static postgresql", "static mysql"])
def shared(request, tmp_path):
    """An engine that gives everyone in a thread, or in the process, the same connection."""
    *is_static, name = request.param.split()
    url = new_engine(name, tmp_path).url
    url = url if name in SERVERS else url.set(database=":memory:")
    threads = {"check_same_thread": False} if name == "sqlite" else {}
    options = {"poolclass": sa.StaticPool, "connect_args": threads} if is_static else {}
    engine = sa.create_engine(url, **options)
    store(engine)
    yield engine
    engine.dispose()


@pytest.mark.parametrize(("end", "count"), [("commit", 15), ("rollback", 0)])
def test_the_callers_open_transaction_is_neither_committed_nor_rolled_back(shared, end, count):
    run(shared, "CREATE TABLE members (node integer)")
    with shared.connect() as connection:
        connection.begin()
        for seed in (2, 7, 12):
            for node in losp_community(LazyGraph.from_sql(shared, "edges"), seed):
                connection.exec_driver_sql(f"INSERT INTO members VALUES ({node})")
        with pytest.raises(ValueError, match="no table or view"):
            LazyGraph.from_sql(shared, "typo")
        getattr(connection, end)()
        assert connection.exec_driver_sql("SELECT count(*) FROM members").scalar() == count


def test_a_batch_on_one_shared_connection(shared):
    found = losp_communities(LazyGraph.from_sql(shared, "edges"), range(2, 60, 5), n_jobs=2)
    assert found == [set(range(start, start + 5)) for start in range(0, 60, 5)]


@pytest.mark.parametrize("name", ["sqlite", "duckdb"])
@pytest.mark.parametrize("is_url", [True, False])
def test_a_replaced_file_is_read_anew_and_a_deleted_one_is_an_error(name, is_url, tmp_path):
    (tmp_path / "new").mkdir()
    old, new = new_engine(name, tmp_path), new_engine(name, tmp_path / "new")
    for own, shift in [(old, 0), (new, 2)]:
        store(own, [(u + shift, v + shift) for u, v in RING.edges])
        own.dispose()
    graph = LazyGraph.from_sql(old.url if is_url else old, "edges")
    assert losp_community(graph, 8) == set(CLIQUE)
    os.replace(new.url.database, old.url.database)
    assert losp_community(graph, 8) == set(range(7, 12))
    os.remove(old.url.database)
    with pytest.raises(FileNotFoundError):
        losp_community(graph, 8)
    old.dispose()


def test_ctrl_c_ends_an_endless_sqlite_statement_and_keeps_the_callers_data():
    engine, has_begun = sa.create_engine("sqlite://"), threading.Event()
    store(engine)
    run(engine, "CREATE VIEW v AS SELECT * FROM edges")
    graph = LazyGraph.from_sql(engine, "v")
    counting = "WITH RECURSIVE n(i) AS (SELECT begun() UNION ALL SELECT i + 1 FROM n)"
    endless = f"{counting} SELECT i AS source, i AS target FROM n WHERE i < 0"
    with engine.connect() as connection:
        driver = connection.connection.dbapi_connection
    driver.create_function("begun", 0, lambda: has_begun.set() or 0)
    driver.executescript(f"DROP VIEW v; CREATE VIEW v AS {endless}")
    driver.execute("DELETE FROM edges WHERE source > 0")
    # If Ctrl-C were ignored, this would end the statement, and the test would fail.
    rescue = threading.Timer(60, driver.interrupt)
    press = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    threading.Thread(target=lambda: has_begun.wait() and (press.start(), rescue.start())).start()
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            losp_community(graph, 5)
        assert rescue.is_alive()
    finally:
        rescue.cancel()
        signal.signal(signal.SIGINT, earlier)
    assert driver.in_transaction
    assert driver.execute("SELECT max(source) FROM edges").fetchone() == (0,)
    assert signal.set_wakeup_fd(-1) == -1
