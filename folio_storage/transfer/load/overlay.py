"""Lays a row over the stored record, to make the whole document that the API would be sent."""

import copy
from typing import Any

from folio_storage.records.layout import OTHER_PROPERTIES
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document


def merged_record(resource: Resource[Any], record: Document, stored: Document) -> Document:
    """A JSON record replaces the stored one, except for what rules filled in."""
    kept = resource.loading.filled_by_rules if "metadata" not in record else ()
    return {name: stored[name] for name in kept if name in stored} | record


def merged_row(resource: Resource[Any], cells: Document, stored: Document) -> Document:
    """A sheet sets the fields that it has columns for, and an empty cell clears one."""
    shape = resource.full_shape
    document = (
        {resource.former_names.get(name, name): value for name, value in copy.deepcopy(stored).items()}
        if stored
        else {}
    )
    document.pop("metadata", None)
    split = {path.rpartition(".")[0] for path in cells} if stored else ()
    for path, value in cells.items():
        if value is None and (not stored or path == "id" or path in split or path in resource.loading.filled_by_rules):
            continue
        if path == OTHER_PROPERTIES and isinstance(value, dict | None):
            document = (value or {}) | {name: kept for name, kept in document.items() if name in shape.members}
        elif "." not in path:
            document[path] = value
        else:
            _set(document, shape, path.split("."), value)
    for path, value in cells.items():
        if "." in path and (stored or value is not None):
            _tidy(document, path.split("."), is_cleared=value is None)
    return {name: value for name, value in document.items() if value is not None or name not in cells}


def added_to(resource: Resource[Any], cells: Document, stored: Document) -> Document:
    """A row that was only recognised as meaning a record clears nothing of it."""
    given = {resource.former_names.get(name, name): cell for name, cell in cells.items() if cell is not None}
    return merged_row(resource, given, stored)


def _set(holder: Any, kind: Any, path: list[str], value: Any) -> None:
    name, *rest = path
    key: Any = name
    if isinstance(kind, types.List):
        key, inner = int(name) - 1, kind.item
        holder += [None] * (key + 1 - len(holder))
    else:
        inner = kind.members.get(name) or types.Object({}, open=True)
        holder.setdefault(key, None)
    if not rest:
        holder[key] = value
        return
    container = list if isinstance(inner, types.List) else dict
    if not isinstance(holder[key], container):
        if value is None:
            return
        holder[key] = container()
    _set(holder[key], inner, rest, value)


def _tidy(holder: Any, path: list[str], *, is_cleared: bool) -> None:
    """Closes the gaps in lists, and removes cleared members along with any item that this leaves empty."""
    name, *rest = path
    if isinstance(holder, list):
        for item in holder if rest else ():
            _tidy(item, rest, is_cleared=is_cleared)
        holder[:] = [item for item in holder if item not in (None, {})]
    elif isinstance(holder, dict) and name in holder:
        had_members = bool(holder[name])
        if rest:
            _tidy(holder[name], rest, is_cleared=is_cleared)
        if holder[name] is None or (is_cleared and had_members and holder[name] == {}):
            del holder[name]
