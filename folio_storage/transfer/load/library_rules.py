"""Takes loaded rows through the library's rules. Copies pass them by, and a broken rule is only warned of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db import transaction

from folio_storage.records.actor import Operation
from folio_storage.records.changes import Change
from folio_storage.records.models import Record
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Draft, Work, workflow_of
from folio_storage.records.write import storage
from folio_storage.transfer.load.messages import in_lines, shortened
from folio_storage.transfer.source import Row, Source

Pending = tuple[Row, Change[Any]]


@dataclass
class _WholeLoad:
    has_copies: bool = False


class LibraryRules:
    """For the rows of one source. `work` is that of the whole load."""

    def __init__(self, source: Source, work: Work, warn: Callable[[str], None]) -> None:
        self.source, self.resource, self.work, self.warn = source, source.resource, work, warn
        self.are_in_force = work.has_rules and not source.is_copy
        self.known_again: set[int] = set()  # Rows without an id that a second load would not add again.

    def recognise(self, rows: Sequence[Row], is_taken: Callable[[UUID], bool]) -> dict[int, Record]:
        """The stored records that rows without an id mean, by the row's position."""
        nameless = {
            position: row.document for position, row in enumerate(rows) if not (_has_id(row) or _has_metadata(row))
        }
        if not (self.are_in_force and nameless):
            return {}
        actor, named = self.work.actor, {str(row.document["id"]).lower() for row in rows if _has_id(row)}
        ids = workflow_of(self.resource, self.work).recognise(
            nameless, lambda record_id: is_taken(record_id) or str(record_id) in named, actor
        )
        self.known_again.update(rows[position].number for position in ids)
        if not (any(ids.values()) and self.resource.permits(actor, Operation.UPDATE)):
            return {}
        records = self.resource.readable(actor).in_bulk(list(filter(None, ids.values())))
        return {position: records[record_id] for position, record_id in ids.items() if record_id in records}

    def fill_in(self, rows: Sequence[Row], documents: Sequence[Document], befores: Sequence[Document]) -> None:
        drafts = [
            Draft(document, before, [name for name, cell in row.document.items() if cell is not None])
            for row, document, before in zip(rows, documents, befores, strict=True)
            if self.are_in_force and not _has_metadata(row)
        ]
        workflow_of(self.resource, self.work).fill_in(drafts, self.work)

    def note_copy(self) -> None:
        self.work.memo.of(_WholeLoad).has_copies = True

    def is_copy_without_metadata(self, row: Row, record: Record) -> bool:
        """A record that has no place for metadata cannot show that it is a copy, except by its company."""
        has_copies = self.work.memo.of(_WholeLoad).has_copies
        return has_copies and _has_id(row) and not self.resource.layout_of(record).has_metadata

    def save(self, pending: Sequence[Pending]) -> set[UUID]:
        """All or none. Returns the ids of the records that were stored."""
        exact: list[Change[Any]] = []
        typed: list[Change[Any]] = []
        for row, change in pending:
            (typed if self.are_in_force and not self.is_copy_without_metadata(row, change.record) else exact).append(
                change
            )
        if not (exact and typed):
            return self._save(exact, typed)
        with transaction.atomic():
            return self._save(exact, typed)

    def report(self, rows: Mapping[UUID | None, Row], noted: Iterable[Row] = ()) -> None:
        """Warns of what the rules have noted, and what reading has, in the order of the rows."""
        notes, self.work.notes = dict.fromkeys(self.work.notes), []
        placed = [(row.number, note) for row in noted for note in row.notes]
        for note in notes:
            if row := rows.get(note.record_id):
                placed.append((row.number, note))
            else:
                self.warn(f"{self.source.name}: {shortened(str(note))}.")
        for line in in_lines(self.source, placed):
            self.warn(f"{line}.")

    def _save(self, exact: list[Change[Any]], typed: list[Change[Any]]) -> set[UUID]:
        storage.save(self.resource, exact, self.work.actor)
        return {change.record.id for change in (*exact, *steps.save(self.resource, typed, self.work))}


def _has_id(row: Row) -> bool:
    return row.document.get("id") is not None


def _has_metadata(row: Row) -> bool:
    return bool(row.document.get("metadata") or row.document.get("metadata.createdDate"))
