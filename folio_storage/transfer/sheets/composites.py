"""Records with their children inside them, as rows for each of the two resources.

The file is read once for each, so both readings must arrive at the same ids by themselves. So must a second load.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any
from uuid import UUID, uuid5

from folio_storage.records import registry
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.sheets.loose_json import renamed
from folio_storage.transfer.source import Row

Rows = Callable[[], Iterator[Row]]

NAMESPACE = UUID("6f3d1c52-8b0e-4a57-9c41-d27a5e90b6f8")  # Stored ids depend on this, and on what `_made_id` is given.
PLACES = 2**21  # More than a record can hold values.


class Place(int):
    """A child's row number. It sorts and compares as any other, and reads as `3, line 2`."""

    __slots__ = ()
    noun = ""

    def __str__(self) -> str:
        row, position = divmod(self, PLACES)
        return f"{row}, {self.noun} {position}"


class Splitter:
    def __init__(self, resource: Resource[Any]) -> None:
        assert resource.loading.composite
        self.resource, self.composite = resource, resource.loading.composite
        self.child = registry.resources[self.composite.child]
        self._place = type("Place", (Place,), {"__slots__": (), "noun": self.composite.child_noun})
        self._not_stored = frozenset([*self.composite.worked_out, *self.composite.keys])

    def finds_children(self, rows: Rows, named: Resource[Any] | None) -> bool:
        """`named` is what the file's name says. An open record may have any field, so its own name gives it away."""
        sign = named.wire_name(named.named_by) if named and named.named_by and named.full_shape.open else None
        for row in rows():
            if any(isinstance(row.document.get(key), list) for key in self.composite.keys):
                return sign not in row.document
        return False

    def plain_rows(self, rows: Rows) -> Iterator[Row]:
        """For a file in which no children were found."""
        for row in rows():
            if not self._not_stored.isdisjoint(row.document):
                row.document = self._stored_part(row)
            yield row

    def parent_rows(self, rows: Rows) -> Iterator[Row]:
        return (parent for parent, _ in self._families(rows))

    def child_rows(self, rows: Rows) -> Iterator[Row]:
        return (child for _, children in self._families(rows) for child in children)

    def _families(self, rows: Rows) -> Iterator[tuple[Row, list[Row]]]:
        """Each row's original is whole in itself, so that a refused one can be loaded again without the others."""
        made = Counter[UUID]()
        for row in rows():
            if row.faults:
                yield row, []
                continue
            keys = [key for key in self.composite.keys if isinstance(row.document.get(key), list)]
            values = [value for key in keys for value in row.document.pop(key)]
            parent = row.document = row.original = renamed(self._stored_part(row), self.resource)
            if parent.get("id") is None and not self._name_of(parent):
                parent["id"] = _made_id([parent, values], made)
            yield row, self._children(row, values)

    def _stored_part(self, row: Row) -> Document:
        document = {name: value for name, value in row.document.items() if name not in self._not_stored}
        for key in self.composite.keys:
            if (value := row.document.get(key)) is not None:
                document[key] = value  # Validation refuses it.
                if not isinstance(value, list):
                    row.faults.append(rule_fault(f"must be a list, not {shown(value)}", path=key))
        return document

    def _children(self, parent: Row, values: list[Any]) -> list[Row]:
        rows, made = [], Counter[UUID]()
        for position, value in enumerate(values, 1):
            row = Row(self._place(parent.number * PLACES + position), {}, value, weight=parent.weight // len(values))
            if isinstance(value, dict):
                row.document = row.original = renamed(value, self.child)
                self._attach(row, parent.document, made)
            else:
                row.faults.append(rule_fault(f"must be an object, not {shown(value)}"))
            rows.append(row)
        self.composite.complete(parent.document, [row.document for row in rows if row.document])
        return rows

    def _attach(self, row: Row, parent: Document, made: Counter[UUID]) -> None:
        child, name = row.document, self._name_of(parent)
        link = name if parent.get("id") is None else parent["id"]
        given = child.get(self.composite.link)
        if given in (None, "") or str(given).lower() in (str(link).lower(), name.lower()):
            child[self.composite.link] = link
        else:
            problem = (
                f"is {shown(given)}, but the {self.composite.child_noun} stands in {shown(name or link)}; give that"
            )
            row.faults.append(rule_fault(problem, path=self.composite.link))
        if child.get("id") is None and child.get(self.child.wire_name(self.child.named_by)) is None:
            child["id"] = _made_id([str(link).lower(), child.get(self.composite.told_apart_by)], made)

    def _name_of(self, parent: Document) -> str:
        """Empty unless a record could be stored under it."""
        field = self.resource.wire_name(self.resource.named_by)
        try:
            return str(self.resource.layout.shape.members[field].clean(parent.get(field)))
        except Invalid:
            return ""


def _made_id(content: Any, made: Counter[UUID]) -> str:
    """The same content gives the same id. Its second appearance gives another."""
    digest = uuid5(NAMESPACE, json.dumps(content, sort_keys=True, default=str))
    made[digest] += 1
    return str(uuid5(digest, str(made[digest])))
