"""The calls on custom fields, where they go beyond those of any resource."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpResponse, HttpResponseBase
from rest_framework.request import Request

from folio_storage.api import calls, errors, requests
from folio_storage.api.calls import Call, interface_of
from folio_storage.api.viewsets import RecordViewSet
from folio_storage.records.errors import Fault, Invalid, Kind, NotFound, Refused
from folio_storage.records.schema import types
from orders.models import CustomField
from orders.models.custom_fields import OPTION_ID, SELECT_TYPES
from orders.resources.custom_fields import PERMISSIONS, custom_fields
from orders.services.custom_fields import definitions, locks, usage
from orders.services.custom_fields.rules import Breach, breach

ENTITY_TYPE = types.Choice(CustomField.Entity.values)


class Definition(types.Type):
    """Cleans one document of the list into its record."""

    takes = "an object"

    def clean(self, value: Any) -> CustomField:
        return custom_fields.build(value) if isinstance(value, dict) else self.refuse(value)


def _collection(item: types.Type) -> types.Object:
    members = {custom_fields.key: types.List(item), "entityType": ENTITY_TYPE, "metadata": types.ANYTHING}
    return types.Object(members, (custom_fields.key, "entityType"))


class CustomFieldViewSet(RecordViewSet):
    def update(self, request: Request, id: str) -> HttpResponse:
        with transaction.atomic():
            locks.hold_definitions()  # Before the record's own lock, as a write of the whole list takes them.
            return super().update(request, id)

    def replace_all(self, request: Request) -> HttpResponse:
        body = requests.json_body(request)
        collection = _collection(Definition()).clean(body)
        if body.get(custom_fields.key) is None:  # Taken for an empty list, it would delete every field.
            raise Invalid(Fault(Kind.MISSING, "is required", path=custom_fields.key))
        definitions.definitions_replace(collection["entityType"], collection[custom_fields.key], self.actor)
        return HttpResponse(status=204)

    def destroy(self, request: Request, id: str) -> HttpResponse:
        definitions.definition_delete(
            requests.uuid_parameter("id", id), self.actor, requests.version_in_header(request)
        )
        return HttpResponse(status=204)

    def stats(self, request: Request, id: str) -> HttpResponse:
        field = self._find(id)
        return self._counted(field, [], fieldId=field.id)

    def option_stats(self, request: Request, id: str, optId: str) -> HttpResponse:
        field = self._find(id)
        if field.type not in SELECT_TYPES:
            message = f"The type of the custom field must be one of:{', '.join(SELECT_TYPES)}"
            raise Breach(breach(message, about=("type", field.type)))
        if optId not in field.labels:
            message = f"Option with id '{optId}' not found in custom field '{field.id}'"
            raise Breach(breach(message, about=("optId", (field.select_field or {}).get("options"))))
        return self._counted(field, [optId], customFieldId=field.id, optionId=optId)

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        if isinstance(refusal, NotFound):
            return errors.text_response(f"CustomField not found by id: {self.kwargs.get('id')}", 404)
        if isinstance(refusal, Breach):
            return errors.json_response(errors.error_entry(refusal.faults[0]), 422)
        return super().refuse(refusal)

    def _find(self, field_id: str) -> CustomField:
        field = CustomField.objects.filter(id=field_id).first() if types.is_uuid(field_id) else None
        if not field:
            raise NotFound
        return field

    def _counted(self, field: CustomField, option_ids: list[str], **subject: UUID | str) -> HttpResponse:
        count = sum(usage.uses_of(field, self.actor, option_ids).values())
        return errors.json_response(subject | {"entityType": field.entity_type, "count": count})


def _call(method: str, path: str, *described: Any, permission: str) -> Call:
    return Call(
        method,
        custom_fields.path + path,
        *described,
        viewset=CustomFieldViewSet,
        resource=custom_fields,
        interface=interface_of(custom_fields),
        permission=f"{PERMISSIONS}.{permission}",
    )


COUNTED: dict[str, types.Type] = {"entityType": ENTITY_TYPE, "count": types.Integer()}

calls.add(
    _call(
        "PUT",
        "",
        "replace_all",
        "Replace the custom fields of orders, or of lines",
        204,
        None,
        _collection(custom_fields.full_shape),
        permission="collection.put",
    ),
    _call("DELETE", "/{id}", "destroy", "Delete one custom field and its values", 204, permission="item.delete"),
    _call(
        "GET",
        "/{id}/stats",
        "stats",
        "Count the records that use a custom field",
        200,
        types.Object({"fieldId": types.Uuid()} | COUNTED),
        permission="item.stats.get",
    ),
    _call(
        "GET",
        "/{id}/options/{optId}/stats",
        "option_stats",
        "Count the records that use an option",
        200,
        types.Object({"customFieldId": types.Uuid(), "optionId": OPTION_ID} | COUNTED),
        permission="item.option.stats.get",
    ),
)
