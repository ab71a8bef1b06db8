"""Parts of a resource's declaration that are there only to match FOLIO."""

from collections.abc import Mapping
from dataclasses import dataclass

from folio_storage.records import types


@dataclass(frozen=True)
class EarlierForm:
    """An older published form of the record, which lives on in the same table. It has no metadata."""

    lacks: str  # The column whose absence marks it.
    columns: tuple[str, ...]
    renamed: Mapping[str, str]
    narrowed: Mapping[str, types.Type]
    zone: str


@dataclass(frozen=True)
class Announcement:
    """How a resource's changes are told to FOLIO's audit log."""

    topic: str
    snapshot: str  # The event's property that holds the record.
    ids: Mapping[str, str]  # Its other properties that name a record, each with its column.
    tells_of_deletion: bool = False

    @property
    def original(self) -> str:
        return f"original{self.snapshot[0].upper()}{self.snapshot[1:]}"
