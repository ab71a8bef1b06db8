"""A bare WSGI function that runs the product's SQL and nothing else, with its gets by id prepared.

Other paths go on to the product, so both have the same workers.
"""

import queue
from typing import Any
from urllib.parse import unquote

import psycopg2
from django.db import connection

from folio_storage import wsgi
from folio_storage.database import session
from folio_storage.records.read.json_sql import record_sql
from folio_storage.records.resource import Resource
from orders.resources.chain import lines, pieces

JSON = record_sql(pieces, "piece")
BY_ID: dict[str, Resource[Any]] = {"piece": pieces, "line": lines}
CONDITIONS = {
    "/floor/lines": "po_line_id = ANY(%s::uuid[])",
    "/floor/range": "id > (%s::uuid[])[1] AND id <= (%s::uuid[])[2]",
}
_idle: queue.SimpleQueue[Any] = queue.SimpleQueue()  # Cursors. The server has many more threads than are at work.


def application(environ: dict[str, Any], start_response: Any) -> Any:
    path, value = environ["PATH_INFO"], unquote(environ["QUERY_STRING"])
    if not path.startswith("/floor/"):
        return wsgi.application(environ, start_response)
    try:
        cursor = _idle.get_nowait()
    except queue.Empty:
        cursor = _connect()
    if path in CONDITIONS:
        limit, _, ids = value.partition(":")
        where, params = CONDITIONS[path], [f"{{{ids}}}"] * CONDITIONS[path].count("%s")
        most = int(limit)
        cursor.execute(f"SELECT {JSON} FROM orders_piece piece WHERE {where} ORDER BY id LIMIT {most + 1}", params)
        rows = [row for (row,) in cursor.fetchall()]
        if (total := len(rows)) > most:
            cursor.execute(f"SELECT count(*) FROM orders_piece WHERE {where}", params)
            (total,) = cursor.fetchone()
        body = f'{{"pieces":[{",".join(rows[:most])}],"totalRecords":{total}}}'.encode()
    else:
        cursor.execute(f"EXECUTE get_{path.removeprefix('/floor/')}(%s)", [value])
        body = cursor.fetchone()[0].encode()
    _idle.put(cursor)
    start_response("200 OK", [("Content-Type", "application/json"), ("Content-Length", str(len(body)))])
    return [body]


def _connect() -> Any:
    link = psycopg2.connect(**connection.get_connection_params())
    link.autocommit = True
    cursor = link.cursor()
    cursor.execute(
        f"SET search_path = {session.current().schema}; SET max_parallel_workers_per_gather = 0; SET TIME ZONE 'UTC'"
    )
    for name, resource in BY_ID.items():
        table = resource.model._meta.db_table
        cursor.execute(
            f"PREPARE get_{name} AS SELECT {record_sql(resource, table)}, version FROM {table} WHERE id = $1"
        )
    return cursor
