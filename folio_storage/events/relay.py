"""Goes round the tenants, and sends what their outboxes hold."""

import logging
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field

from django.conf import settings
from django.db import Error, close_old_connections

from folio_storage.database.faults import first_line
from folio_storage.events.kafka_clients import kafka
from folio_storage.events.sender import MOST_EVENTS, Sender
from folio_storage.tenants import releases
from folio_storage.tenants.schemas import recent_tenant_names, use_tenant

SHORTEST_PAUSE = 0.1  # Lets events gather, as a turn costs much the same for one as for many.
LONGEST_PAUSE = 1.0
REST_SECONDS = 5
LONGEST_REST = 30

logger = logging.getLogger("folio_storage.events")


@dataclass
class Outbox:
    """When to look at one tenant's. A quiet one is looked at less often."""

    pause: float = SHORTEST_PAUSE
    due: float = 0
    resting: dict[str, float] = field(default_factory=dict)  # Topics that failed, and when to try each again.
    rest: float = 0  # It grows while failures go on, as each holds up the other tenants.

    def look_again_in(self, seconds: float) -> None:
        self.due = time.monotonic() + seconds


class Relay:
    def __init__(self, stopping: threading.Event) -> None:
        self.stopping, self.sender = stopping, Sender()
        self.outboxes: dict[str, Outbox] = defaultdict(Outbox)

    def run(self) -> None:
        try:
            while not self.stopping.wait(self.go_round()):
                pass
        finally:
            self.sender.close()

    def go_round(self) -> float:
        """Visits the outboxes that are due, and returns how long to wait before the next round."""
        close_old_connections()
        try:
            tenants = recent_tenant_names()
        except Error as fault:
            _warn("events wait for the database", reason=first_line(fault))
            return REST_SECONDS
        for tenant in tenants:
            if self.outboxes[tenant].due <= time.monotonic() and not self.stopping.is_set():
                self._visit(tenant, self.outboxes[tenant])
        return max(0, min((self.outboxes[tenant].due - time.monotonic() for tenant in tenants), default=LONGEST_PAUSE))

    def _visit(self, tenant: str, outbox: Outbox) -> None:
        resting = [topic for topic, until in outbox.resting.items() if until > time.monotonic()]
        try:
            with use_tenant(tenant, statement_seconds=settings.FOLIO_STATEMENT_SECONDS):
                releases.refuse_if_lately_newer()
                turn = self.sender.take_turn(resting)
        except Error as fault:
            _warn("an outbox cannot be read", tenant=tenant, reason=first_line(fault))
            outbox.look_again_in(REST_SECONDS)
            return
        if turn.faults or (turn.done and not resting):
            outbox.rest = min(outbox.rest * 2 or 1, LONGEST_REST) if turn.faults else 0
        for topic, reason in turn.faults.items():
            _warn("events wait for Kafka", tenant=tenant, topic=kafka().topic(tenant, topic), reason=reason)
            outbox.resting[topic] = time.monotonic() + outbox.rest
        outbox.pause = SHORTEST_PAUSE if turn.done else min(outbox.pause * 1.5, LONGEST_PAUSE)
        outbox.look_again_in(0 if len(turn.done) == MOST_EVENTS else outbox.pause)


def _warn(text: str, **fields: str) -> None:
    logger.warning(text, extra={"fields": fields})
