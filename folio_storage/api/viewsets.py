"""List, create, get, replace and delete, for every resource."""

from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpResponse, HttpResponseBase
from rest_framework.request import Request

from folio_storage.api import errors, requests
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.filters import filtered
from folio_storage.api.paging import Page
from folio_storage.cql.search import Search
from folio_storage.cql.tree import QueryError
from folio_storage.database import standby
from folio_storage.records.changes import Change
from folio_storage.records.errors import Duplicate, NotFound, Refused, VersionConflict, rule_fault
from folio_storage.records.layout import named_version
from folio_storage.records.read import queries
from folio_storage.records.schema import types
from folio_storage.records.write import storage


class RecordViewSet(Endpoint):
    def list(self, request: Request) -> HttpResponseBase:
        return standby.read(partial(self._list, request), is_protected=self.resource.is_kept_from(self.actor))

    def _list(self, request: Request, database: str) -> HttpResponseBase:
        page = Page.asked_for(request)
        search = Search(self.resource, self.actor)
        try:
            records = filtered(search.records(request.query_params.get("query", "")), request.query_params, search)
        except QueryError as fault:
            raise errors.bad_parameter("query", str(fault)) from None
        response = page.response(self.resource, records.using(database))
        if warnings := search.warnings():
            response["X-Query-Warning"] = "; ".join(warnings)
        return response

    def create(self, request: Request) -> HttpResponse:
        record = storage.create(self.resource, requests.json_body(request), self.actor)
        response = errors.json_response(self.resource.document(record), 201)
        response["Location"] = f"{self.resource.path}/{record.id}"
        response["ETag"] = f'"{record.version}"'
        return response

    def retrieve(self, request: Request, id: str) -> HttpResponse:
        found = queries.json_and_version(self.resource, UUID(id), self.actor) if types.is_uuid(id) else None
        if not found:
            raise NotFound
        body, version = found
        return HttpResponse(body, content_type=errors.JSON, headers={"ETag": f'"{version}"'})

    def update(self, request: Request, id: str) -> HttpResponse:
        record_id = requests.uuid_parameter("id", id)
        document = requests.json_body(request)
        record = self.resource.build(document)
        record.id = record_id
        versions = {requests.version_in_header(request), named_version(document)} - {None}
        if len(versions) > 1:
            raise VersionConflict(rule_fault("If-Match and _version name different versions"))
        unnamed = -1 if self.resource.wire.requires_version else None
        version = next(iter(versions), unnamed)
        as_of = requests.date_of_copy(self.resource, document)
        storage.save(self.resource, [Change(record, is_new=False, expected_version=version, as_of=as_of)], self.actor)
        return HttpResponse(status=204)

    def destroy(self, request: Request, id: str) -> HttpResponse:
        record_id = requests.uuid_parameter("id", id)
        storage.delete(self.resource, [record_id], self.actor, expected_version=requests.version_in_header(request))
        return HttpResponse(status=204)

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        if isinstance(refusal, NotFound):
            return errors.text_response(f"{self.resource.noun} not found", 404)
        unique_error = self.resource.errors.unique_error if self.action == "create" else None
        if unique_error and isinstance(refusal, Duplicate) and refusal.faults[0].path != "id":
            return errors.unique_field_response(*unique_error, refusal.faults[0])
        return super().refuse(refusal)

    def handle_exception(self, exc: Exception) -> Any:
        response = super().handle_exception(exc)
        accepted = {kind.partition(";")[0].strip() for kind in self.request.META.get("HTTP_ACCEPT", "").split(",")}
        if (
            self.resource.errors.errors_follow_accept
            and accepted == {errors.JSON}
            and response["Content-Type"] == errors.TEXT
        ):
            response.content = errors.errors_response([rule_fault(response.text)]).content
            response["Content-Type"] = errors.JSON
        return response
