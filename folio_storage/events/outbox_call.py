"""FOLIO's call to send the outbox now."""

import contextlib
import time

from django.conf import settings
from django.http import HttpResponse
from rest_framework import exceptions
from rest_framework.request import Request

from folio_storage.api.endpoint import Endpoint
from folio_storage.api.errors import ApiError
from folio_storage.events.sender import Sender
from folio_storage.records.models import OutboxEvent

FLUSH_SECONDS = 12


class OutboxViewSet(Endpoint):
    def attempt(self) -> str:
        return "unable to send the audit events"

    def check_permissions(self, request: Request) -> None:
        if self.actor is None:
            raise exceptions.NotAuthenticated
        if not self.actor.unrestricted:
            raise ApiError("forbidden: it takes a superuser", 403)

    def process(self, request: Request) -> HttpResponse:
        if settings.KAFKA:
            _flush()
        return HttpResponse(content_type="text/plain")


def _flush() -> None:
    """Sends what is waiting now. What a long backlog leaves after the time allowed goes with the usual rounds."""
    newest = OutboxEvent.objects.order_by("id").values_list("id", flat=True).last() or 0
    waiting = OutboxEvent.objects.filter(id__lte=newest)
    deadline = time.monotonic() + FLUSH_SECONDS
    at_first = waiting.count()
    with contextlib.closing(Sender()) as sender:
        while waiting.exists() and time.monotonic() < deadline:
            turn = sender.take_turn()
            if turn.faults:
                raise ApiError("; ".join(f"{topic}: {reason}" for topic, reason in turn.faults.items()), 500)
            if turn.was_taken:
                time.sleep(0.05)
    if at_first and waiting.count() >= at_first:
        raise ApiError(f"Kafka took none of them in {FLUSH_SECONDS} seconds", 500)
