"""Dates and numbers as people write them. Where a spelling has two readings, the caller is asked which."""

import re
import warnings
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NoReturn

from dateutil import parser
from django.utils import timezone

from folio_storage.records import days, timestamps
from folio_storage.records.errors import Invalid, rule_fault, shown

_day_and_month = re.compile(r"(\d\d?) ?[./-] ?(\d\d?) ?[./-] ?(\d{4}|\d\d)(?!\d)").match
_serial = re.compile(r"[1-7]\d{4}([.,]\d+)?").fullmatch  # 1927 to 2119.
_has_zone = re.compile(r"T.*(Z|[+-]\d\d:?\d\d)$").search
_one_group = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}").fullmatch
LONGEST_NUMBER = 1000  # The patterns below take much memory for a text of millions of characters.
FILLINGS = (datetime.fromisoformat("2000-01-01"), datetime.fromisoformat("2004-03-03"))
# Currency signs at either end, and spaces or apostrophes between thousands.
_ORNAMENTS = re.compile(r"(?<![\d.,])[$€£¥]\s?|\s?[$€£¥](?=\)?$)|(?<=\d)[\s'’](?=\d{3}(?!\d))")


def _refuse(problem: str, value: Any) -> NoReturn:
    raise Invalid(rule_fault(problem, value=value))


def date_order_shown_by(text: str) -> str:
    parts = _day_and_month(text)
    first, second = (int(parts[1]), int(parts[2])) if parts else (0, 0)
    return "dmy" if first > 12 >= second else "mdy" if second > 12 >= first else ""


def read_date(value: Any, epoch: datetime, order: Callable[[], str]) -> str:
    """A day is stored as FOLIO's screens store it. A time without a zone is in the library's own."""
    if isinstance(value, str) and _has_zone(value):
        return value
    try:
        if isinstance(value, date):
            moment = value if isinstance(value, datetime) else datetime.fromisoformat(str(value))
        elif _serial(text := str(value)):
            moment = epoch + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        elif text.isdigit() and len(text) == 13:
            moment = timestamps.EPOCH + timedelta(milliseconds=int(text))
        else:
            moment = _spelled_date(text, order)
        if not moment.tzinfo and moment.time() == time():
            return days.text(moment.date())
        return timestamps.text(moment if moment.tzinfo else timezone.make_aware(moment))
    except (ValueError, ArithmeticError, Warning):
        _refuse(f"must be a date such as 2026-03-01, not {shown(value)}", value)


def _spelled_date(text: str, order: Callable[[], str]) -> datetime:
    if len(text) > 60:
        raise ValueError
    text = re.sub(r"(\d{4})年 ?(\d+)月 ?(\d+)日", r"\1-\2-\3", text)
    text = re.sub(r"(?:GMT|UTC) ?(?=[+-]\d)", "", text)  # The parser would take GMT+2 for two hours behind.
    if parts := _day_and_month(text):
        first, second, year = int(parts[1]), int(parts[2]), int(parts[3])
        settled = "dmy" if first == second or min(first, second) > 12 else order()
        if not settled:
            advice = "say which with --date-order dmy or --date-order mdy"
            _refuse(f"is ambiguous: {shown(text)} could be day or month first; {advice}", text)
        day, month = (first, second) if settled == "dmy" else (second, first)
        year += 0 if len(parts[3]) == 4 else 1900 if year > 68 else 2000
        text = f"{date(year, month, day)} {text[parts.end() :].lstrip(', ')}".strip()
    if year_first := re.match(r"(\d{4})[./-]?(\d\d?)[./-]?(\d\d?)(?!\d)", text):
        date(*map(int, year_first.groups()))  # The parser would take month 13 for a day.
    elif not re.search("[a-zA-Z]{3}", text):
        raise ValueError
    with warnings.catch_warnings(action="error"):  # It only warns of a zone that it does not know.
        # The parser fills in what is missing, so two different fillings must agree.
        one, other = (parser.parse(text, default=filling) for filling in FILLINGS)
    if one != other:
        raise ValueError
    return one


def decimal_mark_shown_by(text: str) -> str:
    if len(text) > LONGEST_NUMBER:
        return ""
    text = _ORNAMENTS.sub("", text)
    marks = re.findall("[.,]", text)
    if not marks or _one_group(text) or not re.fullmatch(r"[-+(]?[\d.,]+\)?", text):
        return ""
    return str(marks[-1]) if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def read_number(value: Any, mark: Callable[[str], str]) -> Any:
    """What is not a number is returned as it is, for validation to refuse."""
    if not isinstance(value, str) or value.isdigit() or len(value) > LONGEST_NUMBER:
        return value
    text = re.sub(r"^\((.*)\)$", r"-\1", _ORNAMENTS.sub("", value).replace("−", "-"))
    settled = mark(text) if _one_group(text) else decimal_mark_shown_by(text) or "."
    if not settled:
        advice = "say which with --decimal-mark . or --decimal-mark ,"
        _refuse(f"is ambiguous: {shown(value)} could have decimals or thousands; {advice}", value)
    whole, _, fraction = text.partition(settled)
    if not re.fullmatch(r"[-+]?([0-9]*|[0-9]{1,3}([.,][0-9]{2,3})*[.,][0-9]{3})", whole) or not re.fullmatch(
        "[0-9]*", fraction
    ):
        return value
    digits = re.sub("[.,]", "", whole) + (f".{fraction}" if fraction else "")
    return Decimal(digits) if re.search("[0-9]", digits) else value
