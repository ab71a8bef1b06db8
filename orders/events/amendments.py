"""Changes that another module's message makes to lines and pieces."""

from collections.abc import Collection, Iterable
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, R
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from orders.models import PoLine
from orders.services.lines import leaving_its_title


def lines_lock(ids: Collection[UUID]) -> list[PoLine]:
    """Locks lines after their orders, as every write does. That also holds their titles and pieces still."""
    if not ids:
        return []
    storage.lock_parents(resource_for(PoLine), [], ids)
    return list(tables.lock(PoLine, ids).values())


def amend(edits: Iterable[tuple[R, Document]], actor: Actor) -> list[R]:
    """Saves those that the fields would change, and returns them as they now are. Titles are left alone."""
    changes: list[Change[R]] = []
    for record, fields in edits:
        change = storage.amended(record, fields)
        if not resource_for(type(record)).is_same(change.record, record):
            changes.append(leaving_its_title(change))
    if changes:
        storage.save(resource_for(type(changes[0].record)), changes, actor)
    return [change.record for change in changes]


def searchable_at(line: PoLine, location_id: str | None) -> Document:
    known = [str(location) for location in line.search_location_ids]
    return {"searchLocationIds": [*known, location_id]} if location_id and location_id not in known else {}
