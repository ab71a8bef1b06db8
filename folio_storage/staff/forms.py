"""A record's form. It edits the API's own document, and the API's validation has the last word."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.text import capfirst

from folio_storage.records import types
from folio_storage.records.errors import Invalid, Refused
from folio_storage.records.layout import OTHER_PROPERTIES, Document
from folio_storage.records.paths import value_at, with_value
from folio_storage.staff.inputs import Input, input_for
from folio_storage.staff.wording import label, subject_of

SERVER_FIELDS = ("metadata", "_version")


def editable_fields(shape: types.Object) -> dict[str, types.Type]:
    fields = {path: kind for path, kind in shape.leaves() if path != "id"}
    return fields | {OTHER_PROPERTIES: types.Object({}, open=True)} if shape.open else fields


def field_value(shape: types.Object, document: Document, path: str) -> Any:
    if path == OTHER_PROPERTIES:
        return {name: value for name, value in document.items() if name not in (*shape.members, *SERVER_FIELDS)} or None
    return value_at(document, path)


class RecordForm(forms.Form):
    def __init__(
        self,
        request: HttpRequest,
        shape: types.Object,
        paths: Iterable[str],
        document: Document,
        data: QueryDict | None = None,
        *,
        fixed: Iterable[str] = (),
        decimal_mark: str = "",
    ) -> None:
        super().__init__(data, label_suffix="", use_required_attribute=False)
        self.shape, self.document = shape, document
        self.inputs: dict[str, Input] = {}
        kinds = editable_fields(shape)
        for path in paths:
            widget = self.inputs[path] = input_for(request, path, kinds[path], decimal_mark)
            self.fields[path] = forms.Field(
                widget=widget, required=False, label=label(path, kinds[path]), disabled=path in fixed
            )
            self.fields[path].widget.is_required = _is_required(shape, path)
            self.initial[path] = widget.show(field_value(shape, document, path))

    def clean(self) -> dict[str, Any]:
        """Leaves only the values that were changed."""
        edits = {}
        for path, widget in self.inputs.items():
            before = field_value(self.shape, self.document, path)
            try:
                if (value := widget.updated(self[path].value(), before)) != before:
                    edits[path] = value
            except Invalid as invalid:
                self.add_error(path, f"{self.fields[path].label} {invalid}.")
        return edits

    def applied_to(self, document: Document) -> Document:
        for path, value in self.cleaned_data.items():
            if path == OTHER_PROPERTIES:
                others = field_value(self.shape, document, path) or {}
                document = (value or {}) | {name: one for name, one in document.items() if name not in others}
            else:
                document = with_value(document, path, value)
        return document

    def show_refusal(self, refusal: Refused) -> None:
        for fault in refusal.faults:
            path = next((path for path in self.fields if re.match(rf"{re.escape(path)}($|[.\[])", fault.path)), None)
            path = path or next((path for path in self.fields if path.startswith(f"{fault.path}.")), None)
            if path is None:
                self.add_error(None, f"{capfirst(str(fault))}.")
                continue
            self.add_error(
                path, f"{subject_of(fault.path if '[' in fault.path else path, self.shape)} {fault.plainly}."
            )


def _is_required(shape: types.Object, path: str) -> bool:
    name, _, rest = path.partition(".")
    member = shape.members.get(name)
    return name in shape.required and (not isinstance(member, types.Object) or _is_required(member, rest))
