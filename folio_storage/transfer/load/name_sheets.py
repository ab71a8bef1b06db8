"""Loads a sheet of Kind and Name, in which vendors, funds and the like stand among the plain names."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from folio_storage.directory.kinds import kinds_with_records
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.load.source_load import SourceLoad
from folio_storage.transfer.source import Row


class NamesLoad(SourceLoad):
    """Stores the plain names, and sets the other rows aside to be stored as records."""

    def run(self) -> None:
        self.set_aside: dict[Resource[Any], list[Row]] = defaultdict(list)
        super().run()
        for resource, rows in self.set_aside.items():
            _NamedRecordsLoad(self, resource, rows).run()

    def prepare(self, rows: list[Row]) -> None:
        with_records = kinds_with_records()
        plain: list[Row] = []
        for row in rows:
            resource = with_records.get(str(row.document.get("kind")))
            (self.set_aside[resource] if resource else plain).append(row)
        rows[:] = plain


class _NamedRecordsLoad(SourceLoad):
    """The rows of one kind. Each sets a record's name, and whether it is retired, and leaves the rest of it alone."""

    def __init__(self, sheet: NamesLoad, resource: Resource[Any], rows: list[Row]) -> None:
        source = replace(sheet.source, resource=resource, rows=lambda: iter(rows), opened=None)
        super().__init__(source, sheet.actor, sheet.listener, sheet.summary, sheet.models, sheet.work)
        self.source, self.counts = sheet.source, sheet.counts  # They are reported as the sheet's.
        self.rows = rows

    def run(self) -> None:
        self.postponed = None
        self._load(iter(self.rows))

    def prepare(self, rows: list[Row]) -> None:
        without_ids = [row for row in rows if row.document.get("id") is None]
        spellings = [str(row.document.get("name")) for row in without_ids]
        found = by_folded_text(self.resource.readable(self.actor), "name", spellings)
        for row, name in zip(without_ids, spellings, strict=True):
            if len(matches := found.get(name, [])) == 1:
                row.document["id"] = str(matches[0][0])

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        cells, resource = row.document, self.resource
        was_retired = bool(before) and resource.is_retired(resource.build(before))
        is_retired = was_retired if cells.get("retired") is None else bool(cells["retired"])
        if before and (cells.get("name"), is_retired) == (before["name"], was_retired):
            return before
        given = {name: document[name] for name in ("id", "name", "metadata") if name in document}
        stored = {name: value for name, value in before.items() if name != "metadata"}
        status = resource.retiring_fields(is_retired=is_retired) if is_retired != was_retired else {}
        return (stored or resource.when_new) | given | status
