"""Real processes are killed while clients write."""

import contextlib
import os
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.support.api import new_id
from tests.support.postgres import primary_server
from tests.support.samples import add
from tests.support.servers import Installation, RemoteApi, eventually

pytestmark = pytest.mark.slow
BATCH = 20
PIECE = {"format": "Other", "poLineId": new_id()}


@contextlib.contextmanager
def writing_batches(server, headers, acknowledged):
    """Three clients write until the block ends, for a minute at most. Yields a wait for more of their writes."""
    done, deadline = threading.Event(), time.monotonic() + 60

    def write():
        with server.client(headers=headers) as client:
            while not done.wait(0.01) and time.monotonic() < deadline:
                mark = new_id()
                with contextlib.suppress(httpx.TransportError):
                    status = client.post(
                        "/orders-storage/pieces-batch", json={"pieces": [PIECE | {"comment": mark}] * BATCH}
                    ).status_code
                    assert status in (201, 503)
                    acknowledged.extend([mark] * (status == 201))

    def more():
        before = len(acknowledged)
        eventually(lambda: len(acknowledged) > before + 10)

    with ThreadPoolExecutor(3) as pool:
        writers = [pool.submit(write) for _ in range(3)]
        try:
            yield more
        finally:
            done.set()
    for writer in writers:
        writer.result()


def postmaster_of(installation):
    return psutil.Process(int((installation.data / "postgres" / "postmaster.pid").read_text().split()[0]))


def test_every_acknowledged_write_survives(tmp_path):
    installation, acknowledged = Installation(tmp_path), []
    with installation.serving("--workers", 2) as server:
        headers = {"X-Okapi-Token": server.token()}
        with writing_batches(server, headers, acknowledged) as more:
            more()
            server.workers()[0].kill()
            more()
            os.killpg(server.process.pid, signal.SIGKILL)
    with installation.serving("--workers", 2) as server:
        with writing_batches(server, headers, acknowledged) as more:
            more()
            postmaster = postmaster_of(installation)
            for process in [postmaster, *postmaster.children()]:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            more()
        with server.client(headers=headers) as client:
            marks = [piece["comment"] for piece in RemoteApi(client).rows("pieces", limit=10**6)]
    assert set(acknowledged) <= set(marks)
    assert len(marks) == BATCH * len(set(marks))


def test_while_the_database_is_away(tmp_path):
    with (
        primary_server() as database,
        Installation(tmp_path, DATABASE_URL=database.url).serving("--workers", 1) as server,
    ):
        with server.signed_in() as client:
            database.crash()
            for path in "/admin/health", "/orders-storage/pieces", "/admin/orders/piece/":
                answer = client.get(path, headers={"Cookie": f"sessionid={'x' * 32}"})
                assert (answer.status_code, answer.headers["Retry-After"]) == (503, "2")
            database.start()
            assert {client.get(path).status_code for path in ("/admin/health", "/orders-storage/pieces") * 5} == {200}
        assert "Traceback" not in server.log.read_text()


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """A server whose list of pieces is far longer than a socket's buffers, with a look into its database."""
    installation = Installation(tmp_path_factory.mktemp("full"))
    with installation.serving("--workers", 1) as server, server.signed_in() as client:
        server.api = RemoteApi(client)
        for _ in range(3):
            server.api.create("pieces-batch", pieces=[PIECE | {"comment": "x" * 4000}] * 3000)
        with contextlib.closing(installation.connect()) as link:
            link.autocommit = True
            cursor = link.cursor()
            server.sql = lambda statement: (cursor.execute(statement), cursor.fetchall())[1]
            yield server


IN_TRANSACTION = "FROM pg_stat_activity WHERE application_name = 'folio-storage' AND xact_start IS NOT NULL"
EVERYTHING = f"/orders-storage/pieces?limit={2**31 - 1}"


def test_a_dropped_stream_frees_its_connection(full):
    with full.api.client.stream("GET", EVERYTHING):
        assert full.sql(f"SELECT 1 {IN_TRANSACTION}")
    assert eventually(lambda: not full.sql(f"SELECT 1 {IN_TRANSACTION}"))


def test_a_stream_that_fails_cannot_pass_for_whole(full):
    with full.api.client.stream("GET", EVERYTHING) as answer:
        assert full.sql(f"SELECT pg_terminate_backend(pid) {IN_TRANSACTION}")
        with pytest.raises(httpx.TransportError):
            answer.read()
    assert full.api.get("pieces", limit=0)["totalRecords"] == 9000


def test_a_killed_load_stores_nothing(full, tmp_path):
    (tmp_path / "eresources.csv").write_text("trial\n" + "yes\n" * 200_000)
    load = psutil.Popen(full.installation.command("load", tmp_path), env=full.installation.environment)
    eventually(lambda: full.sql("SELECT pg_relation_size('diku_folio_storage.orders_eresource') > 400000") == [(True,)])
    load.kill()
    load.wait()
    assert full.api.rows("eresources") == []


def test_sigterm_finishes_the_requests_under_way(full):
    unit, token = add(full.api, "units"), full.api.client.headers["X-Okapi-Token"]
    body = b'{"name": "Renamed"}'
    head = (
        f"PUT /acquisitions-units-storage/units/{unit['id']} HTTP/1.1\r\nHost: localhost\r\nX-Okapi-Token: {token}\r\n"
    )
    with socket.create_connection(("127.0.0.1", full.port)) as link:
        link.sendall(f"{head}Content-Length: {len(body)}\r\nExpect: 100-continue\r\n\r\n".encode())
        assert b" 100 " in link.recv(1000)
        full.process.terminate()
        time.sleep(1.5)
        link.sendall(body)
        assert b" 204 " in link.recv(1000)
    assert full.process.wait(30) == 0
    assert "Renamed" in full.installation.run("export", "--resource", "units")
