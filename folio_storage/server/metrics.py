"""Prometheus metrics, summed over the workers. They name no tenant, user or record."""

import atexit
import functools
import os
import shutil
import tempfile
from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse

from folio_storage.events import backlog

if TYPE_CHECKING:
    from prometheus_client import Histogram
    from prometheus_client.core import GaugeMetricFamily

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")


def share_between_workers() -> None:
    """Makes the workers' shared folder. The library seeks it when first imported, hence the late imports."""
    if SHARED_FOLDER not in os.environ:
        os.environ[SHARED_FOLDER] = folder = tempfile.mkdtemp(prefix="folio-metrics-")
        atexit.register(_remove, folder, os.getpid())


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # Workers inherit the exit handler.
        shutil.rmtree(folder, ignore_errors=True)


@functools.cache
def _durations() -> "Histogram":
    from prometheus_client import Histogram

    # Two threads may get here at once, so it is not put in the global registry, which refuses a second.
    return Histogram("folio_request_seconds", "Time to answer a request.", ["route", "method", "status"], registry=None)


def observe(request: HttpRequest, status: int, seconds: float) -> None:
    route = request.resolver_match and request.resolver_match.url_name
    method = request.method if request.method in METHODS else "other"
    _durations().labels(route or "other", method, status).observe(seconds)


class BacklogCollector:
    """Measures the events' backlog when asked, so that every machine gives the same figures."""

    def collect(self) -> Iterator["GaugeMetricFamily"]:
        from prometheus_client.core import GaugeMetricFamily as Gauge

        if stored := backlog.stored_backlog():
            yield Gauge("folio_outbox_events", "Audit events that Kafka has not yet taken.", stored.events)
            yield Gauge("folio_outbox_oldest_seconds", "How long the oldest of them has waited.", stored.oldest_seconds)
            yield Gauge("folio_failed_messages", "Events and messages that are kept for an operator.", stored.failed)
        if (unread := backlog.unread_messages()) is not None:
            yield Gauge("folio_unread_messages", "Other modules' messages that are not yet handled.", unread)
        yield Gauge("folio_kafka_up", "Whether the broker answers.", unread is not None)


def metrics_page(request: HttpRequest) -> HttpResponse:
    if not settings.FOLIO_METRICS:
        raise Http404
    from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest, multiprocess

    registry = CollectorRegistry()
    if SHARED_FOLDER in os.environ:
        multiprocess.MultiProcessCollector(registry)
    else:
        registry.register(_durations())
    if settings.KAFKA:
        registry.register(BacklogCollector())
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
