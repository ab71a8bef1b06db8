"""Plain list parameters such as `receivedDate__gte=2026-01-01`. Each is put as a CQL clause, so the two agree."""

import functools
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from folio_storage.api.errors import bad_parameter
from folio_storage.cql.fields import Field, plain_fields
from folio_storage.cql.search import Search
from folio_storage.cql.terms import escaped
from folio_storage.cql.tree import And, Clause, Node, Not, Or
from folio_storage.records.errors import Invalid
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types

BOUNDS = {"gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
LOOKUPS: dict[type, tuple[str, ...]] = {
    types.Text: ("exact", "in", "icontains", "isnull"),
    types.Choice: ("exact", "in", "isnull"),
    types.Uuid: ("exact", "in", "isnull"),
    types.Boolean: ("exact", "isnull"),
    types.Integer: ("exact", "in", *BOUNDS, "isnull"),
    types.Number: ("exact", "in", *BOUNDS, "isnull"),
    types.Timestamp: ("exact", *BOUNDS, "isnull"),
}


class ClauseField(forms.CharField):
    """Cleans a parameter's value into the clause that it stands for."""

    def __init__(self, *, index: str, kind: types.Type, lookup: str, **options: Any) -> None:
        super().__init__(strip=False, **options)
        self.index, self.kind, self.lookup = index, kind, lookup

    def clean(self, value: object) -> Node | None:
        text = super().clean(value)
        try:
            return self._node(text) if text else None
        except Invalid as invalid:
            raise forms.ValidationError(str(invalid)) from None

    def _node(self, text: str) -> Node:
        if self.lookup == "isnull":
            present = Clause(self.index, "==", "*")
            return Not(present) if types.Boolean().clean(text) else present
        if self.lookup == "icontains":
            return Clause(self.index, "==", f"*{escaped(text)}*")
        if self.lookup == "in":
            return Or([Clause(self.index, "==", self._term(term)) for term in text.split(",")])
        if isinstance(self.kind, types.Timestamp) and len(text) == len("2026-01-01") and "-" in text[1:]:
            return self._whole_day(self.kind.clean(text)[:10])
        return Clause(self.index, BOUNDS.get(self.lookup, "=="), self._term(text))

    def _whole_day(self, day: str) -> Node:
        last = f"{day}T23:59:59.999"
        bounds = {"gt": last, "lte": last, "gte": day, "lt": day}
        lookups = ("gte", "lte") if self.lookup == "exact" else (self.lookup,)
        return And([Clause(self.index, BOUNDS[lookup], bounds[lookup]) for lookup in lookups])

    def _term(self, text: str) -> str:
        match self.kind:
            case types.Text():
                return escaped(text)
            case types.Choice():
                text = next((choice for choice in self.kind.choices if choice.lower() == text.lower()), text)
            case types.Uuid() if types.is_uuid(text):
                return text
        value = self.kind.clean(text)
        return str(value) if value is not None else self.kind.refuse(text)


class ClauseFilter(django_filters.Filter):
    field_class = ClauseField

    def filter(self, qs: QuerySet[Any], value: Node | None) -> QuerySet[Any]:
        return qs if value is None else qs.filter(self.parent.search.condition(value))


class PlainFilters(django_filters.FilterSet):
    def __init__(self, parameters: QueryDict, records: QuerySet[Any], search: Search) -> None:
        declared = filters_of(search.resource)
        # A filter set copies all of its filters for each request, so it gets only those in use.
        self.base_filters = {name: declared[name] for name in parameters if name in declared}
        self.search = search
        super().__init__(parameters, records)


@functools.cache
def filters_of(resource: Resource[Any]) -> dict[str, ClauseFilter]:
    return {
        name if lookup == "exact" else f"{name}__{lookup}": _filter(name, field, lookup)
        for name, field in plain_fields(resource).items()
        for lookup in LOOKUPS.get(type(field.type), ())
        if (name, lookup) != ("totalRecords", "exact")  # That is the list's own parameter.
    }


def filtered(records: QuerySet[Any], parameters: QueryDict, search: Search) -> QuerySet[Any]:
    if filters_of(search.resource).keys().isdisjoint(parameters):
        return records
    filters = PlainFilters(parameters, records, search)
    for name, problems in filters.errors.items():
        raise bad_parameter(name, problems[0])
    return filters.qs


def _filter(name: str, field: Field, lookup: str) -> ClauseFilter:
    return ClauseFilter(label=name, index=name, kind=field.type, lookup=lookup)
