"""Dates and numbers as people write them. Where a spelling has two readings, the caller is asked which."""

import functools
import re
import warnings
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NoReturn

from dateutil import parser
from django.utils import timezone

from folio_storage.records import timestamps
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import days
from folio_storage.transfer.sheets.date_orders import Figures, figures_in
from folio_storage.transfer.sheets.units import split_unit

_serial = re.compile(r"[1-7]\d{4}([.,]\d+)?").fullmatch  # 1927 to 2119.
_is_iso_day = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").fullmatch
_has_zone = re.compile(r"T.*(Z|[+-]\d\d:?\d\d)$").search
_one_group = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}").fullmatch
LONGEST_NUMBER = 1000  # The patterns below take much memory for a text of millions of characters.
FIRST_PARTS = {"dmy": "day", "mdy": "month", "ymd": "year"}
_FULL_WIDTH = {0xFF00 + offset: 0x20 + offset for offset in range(1, 0x5F)}  # As East Asian keyboards type them.
MONTHS_IN = ("de", "fr", "es", "it", "nl", "pt", "sv", "da", "nb")
FILLINGS = (datetime.fromisoformat("2000-01-01"), datetime.fromisoformat("2004-03-03"))
# Currency signs at either end, and spaces or apostrophes between thousands.
_ORNAMENTS = re.compile(r"(?<![\d.,])[$€£¥]\s?|\s?[$€£¥](?=\)?$)|(?<=\d)[\s'’](?=\d{3}(?!\d))")


def _refuse(problem: str, value: Any) -> NoReturn:
    raise Invalid(rule_fault(problem, value=value))


def read_date(value: Any, epoch: datetime, order: Callable[[], str]) -> str:
    """A day is stored as FOLIO's screens store it. A time without a zone is in the library's own."""
    if isinstance(value, str) and _has_zone(value):
        return value
    try:
        if isinstance(value, str) and _is_iso_day(value):  # Most are, and the general parser is slow.
            return days.text(date.fromisoformat(value))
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
    text = re.sub(r"[^\W\d]{3,}\.?", lambda word: _months().get(word[0].lower().rstrip("."), word[0]), text)
    text = re.sub(r"^(\d\d?)\. ?(?=[A-Za-z])", r"\1 ", text)
    text = re.sub(r"(?:GMT|UTC) ?(?=[+-]\d)", "", text)  # The parser would take GMT+2 for two hours behind.
    if figures := figures_in(text):
        text = f"{_day_meant(text, figures, order)} {figures.rest}".strip()
    if year_first := re.match(r"(\d{4})[./-]?(\d\d?)[./-]?(\d\d?)(?!\d)", text):
        date(*map(int, year_first.groups()))  # The parser would take month 13 for a day.
    elif not re.search("[a-zA-Z]{3}", text):
        raise ValueError
    with warnings.catch_warnings(action="error"):  # It only warns of a zone that it does not know.
        # The parser fills in what is missing, so two different fillings must agree.
        moment, other = (parser.parse(text, default=filling) for filling in FILLINGS)
    if moment != other:
        raise ValueError
    return moment


@functools.cache
def _months() -> dict[str, str]:
    """Their names in other languages, each with the English one."""
    from babel.dates import get_month_names  # Few loads need it, and it takes memory.

    english = get_month_names("abbreviated", locale="en")
    names = (get_month_names(width, locale=code) for code in MONTHS_IN for width in ("wide", "abbreviated"))
    return {name.lower().rstrip("."): english[month] for own in names for month, name in own.items()}


def _day_meant(text: str, figures: Figures, order: Callable[[], str]) -> date:
    if not (meant := {figures.readings[likely] for likely in figures.likely}):
        raise ValueError
    settled = order()
    is_no_help = not settled or (settled == "ymd" and figures.ends_with_year)
    if settled in figures.readings:
        return figures.readings[settled]
    if not is_no_help:
        raise ValueError
    if len(meant) == 1 and (settled or len(figures.likely) > 1):
        return meant.pop()
    orders = sorted(figures.likely if len(figures.likely) > 1 else {*figures.likely, "dmy", "mdy"})
    firsts = " or ".join(FIRST_PARTS[possible] for possible in orders)
    advice = " or ".join(f"--date-order {possible}" for possible in orders)
    _refuse(f"is ambiguous: {shown(text)} could be {firsts} first; say which with {advice}", text)


def decimal_mark_shown_by(text: str) -> str:
    if len(text) > LONGEST_NUMBER:
        return ""
    text = _ORNAMENTS.sub("", split_unit(text)[0])
    marks = re.findall("[.,]", text)
    if not marks or _one_group(text) or not re.fullmatch(r"[-+(]?[\d.,]+\)?", text):
        return ""
    return str(marks[-1]) if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def read_number(value: Any, mark: Callable[[str], str]) -> Any:
    """What is not a number is returned as it is, for validation to refuse."""
    if not isinstance(value, str) or value.isdigit() or len(value) > LONGEST_NUMBER:
        return value
    text = re.sub(r"^\((.*)\)$", r"-\1", _ORNAMENTS.sub("", value.translate(_FULL_WIDTH)).replace("−", "-"))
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
