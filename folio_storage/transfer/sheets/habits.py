from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from folio_storage.records.custom_fields import CustomValue, Entry
from folio_storage.records.schema import types
from folio_storage.transfer.formats.tables import EXCEL_EPOCH
from folio_storage.transfer.sheets import spellings
from folio_storage.transfer.sheets.answers import BOOLEANS, CHECK_MARKS, TICKS, WhenDone
from folio_storage.transfer.sheets.date_orders import DATE_ORDERS, figures_in
from folio_storage.transfer.source import Options


def holds_numbers(kind: types.Type) -> bool:
    return isinstance(kind, types.Number | types.Integer) or (isinstance(kind, CustomValue) and kind.holds_numbers)


def holds_dates(kind: types.Type) -> bool:
    return isinstance(kind, types.Timestamp) or (isinstance(kind, CustomValue) and kind.entry is Entry.DATE)


@dataclass
class Evidence:
    """By column."""

    date_orders: dict[str, set[str]] = field(default_factory=dict)  # Those that fit every date.
    are_dotted: bool = True  # Of all dates in figures.
    marks: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    answers: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))


@dataclass
class Habits:
    """How one file writes dates, numbers and ticks. It is read through for that only when a value leaves doubt."""

    values: Callable[[], Iterable[tuple[str, Any, Any]]]  # Each with its column and type.
    options: Options
    delimiter: str = ""
    epoch: datetime = EXCEL_EPOCH

    def date_order(self, column: str) -> str:
        """What its own column leaves open, the others may settle."""
        if self.options.date_order:
            return self.options.date_order
        possible = own = self._evidence.date_orders.get(column, set(DATE_ORDERS))
        for other in self._evidence.date_orders.values() if len(own) > 1 else ():
            possible = possible & other if own & other or not other else possible
        # Where people part a date with dots and cells with semicolons, the day comes first.
        if possible == {"dmy", "mdy"} and self.delimiter == ";" and self._evidence.are_dotted:
            return "dmy"
        return min(possible) if len(possible) == 1 else ""

    def decimal_mark(self, column: str, text: str) -> str:
        # A spreadsheet that writes decimal commas separates its cells with something else.
        usual = "." if self.delimiter == "," and "." in text else ""
        marks = self._evidence.marks
        seen = marks.get(column) or {mark for found in marks.values() for mark in found}
        return self.options.decimal_mark or (min(seen) if len(seen) == 1 else usual)

    def blank_is_no(self, column: str) -> bool:
        """Whether it is a column of ticks, where nobody writes no."""
        answers = self._evidence.answers
        has_ticks = any(answer in TICKS for found in answers.values() for answer in found)
        own = answers.get(column, set()) - {"true"}  # An export's blank is no answer.
        return all(BOOLEANS.get(answer) for answer in own) and (has_ticks or bool(own))

    def has_check_marks(self, column: str) -> bool:
        return not self._evidence.answers.get(column, set()).isdisjoint(CHECK_MARKS)

    @cached_property
    def _evidence(self) -> Evidence:
        evidence = Evidence()
        for column, kind, value in self.values():
            if isinstance(kind, types.Boolean | WhenDone) and (answer := str(value).strip().lower()) in BOOLEANS:
                evidence.answers[column].add(answer)
            elif isinstance(value, str) and holds_dates(kind):
                if (figures := figures_in(value.strip())) and figures.likely:
                    evidence.are_dotted &= value[:6].count(".") == 2
                    evidence.date_orders[column] = evidence.date_orders.get(column, figures.likely) & figures.likely
            elif isinstance(value, str) and holds_numbers(kind):
                mark = spellings.decimal_mark_shown_by(value.strip())
                if mark:
                    evidence.marks[column].add(mark)
        return evidence
