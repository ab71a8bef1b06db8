"""Several servers, a real synchronous standby, and a pooler."""

import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.operations.test_deadlines import submit
from tests.support.postgres import PGBOUNCER, pooler, primary_server, standby_of, synchronous_standby
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi, eventually, free_port

pytestmark = pytest.mark.slow

# Without `serve`, as under plain gunicorn.
HEALTH = """
from django.test import Client
print(Client(raise_request_exception=False, SERVER_NAME="localhost").get("/admin/health").text)
"""


def test_two_servers_share_a_primary_and_its_standby_through_a_failover(tmp_path):
    with primary_server(is_new=True) as primary, synchronous_standby(primary) as standby:
        shared = {
            "DATABASE_URL": f"postgresql://postgres@127.0.0.1:{standby.port},127.0.0.1:{primary.port}/postgres",
            "DB_HOST_READER": "127.0.0.1",
            "DB_PORT_READER": str(standby.port),
            "FOLIO_SECRET_KEY": "the same on both",
        }
        here, there = (Installation(tmp_path / name, **shared) for name in ("here", "there"))
        # Both start on the empty database at once.
        with here.serving("--workers", 1, wait=False) as one, there.serving("--workers", 1, wait=False) as other:
            headers = {"X-Okapi-Token": one.ready().token()}
            with one.client(headers=headers) as first, other.ready().client(headers=headers) as second:
                writer, reader = RemoteApi(first), RemoteApi(second)
                piece = add(writer, "pieces")
                assert reader.get(f"pieces/{piece['id']}") == piece
                assert len(reader.rows("acquisition-methods")) == 13
                asked = standby.sql("SELECT query FROM pg_stat_activity WHERE application_name = 'folio-storage'")
                assert any("acquisitions_acquisitionmethod" in query for (query,) in asked)
                assert [api.get("po-number")["sequenceNumber"] for api in (writer, reader)] == ["10000", "10001"]
                with one.client() as browser:
                    submit(browser, "/admin/login/", username="admin", password=PASSWORD)
                    assert browser.get(f"{other.url}/admin/").status_code == 200

                primary.crash()
                refused = writer.expect(503, "POST", "eresources", {})
                assert refused.headers["Retry-After"]
                standby.tool("pg_ctl", "promote", "-D", standby.folder)
                for api in writer, reader:
                    eventually(lambda api=api: api.send("POST", "eresources", {}).status_code == 201)
                assert (reader.get(f"pieces/{piece['id']}"), len(reader.rows("eresources"))) == (piece, 2)
                assert reader.get("po-number")["sequenceNumber"] == "10002"


def test_several_hosts_need_a_synchronous_standby(tmp_path):
    with primary_server(is_new=True) as primary, synchronous_standby(primary) as standby:
        url = f"postgresql://postgres@127.0.0.1:{primary.port},127.0.0.1:{standby.port}/postgres"
        installation = Installation(tmp_path, DATABASE_URL=url)
        assert "no tenant yet" in installation.run("shell", "--no-imports", "-c", HEALTH)
        assert "no synchronous" in installation.run("shell", "-c", HEALTH, PGOPTIONS="-c synchronous_commit=local")
        primary.sql("ALTER SYSTEM RESET synchronous_standby_names")
        primary.sql("SELECT pg_reload_conf()")
        eventually(lambda: primary.sql("SHOW synchronous_standby_names") == [("",)])
        [said] = installation.run("serve", "--port", free_port(), status=1).splitlines()
        assert "FOLIO_ACCEPT_FAILOVER_LOSS" in said


def test_with_the_loss_accepted_a_standby_that_is_behind_takes_over(tmp_path):
    with primary_server() as primary, standby_of(primary) as standby:
        url = f"postgresql://postgres@127.0.0.1:{primary.port},127.0.0.1:{standby.port}/{primary.database}"
        installation = Installation(tmp_path, DATABASE_URL=url, FOLIO_ACCEPT_FAILOVER_LOSS="true")
        with installation.serving("--workers", 1) as server, server.signed_in() as client:
            api = RemoteApi(client)
            standby.catch_up_with(primary)
            with standby.stopped():
                number, _ = api.get("po-number"), api.create("eresources")
                primary.crash()
            standby.tool("pg_ctl", "promote", "-D", standby.folder)
            eventually(lambda: api.send("GET", "eresources").status_code == 200)
            assert (api.rows("eresources"), api.get("po-number")) == ([], number)


def test_reads_go_to_the_primary_while_the_standby_is_away(server, tmp_path):
    away = {"DB_HOST_READER": "127.0.0.1", "DB_PORT_READER": str(free_port())}
    installation = Installation(tmp_path, **server.installation.database_variables(), **away)
    with installation.serving("--workers", 1) as running, running.signed_in() as client:
        assert len(RemoteApi(client).rows("acquisition-methods")) == 13


@pytest.mark.skipif(not PGBOUNCER and not os.environ.get("CI"), reason="there is no pgbouncer on PATH")
def test_tenants_stay_apart_through_transaction_pooling(tmp_path):
    with primary_server() as primary, pooler(primary) as url:
        installation = Installation(tmp_path, DATABASE_URL=url)
        installation.run("tenant", "add", "north")
        with (
            installation.serving("--workers", 2) as server,
            server.signed_in("diku") as diku,
            server.signed_in("north") as north,
        ):
            apis = [RemoteApi(diku), RemoteApi(north)]
            for number, api in enumerate(apis):
                api.create("pieces-batch", pieces=[add(api, "pieces", comment=str(number)) | {"id": None}] * 1100)

            def visit(turn):
                api, own = apis[turn % 2], str(turn % 2)
                api.create("settings", key=str(turn), value=own)
                api.expect(400, "POST", "settings", {"key": str(turn), "value": own})
                pieces = api.rows("pieces", limit=2000 if turn < 4 else 1)
                return {row["value"] for row in api.rows("settings")} == {piece["comment"] for piece in pieces} == {own}

            with ThreadPoolExecutor(8) as pool:
                assert all(pool.map(visit, range(80)))
