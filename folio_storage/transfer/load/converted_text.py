"""Keeps an export that comes back from storing text that a spreadsheet has converted."""

import contextlib
import itertools
import re
import warnings
from datetime import datetime
from decimal import Decimal, InvalidOperation

from dateutil import parser

from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at
from folio_storage.transfer.formats import escaping
from folio_storage.transfer.sheets.date_orders import figures_in
from folio_storage.transfer.source import Row, Source

LONGEST_CONVERTED = 30
KEPT = "looks like a spreadsheet's conversion of the stored text, which stays. To change it, begin with an apostrophe"
_is_a_day = re.compile(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d?-[A-Za-z]{3}(-\d{2,4})?|[A-Za-z]{3}-\d\d").fullmatch
_could_be_a_day = re.compile(r"(?=.*\d)\w+([ ,./-]{1,2}\w+){1,2}").fullmatch
_FILLING = datetime.fromisoformat("1904-01-01")  # A leap year that nobody types.


def keep_converted_text(source: Source, row: Row, before: Document) -> None:
    """`00417` comes back as `417`, and `Apr 2026` as `04/01/26`."""
    for path, kind, cell in zip(source.paths[: source.width], source.kinds, row.original or (), strict=False):
        if type(kind) is not types.Text or not isinstance(stored := value_at(before, path), str) or cell == stored:
            continue
        is_typed_as_text = isinstance(cell, str) and (not source.delimiter or cell.startswith(("'", "=")))
        if not is_typed_as_text and row.document.get(path) != stored and is_converted(stored, str(cell).strip()):
            row.document[path] = stored
            row.faults = [fault for fault in row.faults if fault.path != path]
            row.note(KEPT, path)


def is_converted(stored: str, cell: str) -> bool:
    if not cell or max(len(stored), len(cell)) > LONGEST_CONVERTED:
        return False
    if stored.lower() in ("true", "false"):
        return cell == stored.upper()
    with contextlib.suppress(InvalidOperation):
        return _is_same_number(Decimal(stored.replace(",", ".")), cell)
    return bool(_could_be_a_day(stored)) and _is_same_day(stored, cell)


def _is_same_number(stored: Decimal, cell: str) -> bool:
    if not (stored.is_finite() and types.is_number(text := cell.replace(",", "."))):
        return False
    number = Decimal(text)
    if escaping.is_rounded_off(cell) or (text.isdigit() and text[15:] and not text[15:].strip("0")):
        digits_kept = min(len(number.as_tuple().digits), 15)
        return abs(number - stored) < Decimal(1).scaleb(stored.adjusted() - digits_kept + 1)
    # A spreadsheet takes zeros away, and never adds them.
    return number == stored and not re.match(r"0\d", cell) and not re.search(r"[.,]\d*0$", cell)


def _is_same_day(stored: str, cell: str) -> bool:
    figures = figures_in(cell)
    if not ((figures and not cell.isdigit()) or _is_a_day(cell)):
        return False
    shown = [(day.year, day.month, day.day) for day in figures.readings.values()] if figures else _days(cell)
    return any(
        meant[1:] == day[1:] and (meant[0] == day[0] or _FILLING.year in (meant[0], day[0]))
        for meant in _days(stored)
        for day in shown
    )


def _days(text: str) -> list[tuple[int, int, int]]:
    """Every way that a spreadsheet might take it."""
    found = []
    spellings = [text, re.sub(r"^([A-Za-z]{3})-(\d\d)$", r"\1 20\2", text)]
    for spelling, day_first in itertools.product(spellings, (False, True)):
        with contextlib.suppress(ValueError, ArithmeticError, Warning), warnings.catch_warnings(action="error"):
            day = parser.parse(spelling, default=_FILLING, dayfirst=day_first)
            found.append((day.year, day.month, day.day))
    return found
