"""One page of a list, with its count. A long page is streamed."""

import contextlib
import itertools
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from rest_framework.request import Request

from folio_storage.api.errors import JSON
from folio_storage.api.requests import choice_parameter, integer_parameter
from folio_storage.records.read import queries
from folio_storage.records.resource import Resource

EXACT_UP_TO = 50_000
COUNTINGS = ("exact", "estimated", "none", "auto")


@dataclass
class Page:
    offset: int
    limit: int
    counting: str
    is_estimate: bool = False

    @classmethod
    def asked_for(cls, request: Request) -> "Page":
        offset = integer_parameter(request, "offset", 0)
        limit = integer_parameter(request, "limit", 10)
        return cls(offset, limit, choice_parameter(request, "totalRecords", *COUNTINGS))

    def response(self, resource: Resource[Any], records: QuerySet[Any]) -> HttpResponseBase:
        rows = queries.as_json(resource, records)
        at_once = min(self.limit, queries.BATCH)
        # One row more shows whether others follow. If none do, there is no need to count.
        found = queries.fetch(rows[self.offset : self.offset + at_once + 1]) if self.limit else []
        first, has_more = found[:at_once], len(found) > at_once
        is_whole = not has_more or self.limit == at_once
        is_last = not has_more and bool(first or (self.limit and not self.offset))
        opening, closing = f'{{"{resource.key}":[', "]}"
        if self.counting != "none":
            total = self.offset + len(first) if is_last else self._count(records)
            closing = f'],"{resource.wire.count_key}":{total}}}'
        response: HttpResponseBase
        if is_whole:
            response = HttpResponse(f"{opening}{','.join(first)}{closing}", content_type=JSON)
        else:
            chunks = _chunks(opening, rows[self.offset : self.offset + self.limit], closing)
            response = StreamingHttpResponse(_Started(chunks), content_type=JSON)
        if self.is_estimate:
            response["X-Total-Estimated"] = "true"
        return response

    def _count(self, records: QuerySet[Any]) -> int:
        if self.counting == "exact" or self.limit == 0:
            return queries.count(records)
        counted = queries.count(records, EXACT_UP_TO + 1)
        self.is_estimate = counted > EXACT_UP_TO
        return max(counted, queries.planner_estimate(records)) if self.is_estimate else counted


def _chunks(opening: str, rows: QuerySet[Any, str], closing: str) -> Generator[str]:
    """Yields a long page. The closing comes after the last row, so a stream that breaks off is never valid JSON."""
    with contextlib.closing(queries.stream(rows)) as stream:
        yield opening + ",".join(itertools.islice(stream, queries.BATCH))
        while batch := ",".join(itertools.islice(stream, queries.BATCH)):
            yield "," + batch
    yield closing


class _Started:
    """Runs a stream's query at once, while the request's tenant is current and a failure can still set the status."""

    def __init__(self, chunks: Generator[str]) -> None:
        self._first, self._rest = next(chunks), chunks
        self.close = chunks.close

    def __iter__(self) -> Iterator[str]:
        return itertools.chain([self._first], self._rest)
