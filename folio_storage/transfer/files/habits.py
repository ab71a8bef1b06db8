from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from folio_storage.records import types
from folio_storage.records.custom import CustomValue, Entry
from folio_storage.transfer.files import spellings
from folio_storage.transfer.files.grids import EXCEL_EPOCH
from folio_storage.transfer.files.source import Options


def holds_numbers(kind: types.Type) -> bool:
    return isinstance(kind, types.Number | types.Integer) or (isinstance(kind, CustomValue) and kind.holds_numbers)


def holds_dates(kind: types.Type) -> bool:
    return isinstance(kind, types.Timestamp) or (isinstance(kind, CustomValue) and kind.entry is Entry.DATE)


@dataclass
class Habits:
    """How one file writes dates and numbers. It is read through for that only when a value leaves doubt."""

    values: Callable[[], Iterable[tuple[str, Any, Any]]]  # Each with its column and type.
    options: Options
    delimiter: str = ""
    epoch: datetime = EXCEL_EPOCH

    def date_order(self, column: str) -> str:
        return self.options.date_order or self._settled(column, {"dmy", "mdy"})

    def decimal_mark(self, column: str, text: str) -> str:
        # A spreadsheet that writes decimal commas separates its cells with something else.
        usual = "." if self.delimiter == "," and "." in text else ""
        return self.options.decimal_mark or self._settled(column, {".", ","}) or usual

    def _settled(self, column: str, choices: set[str]) -> str:
        seen = self._evidence.get(column) or {one for found in self._evidence.values() for one in found & choices}
        return next(iter(seen)) if len(seen) == 1 else ""

    @cached_property
    def _evidence(self) -> dict[str, set[str]]:
        evidence: dict[str, set[str]] = defaultdict(set)
        for column, kind, value in self.values():
            if isinstance(value, str) and (holds_dates(kind) or holds_numbers(kind)):
                shown_by = spellings.date_order_shown_by if holds_dates(kind) else spellings.decimal_mark_shown_by
                if habit := shown_by(value.strip()):
                    evidence[column].add(habit)
        return evidence
