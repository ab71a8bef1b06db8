"""A list as someone would send it on: names, days and amounts, with its parents' columns."""

import contextlib
import itertools
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Generic
from uuid import UUID

from django.db.models import Model, QuerySet
from django.http import HttpRequest

from folio_storage.records.changes import R
from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValue, Entry, is_day
from folio_storage.records.read import queries
from folio_storage.records.read.relations import locate
from folio_storage.records.resource import Resource
from folio_storage.records.schema import days, types
from folio_storage.staff import wording
from folio_storage.staff.lists.columns import RECORD, Column, columns_for, stored_values
from folio_storage.staff.names import names_of
from folio_storage.transfer.export.reports import Cell

MARK = "Exported for reading"  # By this heading, headings.toml keeps the file from being imported.


@dataclass
class WorkedOut(Generic[R]):
    """Columns that are not stored. `cells` gives them for many records at once."""

    headings: Sequence[str]
    cells: Callable[[HttpRequest, Sequence[R]], Mapping[UUID, Sequence[Cell]]]
    needs: Callable[[HttpRequest], bool] = lambda _: True


# Columns by their specs. `customFields`, or a parent's, stands for each of those fields.
EXPORTED: dict[type[Model], Sequence[str | WorkedOut[Any]]] = {}


def usual_specs(resource: Resource[Any], columns: Sequence[str], on_form: Sequence[str]) -> list[str]:
    """The list's columns, and then the rest of its form."""
    listed = {spec.partition(": ")[0] for spec in columns}
    fields = dict(resource.layout.shape.leaves())
    others = [path for path in on_form if path in fields and not isinstance(fields[path], types.Object)]
    return [*columns, *(path for path in others if path not in listed)]


def readable_rows(
    request: HttpRequest, resource: Resource[R], records: QuerySet[R], specs: Sequence[str | WorkedOut[R]]
) -> Generator[list[Cell]]:
    """The headings, and then a row for each record. Only a batch is in memory at a time."""
    parts = [part for spec in specs for part in _parts(request, resource, spec)]
    yield [*_told_apart([heading for part in parts for heading in _headings(part)]), MARK]
    columns = list({part.column.name: part.column for part in parts if isinstance(part, _Stored)}.values())
    today = days.from_today()
    with contextlib.closing(queries.stream(records)) as stream:
        while batch := list(itertools.islice(stream, queries.BATCH)):
            values = stored_values(request, batch, columns)
            cells = [
                part.cells(request, batch) if isinstance(part, WorkedOut) else part.cells(request, batch, values)
                for part in parts
            ]
            for record in batch:
                yield [*(cell for part in cells for cell in part[record.id]), today]


def named_items(request: HttpRequest, refers_to: str, ids: Mapping[UUID, Sequence[str]]) -> dict[UUID, str]:
    """Each record's ids as one cell of names."""
    names = names_of(request, refers_to, [item_id for item_ids in ids.values() for item_id in item_ids])
    return {
        record_id: "; ".join(dict.fromkeys(names.get(item_id, item_id) for item_id in item_ids))
        for record_id, item_ids in ids.items()
    }


@dataclass
class _Stored:
    column: Column
    heading: str
    kind: types.Type
    member: str = ""  # A custom field's key.

    def cells(
        self, request: HttpRequest, records: Sequence[R], values: Mapping[UUID, Mapping[str, Any]]
    ) -> dict[UUID, list[Cell]]:
        if self.column.name == RECORD:
            return {record.id: [str(record)] for record in records}
        found = {record.id: values.get(record.id, {}).get(self.column.name) for record in records}
        if self.member:
            found = {record_id: (value or {}).get(self.member) for record_id, value in found.items()}
        return {record_id: [_cell(request, self.kind, value)] for record_id, value in found.items()}


def _parts(request: HttpRequest, resource: Resource[R], spec: str | WorkedOut[R]) -> Sequence[_Stored | WorkedOut[R]]:
    if isinstance(spec, WorkedOut):
        return [spec] if spec.needs(request) else []
    columns = columns_for(request, resource, [spec])
    place = locate(resource, spec.partition(": ")[0])
    if place.name != CUSTOM_FIELDS:
        return [_Stored(column, column.label, column.kind) for column in columns]
    custom = place.resource.custom_values()
    fields = custom.fields if custom else {}
    return [_Stored(column, kind.label, kind, key) for column in columns for key, kind in fields.items()]


def _headings(part: _Stored | WorkedOut[Any]) -> Sequence[str]:
    return part.headings if isinstance(part, WorkedOut) else [part.heading]


def _told_apart(headings: Sequence[str]) -> list[str]:
    """Numbers the headings that are repeated, as a custom field may have the name of another column."""
    earlier = [headings[:position].count(heading) for position, heading in enumerate(headings)]
    return [f"{heading} ({count + 1})" if count else heading for heading, count in zip(headings, earlier, strict=True)]


def _cell(request: HttpRequest, kind: types.Type, value: Any) -> Cell:
    if value is None:
        return None
    if isinstance(kind, types.Timestamp):
        return days.day_of(value)
    if isinstance(kind, types.Number):
        return Decimal(value)
    if isinstance(kind, types.Integer):
        return int(value)
    if isinstance(kind, CustomValue) and kind.entry == Entry.DATE and isinstance(value, str) and is_day(value):
        return date.fromisoformat(value)
    return wording.in_words(request, kind, value)
