"""The outermost layer: limits that hold for every request, and its line in the log."""

import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import parse_qs

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from folio_storage.api.errors import text_response
from folio_storage.server import metrics

STALLED_CLIENT_SECONDS = 60
FORM_OVERHEAD = 2**16  # What an upload's form adds to its file.

logger = logging.getLogger("folio_storage.requests")
Handler = Callable[[HttpRequest], HttpResponseBase]


def outermost(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        start = time.perf_counter()
        if client := request.META.get("gunicorn.socket"):
            client.settimeout(STALLED_CLIENT_SECONDS)  # One that stops reading would hold a thread and a transaction.
        response: Any = _refusal_of_size(request) or get_response(request)
        response._resource_closers.append(partial(_log, request, response.status_code, start))  # After a stream's end.
        return response

    return middleware


def _refusal_of_size(request: HttpRequest) -> HttpResponseBase | None:
    """Django would spool an upload of any size to disk, before asking who sends it."""
    length, limit = request.META.get("CONTENT_LENGTH") or "", settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    if length.isdecimal() and int(length) > limit + FORM_OVERHEAD:
        return text_response(f"the body is larger than {limit // 2**20} MiB", 413)
    return None


def _log(request: Any, status: int, start: float) -> None:
    seconds = time.perf_counter() - start
    user = vars(request).get("_cached_user") or vars(request).get("actor")  # Only if the request looked one up.
    fields = {
        "tenant": getattr(request, "tenant", None),
        "user": user and (user.username or (user.id and str(user.id))),
        "method": request.method,
        "path": request.path,
        "status": status,
        "ms": round(seconds * 1000, 1),
        "request_id": request.META.get("HTTP_X_OKAPI_REQUEST_ID"),
    }
    logger.info("request", extra={"fields": fields})
    if seconds * 1000 >= settings.FOLIO_SLOW_MILLISECONDS:
        asked = parse_qs(request.META.get("QUERY_STRING", ""))
        if query := asked.get("query") or asked.get("q"):
            logger.warning("slow query", extra={"fields": fields | {"cql": query[-1]}})
    if settings.FOLIO_METRICS:
        metrics.observe(request, status, seconds)
