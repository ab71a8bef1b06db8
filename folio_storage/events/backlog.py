"""What is waiting, over all tenants. It asks the database and the broker, so it is right even if no sender runs."""

import contextlib
import re
from dataclasses import dataclass

from django.db import Error
from django.db.models import Count, Min

from folio_storage.events import kafka_clients, messages
from folio_storage.events.models import FailedMessage
from folio_storage.records import timestamps
from folio_storage.records.models import OutboxEvent
from folio_storage.tenants.schemas import tenant_names, use_tenant

WAIT_SECONDS = 2


@dataclass
class Backlog:
    events: int = 0
    oldest_seconds: float = 0
    failed: int = 0


def stored_backlog() -> Backlog | None:
    """Returns what waits in the tenants' tables, or None while the database is away."""
    try:
        tenants = tenant_names()
    except Error:
        return None
    found = Backlog()
    for tenant in tenants:
        # One that is being restored, or is not yet upgraded, must not hide the others.
        with contextlib.suppress(Error), use_tenant(tenant, statement_seconds=WAIT_SECONDS):
            outbox = OutboxEvent.objects.aggregate(events=Count("*"), oldest=Min("queued"))
            found.events += outbox["events"]
            if outbox["oldest"]:
                found.oldest_seconds = max(found.oldest_seconds, (timestamps.now() - outbox["oldest"]).total_seconds())
            found.failed += FailedMessage.objects.count()
    return found


def unread_messages() -> int | None:
    """Counts unread messages without joining their group, or returns None while the broker is away."""
    from confluent_kafka import OFFSET_BEGINNING, OFFSET_END, KafkaException, TopicPartition

    with contextlib.closing(kafka_clients.new_consumer()) as consumer:
        try:
            ours = [
                (name, partition)
                for name, topic in consumer.list_topics(timeout=WAIT_SECONDS).topics.items()
                if any(re.match(pattern, name) for pattern in messages.subscriptions())
                for partition in topic.partitions
            ]
            if not ours:
                return 0
            firsts, ends = (
                consumer.offsets_for_times([TopicPartition(*place, edge) for place in ours], WAIT_SECONDS)
                for edge in (OFFSET_BEGINNING, OFFSET_END)
            )
            done = consumer.committed([TopicPartition(*place) for place in ours], WAIT_SECONDS)
        except KafkaException:
            return None
    return sum(
        max(0, end.offset - max(first.offset, read.offset, 0))
        for first, read, end in zip(firsts, done, ends, strict=True)
    )
