"""A query on a table in SQLite and in PostgreSQL, beside loading the table into NetworkX."""

import argparse
import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest.mock import patch

import networkx as nx
import numpy as np
import sqlalchemy as sa
from speed import median_ms, peak_bytes
from tables import save_table

from losp_graphs import LazyGraph, losp_community, warm_up
from losp_graphs.adapters.lazy.source import LazySource
from training import datasets

QUERIES = 200
MOST_LOADED = 10**7  # Edges. NetworkX would need about 30 GB for ten times as many.
ROUND_TRIP_MS, PAGE_MS = 3, 0.15  # What the estimate for a huge table assumes.
MEASURES = [
    "Time of a query, ms",
    "SQL statements",
    "Nodes read",
    "Rows read",
    "Peak memory of a query, MB",
    "Time to load into NetworkX, s",
    "Memory to load into NetworkX, MB",
    "Time to load ÷ time of a query",
]
# A mean degree of 20, in blocks of 50 nodes that keep 70% of their edges. The rest are scattered.
BLOCKS = """
WITH RECURSIVE
nodes(n) AS (SELECT CAST(0 AS BIGINT) UNION ALL SELECT n + 1 FROM nodes WHERE n < {nodes} - 1),
steps(step) AS (VALUES (1), (3), (4), (9), (13), (18), (24), (16807), (48271), (69621))
INSERT INTO {table} SELECT n, CASE WHEN step < 50 THEN n / 50 * 50 + (n + step) % 50
ELSE ((n + step) * (n + step) % 2147483647 * step % 2147483647) % {nodes} END
FROM nodes CROSS JOIN steps
"""


def store(engine: sa.Engine, table: str, edges: int | np.ndarray) -> None:
    """Make an indexed table: of so many generated edges, or of these."""
    with engine.begin() as connection:
        connection.execute(sa.text(f"DROP TABLE IF EXISTS {table}"))
        connection.execute(sa.text(f"CREATE TABLE {table} (source INTEGER, target INTEGER)"))
        if isinstance(edges, int):
            connection.execute(sa.text(BLOCKS.format(table=table, nodes=edges // 10)))
        else:
            rows = [{"a": a, "b": b} for a, b in edges.tolist()]
            connection.execute(sa.text(f"INSERT INTO {table} VALUES (:a, :b)"), rows)
        for end, other in [("source", "target"), ("target", "source")]:
            connection.execute(sa.text(f"CREATE INDEX {table}_{end} ON {table} ({end}, {other})"))
    if engine.dialect.name == "postgresql":  # As it would soon do by itself.
        with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.execute(sa.text(f"VACUUM ANALYZE {table}"))


def counts(engine: sa.Engine, graph: LazyGraph, seeds: list[int]) -> list[int]:
    """Return the statements that one query sends, and the nodes and rows that it reads."""
    statements, rows, nodes = [], [], set()
    ask = LazySource.ask

    def asking(source: LazySource, wanted: object) -> None:
        ask(source, wanted)
        nodes.update(source._asked)

    def record(connection: object, cursor: object, sql: str, *_: object) -> None:
        statements.extend([sql] * sql.startswith("SELECT"))

    provider = graph._settings.provider
    add = provider._add_rows
    sa.event.listen(engine, "before_cursor_execute", record)
    with (
        patch.object(LazySource, "ask", asking),
        patch.object(provider, "_add_rows", lambda got, *more: (rows.extend(got), add(got, *more))),
    ):
        losp_community(graph, seeds)
    sa.event.remove(engine, "before_cursor_execute", record)
    return [len(statements), len(nodes), len(rows)]


def by_loading(url: str, table: str, seeds: list[int]) -> tuple[float, float]:
    """Return the seconds, and the megabytes by which the process grew, to load and query."""
    losp_community(nx.karate_club_graph(), 0)
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    G = nx.Graph()
    with sa.create_engine(url).connect().execution_options(yield_per=100_000) as connection:
        G.add_edges_from(map(tuple, connection.execute(sa.text(f"SELECT * FROM {table}"))))
    losp_community(G, seeds)
    seconds = time.perf_counter() - start
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3


def measure(name: str, url: str, millions: list[int]) -> list[float]:
    """Save the table for one database, and return its column for DBLP."""
    engine, dblp, rng = sa.create_engine(url), datasets.load("dblp"), np.random.default_rng(1)
    tables = {f"losp_blocks_{size}": size * 10**6 for size in millions} | {"losp_dblp": dblp.edges}
    seed_sets = [
        (rng.integers(size * 2000, size=(QUERIES, 1)) * 50 + [0, 7, 20]).tolist()
        for size in millions
    ] + [dblp.seed_sets()[:QUERIES]]
    for table, edges in tables.items():
        store(engine, table, edges)
    graphs = [LazyGraph.from_sql(engine, table) for table in tables]
    calls = [
        lambda at, G=G, sets=sets: losp_community(G, sets[at])
        for G, sets in zip(graphs, seed_sets, strict=True)
    ]
    times, columns = median_ms(calls, list(range(QUERIES))), []
    for (table, edges), graph, sets, ms in zip(
        tables.items(), graphs, seed_sets, times, strict=True
    ):
        read = np.median(list(map(partial(counts, engine, graph), sets)), axis=0).astype(int)
        memory = np.median([peak_bytes(losp_community, graph, seeds) for seeds in sets[:50]]) / 1e6
        loading = [np.nan] * 3
        if not isinstance(edges, int) or edges <= MOST_LOADED:
            with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
                seconds, megabytes = process.submit(by_loading, url, table, sets[0]).result()
            loading = [seconds, round(megabytes), round(1e3 * seconds / ms)]
        columns.append([ms, *read.tolist(), memory, *loading])
    with engine.begin() as connection:
        for table in tables:
            connection.execute(sa.text(f"DROP TABLE {table}"))
    header = ["Measure", *(f"{size} million edges" for size in millions), "DBLP"]
    save_table(f"database-{name.lower()}", header, zip(MEASURES, *columns, strict=True), 1)
    return columns[-1]


def estimate(ms: float, statements: int, nodes: int) -> None:
    """Work out what a query like this costs on a distant server, whose indexes lie on disk."""
    parts = {
        f"Round trips of {ROUND_TRIP_MS} ms": (statements + 3, ROUND_TRIP_MS),
        f"Pages of {PAGE_MS} ms from the disk": (nodes * 2 * 2, PAGE_MS),
        "The query, as measured above": (1, ms),
    }
    table = [[part, count, count * each] for part, (count, each) in parts.items()]
    table.append(["**In all**", np.nan, sum(line[2] for line in table)])
    save_table("database-estimate", ["Part of a query", "Number", "Estimated time, ms"], table, 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", metavar="URL", help="such as `.ci/postgres start` prints")
    parser.add_argument("--millions", type=int, nargs="+", default=[1, 10], help="of edges")
    arguments = parser.parse_args()
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        measure("SQLite", f"sqlite:///{folder}/edges.db", arguments.millions)
    if arguments.postgres:
        ms, statements, nodes, *_ = measure("PostgreSQL", arguments.postgres, arguments.millions)
        estimate(ms, statements, nodes)
