"""A cell's content, as the JSON value that its field takes."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from folio_storage.records import exact_json, types
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.transfer.files import escaping, spellings
from folio_storage.transfer.files.grids import CellError
from folio_storage.transfer.files.habits import Habits
from folio_storage.transfer.files.source import squashed

YES = ("true", "yes", "y", "t", "1", "x", "on", "✓", "wahr", "ja", "oui", "vrai", "sí", "verdadero")
NO = ("false", "no", "n", "f", "0", "off", "falsch", "nein", "non", "faux", "falso")
BOOLEANS = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
Reader = Callable[[Any], Any]


def cell_reader(kind: types.Type, column: str, habits: Habits) -> Reader:
    """None stands for an empty cell."""
    read = _reader(kind, column, habits)
    is_text = isinstance(kind, types.Text)

    def read_cell(cell: Any) -> Any:
        if type(cell) is str:
            if cell.startswith("'") and escaping.is_escaped(cell):
                return cell[1:] if is_text else read(cell[1:])
            cell = cell.strip()
            if cell.startswith('="') and (quoted := re.fullmatch('="([^"]*)"', cell)):
                cell = quoted[1]  # A way to keep leading zeros.
            return read(cell) if cell else None
        if isinstance(cell, CellError):
            raise Invalid(rule_fault(f"shows the error {cell}", value=str(cell)))
        return read(cell)

    return read_cell


def _reader(kind: types.Type, column: str, habits: Habits) -> Reader:
    match kind:
        case types.Boolean():
            return _boolean
        case types.Choice():
            return _chooser(kind.choices)
        case types.Integer() | types.Number():
            return lambda cell: spellings.read_number(cell, lambda text: habits.decimal_mark(column, text))
        case types.Timestamp():
            return lambda cell: spellings.read_date(cell, habits.epoch, lambda: habits.date_order(column))
        case types.Object() | types.List(item=types.Object()):
            return _json
        case types.List():
            return _list
    return as_text


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        if "E+" in cell and escaping.is_rounded_off(cell):
            raise Invalid(
                rule_fault(f"is {shown(cell)}: a spreadsheet has rounded off its digits; format it as text", value=cell)
            )
        return cell
    if isinstance(cell, Decimal):
        if cell.adjusted() >= 15:
            raise Invalid(
                rule_fault(f"is the number {cell:f}, too long to have kept its digits; format it as text", value=cell)
            )
        return f"{cell:f}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def _boolean(cell: Any) -> bool:
    if (meaning := BOOLEANS.get(str(cell).lower())) is None:
        raise Invalid(rule_fault(f"must be yes or no, not {shown(cell)}", value=cell))
    return meaning


def _chooser(choices: Iterable[str]) -> Reader:
    known = {spelling: choice for choice in choices for spelling in (choice, squashed(choice))}
    return lambda cell: known.get(cell) or known.get(squashed(str(cell)), str(cell))


def _json(cell: Any) -> Any:
    try:
        return exact_json.loads(str(cell))
    except ValueError:
        raise Invalid(
            rule_fault(f"must be JSON, or be split into dotted columns, not {shown(cell)}", value=cell)
        ) from None


def _list(cell: Any) -> Any:
    text = as_text(cell)
    if text == "[]" or text.startswith('["'):
        return _json(text)
    return [item.strip() for item in text.split(";") if item.strip()]
