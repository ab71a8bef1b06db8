"""No request waits for ever on a database that is locked, frozen, down, or without its synchronous standby."""

import contextlib
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import httpx
import pytest

from folio_storage.server.gunicorn.request_slots import SLOTS
from tests.support.api import new_id
from tests.support.postgres import PGBOUNCER, pooler, primary_server, synchronous_standby
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi, eventually

pytestmark = pytest.mark.slow
needs_pooler = pytest.mark.skipif(not PGBOUNCER and not os.environ.get("CI"), reason="there is no pgbouncer on PATH")

UNSURE = "may yet take effect"
WAITING = "SELECT pid FROM pg_stat_activity WHERE wait_event {}"


@pytest.fixture(scope="module", params=["direct", pytest.param("pooled", marks=needs_pooler)])
def running(request, tmp_path_factory):
    with contextlib.ExitStack() as stack:
        primary = stack.enter_context(primary_server())
        standby = stack.enter_context(synchronous_standby(primary))
        url = stack.enter_context(pooler(primary, size=20)) if request.param == "pooled" else primary.url
        installation = Installation(tmp_path_factory.mktemp("deadlines"), DATABASE_URL=url, FOLIO_STATEMENT_SECONDS="1")
        server = stack.enter_context(installation.serving("--workers", 1))
        api = RemoteApi(stack.enter_context(server.signed_in()))
        yield SimpleNamespace(primary=primary, standby=standby, server=server, api=api)


@pytest.fixture
def site(running):
    """Well again, after whatever the last test did."""
    eventually(lambda: running.primary.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))
    eventually(lambda: running.api.send("POST", "eresources", {}).status_code == 201)
    return running


def at_once(*calls):
    with ThreadPoolExecutor(len(calls)) as pool:
        return [future.result() for future in [pool.submit(call) for call in calls]]


def outcome(response):
    return response.status_code, "Retry-After" in response.headers, UNSURE in response.text


def submit(browser, path, **fields):
    hidden = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', browser.get(path).text)
    return browser.post(path, data=dict(hidden) | fields)


def test_writes_that_queue_for_a_lock_are_told_to_try_again(site):
    order = add(site.api, "purchase-orders")
    with site.primary.connect() as holder:
        holder.cursor().execute("SELECT FROM orders_purchaseorder FOR UPDATE")
        answers = at_once(*[lambda: site.api.send("PUT", f"purchase-orders/{order['id']}", order)] * 3)
        assert {outcome(answer) for answer in answers} == {(503, True, False)}
        holder.cursor().execute("LOCK TABLE orders_purchaseorder")
        assert outcome(site.api.send("GET", "purchase-orders")) == (503, True, False)
    site.api.update("purchase-orders", order)


def test_a_command_outwaits_the_deadline_of_a_request(site):
    installation = site.server.installation
    with site.primary.connect() as holder:
        holder.cursor().execute("LOCK TABLE acquisitions_acquisitionmethod")
        with subprocess.Popen(installation.command("load_reference_data"), env=installation.environment) as command:
            eventually(lambda: site.primary.sql(WAITING.format("= 'relation'")))
            time.sleep(5)
            holder.rollback()
    assert command.returncode == 0


def test_without_the_synchronous_standby_writes_are_unconfirmed_and_reads_go_on(site):
    record = {"id": new_id()}
    with site.server.client() as browser, site.server.client() as stranger:
        assert submit(browser, "/admin/login/", username="admin", password=PASSWORD).status_code == 302
        with site.standby.stopped():
            answers = at_once(
                lambda: site.api.send("POST", "eresources", record),
                lambda: submit(browser, "/admin/orders/prefix/add/", name="UNSURE"),
                lambda: stranger.post("/authn/login", json={"username": "admin", "password": PASSWORD}),
            )
            assert [outcome(answer) for answer in answers] == [(503, True, True)] * 3
            eventually(lambda: not site.primary.sql(WAITING.format("= 'SyncRep'")))
            assert site.api.get(f"eresources/{record['id']}")
            site.api.expect(400, "POST", "eresources", record)
            for path in "/admin/health", "/admin/", "/admin/orders/purchaseorder/", "/admin/orders/piece/":
                assert browser.get(path).status_code == 200


def test_many_stuck_writes_neither_stop_reads_nor_pile_up(site):
    ids, stuck = [new_id() for _ in range(20)], []
    with site.standby.stopped(), ThreadPoolExecutor(len(ids)) as pool:
        writes = [pool.submit(site.api.send, "POST", "eresources", {"id": record_id}) for record_id in ids]
        while not all(write.done() for write in writes):
            site.api.expect(200, "GET", "eresources")
            site.api.expect(200, "GET", "/admin/health")
            stuck.append(len(site.primary.sql(WAITING.format("= 'SyncRep'"))))
            time.sleep(0.2)
        assert 0 < max(stuck) <= 2 * SLOTS["write"]  # Those given up are ended while the next ones begin.
        eventually(lambda: not site.primary.sql(WAITING.format("= 'SyncRep'")))
        for record_id, write in zip(ids, writes, strict=True):
            is_stored = site.api.send("GET", f"eresources/{record_id}").status_code == 200
            assert outcome(write.result()) == (503, True, is_stored)


def test_a_frozen_primary_is_given_up_and_nothing_is_said_to_be_written(site):
    record = {"id": new_id()}
    with site.primary.frozen():
        answers = at_once(
            lambda: site.api.send("POST", "eresources", record),
            lambda: site.api.send("GET", "eresources"),
            lambda: site.api.send("GET", "eresources", headers={"X-Okapi-Tenant": "unheard"}),
            lambda: site.api.send("GET", "/admin/health"),
        )
        assert [outcome(answer) for answer in answers] == [(503, True, False)] * 4
    eventually(lambda: site.api.send("GET", f"eresources/{record['id']}").status_code == 404)


def test_a_stream_breaks_off_when_the_database_freezes(site):
    piece = add(site.api, "pieces", comment="x" * 3000) | {"id": None}
    for _ in range(16):
        site.api.create("pieces-batch", pieces=[piece] * 500)
    with site.api.client.stream("GET", "/orders-storage/pieces?limit=9000") as response, site.primary.frozen():
        assert response.status_code == 200
        with pytest.raises(httpx.RemoteProtocolError):
            response.read()


def test_requests_are_refused_while_postgresql_is_down(site):
    with site.primary.stopped():
        for _ in range(2):  # Behind a pooler, first on the connection that it had and then on a new one.
            assert outcome(site.api.send("POST", "eresources", {})) == (503, True, False)
    eventually(lambda: site.api.send("GET", "eresources").status_code == 200)
