"""Refuses the rows of an export that would undo later work: a change, or a deletion."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import F, Max, OuterRef, Subquery

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import SYSTEM, SYSTEM_USER_ID
from folio_storage.records.errors import rule_fault
from folio_storage.records.history import events_of
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at
from folio_storage.records.workflow import restores
from folio_storage.transfer.source import Row

WAS_DELETED = (
    "was deleted after this was exported, and the row would bring it back. "
    "To get it back, press Deleted on its list, and then Restore"
)
UNDOES = "after this was exported, and the row would undo that. Export it again"


class Pasts(dict[Resource[Any], "Past"]):
    """The history of each resource that a load's files go into."""


class Past:
    """A resource's history as it was when a load began, since the load's own changes are not later work."""

    def __init__(self, resource: Resource[Any], started: datetime) -> None:
        self.resource, self.started = resource, started
        self.last_event = events_of(resource.model).aggregate(last=Max("pgh_id"))["last"] or 0

    def refuse_deleted(self, drafts: Iterable[tuple[Row, Document]]) -> None:
        """For rows that mean no stored record."""
        rows = {UUID(document["id"]): row for row, document in drafts if self._may_be_exported(row, document)}
        if rows and self.last_event:
            deleted = restores.deleted_records(self.resource, SYSTEM).filter(pgh_id__lte=self.last_event)
            for record_id in deleted.filter(tables.among(list(rows))).values_list("id", flat=True):
                rows[record_id].faults.append(rule_fault(WAS_DELETED))

    def refuse_reverting(self, drafts: Sequence[tuple[Row, Document, Record, Record]]) -> None:
        """For rows that would change a stored record. Each comes with its document, its record and the stored one."""
        undecided = []
        for row, document, record, stored in drafts:
            if self._is_dated_earlier(document, stored):
                who = f" by {stored.updated_by_username}" if stored.updated_by_username else ""
                day = timestamps.text(stored.updated_date or stored.created_date)[:10]
                advice = "or remove the row's metadata to overwrite it"
                row.faults.append(rule_fault(f"was changed{who} on {day}, {UNDOES}, {advice}"))
            elif self._may_be_exported(row, document) and not self._is_dated_later(row, document, stored):
                undecided.append((row, record, stored))
        former = self._former_states([stored for _, _, stored in undecided])
        for row, record, stored in undecided:
            present = self._distance(record, stored)
            if any(self._distance(record, state) < present for state in former[stored.id]):
                row.faults.append(rule_fault(f"was changed {UNDOES}, or make the change on the record's page"))

    def _may_be_exported(self, row: Row, document: Document) -> bool:
        """An export has the id, and the metadata of a kind that has any."""
        if not (isinstance(given := row.document.get("id"), str) and types.is_uuid(given) and document.get("id")):
            return False
        form = self.resource.wire.earlier_form
        is_earlier_form = form is not None and not document.get(self.resource.wire_name(form.lacks))
        return bool(document.get("metadata")) or is_earlier_form or not self.resource.wire.has_metadata

    def _is_dated_earlier(self, document: Document, stored: Record) -> bool:
        written, changed = self._written(document), stored.updated_date
        if not (written and changed and written < changed < self.started):
            return False
        # A standard record is as new as its installation, and is no later work.
        is_untouched = stored.version == 1 and stored.created_by_user_id == SYSTEM_USER_ID
        return _instant(document, "createdDate") == stored.created_date or not is_untouched

    def _is_dated_later(self, row: Row, document: Document, stored: Record) -> bool:
        if written := self._written(document):
            return written != (stored.updated_date or stored.created_date)
        return self.resource.wire.requires_version and str(row.document.get("_version")) == str(stored.version)

    def _written(self, document: Document) -> datetime | None:
        if not (self.resource.wire.has_metadata and (created := _instant(document, "createdDate"))):
            return None
        return _instant(document, "updatedDate") or created

    def _former_states(self, records: Sequence[Record]) -> dict[UUID, list[Record]]:
        """Those that an export cannot tell from the present one by its metadata."""
        states: dict[UUID, list[Record]] = defaultdict(list)
        undated = [record.id for record in records if not self.resource.layout_of(record).has_metadata]
        dated = [record.id for record in records if self.resource.layout_of(record).has_metadata]
        events = events_of(self.resource.model).filter(pgh_id__lte=self.last_event)
        present = Subquery(self.resource.model.objects.filter(id=OuterRef("id")).values("updated_date"))
        for ids, among in (undated, events), (dated, events.alias(present=present).filter(updated_date=F("present"))):
            for event in among.filter(tables.among(ids)).iterator() if ids else ():
                states[event.id].append(restores.as_record(self.resource, event))
        return states

    def _distance(self, record: Record, state: Record) -> int:
        """In how many fields they differ. A row was made from the state that it is nearest to."""
        ours, theirs = self._fields(record), self._fields(state)
        return sum(ours.get(path) != theirs.get(path) for path in ours.keys() | theirs.keys())

    def _fields(self, record: Record) -> Document:
        values = {column.attname: getattr(record, column.attname) for column in self.resource.layout.columns}
        return _flat(values | {"extras": getattr(record, "extras", {})})


def _flat(values: Document, prefix: str = "") -> Document:
    flat: Document = {}
    for name, value in values.items():
        flat |= _flat(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat


def _instant(document: Document, name: str) -> datetime | None:
    value = value_at(document, f"metadata.{name}")
    return timestamps.parse(value) if isinstance(value, str) else None
