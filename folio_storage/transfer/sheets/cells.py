"""A cell's content, as the JSON value that its field takes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from folio_storage.records.custom_fields import CustomValue, Entry, is_day
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import days, exact_json, types
from folio_storage.transfer.formats import escaping
from folio_storage.transfer.sheets import spellings
from folio_storage.transfer.sheets.answers import BOOLEANS, WhenDone
from folio_storage.transfer.sheets.habits import Habits
from folio_storage.transfer.sheets.loose_cells import when_done
from folio_storage.transfer.source import CellError, Shown, squashed

Reader = Callable[[Any], Any]


def cell_reader(kind: types.Type, column: str, habits: Habits) -> Reader:
    """None stands for an empty cell."""
    read = _reader(kind, column, habits)
    is_text = isinstance(kind, types.Text) or (isinstance(kind, CustomValue) and read is as_text)

    takes_what_is_shown = (
        is_text or read is _list or isinstance(kind, types.Choice) or getattr(kind, "has_options", False)
    )

    def read_cell(cell: Any) -> Any:
        if type(cell) is str:
            if cell.startswith("'") and escaping.is_escaped(cell):
                return cell[1:] if is_text else read(cell[1:])
            cell = cell.strip()
            if cell.startswith('="') and (quoted := re.fullmatch('="([^"]*)"', cell)):
                cell = quoted[1]  # A way to keep leading zeros.
            return read(cell) if cell else None
        if isinstance(cell, Shown):
            return read(cell.text if takes_what_is_shown else cell.value)
        if isinstance(cell, CellError):
            raise Invalid(rule_fault(f"shows the error {cell}", value=str(cell)))
        return read(cell)

    return read_cell


def _reader(kind: types.Type, column: str, habits: Habits) -> Reader:
    match kind:
        case CustomValue():
            return _custom_reader(kind, column, habits)
        case types.Boolean():
            return _boolean
        case types.Choice():
            return _chooser(kind.choices, kind.labels)
        case types.Integer() | types.Number():
            return lambda cell: spellings.read_number(cell, lambda text: habits.decimal_mark(column, text))
        case WhenDone():
            return lambda cell: when_done(cell, kind, column, habits)
        case types.Timestamp():
            return lambda cell: spellings.read_date(cell, habits.epoch, lambda: habits.date_order(column))
        case types.Object() | types.List(item=types.Object()):
            return _structure
        case types.List():
            return _list
    return as_text


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        if cell.endswith(".0") and escaping.has_gained_a_decimal(cell):
            return cell[:-2]
        if "+" in cell and escaping.is_rounded_off(cell):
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


def _chooser(choices: Iterable[str], labels: Mapping[str, str]) -> Reader:
    known = {squashed(label): choice for choice, label in labels.items()}
    known |= {spelling: choice for choice in choices for spelling in (choice, squashed(choice))}
    return lambda cell: known.get(cell) or known.get(squashed(str(cell)), str(cell))


def _structure(cell: Any) -> Any:
    """A plain value would be lost under the object's other columns."""
    if not isinstance(value := _json(cell), dict | list | None):
        raise _not_json(cell)
    return value


def _json(cell: Any) -> Any:
    try:
        return exact_json.loads(str(cell))
    except ValueError:
        raise _not_json(cell) from None


def _not_json(cell: Any) -> Invalid:
    return Invalid(rule_fault(f"must be JSON, or be split into dotted columns, not {shown(cell)}", value=cell))


def _list(cell: Any) -> Any:
    text = as_text(cell)
    if text == "[]" or text.startswith('["'):
        return _json(text)
    return [item.strip() for item in text.split(";") if item.strip()]


def list_cell(items: list[Any]) -> str:
    """With semicolons where they can be read back, and otherwise as JSON."""
    return "; ".join(items) if items and all(map(_is_plain_item, items)) else exact_json.dumps(items)


def _is_plain_item(item: Any) -> bool:
    return isinstance(item, str) and ";" not in item and not item.startswith("[") and escaping.escaped(item) == item


def _custom_reader(kind: CustomValue, column: str, habits: Habits) -> Reader:
    """What does not fit is passed on as text. The storage rules refuse it, unless the record holds it already."""
    if kind.entry is Entry.CHECKBOX:
        return lambda cell: BOOLEANS.get(str(cell).lower(), str(cell))
    if kind.entry is Entry.DATE:
        return lambda cell: _day(cell, column, habits)
    if kind.has_options:
        return _option_reader(kind)
    if kind.takes_several:
        return _list
    return (lambda cell: _number_as_text(cell, column, habits)) if kind.holds_numbers else as_text


def _number_as_text(cell: Any, column: str, habits: Habits) -> str:
    number = spellings.read_number(cell, lambda text: habits.decimal_mark(column, text))
    return f"{number:f}" if isinstance(cell, str) and isinstance(number, Decimal) else as_text(number)


def _day(cell: Any, column: str, habits: Habits) -> str:
    if isinstance(cell, str) and is_day(cell):  # Most are, and the general parser is slow.
        return cell
    orders_given: list[str] = []

    def date_order() -> str:
        orders_given.append(habits.date_order(column))
        return orders_given[-1]

    try:
        return str(days.day_of(types.Timestamp().clean(spellings.read_date(cell, habits.epoch, date_order))))
    except Invalid:
        if "" in orders_given:  # It is a date, but could be either of two.
            raise
        return as_text(cell)


def _option_reader(kind: CustomValue) -> Reader:
    """Takes a label or an id. Case and spacing count only where they tell two labels apart."""
    exact = {option: option for option in kind.labels} | {label: option for option, label in kind.labels.items()}
    alike: dict[str, list[str]] = defaultdict(list)
    for option, label in kind.labels.items():
        alike[_plainly(label)].append(option)

    def option_for(text: Any) -> Any:
        if not isinstance(text, str):
            return text
        found = [exact[text]] if text in exact else alike.get(_plainly(text), [])
        return found[0] if len(found) == 1 else text

    def read(cell: Any) -> Any:
        text = cell if isinstance(cell, str) else as_text(cell)
        if not kind.takes_several:
            return option_for(text)
        readings = [option_for(text)], [option_for(part.strip()) for part in re.split("[,\n]", text)]
        whole = next((options for options in readings if set(options) <= kind.labels.keys()), None)
        return whole or [option_for(item) for item in _list(text)]

    return read


def _plainly(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split())
