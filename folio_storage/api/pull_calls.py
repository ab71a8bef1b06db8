"""What `pull` copies from this product, and FOLIO's API has no place for: plain tables, and unserved resources."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse, HttpResponseBase
from rest_framework import exceptions
from rest_framework.request import Request

from folio_storage.api import errors
from folio_storage.api.calls import Call
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.viewsets import RecordViewSet
from folio_storage.records import plain_tables, registry
from folio_storage.records.errors import Invalid, shown
from folio_storage.records.schema import exact_json, types
from folio_storage.transfer import table_rows
from folio_storage.transfer.pull import protocol


class TransferViewSet(RecordViewSet):
    """Serves `pull`, to superusers only: no unit guards a plain table's rows, though they tell of orders."""

    def attempt(self) -> str:
        return "unable to copy the tenant"

    def check_permissions(self, request: Request) -> None:
        if self.actor is None:
            raise exceptions.NotAuthenticated
        request._request.actor = self.actor  # type: ignore[attr-defined]
        if not self.actor.unrestricted:
            raise errors.ApiError(protocol.FOR_SUPERUSERS, 403)

    def handle_exception(self, exc: Exception) -> Any:
        return super().handle_exception(exc) if self.resource else Endpoint.handle_exception(self, exc)

    def contents(self, request: Request) -> HttpResponse:
        return errors.json_response({protocol.CONTENTS: [*registry.resources, *plain_tables.tables]})

    def rows(self, request: Request, name: str) -> HttpResponseBase:
        if table := plain_tables.tables.get(name):
            entries, after = table_rows.page(table, _after(table, request.query_params.get("after")))
            body = f'{{"entries":[{",".join(entries)}],"after":{exact_json.dumps(after)}}}'
            return HttpResponse(body, content_type=errors.JSON)
        self._choose(name)
        return self.list(request)

    def record(self, request: Request, name: str, id: str) -> HttpResponse:
        self._choose(name)
        return self.retrieve(request, id)

    def _choose(self, name: str) -> None:
        if name not in registry.resources or name in registry.served():
            raise errors.ApiError(f"there is no list {shown(name)} here", 404)
        self.resource = registry.resources[name]


def _after(table: plain_tables.PlainTable, given: str | None) -> str | None:
    try:
        return None if given is None else str(table.model._meta.pk.clean(types.TEXT.clean(given), None))
    except (Invalid, ValidationError):
        raise errors.bad_parameter("after", f"{shown(given)} is not what a page gave") from None


def _call(path: str, action: str, summary: str) -> Call:
    answer = types.Object({}, open=True)
    return Call("GET", protocol.PATH + path, action, summary, 200, answer, viewset=TransferViewSet, only_with="token")


CALLS = [
    _call("", "contents", "List what pull can copy"),
    _call("/{name}", "rows", "Get a page of a list that only pull reads"),
    _call("/{name}/{id}", "record", "Get one record of such a list"),
]
