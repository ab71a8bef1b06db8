"""The OpenAPI document. drf-spectacular would inspect serializers, so it is handed the calls and types instead."""

import re
from typing import Any

from django.conf import settings
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import ResolvedComponent

from folio_storage.api import pull_calls
from folio_storage.api.calls import Call
from folio_storage.api.errors import JSON
from folio_storage.api.filters import filters_of
from folio_storage.api.paging import COUNTINGS
from folio_storage.api.routes import all_calls
from folio_storage.gateway import java_module, runs_alone
from folio_storage.records import registry
from folio_storage.records.layout import METADATA
from folio_storage.records.schema import types

Schema = dict[str, Any]

PARAMETER = types.Object({"key": types.TEXT, "value": types.TEXT})
ERROR = types.Object(
    {"message": types.TEXT, "type": types.TEXT, "code": types.TEXT, "parameters": types.List(PARAMETER)}
)
ERRORS = types.Object({"errors": types.List(ERROR), "total_records": types.Integer()})
LIST_PARAMETERS: dict[str, types.Type] = {
    "query": types.Text(label="CQL"),
    "offset": types.Integer(0, default=0),
    "limit": types.Integer(0, default=10),
    "totalRecords": types.Choice(COUNTINGS, default=COUNTINGS[0]),
    "lang": types.Text("^[a-zA-Z]{2}$", default="en"),
}
REFUSALS = {
    400: "The request cannot be read or carried out",
    401: "There is no valid token",
    403: "The user may not do this",
    404: "There is no such record",
    503: "The database is away",
}
BODY_REFUSALS = {413: "The body is too large", 422: "Fields are missing, unknown or ill-formed"}


class Generator(SchemaGenerator):
    def parse(self, input_request: object, public: bool) -> Schema:  # noqa: FBT001
        self.references: dict[types.Type, Schema] = {}
        self._name(METADATA, "Metadata", self.schema_of(METADATA) | {"readOnly": True})
        self._name(ERRORS, "Errors", self.schema_of(ERRORS))
        for resource in registry.served(settings.FOLIO_AUTH).values():
            schema = self.schema_of(resource.layout.full_shape)
            if resource.wire.earlier_form:
                schema["required"].append(resource.wire_name(resource.wire.earlier_form.lacks))
                schema = {"anyOf": [schema, self.schema_of(resource.earlier_layout.full_shape)]}
            self._name(resource.layout.full_shape, resource.model.__name__, schema)
        paths: Schema = {}
        for call in all_calls(settings.FOLIO_AUTH):
            paths.setdefault(call.path, {})[call.method.lower()] = self._operation(call)
        return paths

    def schema_of(self, kind: types.Type) -> Schema:
        if kind in self.references:
            return self.references[kind]
        schema = self._bare_schema(kind)
        return schema if kind.default is None else schema | {"default": kind.default}

    def _bare_schema(self, kind: types.Type) -> Schema:
        match kind:
            case types.Text():
                return {"type": "string"} | ({"pattern": kind.pattern} if kind.pattern else {})
            case types.Choice():
                return {"type": "string", "enum": list(kind.choices)}
            case types.Uuid():
                return {"type": "string", "pattern": types.ANY_UUID_PATTERN if kind.any_version else types.UUID_PATTERN}
            case types.Timestamp():
                return {"type": "string", "format": "date-time"}
            case types.Boolean():
                return {"type": "boolean"}
            case types.Integer():
                minimum = {} if kind.minimum is None else {"minimum": kind.minimum}
                return {"type": "integer", "format": "int32", **minimum}
            case types.Number():
                return {"type": "number"}
            case types.List():
                return {"type": "array", "items": self.schema_of(kind.item)}
            case types.Object():
                members = {name: self.schema_of(member) for name, member in kind.members.items()}
                schema = {"type": "object", "properties": members, "additionalProperties": kind.open}
                return schema | {"required": kind.needed} if kind.needed else schema
        return {}

    def _name(self, kind: types.Type, name: str, schema: Schema) -> None:
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, name)
        self.registry.register(component)
        self.references[kind] = component.ref

    def _operation(self, call: Call) -> Schema:
        operation: Schema = {
            "operationId": re.sub(r"\W+", "_", f"{call.method.lower()} {call.path}").strip("_"),
            "summary": call.summary,
            "tags": [_tag(call)],
            "parameters": self._parameters(call),
            "responses": self._responses(call),
        }
        if runs_alone() and not call.path.startswith("/authn"):
            operation["security"] = [{"token": []}]
        if call.body:
            operation["requestBody"] = {"required": True, "content": {JSON: {"schema": self.schema_of(call.body)}}}
        return operation

    def _parameters(self, call: Call) -> list[Schema]:
        def parameter(name: str, place: str, kind: types.Type, *, required: bool = False) -> Schema:
            described = {"description": kind.label} if kind.label else {}
            return {"name": name, "in": place, "required": required, "schema": self.schema_of(kind)} | described

        found = [
            parameter(name, "query", kind, required=kind.default is None) for name, kind in call.parameters.items()
        ]
        if "{id}" in call.path:
            found.append(parameter("id", "path", types.Uuid() if call.interface else types.TEXT, required=True))
            if call.resource and call.method in ("PUT", "DELETE"):
                found.append(
                    parameter("If-Match", "header", types.Text(label="The ETag that the record must still have"))
                )
        others = [name for name in re.findall(r"{(\w+)}", call.path) if name != "id"]
        found += [parameter(name, "path", types.TEXT, required=True) for name in others]
        if call.action == "list" and call.resource:
            found += [parameter(name, "query", kind) for name, kind in LIST_PARAMETERS.items()]
            plain = [name for name in filters_of(call.resource) if "__" not in name and "." not in name]
            found += [parameter(name, "query", types.TEXT) for name in plain]
        return found

    def _responses(self, call: Call) -> Schema:
        refusals = dict(REFUSALS)
        if call.body or call.method == "DELETE" or call.path.count("{") > 1:
            refusals |= BODY_REFUSALS
        if call.method in ("PUT", "DELETE"):
            refusals[409] = "The record has changed since that version"
        if call.path.startswith("/authn/login"):
            refusals[429] = "There were too many failed sign-ins"
        if call.uses:
            refusals[502] = "Another module did not answer"
        errors = self.schema_of(ERRORS)
        if call.resource and call.resource.errors.has_bare_errors:
            errors = {"anyOf": [errors, self.schema_of(ERROR)]}
        refused = {"text/plain": {"schema": {"type": "string"}}, JSON: {"schema": errors}}
        responses = {
            str(status): {"description": meaning, "content": refused} for status, meaning in sorted(refusals.items())
        }
        answer = {"content": {JSON: {"schema": self.schema_of(call.answer)}}} if call.answer else {}
        return {str(call.status): {"description": "Done"} | answer} | responses


def _tag(call: Call) -> str:
    if call.interface:
        return call.interface.id.removeprefix(f"{java_module().product.removeprefix('mod-')}.")
    return "transfer" if call in pull_calls.CALLS else "sign-in"
