"""Fields that a library has defined for itself, as pages and files see them. A domain stores and checks them."""

import enum
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, NamedTuple, Protocol

from folio_storage.records.changes import Change
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document

CUSTOM_FIELDS = "customFields"  # The member of a record that holds their values, by key.
is_number = re.compile(
    r"-?(([0-9]*[.,])?[0-9]+|[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?|[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?)"
).fullmatch


class Entry(enum.Enum):
    """How a value is entered."""

    TEXT = enum.auto()
    LONG_TEXT = enum.auto()
    DATE = enum.auto()
    CHECKBOX = enum.auto()
    RADIO = enum.auto()
    SELECT = enum.auto()
    TICKS = enum.auto()


@dataclass(eq=False)
class CustomValue(types.Anything):
    """The type of one custom field. A stored value may be older than its field, and so may be any JSON."""

    entry: Entry
    labels: Mapping[str, str] = field(default_factory=dict)  # Of its options, by id.
    takes_several: bool = False
    holds_numbers: bool = False  # As text, in any spelling that `is_number` takes.
    is_required: bool = False
    suggested: Any = None  # What a new record's form starts with.
    help_text: str = ""
    group: str = ""  # Where a record has the fields of several kinds of record.

    @property
    def has_options(self) -> bool:
        return self.entry in (Entry.RADIO, Entry.SELECT, Entry.TICKS)


class Tenure(NamedTuple):
    """That a key belonged to one field from a certain time on, and the key by which that field goes today."""

    key: str
    since: datetime
    present_key: str


class CustomValues(types.Object):
    """The type of all a resource's custom fields. It is open, as a record may hold values of no field."""

    def __init__(self, fields: Mapping[str, CustomValue], tenures: Sequence[Tenure] = ()) -> None:
        super().__init__(dict(fields), open=True, label="other values")
        self.fields = fields
        self.tenures = sorted(tenures, key=lambda tenure: tenure.since)

    def rekeyed(self, document: Document, written: datetime) -> Document:
        """A former state of a record, with each value under the present key of the field that it was given for."""
        values = document.get(CUSTOM_FIELDS)
        if not isinstance(values, dict):
            return document
        present: dict[str, str] = {}
        for tenure in self.tenures:
            if tenure.since <= written or tenure.key not in present:
                present[tenure.key] = tenure.present_key
        return document | {CUSTOM_FIELDS: {present.get(key, key): value for key, value in values.items()}}

    @property
    def by_path(self) -> dict[str, CustomValue]:
        return {f"{CUSTOM_FIELDS}.{key}": kind for key, kind in self.fields.items()}

    def within(self, shape: types.Object) -> types.Object:
        return replace(shape, members=shape.members | {CUSTOM_FIELDS: self})


def custom_values_of(shape: types.Object) -> CustomValues | None:
    member = shape.members.get(CUSTOM_FIELDS)
    return member if isinstance(member, CustomValues) else None


class Definitions(Protocol):
    def __call__(self, *, with_former: bool = False) -> CustomValues | None:
        """Returns the fields, or None if there are none. `with_former` adds deleted fields and options."""


def is_carried_over(change: Change[Any]) -> bool:
    """Whether it is a copy or a restored record, which stays as it was whatever the definitions say now."""
    return change.is_exact or bool(change.copied_with)


def is_day(text: str) -> bool:
    try:
        return bool(re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text) and date.fromisoformat(text))
    except ValueError:
        return False
