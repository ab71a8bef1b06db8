"""What inventory says has happened to an item or a holdings record."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from folio_storage.events import repeats
from folio_storage.events.messages import Message, Unusable
from folio_storage.records import timestamps
from folio_storage.records.changes import R
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import TEXT, Object, Timestamp


@dataclass(frozen=True)
class InventoryEvent:
    id: str
    sent: datetime
    tenant: str
    new: Document
    old: Document | None  # None if the record has just been made.

    def is_news(self, subject: str) -> bool:
        return repeats.is_news(f"{subject} {self.new['id']}", self.id, self.sent)

    def reaches(self, records: Iterable[R]) -> list[R]:
        """Returns the records that it may change: not those written after it, if it is from before the first start."""
        return repeats.older_than(self.sent, records)

    def is_last_handled(self, subject: str) -> bool:
        return repeats.is_last_handled(f"{subject} {self.new['id']}", self.id)

    def note_handled(self, subject: str) -> None:
        repeats.note_handled(f"{subject} {self.new['id']}", self.id, self.sent)

    def changes(self, name: str) -> bool:
        return self.old is not None and self.old.get(name) != self.new.get(name)


def read_event(message: Message, record: Object) -> InventoryEvent | None:
    """Reads a creation or an update, and returns None for any other kind. So a piece keeps a deleted item's id."""
    document = message.document()
    kind = document.get("type")
    if not isinstance(kind, str):
        raise Unusable("it has no type")
    if kind not in ("CREATE", "UPDATE"):
        return None
    sides = ("new",) if kind == "CREATE" else ("old", "new")
    shape = Object({"eventId": TEXT, "eventTs": Timestamp(), "tenant": TEXT, **dict.fromkeys(sides, record)}, sides)
    event = shape.clean(_only_known(document, shape))
    return InventoryEvent(
        id=event.get("eventId") or hashlib.sha256(message.value).hexdigest(),
        sent=timestamps.parse(event.get("eventTs", "")) or message.sent,
        tenant=event.get("tenant", message.tenant),
        new=event["new"],
        old=event.get("old"),
    )


def _only_known(document: Document, shape: Object) -> Document:
    """Returns a document without the properties that other modules add from release to release."""
    known = {name: value for name, value in document.items() if name in shape.members}
    for name, value in known.items():
        if isinstance(member := shape.members[name], Object) and isinstance(value, dict):
            known[name] = _only_known(value, member)
    return known
