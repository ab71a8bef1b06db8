"""Reads other modules' messages, one at a time and in order. An offset is committed only once its message is done."""

import contextlib
import logging
import threading
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.db import Error, close_old_connections

from folio_storage.events import failures, kafka_clients, messages, repeats
from folio_storage.events.messages import Message
from folio_storage.records import timestamps
from folio_storage.tenants.releases import NewerData
from folio_storage.tenants.schemas import tenant_names

if TYPE_CHECKING:
    import confluent_kafka
    from confluent_kafka import Consumer, TopicPartition

RETRY_SECONDS = 300  # With a fault that may pass. The messages behind it in its partition wait that long.
FIRST_WAIT = 0.5
LONGEST_WAIT = 30
LONGEST_HEADER = 200

logger = logging.getLogger("folio_storage.events")


@dataclass
class Setback:
    """A partition whose next message must be tried again."""

    place: "TopicPartition"
    since: float
    wait: float = FIRST_WAIT
    paused_until: float | None = None


class Receiver:
    def __init__(self, stopping: threading.Event) -> None:
        self.stopping = stopping
        self.consumer = kafka_clients.new_consumer()
        self.setbacks: dict[tuple[str, int], Setback] = {}

    def run(self) -> None:
        _note_first_start()
        with contextlib.closing(self.consumer):
            self.consumer.subscribe(list(messages.subscriptions()), on_revoke=self._give_up, on_lost=self._give_up)
            while not self.stopping.is_set():
                self._resume_those_due()
                if (received := self.consumer.poll(0.2)) is not None:
                    self._take(received)

    def _take(self, received: "confluent_kafka.Message") -> None:
        from confluent_kafka import KafkaException, TopicPartition

        if fault := received.error():
            if fault.fatal():
                raise KafkaException(fault)
            if fault.name() != "UNKNOWN_TOPIC_OR_PART":  # No module has written such a message yet.
                kafka_clients.logger.warning("messages cannot be read: %s", fault.str())
            return
        place = TopicPartition(received.topic() or "", received.partition() or 0, received.offset() or 0)
        setback = self.setbacks.pop((place.topic, place.partition), None) or Setback(place, time.monotonic())
        if not self._handle(_as_message(received), setback):
            self._pause(setback)
            return
        with contextlib.suppress(KafkaException):  # The partition has gone to another machine, which reads it again.
            self.consumer.store_offsets(received)

    def _handle(self, message: Message, setback: Setback) -> bool:
        """Whether it is done with: handled, or kept."""
        close_old_connections()
        try:
            messages.handle(message)
        except Exception as fault:
            # Keeping it would be a write to the newer tables. It waits for the upgrade instead.
            is_overdue = time.monotonic() > setback.since + RETRY_SECONDS and not isinstance(fault, NewerData)
            if is_overdue or not failures.may_pass(fault):
                with contextlib.suppress(Error):
                    failures.keep(message, f"{setback.place.partition} {setback.place.offset}", fault)
                    return True
            fields = {"tenant": message.tenant, "topic": message.topic, "reason": failures.reason_for(fault)}
            logger.warning("a message will be tried again", extra={"fields": fields})
            return False
        return True

    def _pause(self, setback: Setback) -> None:
        self.setbacks[setback.place.topic, setback.place.partition] = setback
        setback.paused_until = time.monotonic() + setback.wait
        setback.wait = min(setback.wait * 2, LONGEST_WAIT)
        self.consumer.pause([setback.place])
        self.consumer.seek(setback.place)

    def _resume_those_due(self) -> None:
        for setback in self.setbacks.values():
            if setback.paused_until and setback.paused_until <= time.monotonic():
                self.consumer.resume([setback.place])
                setback.paused_until = None

    def _give_up(self, consumer: "Consumer", partitions: "list[TopicPartition]") -> None:
        """Forgets the setbacks, and resumes their partitions, which would stay paused even when given back."""
        consumer.resume([setback.place for setback in self.setbacks.values()])
        self.setbacks.clear()


def _note_first_start() -> None:
    """Notes that each tenant listens. For one that cannot be reached now, its first message does that."""
    with contextlib.suppress(Error):
        for tenant in tenant_names():
            with contextlib.suppress(Error), messages.in_tenant(tenant):
                repeats.first_listened()


def _as_message(received: "confluent_kafka.Message") -> Message:
    headers = {name.lower(): _text(value) for name, value in dict(received.headers() or ()).items()}
    milliseconds = received.timestamp()[1]
    return Message(
        topic=received.topic() or "",
        tenant=headers.get("x-okapi-tenant", "").lower()[:LONGEST_HEADER],
        user_id=headers.get("x-okapi-user-id", "")[:LONGEST_HEADER],
        sent=(timestamps.parse(milliseconds) if milliseconds > 0 else None) or timestamps.now(),
        value=received.value() or b"",
        token=headers.get("x-okapi-token", ""),
    )


def _text(value: str | bytes | None) -> str:
    return failures.storable(value.decode(errors="replace") if isinstance(value, bytes) else value or "").strip()
