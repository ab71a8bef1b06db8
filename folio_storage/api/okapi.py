"""Reads a record from another FOLIO module, through the configured gateway and nowhere else."""

import http.client
import time
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from rest_framework.request import Request

from folio_storage.api.errors import JSON, ApiError
from folio_storage.records import exact_json
from folio_storage.tenants.schemas import current_tenant

PASSED_ON = ("X-Okapi-Token", "X-Okapi-User-Id", "X-Okapi-Request-Id")
LARGEST_ANSWER = 8 * 2**20


def fetch_record(request: Request, path: str) -> dict[str, Any] | None:
    """None if there is no such record. Redirects are not followed, since the caller's token would go along."""
    gateway = urlsplit(settings.OKAPI_URL)
    if gateway.scheme not in ("http", "https"):
        raise ApiError("OKAPI_URL is not set to the gateway's address", 502)
    headers = {name: request.headers[name] for name in PASSED_ON if name in request.headers}
    connect = http.client.HTTPSConnection if gateway.scheme == "https" else http.client.HTTPConnection
    link = connect(gateway.netloc, timeout=settings.OKAPI_SECONDS)
    try:
        link.request("GET", gateway.path + path, headers=headers | {"X-Okapi-Tenant": current_tenant(), "Accept": JSON})
        answer = link.getresponse()
        if answer.status == 404:
            return None
        record = exact_json.loads(_body(answer).decode()) if answer.status == 200 else None
    except (OSError, ValueError, http.client.HTTPException) as fault:
        raise ApiError(f"the gateway gave no usable answer for {path}: {fault}", 502) from None
    finally:
        link.close()
    if not isinstance(record, dict):
        raise ApiError(f"the gateway answered {answer.status} without a record for {path}", 502)
    return record


def _body(answer: http.client.HTTPResponse) -> bytes:
    deadline, body = time.monotonic() + settings.OKAPI_SECONDS, b""
    while piece := answer.read1(2**16):
        body += piece
        if len(body) > LARGEST_ANSWER or time.monotonic() > deadline:
            raise TimeoutError("it went on for too long")
    return body
