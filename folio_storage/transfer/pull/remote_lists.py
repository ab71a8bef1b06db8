"""Reads a running FOLIO's lists over HTTP, a page at a time."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

import httpx

from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.pull import protocol
from folio_storage.transfer.pull.retries import Passing, Retries, check_status, told
from folio_storage.transfer.source import Unreadable

T = TypeVar("T")

NOT_SERVED = (404, 405)
LARGEST_ANSWER = 256 * 2**20
OUT_OF_ORDER = "its records do not come in the order of their ids"


class NotServed(Unreadable):
    """The source has no such list."""


class Closed(Unreadable):
    """The user may not read the list."""


REFUSALS: dict[int, type[Unreadable]] = {403: Closed} | dict.fromkeys(NOT_SERVED, NotServed)


class Page(NamedTuple):
    records: list[Document]
    total: int  # 0 if it was not told.


class RemoteLists:
    """Reads lists through folioclient's signed-in client. Its own readers would turn money into floats."""

    def __init__(self, client: httpx.Client, retries: Retries, page_size: int) -> None:
        self.client, self.retries, self.page_size = client, retries, page_size
        self.served: set[str] = set()  # The paths that have given a page.
        self.fingerprint = protocol.fingerprint()

    def records(self, path: str, key: str, *, by_id: bool = True, condition: str = "") -> Iterator[Document]:
        """Pages by id where it can, which neither skips nor repeats a record while others are added.

        Only an empty page ends a list, as a source may give fewer records than it was asked for.
        """
        number, last, is_short = 0, "", False
        while True:
            query = " and ".join(filter(None, [condition, last and f"id>{last}"])) or "cql.allRecords=1"
            parameters: dict[str, object] = {"query": f"{query} sortBy id", "limit": self.page_size}
            if not by_id:
                parameters = {"offset": number, "max": 100, "sort": "id", "stats": "true"}
            elif not is_short:  # Counting is slow, so it is left for the end, where it shows that nothing remains.
                parameters["totalRecords"] = "none"
            try:
                page = self.page(path, key, parameters).records
            except Unreadable as fault:
                raise Unreadable(f"after {number} records, {fault}") if number else fault from None
            if not page:
                return
            ids = [str(record["id"]).lower() for record in page]
            if ids[-1] == last:
                raise Unreadable("it gave the same page twice")
            if by_id and any(earlier >= following for earlier, following in itertools.pairwise([last, *ids])):
                raise Unreadable(OUT_OF_ORDER)
            number += len(page)
            last = ids[-1]
            is_short = len(page) < self.page_size
            yield from page

    def page(self, path: str, key: str, parameters: dict[str, Any], headers: dict[str, str] | None = None) -> Page:
        def read() -> Page:
            answer = self._ask(path, parameters, headers)
            if answer.status_code != 200:
                refusal = Unreadable if path in self.served else REFUSALS.get(answer.status_code, Unreadable)
                raise refusal(told(answer))
            return _page_in(answer, key, parameters.get("offset", 0))

        page = self._with_retries(path, read)
        self.served.add(path)
        return page

    def get(self, path: str, parameters: dict[str, Any], *, method: str = "GET") -> httpx.Response:
        return self._with_retries(path, partial(self._ask, path, parameters, method=method))

    def _with_retries(self, path: str, call: Callable[[], T]) -> T:
        try:
            return self.retries.call(path, call)
        except Passing as fault:
            raise Unreadable(str(fault)) from None
        except (httpx.HTTPError, ValueError) as fault:
            raise Unreadable(f"the request failed: {fault}") from None

    def _ask(
        self, path: str, parameters: dict[str, Any], headers: dict[str, str] | None = None, *, method: str = "GET"
    ) -> httpx.Response:
        headers = (headers or {}) | {protocol.FINGERPRINT_HEADER: self.fingerprint}
        deadline = time.monotonic() + self.retries.seconds
        content = bytearray()
        try:
            with self.client.stream(method, path, params=parameters, headers=headers) as stream:
                for block in stream.iter_bytes():
                    content += block
                    if len(content) > LARGEST_ANSWER:
                        raise Unreadable(f"its answer is larger than {LARGEST_ANSWER // 2**20} MiB")
                    if time.monotonic() > deadline:  # Nobody waits for it any longer.
                        raise httpx.ReadTimeout("too slow")
            pause = {"Retry-After": stream.headers.get("Retry-After", "").encode()}
            answer = httpx.Response(stream.status_code, headers=pause, content=bytes(content))
        except httpx.HTTPStatusError as fault:  # That is how folioclient tells of a 401, a 403 or a failed sign-in.
            answer = fault.response
            if "/authn/" in fault.request.url.path:
                check_status(answer)
                raise Unreadable(f"signing in again failed, as {told(answer)}") from None
        check_status(answer)
        if answer.status_code == 409 and protocol.IS_ITSELF in answer.text:
            raise Unreadable(f"{protocol.IS_ITSELF}. If that is Okapi's address, it still leads to FOLIO Storage.")
        return answer


def _page_in(answer: httpx.Response, key: str, offset: int) -> Page:
    try:
        body = exact_json.loads(answer.text)
        records = [record | {"id": record["id"]} for record in body[key]]
        total = int(body.get("totalRecords") or body.get("total_records") or 0)
        faults = (body.get("resultInfo") or {}).get("diagnostics")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise Unreadable(f"its answer is not a list of {key}") from None
    if faults:  # FOLIO streams its lists, so a fault on the way comes after the status 200.
        raise Passing(f"its list broke off: {str(faults)[:300]}")
    if not records and total > offset:
        raise Passing(f"it counts {total - offset} more records, but gave none")
    return Page(records, total)
