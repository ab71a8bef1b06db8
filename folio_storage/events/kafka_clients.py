"""Kafka's producer and consumer, set up for this service. The library is imported only once one is needed."""

import logging
import re
import time
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from folio_storage.events.configuration import Kafka

if TYPE_CHECKING:
    from confluent_kafka import Consumer, Producer

SEND_SECONDS = 10  # The outbox keeps an event, so the producer need not.
NEW_TOPIC_SECONDS = 10
REPEAT_SECONDS = 60

logger = logging.getLogger("folio_storage.kafka")


class WithoutRepeats(logging.Filter):
    """Drops a repeated log line, or an absent broker would cost one for each attempt to connect."""

    def __init__(self) -> None:
        super().__init__()
        self.last_logged: dict[str, float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        kind = re.sub(r"\(after .*|\d+", "", record.getMessage())
        now = time.monotonic()
        if now < self.last_logged.get(kind, -REPEAT_SECONDS) + REPEAT_SECONDS:
            return False
        self.last_logged[kind] = now
        return True


logger.addFilter(WithoutRepeats())


def kafka() -> Kafka:
    if settings.KAFKA is None:
        raise ImproperlyConfigured("Kafka is off. Set KAFKA_HOST to turn it on.")
    return settings.KAFKA


def check_settings() -> None:
    """Raises `ImproperlyConfigured` for such as a wrong key password. It connects to nothing."""
    from confluent_kafka import Producer

    _client(Producer, {"bootstrap.servers": ""})


def new_producer() -> "Producer":
    from confluent_kafka import Producer

    return _client(
        Producer,
        {
            "enable.idempotence": True,
            "compression.type": "gzip",
            "partitioner": "murmur2_random",  # Java's, so a record stays on its partition when modules are swapped.
            "message.timeout.ms": SEND_SECONDS * 1000,
            "topic.metadata.propagation.max.ms": 1000,  # How long a missing topic holds up the other tenants.
            "message.max.bytes": kafka().largest_event,
        },
    )


def new_consumer() -> "Consumer":
    from confluent_kafka import Consumer

    return _client(
        Consumer,
        {
            "group.id": kafka().group,
            "auto.offset.reset": "earliest",
            "enable.auto.offset.store": False,  # An offset is stored, and so committed, once its message is handled.
            "auto.commit.interval.ms": 1000,
            "session.timeout.ms": 10_000,  # How long a killed machine's partitions wait for another.
            "heartbeat.interval.ms": 1000,
            "topic.metadata.refresh.interval.ms": NEW_TOPIC_SECONDS * 1000,
            "queued.max.messages.kbytes": 8192,
            "fetch.queue.backoff.ms": 50,
        },
    )


def _client(kind: Any, options: dict[str, Any]) -> Any:
    from confluent_kafka import KafkaException

    shared = {
        "bootstrap.servers": kafka().servers,
        "client.id": "folio-storage",
        "reconnect.backoff.max.ms": 2000,
        "logger": logger,
        "log_level": 4,  # Warnings and worse.
    }
    try:
        return kind(shared | dict(kafka().security) | options)
    except KafkaException as fault:
        raise ImproperlyConfigured(f"Kafka's settings cannot be used: {fault.args[0].str()}") from None
