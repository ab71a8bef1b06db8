"""Dates in figures, whose day, month and year could stand in several orders."""

import contextlib
import re
from datetime import date
from typing import NamedTuple

from folio_storage.records.schema import days

DATE_ORDERS = ("dmy", "mdy", "ymd")
MOST_YEARS_AHEAD = 2
_with_marks = re.compile(r"(\d\d?) ?([./-]) ?(\d\d?) ?[./-] ?(\d{4}|\d\d)(?!\d)").match
_six_digits = re.compile(r"(\d\d)()(\d\d)(\d\d)").fullmatch


class Figures(NamedTuple):
    readings: dict[str, date]  # By order. There are none for 31/31/2026.
    likely: set[str]  # The orders that someone could have meant.
    rest: str  # Such as a time.
    ends_with_year: bool  # Beyond doubt.


def figures_in(text: str) -> Figures | None:
    if not (parts := _with_marks(text) or _six_digits(text)):
        return None
    first, mark, second, third = parts.groups()
    spelled = {"dmy": (third, second, first), "mdy": (third, first, second)}
    if len(first) == len(third) == 2:
        spelled["ymd"] = first, second, third
    readings = {}
    for order, (year, month, day) in spelled.items():
        with contextlib.suppress(ValueError):
            readings[order] = date(_whole_year(year), int(month), int(day))
    likely = set(readings)
    if "ymd" in readings and len(readings) > 1 and not _may_have_year_first(readings["ymd"], _whole_year(third), mark):
        likely.remove("ymd")
    return Figures(readings, likely, text[parts.end() :].lstrip(", "), len(third) == 4 or len(first) == 1)


def _whole_year(year: str) -> int:
    return int(year) + (0 if len(year) == 4 else 1900 if int(year) > 68 else 2000)


def _may_have_year_first(reading: date, other_year: int, mark: str) -> bool:
    """It is common with no marks, less so with hyphens, and so rare otherwise that the other year must look odd."""
    if reading.year > days.from_today().year + MOST_YEARS_AHEAD:
        return False
    return not mark or reading.year - other_year > (-5 if mark == "-" else 10)
