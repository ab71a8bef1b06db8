"""The form input for each type of field.

An input shows a stored value as what the browser would send back untouched. Only when something else comes back
is it read, so a form never rounds off a time, a line break or anything it does not show.
"""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest
from django.urls import reverse

from folio_storage.records import days, types
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.staff import form_numbers, form_types, names, wording
from folio_storage.staff.parts import When
from folio_storage.transfer.files.spellings import read_number

LONG_TEXT = re.compile("note|comment|description|instructions", re.IGNORECASE)
BLANK_ROW, FIRST_ROW = "__row__", "first"


class Input(forms.TextInput):
    is_wide = False
    shown_when: When | None = None
    is_group = False  # Whether it is several inputs under one label.
    is_brief = False  # Whether it is a list that is shown as one plain field.

    def __init__(self, request: HttpRequest, kind: Any) -> None:
        super().__init__()
        self.request, self.kind = request, kind

    def show(self, value: Any) -> Any:
        return "" if value is None else re.sub("\r\n?", "\n", str(value))

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name, "").replace("\r\n", "\n").replace("\x00", "")

    def read(self, sent: Any, before: Any) -> Any:
        return sent.strip() or None

    def updated(self, sent: Any, before: Any) -> Any:
        return before if sent == self.show(before) else self.read(sent, before)

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        context["widget"]["sent"] = value
        return context


class TextInput(Input):
    template_name = "staff/inputs/text.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"is_long": self.is_wide or "\n" in (value or "")}


class SuggestingInput(TextInput):
    template_name = "staff/inputs/suggested.html"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        own = {"list": f"id_{name}_suggestions", "autocomplete": "off"}
        return super().get_context(name, value, (attrs or {}) | own) | {"suggestions": self.kind.suggestions}


class CarriedInput(Input):
    input_type = "hidden"


class NumberInput(Input):
    """Reads a number as the loader does: `12,50`, `1,250.00`, `£10`."""

    decimal_mark = ""

    def read(self, sent: Any, before: Any) -> Any:
        return read_number(sent.strip(), self._settle) if sent.strip() else None

    def _settle(self, text: str) -> str:
        if self.decimal_mark and self.decimal_mark in text:
            return self.decimal_mark
        whole, fraction = re.split("[.,]", text)
        if isinstance(self.kind, types.Integer):  # Nobody writes three decimals on a count.
            return "," if "." in text else "."
        decimals = f"{whole}.{fraction.rstrip('0').ljust(2, '0')}" + ("" if fraction.endswith("0") else "0")
        raise Invalid(rule_fault(f"could be read in two ways: write {whole}{fraction} or {decimals}"))

    def show(self, value: Any) -> Any:
        return f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 30 else super().show(value)

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        return super().build_attrs(base_attrs, extra_attrs) | {"inputmode": "decimal"}


class RateInput(NumberInput):
    decimal_mark = "."


class PercentageInput(RateInput):
    def read(self, sent: Any, before: Any) -> Any:
        return super().read(sent.strip().removesuffix("%") or sent, before)


class DateInput(Input):
    input_type = "date"

    def show(self, value: Any) -> Any:
        return str(wording.local_day(value)) if value else ""

    def read(self, sent: Any, before: Any) -> Any:
        try:
            return days.text(date.fromisoformat(sent)) if sent else None
        except ValueError:
            raise Invalid(rule_fault(f"must be a date such as 2026-03-01, not {shown(sent)}")) from None


class Checkbox(Input):
    input_type = "checkbox"

    def show(self, value: Any) -> Any:
        return "on" if value else ""

    def read(self, sent: Any, before: Any) -> Any:
        return bool(sent)

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, None, (attrs or {}) | {"checked": bool(value)})


class Select(Input):
    template_name = "staff/inputs/select.html"

    def offered(self, sent: Any) -> dict[str, str]:
        """The text of each choice."""
        blank = [] if (self.kind.default or (self.kind.labels and self.is_required)) and sent else [""]
        return {choice: self.kind.labels.get(choice, choice) for choice in (*blank, *self.kind.choices)}

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"choices": self.offered(value)}


class Picker(Input):
    """Shows a name and sends its id, or else whatever was typed."""

    template_name = "staff/inputs/picker.html"
    offers_retired = False  # A filter does, as old records have them.

    def read(self, sent: Any, before: Any) -> Any:
        text = sent.strip()
        if text.startswith(names.NEW):
            return names.add_name(self.request, self.kind.refers_to, text.removeprefix(names.NEW))
        return self.id_for(text)

    def id_for(self, text: str) -> str | None:
        if not text or types.is_uuid(text):
            return text or None
        for with_retired in False, True:  # One that is retired is refused by the rules, which say so.
            if matches := names.ids_typed(self.request, self.kind.refers_to, text, with_retired=with_retired):
                break
        if len(matches) != 1:
            near = names.suggested(self.request, self.kind.refers_to, text)
            hint = f". The nearest is {shown(str(near[0]))}" if len(near) == 1 else ""
            raise Invalid(rule_fault(f"must be chosen from the list, which has no single {shown(text)}{hint}"))
        return matches[0]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {
            "text": names.names_of(self.request, self.kind.refers_to, [value]).get(
                value, (value or "").removeprefix(names.NEW)
            ),
            "url": reverse("admin:suggestions", args=[self.kind.refers_to]),
            "offers_retired": self.offers_retired,
        }


class Rows(Input):
    """A list, as a row of inputs for each item. A row remembers its item, and keeps what it has no input for."""

    template_name = "staff/inputs/rows.html"
    is_wide = is_group = may_add = True

    def __init__(self, request: HttpRequest, kind: Any) -> None:
        super().__init__(request, kind)
        members = kind.item.members if isinstance(kind.item, types.Object) else {"value": kind.item}
        self.cells = {
            name: input_for(request, "", member)
            for name, member in members.items()
            if not isinstance(member, types.List | types.Object) and not member.hidden
        }

    def items(self, value: Any) -> list[dict[str, Any]]:
        return [item if isinstance(self.kind.item, types.Object) else {"value": item} for item in value or []]

    def from_items(self, items: list[dict[str, Any]]) -> Any:
        return items if isinstance(self.kind.item, types.Object) else [item["value"] for item in items]

    def show(self, value: Any) -> Any:
        return [(str(position), self._show_item(item)) for position, item in enumerate(self.items(value))]

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return [
            (
                key,
                {
                    cell: widget.value_from_datadict(data, files, f"{name}-{key}-{cell}")
                    for cell, widget in self.cells.items()
                },
            )
            for key in data.getlist(name)
        ]

    def read(self, sent: Any, before: Any) -> Any:
        earlier = {str(position): item for position, item in enumerate(self.items(before))}
        items = []
        for key, row in sent:
            item = dict(earlier.get(key, self._defaults()))
            if key in earlier or row != self._show_item(item):
                for name, cell in self.cells.items():
                    item[name] = cell.updated(row[name], item.get(name))
                if item := {name: value for name, value in item.items() if value is not None or name not in self.cells}:
                    items.append(item)
        return self.from_items(items)

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        disabled = bool((attrs or {}).get("disabled"))
        headings = {
            cell: wording.label(cell, widget.kind) for cell, widget in self.cells.items() if not widget.is_hidden
        }
        if not value and (self.is_brief or not disabled) and isinstance(self.kind, form_types.StartedList):
            value = [(FIRST_ROW, self._show_item(self._defaults()))]

        def row(key: str, sent: dict[str, Any]) -> dict[str, Any]:
            cells, carried = [], []
            for cell, widget in self.cells.items():
                if widget.is_hidden:
                    carried.append(widget.render(f"{name}-{key}-{cell}", sent[cell]))
                else:
                    own = {"id": f"id_{name}-{key}-{cell}", "aria-label": headings[cell], "disabled": disabled}
                    own |= self.cell_attributes(cell, key, attrs or {})
                    cells.append((widget.render(f"{name}-{key}-{cell}", sent[cell], own), widget.shown_when))
            return {"key": key, "cells": cells, "carried": carried}

        return super().get_context(name, None, attrs) | {
            "headings": [(text, self.cells[cell].shown_when) for cell, text in headings.items() if len(headings) > 1],
            "rows": [row(key, sent) for key, sent in value or []],
            "may_add": self.may_add,
            "is_ordered": self.kind.is_ordered,
            "blank": None if disabled else row(BLANK_ROW, self._show_item(self._defaults())),
        }

    def cell_attributes(self, cell: str, key: str, attrs: dict[str, Any]) -> dict[str, Any]:
        return {}

    def _defaults(self) -> dict[str, Any]:
        return {name: cell.kind.default for name, cell in self.cells.items()}

    def _show_item(self, item: dict[str, Any]) -> dict[str, Any]:
        return {name: cell.show(item.get(name)) for name, cell in self.cells.items()}


class BriefRows(Rows):
    """The rows are always on the page, under the same names. While it is brief, only the first cell is seen."""

    def __init__(self, request: HttpRequest, kind: form_types.BriefList) -> None:
        super().__init__(request, kind)
        self.cells = {kind.lead: self.cells[kind.lead]} | self.cells
        self.is_brief = kind.is_plain

    def read(self, sent: Any, before: Any) -> Any:
        """Emptying the plain field removes the item."""
        lead, shown = self.kind.lead, self.show(before)
        if len(sent) == len(shown) == 1 and shown[0][1][lead] and not sent[0][1][lead].strip():
            return []
        return super().read(sent, before) or (None if before is None else [])

    def cell_attributes(self, cell: str, key: str, attrs: dict[str, Any]) -> dict[str, Any]:
        if cell != self.kind.lead:
            return {}
        own = {"data-advice": self.kind.advice_url or False}
        if not self.is_brief or key == BLANK_ROW:
            return own
        own |= {"id": attrs["id"], "aria-label": self.kind.one, "data-scanned": self.kind.scanned or False}
        return own | {"aria-invalid": attrs.get("aria-invalid", False)}


class AnyValue(TextInput):
    """A value of no declared type. It stays a number or a yes-or-no if it was one and still reads as one."""

    def show(self, value: Any) -> Any:
        return super().show(wording.in_words(self.request, types.ANYTHING, value))

    def read(self, sent: Any, before: Any) -> Any:
        text = sent.strip()
        if isinstance(before, bool) and text.lower() in ("yes", "no"):
            return text.lower() == "yes"
        if isinstance(before, list) and all(isinstance(item, str) for item in before):
            return [item.strip() for item in text.split(";") if item.strip()]
        if isinstance(before, list | dict):
            raise Invalid(rule_fault("holds several values, which only the program that made them can change"))
        return types.NUMBER.clean(text) if not isinstance(before, str | None) and types.is_number(text) else text


class Properties(Rows):
    """An object with no declared fields, as rows of names and values."""

    def __init__(self, request: HttpRequest, kind: Any) -> None:
        super().__init__(request, types.List(types.Object({"name": types.TEXT, "value": types.ANYTHING})))

    def items(self, value: Any) -> list[dict[str, Any]]:
        return [{"name": name, "value": item} for name, item in (value or {}).items()]

    def from_items(self, items: list[dict[str, Any]]) -> Any:
        if any("name" not in item for item in items):
            raise Invalid(rule_fault("must each have a name"))
        return {item["name"]: item.get("value") for item in items} or None


INPUTS: dict[type, type[Input]] = {
    types.Text: TextInput,
    types.Choice: Select,
    types.Boolean: Checkbox,
    types.Integer: NumberInput,
    types.Number: NumberInput,
    types.Timestamp: DateInput,
    types.Uuid: Picker,
    types.List: Rows,
    types.Object: Properties,
    types.Anything: AnyValue,
    form_numbers.Rate: RateInput,
    form_numbers.Percentage: PercentageInput,
    form_types.SuggestedText: SuggestingInput,
    form_types.CarriedText: CarriedInput,
    form_types.StartedList: Rows,
    form_types.BriefList: BriefRows,
}


def input_for(request: HttpRequest, path: str, kind: types.Type, decimal_mark: str = "") -> Input:
    is_bare_id = isinstance(kind, types.Uuid) and not kind.refers_to
    widget = (Input if is_bare_id else INPUTS[type(kind)])(request, kind)
    if isinstance(kind, types.Text) and LONG_TEXT.search(path.rpartition(".")[2]):
        widget.is_wide = True
    for cell in widget.cells.values() if isinstance(widget, Rows) else [widget]:
        if isinstance(cell, NumberInput):
            cell.decimal_mark = decimal_mark or cell.decimal_mark
    return widget
