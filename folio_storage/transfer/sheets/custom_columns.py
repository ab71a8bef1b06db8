"""A column for each of a library's own fields, headed by its name.

What such a cell cannot say exactly is also kept as JSON, with the values that have no definition.
"""

import difflib
import re
from collections import defaultdict
from typing import Any

from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValue, Entry, is_day
from folio_storage.records.errors import Invalid
from folio_storage.records.layout import OTHER_PROPERTIES
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.formats.escaping import escaped
from folio_storage.transfer.sheets.cells import cell_reader, list_cell
from folio_storage.transfer.sheets.habits import Habits
from folio_storage.transfer.sheets.headings import REASON, field_for
from folio_storage.transfer.source import Options, squashed

_name_and_path = re.compile(rf".*\(({CUSTOM_FIELDS}\..*)\)", re.DOTALL).fullmatch


class CustomColumns:
    """It reads the definitions when it is made, and needs no database afterwards."""

    def __init__(self, resource: Resource[Any]) -> None:
        self.resource = resource
        self.fields = custom.by_path if (custom := resource.custom_values()) else {}
        self._paths: dict[str, list[str]] = defaultdict(list)
        for path, kind in self.fields.items():
            self._paths[squashed(kind.label)].append(path)
        habits = Habits(tuple, Options())
        self._readers = {path: cell_reader(kind, path, habits) for path, kind in self.fields.items()}

    def heading(self, path: str) -> str:
        """The name alone, unless that could mean another column."""
        name = self.fields[path].label
        is_plain = squashed(name) != squashed(REASON) and self.field_for(name) == (path, self.fields[path])
        return name if is_plain else f"{name} ({path})"

    def field_for(self, heading: str) -> tuple[str, types.Type] | None:
        """Any field of the resource. A built-in one keeps its headings, whatever a library calls its own."""
        if self.resource.custom_fields and (spelled_out := _name_and_path(heading.strip(" *"))):
            return spelled_out[1], self.fields.get(spelled_out[1], types.TEXT)
        if heading in self.fields:
            return heading, self.fields[heading]
        if found := field_for(self.resource, heading):
            return found[0], self.fields.get(found[0], found[1])
        named = self.paths_named(heading)
        return (named[0], self.fields[named[0]]) if len(named) == 1 else None

    def paths_named(self, heading: str) -> list[str]:
        paths = self._paths.get(name, []) if (name := squashed(heading)) else []
        if self.resource.full_shape.open and heading[:1].islower():  # Such as a template's own `vendor`.
            return [path for path in paths if self.fields[path].label == heading]
        return paths

    def nearest(self, heading: str) -> str:
        close = difflib.get_close_matches(squashed(heading[:100]), self._paths, n=1, cutoff=0.75)
        return self.heading(self._paths[close[0]][0]) if close else ""

    def take_cells(self, document: Document) -> list[Any]:
        """A record's cells in these columns. The values that they say exactly leave the document."""
        values = document.get(CUSTOM_FIELDS)
        if not (values and self.fields and isinstance(values, dict)):
            return [None] * len(self.fields)
        cells = []
        for path in self.fields:
            key = path.partition(".")[2]
            cell, read_back = self._written(path, values.get(key))
            cells.append(cell)
            if cell is not None and read_back == values[key]:
                del values[key]
        if not values:
            del document[CUSTOM_FIELDS]
        return cells

    def join_cells(self, row: Document) -> None:
        """Where a row has JSON that replaces all values, its named cells go into that. An edited cell wins."""
        if not (named := [path for path in self.fields if path in row]):
            return
        if self.resource.full_shape.open:
            if OTHER_PROPERTIES not in row or not isinstance(row[OTHER_PROPERTIES], dict | None):
                return
            holder = row[OTHER_PROPERTIES] = row[OTHER_PROPERTIES] or {}
        elif isinstance(row.get(CUSTOM_FIELDS), dict):
            holder = row
        else:
            return
        values = dict(given) if isinstance(given := holder.get(CUSTOM_FIELDS), dict) else {}
        for path in named:
            key, value = path.partition(".")[2], row.pop(path)
            if value != self._written(path, values.get(key))[1]:
                values.pop(key, None)
                holder[CUSTOM_FIELDS] = values = values if value is None else values | {key: value}

    def _written(self, path: str, value: Any) -> tuple[Any, Any]:
        """The value's cell, and what a load would make of that."""
        cell = _cell(self.fields[path], value)
        try:
            return cell, cell if isinstance(cell, bool | None) else self._readers[path](escaped(cell))
        except Invalid:
            return None, None


def _cell(kind: CustomValue, value: Any) -> str | bool | None:
    """None for what does not fit the field."""
    if kind.entry is Entry.CHECKBOX:
        return value if isinstance(value, bool) else None
    items = value if isinstance(value, list) and kind.takes_several else [value]
    if not (items and all(isinstance(item, str) for item in items)):
        return None
    if kind.has_options:
        if not all(item in kind.labels for item in items):
            return None
        items = [kind.labels[item] for item in items]
    if kind.takes_several:
        return list_cell(items)
    return items[0] if kind.entry is not Entry.DATE or is_day(items[0]) else None
