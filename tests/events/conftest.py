import contextlib
import json

import pytest

from folio_storage.events.configuration import Kafka
from folio_storage.records.models import OutboxEvent
from orders.events import consortia
from tests.events.other_modules import Modules
from tests.support.api import new_id
from tests.support.kafka import Broker
from tests.support.servers import stand_in


@pytest.fixture(scope="session")
def broker():
    with contextlib.closing(Broker()) as running:
        yield running


@pytest.fixture
def kafka(settings, broker):
    """Turns Kafka on, with topics of the test's own."""
    settings.KAFKA = Kafka(broker.address, prefix=f"test-{new_id()[:8]}")
    return settings.KAFKA


@pytest.fixture
def queued(kafka):
    """Empties the outbox, and gives what it held."""

    def take():
        events = [json.loads(event.body) for event in OutboxEvent.objects.order_by("id")]
        OutboxEvent.objects.all().delete()
        return events

    return take


def told(events):
    """Each event's action and record."""
    return [(event["action"], event.get("pieceId") or event.get("orderLineId") or event["orderId"]) for event in events]


@pytest.fixture
def modules(settings, kafka):
    consortia.remembered.clear()
    with stand_in(answers := Modules()) as settings.OKAPI_URL:
        yield answers
