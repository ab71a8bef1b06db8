"""The filters above a list. Each is put as a CQL clause."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django import forms
from django.http import HttpRequest

from folio_storage.cql.terms import escaped
from folio_storage.cql.tree import And, Clause, Node, Not, Or
from folio_storage.records.custom_fields import CustomValue, Entry
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.resource import Resource
from folio_storage.records.schema import days, types
from folio_storage.records.timestamps import start_of
from folio_storage.records.write.forwarding import survivor_of
from folio_storage.staff.forms.single_inputs import DateInput, Input, Picker, Select
from folio_storage.staff.lists.columns import Column


class Day(types.Type):
    """A date that is stored without a time."""


def custom_columns(resource: Resource[Any]) -> list[Column]:
    """The library's own fields, to filter by."""
    custom = resource.custom_values()
    fields = custom.by_path if custom else {}
    return [Column(path, kind.label, _filtered_as(kind)) for path, kind in fields.items() if not kind.hidden]


def _filtered_as(kind: CustomValue) -> types.Type:
    if kind.has_options:
        return types.Choice(kind.labels, kind.labels)
    return {Entry.DATE: Day(), Entry.CHECKBOX: types.Boolean()}.get(kind.entry, types.TEXT)


class FilterForm(forms.Form):
    def __init__(self, request: HttpRequest, columns: Sequence[Column]) -> None:
        super().__init__(request.GET, label_suffix="")
        self.filters: dict[str, tuple[Column, Input]] = {}
        for column in columns:
            kind = column.kind.item if isinstance(column.kind, types.List) else column.kind
            if isinstance(kind, types.Timestamp | Day):
                for end in "from", "to":
                    self._add(f"{column.name}-{end}", f"{column.label} {end}", column, DateInput(request, kind))
            elif isinstance(kind, types.Uuid):
                picker = Picker(request, kind)
                picker.offers_retired = True
                self._add(column.name, column.label, column, picker)
            elif isinstance(kind, types.Text):
                self._add(column.name, column.label, column, Input(request, kind))
            else:
                choice = kind if isinstance(kind, types.Choice) else types.Choice(("Yes", "No"))
                self._add(column.name, column.label, column, Select(request, replace(choice, default=None)))

    def clean(self) -> dict[str, Node]:
        """A clause for each filter in use."""
        clauses = {}
        for name, (column, widget) in self.filters.items():
            try:
                if sent := self[name].value().strip():
                    clauses[name] = _clause(name, column, widget, sent)
            except Invalid as invalid:
                self.add_error(name, f"{self.fields[name].label} {invalid}.")
        return clauses

    def _add(self, name: str, label: str, column: Column, widget: Input) -> None:
        self.filters[name] = (column, widget)
        self.fields[name] = forms.Field(widget=widget, label=label, required=False)


def _clause(name: str, column: Column, widget: Input, sent: str) -> Node:
    if isinstance(widget, DateInput):
        is_end = name.endswith("-to")
        try:
            day = date.fromisoformat(sent) + timedelta(days=is_end)
        except (ValueError, OverflowError):
            raise Invalid(rule_fault("must be a date such as 2026-03-01")) from None
        if isinstance(column.kind, Day):
            return Clause(column.name, "<" if is_end else ">=", str(day))
        start = start_of(day).isoformat()
        that_day = Clause(column.name, "==", days.text(day))
        if is_end:
            return And([Clause(column.name, "<", start), Not(that_day)])
        return Or([Clause(column.name, ">=", start), that_day])
    if isinstance(widget, Picker):
        chosen_id = widget.id_for(sent) or ""
        return Clause(column.name, "=", str(survivor_of(chosen_id) or chosen_id))
    if isinstance(widget.kind, types.Text):
        return Clause(column.name, "==", f"*{escaped(widget.kind.clean(sent))}*")
    chosen = widget.kind.clean(sent)
    if isinstance(column.kind, types.Boolean):
        yes = Clause(column.name, "==", "true")
        return yes if chosen == "Yes" else Not(yes)
    return Clause(column.name, "==", chosen)
