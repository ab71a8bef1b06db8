"""Who is reading or writing."""

import enum
from dataclasses import dataclass, field, replace
from uuid import UUID

from django.db.models import Model

from folio_storage.records.memo import Memo

SYSTEM_USER_ID = UUID("06c3485f-631c-427e-bade-5e763636c470")  # The one FOLIO's own claiming job writes.


class Operation(enum.StrEnum):
    """What is done to a record. The values are Django's permission verbs."""

    READ = "view"
    CREATE = "add"
    UPDATE = "change"
    DELETE = "delete"


@dataclass(frozen=True)
class Actor:
    id: UUID
    username: str | None
    unrestricted: bool = False
    permissions: frozenset[str] = frozenset()
    via: str = "a command"  # For the history.
    memo: Memo = field(default_factory=Memo, compare=False)  # Facts looked up for this request alone.

    is_authenticated = True

    def may(self, operation: Operation, model: type[Model]) -> bool:
        meta = model._meta
        return self.unrestricted or f"{meta.app_label}.{operation}_{meta.model_name}" in self.permissions

    def without_limits(self) -> "Actor":
        """The same person, for the upkeep that follows from a write they were allowed to make."""
        return replace(self, unrestricted=True)


SYSTEM = Actor(SYSTEM_USER_ID, "system", unrestricted=True)
