"""`serve` with Kafka on, as real processes, while the broker, the gateway and the sender fail."""

import contextlib
import re
import subprocess

import psutil
import pytest

from tests.events.other_modules import EXPORT, HOLDINGS, ITEM, Modules, Stock, updated
from tests.support.api import new_id
from tests.support.samples import add
from tests.support.servers import Installation, RemoteApi, eventually, stand_in

pytestmark = pytest.mark.slow
ENV, DIKU = "live.1", {"X-Okapi-Tenant": "diku"}


@pytest.fixture(scope="module")
def live(tmp_path_factory, broker):
    for topic in ITEM, HOLDINGS, EXPORT:
        broker.partitions(f"{ENV}.{topic}")
    with stand_in(modules := Modules()) as okapi:
        variables = {"KAFKA_HOST": broker.address, "ENV": ENV, "OKAPI_URL": okapi, "FOLIO_AUTH": "gateway"}
        installation = Installation(tmp_path_factory.mktemp("live"), FOLIO_METRICS="true", **variables)
        with (
            installation.serving("--workers", 1) as server,
            server.client(headers={"X-Okapi-Tenant": "diku"}) as client,
        ):
            server.api, server.modules = RemoteApi(client), modules
            yield server


def gauge(live, name):
    found = re.search(rf"^folio_{name} (.*)", live.api.client.get("/admin/metrics").text, re.MULTILINE)
    return found and float(found[1])


def companion(live):
    return next(iter(live.children_running("events")), None)


def is_sending(live):
    with contextlib.closing(live.installation.connect()) as connection, connection.cursor() as cursor:
        held = "state = 'idle in transaction' AND state_change < now() - interval '0.3s' AND locktype = 'advisory'"
        cursor.execute(f"SELECT 1 FROM pg_stat_activity JOIN pg_locks USING (pid) WHERE {held}")
        return cursor.fetchone()


def edit_in_turn(api, orders, times):
    for number in range(times):
        for order in orders:
            api.expect(204, "PUT", f"purchase-orders/{order['id']}", order | {"notes": [str(number)]})


def edits_heard(broker, orders):
    """Each order's notes, as a reader that drops repeated ids would see them."""
    heard = {one.event["id"]: one for one in broker.read(f"{ENV}.Default.diku.ACQ_ORDER_CHANGED")}
    edits = [one for one in heard.values() if one.event["action"] == "Edit"]
    return [
        [int(one.event["orderSnapshot"]["notes"][0]) for one in edits if one.key == order["id"]] for order in orders
    ]


def test_a_message_that_fails_waits_or_is_kept_and_holds_up_no_other(live, broker):
    moving, other, instance = Stock(live.api), Stock(live.api), new_id()
    live.modules.statuses["/instance-storage"] = 503
    broker.write(f"{ENV}.{HOLDINGS}", updated(moving.holding, instanceId=instance), DIKU)
    broker.write(f"{ENV}.{HOLDINGS}", updated(moving.holding, permanentLocationId=new_id()), DIKU)
    broker.write(f"{ENV}.{ITEM}", b"not JSON", DIKU | {"x-okapi-token": "their-token", "x-okapi-user-id": b"\0\xff"})
    broker.write(f"{ENV}.{ITEM}", updated(other.item, barcode="7"), {"X-OKAPI-TENANT": "DIKU"})
    eventually(lambda: other.piece_now().get("barcode") and len(live.modules.asked) > 1)
    eventually(lambda: gauge(live, "unread_messages") == 2)
    assert (moving.is_untouched(), gauge(live, "failed_messages")) == (True, 1)
    live.modules.statuses.clear()
    eventually(lambda: gauge(live, "unread_messages") == 0)
    assert (moving.line_now()["instanceId"], len(moving.line_now()["searchLocationIds"])) == (instance, 2)
    log = live.log.read_text()
    assert ("a message cannot be handled" in log, "their-token" in log) == (True, False)


def test_writes_go_on_without_the_broker_and_a_kill_in_mid_send_loses_nothing(live, broker):
    orders, sender = [add(live.api, "purchase-orders") for _ in range(3)], eventually(lambda: companion(live))
    eventually(lambda: gauge(live, "outbox_events") == 0)
    with broker.frozen():
        edit_in_turn(live.api, orders, 10)
        eventually(lambda: is_sending(live))
        sender.kill()
        metrics = live.api.client.get("/admin/metrics").text
        assert ("folio_outbox_events 30.0" in metrics, "folio_kafka_up 0.0" in metrics) == (True, True)
    eventually(lambda: gauge(live, "outbox_events") == 0)
    assert edits_heard(broker, orders) == [list(range(10))] * 3
    assert companion(live) not in (None, sender)


def test_several_senders_send_each_event_once_and_in_order(live, broker):
    command, environment = live.installation.command("events"), live.installation.environment
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as second:
        try:
            assert "events started" in second.stderr.readline()
            orders = [add(live.api, "purchase-orders") for _ in range(2)]
            edit_in_turn(live.api, orders, 40)
            live.api.expect(200, "POST", "audit-outbox/process")
        finally:
            second.terminate()
    heard = [one for one in broker.read(f"{ENV}.Default.diku.ACQ_ORDER_CHANGED") if one.key == orders[0]["id"]]
    assert (second.returncode, len(heard), edits_heard(broker, orders)) == (0, 41, [list(range(40))] * 2)


def test_the_sender_does_not_outlive_a_killed_server_even_if_the_broker_is_frozen(live, broker):
    with live.installation.serving("--workers", 1) as second:
        sender = eventually(lambda: "events started" in second.log.read_text() and companion(second))
        with broker.frozen():
            second.process.kill()
            eventually(lambda: not sender.is_running() or sender.status() == psutil.STATUS_ZOMBIE)
