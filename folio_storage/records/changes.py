"""A record on its way into the database, and where it comes from."""

import enum
from dataclasses import KW_ONLY, dataclass
from datetime import datetime
from typing import Generic, TypeVar

from folio_storage.records.models import Record

R = TypeVar("R", bound=Record)


class Origin(enum.Enum):
    """Where a change comes from, as some rules depend on it."""

    SINGLE = enum.auto()
    BATCH = enum.auto()  # FOLIO's batches follow fewer rules than its single writes.
    LOAD = enum.auto()  # A row of a file; otherwise like a batch.
    COPY = enum.auto()  # A record from another installation, with its own metadata.
    RESTORE = enum.auto()  # A deleted record, as it was.
    RULE = enum.auto()  # Made by a rule, which has filled it in already.


@dataclass(slots=True)
class Change(Generic[R]):
    """One record on its way into the database."""

    record: R
    _: KW_ONLY
    is_new: bool
    expected_version: int | None = None
    origin: Origin = Origin.SINGLE
    copied_with: frozenset[type] = frozenset()  # Models that the same copy brings, so that rules need not make them.
    stored: R | None = None  # What it replaces, read under lock before the rules run.
    as_of: datetime | None = None  # When the copy that it was made from had last been written, if that is known.

    @property
    def is_exact(self) -> bool:
        """Whether rules must leave its fields as they are."""
        return self.origin in (Origin.COPY, Origin.RESTORE, Origin.RULE)

    def alters(self, column: str) -> bool:
        """Whether it gives the column another value. A new record alters every column that it has a value in."""
        return bool(getattr(self.record, column) != getattr(self.stored, column, None))
