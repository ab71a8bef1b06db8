"""The outermost layer: limits that hold for every request, and its line in the log."""

import logging
import ssl
import time
from functools import partial
from typing import Any
from urllib.parse import parse_qs

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from folio_storage.accounts.addresses import client_address
from folio_storage.accounts.middleware import Handler
from folio_storage.server import metrics
from folio_storage.server.body_limits import refusal_of_size
from folio_storage.staff.site import error_pages

logger = logging.getLogger("folio_storage.requests")


def outermost(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        start = time.perf_counter()
        if client := request.META.get("gunicorn.socket"):
            client.settimeout(settings.FOLIO_CLIENT_SECONDS)  # One that stops reading would hold a transaction.
            # Plain gunicorn takes the word of any client on loopback for it.
            request.META["wsgi.url_scheme"] = "https" if isinstance(client, ssl.SSLSocket) else "http"
        response: Any = refusal_of_size(request) or get_response(request)
        error_pages.dress(request, response)
        response._resource_closers.append(partial(_log, request, response.status_code, start))  # After a stream's end.
        return response

    return middleware


def _log(request: HttpRequest, status: int, start: float) -> None:
    seconds = time.perf_counter() - start
    user = vars(request).get("_cached_user") or vars(request).get("actor")  # Only if the request looked one up.
    fields = {
        "tenant": getattr(request, "tenant", None),
        "user": user and (user.username or (user.id and str(user.id))),
        "address": client_address(request),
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
