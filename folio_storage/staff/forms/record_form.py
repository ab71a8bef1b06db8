"""A record's form. It edits the API's own document, and the API's validation has the last word."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from uuid import uuid4

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils.text import capfirst

from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValue, CustomValues, custom_values_of
from folio_storage.records.errors import Fault, Invalid, Refused, shown
from folio_storage.records.layout import OTHER_PROPERTIES
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at, with_value
from folio_storage.staff.forms.custom_inputs import SHOWN, OtherValues, custom_input
from folio_storage.staff.forms.inputs import Rows, input_for
from folio_storage.staff.forms.single_inputs import Input, NumberInput
from folio_storage.staff.wording import label, subject_of

SERVER_FIELDS = ("metadata", "_version")
UNDEFINED = "No custom field has these names. They are kept as they are until you remove them."


def editable_fields(shape: types.Object) -> dict[str, types.Type]:
    fields = {path: kind for path, kind in shape.leaves() if path != "id"}
    if custom := custom_values_of(shape):
        fields |= custom.by_path
    return fields | {OTHER_PROPERTIES: types.Object({}, open=True)} if shape.open else fields


def field_value(shape: types.Object, document: Document, path: str) -> Any:
    if path == OTHER_PROPERTIES:
        return {name: value for name, value in document.items() if name not in (*shape.members, *SERVER_FIELDS)} or None
    custom = custom_values_of(shape) if path == CUSTOM_FIELDS else None
    if custom and isinstance(document.get(path), dict):
        return {key: value for key, value in document[path].items() if key not in custom.fields} or None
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
            kind = kinds[path]
            value = field_value(shape, document, path)
            is_required = _is_required(shape, path) and not isinstance(kind, types.List)
            help_text = ""
            if isinstance(kind, CustomValue):
                widget = custom_input(request, kind, value)
                is_required, help_text = kind.is_required, kind.help_text
            elif isinstance(kind, CustomValues):
                widget, help_text = OtherValues(request, kind), UNDEFINED
            else:
                widget = input_for(request, path, kind, decimal_mark)
            self.inputs[path] = widget
            self.fields[path] = forms.Field(
                widget=widget, required=False, label=label(path, kind), help_text=help_text, disabled=path in fixed
            )
            self.fields[path].widget.is_required = is_required
            self.initial[path] = widget.show(value)
            if widget.is_brief and len(self[path].value()) > 1:
                self.fields[path].widget.is_brief = False

    def clean(self) -> dict[str, Any]:
        """Returns the values that were changed, by path."""
        edits = {}
        for path, widget in self.inputs.items():
            before = field_value(self.shape, self.document, path)
            try:
                value = widget.updated(self[path].value(), before)
                if value != before:
                    edits[path] = value
            except Invalid as invalid:
                self.add_error(path, f"{self._label(path)} {_without_limits(str(invalid))}.")
        were_shown = self.data.getlist(SHOWN) if isinstance(self.data, QueryDict) else []
        for path in were_shown:
            if path not in self.inputs and (typed := self.data.get(path)):
                problem = f"The field that held {shown(typed)} has gone since. Save again to go on without it."
                self.add_error(None, problem)
        return edits

    def applied_to(self, document: Document) -> Document:
        """A copy of the document with what was typed."""
        return self.with_edits(document, self.cleaned_data)

    def with_edits(self, document: Document, edits: Mapping[str, Any]) -> Document:
        """A copy of the document with these values, by the paths of their inputs."""
        for path, value in edits.items():
            if path == OTHER_PROPERTIES:
                others = field_value(self.shape, document, path) or {}
                document = (value or {}) | {name: kept for name, kept in document.items() if name not in others}
            elif path.partition(".")[0] == CUSTOM_FIELDS and custom_values_of(self.shape):
                document = with_value(document, CUSTOM_FIELDS, self._custom_values(document, path, value) or None)
            else:
                document = with_value(document, path, value)
        return document

    def _custom_values(self, document: Document, path: str, value: Any) -> Document:
        """Returns the custom values with one of them set, or with all that have no definition replaced."""
        values = dict(document.get(CUSTOM_FIELDS) or {})
        if path == CUSTOM_FIELDS:
            others = field_value(self.shape, document, path) or {}
            return (value or {}) | {key: kept for key, kept in values.items() if key not in others}
        key = path.partition(".")[2]
        values.pop(key, None)
        return values if value is None else values | {key: value}

    def show_refusal(self, refusal: Refused, noun: str = "record") -> None:
        for fault in refusal.faults:
            path = self.field_of(fault)
            problem = _in_plain_words(fault, noun)
            if path is None:
                self.add_error(None, f"{capfirst(f'{self._labels(fault.path)} {problem}'.strip())}.")
                continue
            widget = self.fields[path].widget
            if widget.is_brief and not fault.path.endswith(f".{widget.kind.lead}"):
                widget.is_brief = False  # What is wrong must be in sight.
            is_in_row = "[" in fault.path and not widget.is_brief
            self.add_error(path, f"{subject_of(fault.path, self.shape) if is_in_row else self._label(path)} {problem}.")

    def field_of(self, fault: Fault) -> str | None:
        holding = (path for path in self.fields if re.match(rf"{re.escape(path)}($|[.\[])", fault.path))
        path = max(holding, key=len, default=None)
        return path or next((path for path in self.fields if path.startswith(f"{fault.path}.")), None)

    def with_stand_ins(self) -> Document:
        """What was typed, with something harmless in each faulty field, so that the others can be judged."""
        document = self.applied_to(self.document)
        for path in self.errors.keys() & self.fields.keys():
            widget = self.fields[path].widget
            if widget.is_required and isinstance(widget.kind, types.Text) and not value_at(document, path):
                document = with_value(document, path, uuid4().hex)
        return document

    def is_news(self, fault: Fault) -> bool:
        """Whether a fault is worth showing, and is not just about a stand-in, such as a sum over a faulty number."""
        path = self.field_of(fault)
        if path is None or path in self.errors:
            return False
        lacks_number = any(isinstance(self.inputs.get(faulty), NumberInput) for faulty in self.errors)
        return not (lacks_number and fault.path == path and isinstance(self.inputs[path], Rows))

    def _label(self, path: str) -> str:
        widget = self.fields[path].widget
        return str(widget.kind.plain_label if widget.is_brief else self.fields[path].label)

    def _labels(self, paths: str) -> str:
        """Returns the labels of a fault's fields. A constraint on several names them all."""
        return " and ".join(self._label(path).lower() if path in self.fields else path for path in paths.split(", "))


def _in_plain_words(fault: Fault, noun: str) -> str:
    if not fault.plainly.startswith("already exists in"):
        return _without_limits(fault.plainly)
    if ", " in fault.path:
        return f"are the same as in another {noun}"
    value = "" if fault.value is None or types.is_uuid(str(fault.value)) else f"“{fault.value}” "
    return f"{value}is already used by another {noun}"


def _without_limits(problem: str) -> str:
    """Returns a problem without how far a whole number can go, which is of use only to a program."""
    problem = re.sub(rf"must be {re.escape(types.Integer.takes)}, not '?-?\d+'?$", "is too large to be right", problem)
    return problem.replace(types.Integer.takes, "a whole number")


def _is_required(shape: types.Object, path: str) -> bool:
    name, _, rest = path.partition(".")
    member = shape.members.get(name)
    return name in shape.required and (not isinstance(member, types.Object) or _is_required(member, rest))
