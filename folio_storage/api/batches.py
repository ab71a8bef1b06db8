"""Many records in one request, all or nothing."""

from typing import Any

from django.http import HttpResponse, HttpResponseBase
from rest_framework.request import Request

from folio_storage.api import errors
from folio_storage.api.endpoint import VERBS, Endpoint
from folio_storage.api.requests import date_of_copy, json_body
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, Invalid, Kind, NotFound, Refused
from folio_storage.records.layout import named_version
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.write import storage


class BatchItem(types.Type):
    """Cleans one document of a batch into its change."""

    takes = "an object"

    def __init__(self, resource: Resource[Any], *, is_new: bool) -> None:
        super().__init__()
        self.resource, self.is_new = resource, is_new

    def clean(self, value: Any) -> Change[Any]:
        if not isinstance(value, dict):
            self.refuse(value)
        if not self.is_new and value.get("id") is None:
            raise Invalid(Fault(Kind.MISSING, "is required", path="id"))
        record = self.resource.build(value)
        as_of = date_of_copy(self.resource, value)
        version = named_version(value)
        return Change(record, is_new=self.is_new, expected_version=version, origin=Origin.BATCH, as_of=as_of)


class BatchViewSet(Endpoint):
    def attempt(self) -> str:
        return f"unable to {VERBS[self.operation]} {self.resource.plural}"

    def create(self, request: Request) -> HttpResponse:
        documents = [self.resource.document(change.record) for change in self._save(request, is_new=True)]
        return errors.json_response({self.resource.key: documents, self.resource.wire.count_key: len(documents)}, 201)

    def update(self, request: Request) -> HttpResponse:
        self._save(request, is_new=False)
        return HttpResponse(status=204)

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        if isinstance(refusal, NotFound):  # The path exists, so this is no 404.
            return errors.text_response(f"{self.attempt()} -- {refusal}", 400)
        return super().refuse(refusal)

    def _save(self, request: Request, *, is_new: bool) -> list[Change[Any]]:
        resource = self.resource
        members = {
            resource.key: types.List(BatchItem(resource, is_new=is_new)),
            resource.wire.count_key: types.Integer(),
        }
        batch = types.Object(members, (resource.wire.count_key,) if resource.wire.batch_needs_count else ())
        changes: list[Change[Any]] = batch.clean(json_body(request))[resource.key]
        storage.save(resource, changes, self.actor)
        return changes
