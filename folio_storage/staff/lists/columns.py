"""Tables of records, whose columns are named as in CQL. However many rows, they take the same few queries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models.expressions import Combinable
from django.http import HttpRequest
from django.utils.html import format_html

from folio_storage.cql.fields import known_fields
from folio_storage.cql.search import Search
from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.changes import R
from folio_storage.records.read.relations import locate
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.staff import wording
from folio_storage.staff.base import admin_for
from folio_storage.staff.lists.sort_order import OWN_ORDERS
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import link_to, page_url

RECORD = "record"  # The column that shows what the record calls itself.
LONGEST_CELL = 150


@dataclass
class Column:
    name: str
    label: str
    kind: types.Type
    value: Combinable | None = None
    sorts: bool = False

    @property
    def is_figure(self) -> bool:
        return isinstance(self.kind, types.Number | types.Integer)


def columns_for(request: HttpRequest, resource: Resource[Any], specs: Sequence[str]) -> list[Column]:
    """Returns a column for each `name` or `name: Label`, except from tables that the user may not view."""
    search = Search(resource, actor_of(request))
    columns = []
    for spec in specs:
        name, _, label = spec.partition(": ")
        place = locate(resource, name)
        if name == RECORD:
            columns.append(Column(name, label, types.TEXT, sorts=name in OWN_ORDERS.get(resource.model, {})))
        elif not place.steps or place.resource.permits(search.actor, Operation.READ):
            field = known_fields(place.resource)[place.name]
            has_one = all(step.is_to_parent for step in place.steps)
            value = search.from_parent(place.steps, field.value) if has_one else None
            sorts = has_one and not (field.json and isinstance(field.type, types.List | types.Object))
            columns.append(Column(name, label or wording.label(name, field.type), field.type, value, sorts=sorts))
    return columns


def table_rows(
    request: HttpRequest, records: Sequence[R], columns: Sequence[Column], url_of: Callable[[R], str] = page_url
) -> list[list[str]]:
    """Returns each record's cells as HTML. The first links to the record."""
    if not records:
        return []
    values = stored_values(request, records, columns)
    admin = admin_for(type(records[0]))
    own = {column.name: admin.own_cells(request, column.name, records) or {} for column in columns}
    rows = []
    for record in records:
        stored = values.get(record.id, {})
        first, *others = (
            own[column.name].get(record.id) or _cell(request, column, stored.get(column.name)) for column in columns
        )
        rows.append([link_to(url_of(record), first or record), *others])
    return rows


def stored_values(request: HttpRequest, records: Sequence[R], columns: Sequence[Column]) -> dict[UUID, dict[str, Any]]:
    """Returns the values by record and column. The names for their ids are looked up too, all at once."""
    stored = [column for column in columns if column.value is not None]
    found = type(records[0])._default_manager.filter(tables.among([record.id for record in records]))
    selected = {f"column_{position}": column.value for position, column in enumerate(stored)}
    values = {}
    for row in found.values("id", **selected):
        record_id = row.pop("id")
        pairs = zip(stored, row.values(), strict=True)
        values[record_id] = {column.name: _parsed(column, value) for column, value in pairs}
    for column in stored:
        kind = column.kind.item if isinstance(column.kind, types.List) else column.kind
        if isinstance(kind, types.Uuid):
            cells = [row[column.name] for row in values.values()]
            ids = {record_id for cell in cells for record_id in (cell if isinstance(cell, list) else [cell])}
            names_of(request, kind.refers_to, ids)
    return values


def money(amount: Decimal | int) -> str:
    exact = Decimal(amount)
    return f"{exact:,.2f}" if -int(exact.normalize().as_tuple().exponent) <= 2 else f"{exact:,f}"


def _parsed(column: Column, value: Any) -> Any:
    is_json = isinstance(value, str) and isinstance(column.kind, types.List | types.Object)
    return exact_json.loads(value) if is_json else value


def _cell(request: HttpRequest, column: Column, value: Any) -> str:
    if value is None:
        return ""
    if column.name.endswith("Status"):
        return wording.badge(value)
    text = money(value) if isinstance(column.kind, types.Number) else wording.in_words(request, column.kind, value)
    is_one_word = isinstance(column.kind, types.Timestamp | types.Choice) and " " not in text
    if is_one_word or column.name.endswith("Number"):
        return format_html('<span class="folio-whole">{}</span>', text[:LONGEST_CELL])
    return text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "…"
