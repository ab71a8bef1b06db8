"""Turns a row's document into the change that it makes, or notes on the row why it cannot."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any
from uuid import UUID

from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.layout import METADATA_COLUMNS, named_version, take_metadata
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.load import stored_records
from folio_storage.transfer.load.library_rules import LibraryRules
from folio_storage.transfer.source import Row, Source, as_in_a_sheet

ID_BYTES, ROW_BYTES = 16, 8
SHELVES = 8191


class FirstRows:
    """Ids are packed into bytes, as a dict of half a million would take a third of a load's memory.

    >>> rows = FirstRows()
    >>> rows.note(UUID(int=1), ("Law",), 2), rows.note(UUID(int=1), None, 3), rows.note(UUID(int=9), ("Law",), 4)
    (2, 2, 2)
    """

    def __init__(self) -> None:
        self.count = 0
        self._by_id: dict[int, bytearray] = defaultdict(bytearray)
        self._by_name: dict[Hashable, int] = {}

    def __contains__(self, record_id: UUID) -> bool:
        return self._row_of(record_id) is not None

    def note(self, record_id: UUID, name: Hashable, row: int) -> int:
        """Returns the first row with that id or that name, which may be this one."""
        if (first := self._row_of(record_id)) is None:
            self._by_id[record_id.int % SHELVES] += record_id.bytes + row.to_bytes(ROW_BYTES)
            first, self.count = row, self.count + 1
        first = type(row)(first)  # A line within an order's row has a number that reads as both.
        return min(first, self._by_name.setdefault(name, row)) if name else first

    def _row_of(self, record_id: UUID) -> int | None:
        shelf, place = self._by_id[record_id.int % SHELVES], -1
        while (place := shelf.find(record_id.bytes, place + 1)) >= 0:
            if place % (ID_BYTES + ROW_BYTES) == 0:  # Otherwise it matched across two entries.
                return int.from_bytes(shelf[place + ID_BYTES : place + ID_BYTES + ROW_BYTES])
        return None


class RowChanges:
    """For the rows of one source. It runs in the loader's helper thread, outside the load's transaction."""

    def __init__(
        self, source: Source, actor: Actor, rules: LibraryRules, seen: FirstRows, models: frozenset[type]
    ) -> None:
        """`models` are those that the whole load has rows for."""
        self.source, self.resource, self.actor = source, source.resource, actor
        self.rules, self.seen, self.models = rules, seen, models

    def change_for(self, row: Row, document: Document, stored: Any) -> Change[Any] | None:
        """None if the row is at fault, or would change nothing."""
        if not row.document and row.faults:
            return None
        try:
            record = self.resource.build(self.resource.in_its_generation(document))
            is_copy = self._take_history(record, document, stored)
        except Invalid as invalid:
            reported = {as_in_a_sheet(fault.path) for fault in row.faults}
            row.faults += [fault for fault in invalid.faults if as_in_a_sheet(fault.path) not in reported]
        if stored and not row.faults and row.document.get("id") is None and row.number not in self.rules.known_again:
            row.faults += stored_records.other_parents(self.resource, record, stored)
        if row.faults:
            return None
        record.id = stored.id if stored else record.id
        key = row.document.get("id") is None and stored_records.mark_of(self.resource, row)
        if (first := self.seen.note(record.id, tuple(key or ()), row.number)) != row.number:
            row.faults.append(rule_fault(f"is the same {self.resource.noun} as row {first}"))
            return None
        if is_copy:
            self.rules.note_copy()
        if stored and self._is_same(record, stored, with_metadata=is_copy):
            return None
        if not self.resource.permits(self.actor, operation := Operation.UPDATE if stored else Operation.CREATE):
            row.faults.append(rule_fault(f"takes the permission to {operation} {self.resource.plural}"))
            return None
        version = stored.version if stored else None
        if is_copy:
            return Change(
                record, is_new=not stored, expected_version=version, origin=Origin.COPY, copied_with=self.models
            )
        # Without metadata it is stamped here, and its company alone tells the rules that it is a copy.
        is_copied = self.source.is_copy or self.rules.is_copy_without_metadata(row, record)
        company = frozenset([self.resource.model] if is_copied else [])
        return Change(record, is_new=not stored, expected_version=version, origin=Origin.LOAD, copied_with=company)

    def _take_history(self, record: Any, document: Document, stored: Any) -> bool:
        """Keeps a dump's version and metadata, and says whether the record is such a copy.

        A row that was exported from here and then edited is not: its metadata says nothing new.
        """
        if not self.actor.unrestricted:
            return False
        if self.resource.wire.requires_version:
            record.version = named_version(document)
        if not (document.get("metadata") and self.resource.layout_of(record).has_metadata):
            return False
        take_metadata(record, document["metadata"])
        if self.source.is_copy or not stored or record.created_date != stored.created_date:
            return True
        return bool((record.updated_date or record.created_date) > (stored.updated_date or stored.created_date))

    def _is_same(self, record: Any, stored: Any, *, with_metadata: bool) -> bool:
        metadata = [column.attname for column in METADATA_COLUMNS] if with_metadata else []
        return self.resource.is_same(record, stored) and all(
            getattr(record, name) == getattr(stored, name) for name in metadata
        )
