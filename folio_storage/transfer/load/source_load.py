"""Takes one source's rows through validation and the rules, and stores them a chunk at a time."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from uuid import UUID

from django.db import connection

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Refused
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.transfer.load import converted_text, name_lookup, overlay, stored_records
from folio_storage.transfer.load.library_rules import LibraryRules, Pending
from folio_storage.transfer.load.new_names import NewNames
from folio_storage.transfer.load.old_exports import Pasts
from folio_storage.transfer.load.outcome import Listener, Summary
from folio_storage.transfer.load.row_changes import FirstRows, RowChanges
from folio_storage.transfer.source import Row, Source

CHUNK = 2000
HEAVIEST_CHUNK = 16 * 2**20


class SourceLoad:
    """A domain may do more with its own sheets, by a subclass in LOADS that overrides the steps after `run`."""

    def __init__(
        self,
        source: Source,
        actor: Actor,
        listener: Listener,
        summary: Summary,
        models: frozenset[type],
        work: Work,
    ) -> None:
        source = source.with_columns_matched()
        self.work, self.summary = work, summary
        self.rules = LibraryRules(source, self.work, listener.warn)
        self.new_names = NewNames(self.work, summary)
        self.add_names = self.new_names.add if source.is_foreign else None
        self.fields: dict[str, types.Type] = dict(name_lookup.fields_in(source))  # Those that may hold names.
        self.source, self.resource, self.actor, self.listener = source, source.resource, actor, listener
        self.counts, self.models = summary.counts[source.resource.name], models
        self.seen = FirstRows()
        self.changes = RowChanges(source, actor, self.rules, self.seen, models)
        self.past = self.work.memo.of(Pasts).get(source.resource)
        self.unrecognisable = 0
        self.postponed: list[Row] | None = []

    def run(self) -> None:
        self._load(self.source.rows())
        postponed, self.postponed = self.postponed or [], None
        self._load(iter(postponed))
        if self.counts["refused"]:
            self.tidy_up()
        if self.unrecognisable:
            rows_have = "1 row has" if self.unrecognisable == 1 else f"{self.unrecognisable} rows have"
            self.listener.warn(
                f"{self.source.name}: {rows_have} no id or name to be recognised by, so loading again adds duplicates."
            )
        if self.seen.count >= CHUNK:  # The children's queries are planned by these statistics.
            with connection.cursor() as cursor:
                cursor.execute(f"ANALYZE {self.resource.model._meta.db_table}")

    def prepare(self, rows: list[Row]) -> None:
        """Turns any cells that are no single field into the resource's own."""

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        """The whole document, once the rules have filled in what they can."""
        return document

    def accept(self, row: Row, change: Change[Any] | None) -> None:
        """A row is stored, or would change nothing."""

    def tidy_up(self) -> None:
        """Takes back what was added only for rows that were then refused."""
        self.new_names.take_back_unused()

    def _load(self, rows: Iterator[Row]) -> None:
        """While PostgreSQL stores one chunk, a helper thread validates the next and reads the one after."""
        chunks = chunks_of(rows)
        ahead = next(chunks, [])
        ready: list[tuple[Row, Change[Any] | None]] = []
        with ThreadPoolExecutor(1) as helper:
            while ahead or ready:
                drafts = self._drafts(ahead)
                building = helper.submit(list, ((draft[0], self.changes.change_for(*draft)) for draft in drafts))
                reading = helper.submit(lambda: next(chunks, []))
                self._finish(ready)
                ready, ahead = self._without_undoing(drafts, building.result()), reading.result()

    def _drafts(self, rows: list[Row]) -> list[tuple[Row, Document, Any]]:
        """Each row with its whole document, and the stored record that it means."""
        if not rows:
            return []
        self.prepare(rows)
        name_lookup.resolve(self.fields, rows, self.actor, self.add_names)
        stored = stored_records.stored_records(self.resource, rows, self.actor)
        meant = self.rules.recognise(rows, lambda record_id: record_id in self.seen)
        stored = [meant.get(position, record) for position, record in enumerate(stored)]
        befores = [self.resource.document(record) if record else {} for record in stored]
        for row, before in zip(rows, befores, strict=True) if self.source.headings else ():
            if before:
                converted_text.keep_converted_text(self.source, row, before)
        merge = overlay.merged_row if self.source.headings else overlay.merged_record
        documents = [
            (overlay.added_to if position in meant else merge)(self.resource, row.document, before)
            for position, (row, before) in enumerate(zip(rows, befores, strict=True))
        ]
        self.rules.fill_in(rows, documents, befores)
        documents = list(map(self.complete, rows, documents, befores))
        if self.resource.loading.before_load:
            self.resource.loading.before_load(documents, self.actor)
        return list(zip(rows, documents, stored, strict=True))

    def _without_undoing(
        self, drafts: list[tuple[Row, Document, Any]], built: list[tuple[Row, Change[Any] | None]]
    ) -> list[tuple[Row, Change[Any] | None]]:
        """Refuses the rows of an old export."""
        if self.past:
            changing = [(*draft, change) for draft, (_, change) in zip(drafts, built, strict=True) if change]
            self.past.refuse_deleted((row, document) for row, document, stored, _ in changing if not stored)
            self.past.refuse_reverting(
                [(row, document, change.record, stored) for row, document, stored, change in changing if stored]
            )
        return [(row, None if row.faults else change) for row, change in built]

    def _finish(self, ready: list[tuple[Row, Change[Any] | None]]) -> None:
        stored = self._save([(row, change) for row, change in ready if change])
        noted = [row for row, _ in ready if row.notes and not row.faults]
        self.rules.report({change.record.id: row for row, change in ready if change}, noted)
        for row, change in ready:
            is_known = row.document.get("id") is not None or row.number in self.rules.known_again
            self.rules.known_again.discard(row.number)
            if row.faults:
                self._refuse(row)
            else:
                change = change if change and change.record.id in stored else None
                outcome = "unchanged" if change is None else "created" if change.is_new else "updated"
                self.unrecognisable += not (is_known or stored_records.key_of(self.resource, row))
                self.counts[outcome] += 1
                self.accept(row, change)
                self.listener.accepted(self.source, row, outcome)
        self.listener.progress(self.source, len(ready))

    def _save(self, pending: list[Pending]) -> set[UUID]:
        """Saves together all that can be, and notes on the other rows why not. Returns the ids of those stored."""
        while pending:
            try:
                return self.rules.save(pending)
            except Refused as refusal:
                rows = {change.record.id: row for row, change in pending}
                if len(pending) > 1 and not all(fault.record_id in rows for fault in refusal.faults):
                    # The database does not say which of them it refused.
                    return self._save(pending[: len(pending) // 2]) | self._save(pending[len(pending) // 2 :])
                for fault in refusal.faults:
                    rows.get(fault.record_id, pending[0][0]).faults.append(fault)
                pending = [(row, change) for row, change in pending if not row.faults]
        return set()

    def _refuse(self, row: Row) -> None:
        members, own = self.resource.layout.shape.members, self.resource.model._meta.label
        if self.postponed is not None and all(
            getattr(members.get(fault.path), "refers_to", "") == own for fault in row.faults
        ):
            row.faults.clear()  # What it refers to may come later in the file.
            self.postponed.append(row)
        else:
            self.counts["refused"] += 1
            self.listener.refused(self.source, row)


LOADS: dict[str, type[SourceLoad]] = {}  # By what a sheet holds.


def chunks_of(rows: Iterator[Row]) -> Iterator[list[Row]]:
    chunk, weight = [], 0
    for row in rows:
        chunk.append(row)
        weight += row.weight
        if len(chunk) == CHUNK or weight > HEAVIEST_CHUNK:
            yield chunk
            chunk, weight = [], 0
    if chunk:
        yield chunk
