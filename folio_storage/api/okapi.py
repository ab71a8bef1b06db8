"""Calls other FOLIO modules, through the configured gateway and nowhere else."""

import http.client
import time
from collections.abc import Mapping
from urllib.parse import urlsplit

from django.conf import settings
from rest_framework.request import Request

from folio_storage.api.errors import JSON, ApiError
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.tenants.schemas import current_tenant

PASSED_ON = ("X-Okapi-Token", "X-Okapi-User-Id", "X-Okapi-Request-Id")
LARGEST_ANSWER = 8 * 2**20
TRY_AGAIN = (408, 409, 429, *range(500, 600))


class GatewayError(ApiError):
    def __init__(self, reason: str, *, may_pass: bool) -> None:
        super().__init__(reason, 502)
        self.may_pass = may_pass  # Whether the same call could work later.


class Gateway:
    """A client for one tenant. It follows no redirect, since the caller's token would go along."""

    def __init__(self, tenant: str, headers: Mapping[str, str]) -> None:
        self.headers = {**headers, "X-Okapi-Tenant": tenant, "Accept": f"{JSON}, text/plain"}

    def get(self, path: str) -> Document | None:
        """Returns the record at that path, or None if there is none."""
        status, body = self._call("GET", path)
        if status == 404:
            return None
        try:
            record = exact_json.loads(body.decode()) if status == 200 else None
        except ValueError as fault:
            raise GatewayError(f"the gateway gave no usable answer for {path}: {fault}", may_pass=False) from None
        if not isinstance(record, dict):
            reason = f"the gateway answered {status} without a record for {path}"
            raise GatewayError(reason, may_pass=status in TRY_AGAIN)
        return record

    def post(self, path: str, document: Document) -> None:
        status, _ = self._call("POST", path, exact_json.dumps(document).encode())
        if not 200 <= status < 300:
            raise GatewayError(f"the gateway answered {status} for {path}", may_pass=status in TRY_AGAIN)

    def _call(self, method: str, path: str, body: bytes | None = None) -> tuple[int, bytes]:
        gateway = urlsplit(settings.OKAPI_URL)
        if gateway.scheme not in ("http", "https"):
            raise GatewayError("OKAPI_URL is not set to the gateway's address", may_pass=False)
        connect = http.client.HTTPSConnection if gateway.scheme == "https" else http.client.HTTPConnection
        link = connect(gateway.netloc, timeout=settings.OKAPI_SECONDS)
        try:
            link.request(method, gateway.path + path, body, self.headers | ({"Content-Type": JSON} if body else {}))
            answer = link.getresponse()
            return answer.status, _body(answer) if answer.status == 200 else b""
        except (OSError, http.client.HTTPException) as fault:
            raise GatewayError(f"the gateway gave no usable answer for {path}: {fault}", may_pass=True) from None
        except ValueError:  # Its words would quote the token.
            raise GatewayError(f"a header cannot be sent on to the gateway for {path}", may_pass=False) from None
        finally:
            link.close()


def fetch_record(request: Request, path: str) -> Document | None:
    """As `Gateway.get`, in the name of the request's own caller."""
    headers = {name: request.headers[name] for name in PASSED_ON if name in request.headers}
    return Gateway(current_tenant(), headers).get(path)


def _body(answer: http.client.HTTPResponse) -> bytes:
    deadline = time.monotonic() + settings.OKAPI_SECONDS
    body = b""
    while piece := answer.read1(2**16):
        body += piece
        if len(body) > LARGEST_ANSWER or time.monotonic() > deadline:
            raise TimeoutError("it went on for too long")
    return body
