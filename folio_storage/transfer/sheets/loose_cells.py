"""What people write in a list of their own, where a sheet of records would be refused: `2 copies`, `99p`, `16 Oct`."""

import calendar
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import days, types
from folio_storage.transfer.sheets import spellings
from folio_storage.transfer.sheets.answers import BOOLEANS, CROSSES, WhenDone
from folio_storage.transfer.sheets.habits import Habits

NO_VALUE = {"-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null"}
NOT_KNOWN_YET = {"?", "tbc", "tba", "tbd", "unknown"}
FREE = {"free", "gratis", "gift", "donated", "donation", "no charge", "foc"}
_counted = re.compile(r"[x×]? ?(\d+) ?(?:[x×]|cop(?:y|ies)|cc?|ex\.?|expl\.?|pcs?|sets?|stk\.?)?").fullmatch
_pence = re.compile(r"(\d\d?) ?p").fullmatch
_part = re.compile(r"([0-9]{1,3})(?:\.0| (?:of|von|out of) \d+| cop(?:y|ies)| only)?").fullmatch
_lacks_its_year = re.compile(
    r"\d\d?(?:st|nd|rd|th|\.)?[ -]?[^\W\d]{3,10}\.?|[^\W\d]{3,10}\.? \d\d?(?:st|nd|rd|th)?|\d\d?\.\d\d?\."
).fullmatch


@dataclass
class Remarked:
    """A value, with what the person should know about how it was read."""

    value: Any
    remark: str


def plainly(cell: str, kind: types.Type) -> str:
    """A number without the words around it."""
    word = cell.strip().lower()
    if isinstance(kind, types.Integer) and (count := _counted(word)):
        return count[1]
    if isinstance(kind, types.Number) and (pence := _pence(word)):
        return f"£0.{pence[1]:0>2}"
    return "0" if isinstance(kind, types.Number) and word in FREE else cell


def when_done(cell: Any, kind: WhenDone, column: str, habits: Habits) -> bool | int | str | Remarked:
    """Yes or no, a count, a date, or one of the column's own words."""
    word = " ".join(str(cell).lower().split())
    if count := _part(word):
        return int(count[1])
    if word in CROSSES and habits.has_check_marks(column):
        return Remarked(False, f"{shown(word)} is read as no, as the column has ticks too")
    if word in BOOLEANS or word in (*kind.words, *kind.words_against):
        return BOOLEANS.get(word, word in kind.words)
    if word in kind.other_words:
        return word

    def day(value: Any) -> str:
        return kind.clean(spellings.read_date(value, habits.epoch, lambda: habits.date_order(column)))

    try:
        return _in_the_last_year(word, day) if _lacks_its_year(word) else day(cell)
    except Invalid as invalid:
        if "ambiguous" in str(invalid):
            raise
        if kind.takes_remarks and re.match(r"[^\W\d]{3}", word):
            return Remarked(None, f"{shown(cell)} is not read, as it is no yes, no or date")
        raise Invalid(rule_fault(f"must be yes, no or a date such as 2026-03-01, not {shown(cell)}")) from None


def _in_the_last_year(word: str, read: Callable[[str], str]) -> Remarked:
    today = days.from_today()
    if dotted := re.fullmatch(r"(\d+)\.(\d+)\.", word):
        word = f"{dotted[1]} {calendar.month_abbr[int(dotted[2])]}" if 1 <= int(dotted[2]) <= 12 else word
    day = read(f"{word} {today.year}")
    day = day if days.day_of(day) <= today else read(f"{word} {today.year - 1}")
    return Remarked(day, f"has no year, and is taken to be in {days.day_of(day).year}")
