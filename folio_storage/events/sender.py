"""Moves a tenant's outbox to Kafka. An event leaves the outbox only once the broker has confirmed it."""

import logging
import time
from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Func, IntegerField

from folio_storage.events import failures, kafka_clients
from folio_storage.events.models import FailedMessage
from folio_storage.records import tables
from folio_storage.records.models import OutboxEvent
from folio_storage.tenants.schemas import current_tenant

if TYPE_CHECKING:
    from confluent_kafka import KafkaError, Message, Producer

MOST_EVENTS = 1000
MOST_BYTES = 8 * 2**20
TURN_SECONDS = 2  # Then other tenants have theirs.
SENDER_LOCK = 0x4F757462  # Any number that other users of the database are unlikely to pick.
NEVER_SENDABLE = ("MSG_SIZE_TOO_LARGE", "RECORD_LIST_TOO_LARGE", "INVALID_RECORD")

logger = logging.getLogger("folio_storage.events")


@dataclass
class Turn:
    """What one go at the outbox came to."""

    done: list[int] = field(default_factory=list)  # The events that have left it.
    faults: dict[str, str] = field(default_factory=dict)  # By topic.
    was_taken: bool = False  # By another sender.


class Sender:
    def __init__(self) -> None:
        self._producer: Producer | None = None

    @transaction.atomic
    def take_turn(self, resting_topics: Collection[str] = ()) -> Turn:
        """Sends the oldest events of the current tenant."""
        if not _lock_outbox():
            return Turn(was_taken=True)
        turn, deadline = Turn(), time.monotonic() + TURN_SECONDS
        # Each record has one event under way at a time, so that no failure can let a later one overtake it.
        by_record: dict[tuple[str, UUID], deque[OutboxEvent]] = defaultdict(deque)
        for event in _oldest(resting_topics):
            by_record[event.topic, event.key].append(event)
        while by_record and not turn.faults and not (turn.done and time.monotonic() > deadline):
            self._send([events.popleft() for events in by_record.values()], turn)
            by_record = {record: events for record, events in by_record.items() if events}
        OutboxEvent.objects.filter(id__in=turn.done).delete()
        return turn

    def close(self) -> None:
        if self._producer is not None:
            self._producer.purge()
            self._producer.flush(0)  # Or the library complains of answers that nobody has read.
            self._producer = None

    def _send(self, events: Sequence[OutboxEvent], turn: Turn) -> None:
        answers = self._produce(events)
        refused = []
        for event in events:
            fault = answers.get(event.id)
            if event.id not in answers:
                turn.faults[event.topic] = "the broker gave no answer"
            elif fault is None:
                turn.done.append(event.id)
            elif fault.name() in NEVER_SENDABLE and len(events) > 1:
                refused.append(event)
            elif fault.name() in NEVER_SENDABLE:
                _set_aside(event, fault)
                turn.done.append(event.id)
            else:
                turn.faults[event.topic] = fault.str()
        if turn.faults:
            self.close()  # It may be past use, and must not send later what the outbox will send again.
        # The broker refuses a whole batch at once, so only an event that is refused alone is past sending.
        middle = len(refused) // 2
        for half in refused[:middle], refused[middle:]:
            if half and not turn.faults:
                self._send(half, turn)

    def _produce(self, events: Sequence[OutboxEvent]) -> "dict[int, KafkaError | None]":
        from confluent_kafka import KafkaException

        answers: dict[int, KafkaError | None] = {}

        def note(event_id: int, fault: "KafkaError | None", message: "Message") -> None:
            answers[event_id] = fault

        if self._producer is None:
            self._producer = kafka_clients.new_producer()
        try:
            for event in events:
                try:
                    self._producer.produce(
                        kafka_clients.kafka().topic(current_tenant(), event.topic),
                        event.body.encode(),
                        str(event.key).encode(),
                        headers=_headers(event),
                        on_delivery=partial(note, event.id),
                    )
                except KafkaException as refusal:
                    answers[event.id] = refusal.args[0]
            self._producer.flush(kafka_clients.SEND_SECONDS + 2)
        except KafkaException as fatal:
            return {event.id: fatal.args[0] for event in events} | answers
        return answers


def _lock_outbox() -> bool:
    """Tries to become the tenant's one sender. A tenant that is being restored does not hold up the others."""
    sql = "SELECT pg_try_advisory_xact_lock(%s, hashtext(%s)), set_config('lock_timeout', '1s', true)"
    return bool(tables.rows_of(sql, [SENDER_LOCK, current_tenant()])[0][0])


def _oldest(resting_topics: Collection[str]) -> list[OutboxEvent]:
    waiting = OutboxEvent.objects.exclude(topic__in=resting_topics).order_by("id")
    size = Func("body", function="octet_length", output_field=IntegerField())
    ids, total = [], 0
    for event_id, length in waiting.values_list("id", size)[:MOST_EVENTS]:
        if total > MOST_BYTES:
            break
        ids.append(event_id)
        total += length
    return list(waiting.filter(id__in=ids))


def _headers(event: OutboxEvent) -> dict[str, str | bytes | None]:
    tenant = current_tenant()
    headers = {
        "folio.tenantId": tenant,
        "x-okapi-tenant": tenant,
        "x-okapi-user-id": str(event.user_id),
        "x-okapi-url": settings.OKAPI_URL,
    }
    return {name: value for name, value in headers.items() if value}


def _set_aside(event: OutboxEvent, fault: "KafkaError") -> None:
    value, limit = event.body.encode(), kafka_clients.kafka().largest_event
    reason = f"{fault.str()} (it has {len(value)} bytes, and MAX_REQUEST_SIZE is {limit})"
    kept = FailedMessage.objects.create(
        id=failures.id_for(value),
        is_outgoing=True,
        topic=event.topic,
        key=str(event.key),
        tenant=current_tenant(),
        user_id=str(event.user_id),
        sent=event.queued,
        value=value,
        reason=reason,
    )
    fields = {"tenant": kept.tenant, "topic": kept.topic, "record": kept.key, "kept_as": str(kept.id), "reason": reason}
    logger.error("an event cannot be sent", extra={"fields": fields})
