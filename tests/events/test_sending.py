"""From the outbox to the broker."""

import contextlib
import io
from dataclasses import replace

from confluent_kafka import KafkaError
from django.core.management import call_command

from folio_storage.events import kafka_clients
from folio_storage.events.models import FailedMessage
from folio_storage.events.sender import Sender
from folio_storage.records.models import OutboxEvent
from tests.support.api import Api
from tests.support.samples import add
from tests.support.servers import free_port

FLUSH, ORDERS = "audit-outbox/process", "ACQ_ORDER_CHANGED"


def test_events_go_out_once_in_order_and_without_a_token(api, kafka, broker, settings):
    settings.OKAPI_URL = "http://127.0.0.1:9130"
    order = add(api, "purchase-orders", notes=["0"])
    for number in range(1, 6):
        api.update("purchase-orders", order, notes=[str(number)])
    assert [api.expect(200, "POST", FLUSH).body for _ in range(2)] == ["", ""]
    heard = broker.read(f"{kafka.prefix}.Default.diku.{ORDERS}")
    assert [(one.key, one.event["orderSnapshot"]["notes"]) for one in heard] == [(order["id"], [n]) for n in "012345"]
    assert heard[0].headers == {
        "folio.tenantId": "diku",
        "x-okapi-tenant": "diku",
        "x-okapi-user-id": str(api.user.id),
        "x-okapi-url": settings.OKAPI_URL,
    }


def test_tenants_can_share_topics(api, kafka, broker, settings):
    settings.KAFKA = replace(kafka, tenant_collection="ALL")
    add(api, "purchase-orders")
    api.expect(200, "POST", FLUSH)
    assert [one.headers["x-okapi-tenant"] for one in broker.read(f"{kafka.prefix}.Default.ALL.{ORDERS}")] == ["diku"]


def test_an_event_outlasts_an_absent_broker_with_its_id(api, kafka, broker, settings, monkeypatch):
    monkeypatch.setattr(kafka_clients, "SEND_SECONDS", 1)
    settings.KAFKA = replace(kafka, servers=f"127.0.0.1:{free_port()}")
    add(api, "purchase-orders")
    assert "ACQ_ORDER_CHANGED: Local: Message timed out" in api.expect(500, "POST", FLUSH).body
    waiting = OutboxEvent.objects.get()
    monkeypatch.undo()
    settings.KAFKA = kafka
    api.expect(200, "POST", FLUSH)
    (heard,) = broker.read(kafka.topic("diku", ORDERS))
    assert (heard.event["id"] in waiting.body, OutboxEvent.objects.count()) == (True, 0)


def test_a_topic_that_is_resting_holds_up_no_other(api, kafka):
    add(api, "po-lines")
    with contextlib.closing(Sender()) as sender:
        assert len(sender.take_turn([ORDERS]).done) == 1
    assert OutboxEvent.objects.get().topic == ORDERS


def test_an_event_too_large_to_send_is_kept_and_can_be_sent_later(api, kafka, broker, settings):
    settings.KAFKA = replace(kafka, largest_event=5000)
    large, small = add(api, "purchase-orders", notes=["tide " * 2000]), add(api, "purchase-orders")
    api.expect(200, "POST", FLUSH)
    assert [one.key for one in broker.read(kafka.topic("diku", ORDERS))] == [small["id"]]
    assert "MAX_REQUEST_SIZE is 5000" in FailedMessage.objects.get(key=large["id"]).reason
    settings.KAFKA = kafka
    call_command("failed_messages", "retry", "--all", stdout=io.StringIO())
    api.expect(200, "POST", FLUSH)
    assert {one.key for one in broker.read(kafka.topic("diku", ORDERS))} == {small["id"], large["id"]}
    assert not FailedMessage.objects.exists()


class SmallBatchesOnly:
    """A producer whose broker refuses all of a batch over 5,000 bytes, as Kafka's does. The mock cluster cannot."""

    def __init__(self):
        self.batch, self.taken = [], []

    def produce(self, topic, value, key, headers, on_delivery):
        self.batch.append((key.decode(), len(value), on_delivery))

    def flush(self, seconds):
        batch, self.batch = self.batch, []
        fits = sum(size for _, size, _ in batch) <= 5000
        for key, _, on_delivery in batch:
            self.taken += [key] * fits
            on_delivery(None if fits else KafkaError(KafkaError.MSG_SIZE_TOO_LARGE), None)


def test_of_a_batch_that_is_too_large_only_what_is_too_large_alone_is_kept(api, kafka, monkeypatch):
    producer = SmallBatchesOnly()
    monkeypatch.setattr(kafka_clients, "new_producer", lambda: producer)
    orders = [add(api, "purchase-orders", notes=["tide " * (2000 if number == 7 else 1)]) for number in range(21)]
    Sender().take_turn()
    assert FailedMessage.objects.get().key == orders.pop(7)["id"]
    assert (producer.taken, OutboxEvent.objects.count()) == ([order["id"] for order in orders], 0)


def test_only_a_superuser_may_have_the_outbox_sent(make_user):
    Api().expect(401, "POST", FLUSH)
    Api(make_user("clerk", "change_purchaseorder")).expect(403, "POST", FLUSH)
