"""Prometheus metrics, summed over the workers. They name no tenant, user or record."""

import atexit
import functools
import os
import shutil
import tempfile
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")


def share_between_workers() -> None:
    """The library looks for this folder when it is first imported, which is why the imports here are late."""
    if SHARED_FOLDER not in os.environ:
        os.environ[SHARED_FOLDER] = folder = tempfile.mkdtemp(prefix="folio-metrics-")
        atexit.register(_remove, folder, os.getpid())


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # Workers inherit the exit handler.
        shutil.rmtree(folder, ignore_errors=True)


@functools.cache
def _durations() -> Any:
    from prometheus_client import Histogram

    # Two threads may get here at once, so it is not put in the global registry, which refuses a second.
    return Histogram("folio_request_seconds", "Time to answer a request.", ["route", "method", "status"], registry=None)


def observe(request: HttpRequest, status: int, seconds: float) -> None:
    route = request.resolver_match and request.resolver_match.url_name
    _durations().labels(route or "other", request.method if request.method in METHODS else "other", status).observe(
        seconds
    )


def metrics_page(request: HttpRequest) -> HttpResponse:
    if not settings.FOLIO_METRICS:
        raise Http404
    from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest, multiprocess

    registry = CollectorRegistry()
    if SHARED_FOLDER in os.environ:
        multiprocess.MultiProcessCollector(registry)
    else:
        registry.register(_durations())
    return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
