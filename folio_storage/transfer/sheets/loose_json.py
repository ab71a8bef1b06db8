"""JSON that was made from a spreadsheet keeps its spellings. What the API would refuse is read as a cell is."""

from collections.abc import Callable, Iterator
from typing import Any

from folio_storage.records.errors import Invalid
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.transfer.sheets.cells import cell_reader
from folio_storage.transfer.sheets.habits import Habits
from folio_storage.transfer.sheets.headings import field_for
from folio_storage.transfer.source import Options, Row

SPELLED = (types.Choice, types.Boolean, types.Timestamp, types.Number, types.Integer)


def respelled(read: Callable[[], Iterator[Row]], resource: Resource[Any], options: Options) -> Iterator[Row]:
    def values() -> Iterator[tuple[str, types.Type, Any]]:
        for row in read():
            for holder, key, kind, path in _texts(renamed(row.document, resource), resource.layout.shape, ""):
                yield path, kind, holder[key]

    habits = Habits(values, options)
    for row in read():
        row.document = renamed(row.document, resource)
        for holder, key, kind, path in _texts(row.document, resource.layout.shape, ""):
            try:
                kind.clean(holder[key])
            except Invalid:
                try:
                    holder[key] = cell_reader(kind, path, habits)(holder[key])
                except Invalid as invalid:
                    row.faults += invalid.under(path)
        yield row


def renamed(document: dict[str, Any], resource: Resource[Any]) -> dict[str, Any]:
    members = resource.full_shape.members
    if resource.full_shape.open or document.keys() <= members.keys():
        return document
    known = {}
    for name, value in document.items():
        field = None if name in members or name in resource.former_names else field_for(resource, name[:200])
        is_free = field and field[0] in members and field[0] not in document and field[0] not in known
        known[field[0] if field and is_free else name] = value
    return known


def _texts(holder: Any, shape: types.Object, prefix: str) -> Iterator[tuple[Any, str, types.Type, str]]:
    for name, value in holder.items():
        kind = shape.members.get(name)
        if isinstance(value, str):
            if isinstance(kind, SPELLED):
                yield holder, name, kind, prefix + name
        elif isinstance(value, dict) and isinstance(kind, types.Object):
            yield from _texts(value, kind, f"{prefix}{name}.")
        elif isinstance(value, list) and isinstance(kind, types.List) and isinstance(kind.item, types.Object):
            for position, item in enumerate(value):
                yield from _texts(item, kind.item, f"{prefix}{name}[{position}].") if isinstance(item, dict) else ()
