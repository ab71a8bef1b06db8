"""The form inputs that each hold one value.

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

from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import days, types
from folio_storage.staff import names, wording
from folio_storage.staff.parts import When
from folio_storage.transfer.sheets.spellings import read_number

AS_WRITTEN = "%Y-%m-%d"
Attributes = dict[str, Any]  # Of an HTML element.


class Input(forms.TextInput):
    """The base of every input. `show` gives what the browser gets, and `read` the value for what it sends."""

    is_wide = False
    shown_when: When | None = None
    is_group = False  # Whether it is several inputs under one label.
    is_brief = False  # Whether it is a list that is shown as one plain field.

    def __init__(self, request: HttpRequest, kind: Any) -> None:
        super().__init__()
        self.request, self.kind = request, kind

    def show(self, value: Any) -> Any:
        return "" if value is None else re.sub("\r\n?", "\n", str(value))

    def value_from_datadict(self, data: Any, files: object, name: str) -> Any:
        return data.get(name, "").replace("\r\n", "\n").replace("\x00", "")

    def read(self, sent: Any, before: Any) -> Any:
        return sent.strip() or None

    def updated(self, sent: Any, before: Any) -> Any:
        return before if sent == self.show(before) else self.read(sent, before)

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        context["widget"]["sent"] = value
        return context


class TextInput(Input):
    template_name = "staff/forms/inputs/text.html"

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"is_long": self.is_wide or "\n" in (value or "")}


class SuggestingInput(TextInput):
    template_name = "staff/forms/inputs/suggested.html"

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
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

    def build_attrs(self, base_attrs: Attributes, extra_attrs: Attributes | None = None) -> Attributes:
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

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        return super().get_context(name, None, (attrs or {}) | {"checked": bool(value)})


class Select(Input):
    template_name = "staff/forms/inputs/select.html"

    def offered(self, sent: Any) -> dict[str, str]:
        """The text of each choice."""
        must_have_one = self.kind.default or (self.kind.labels and self.is_required)
        blank = [] if must_have_one and sent else [""]
        return {choice: self.kind.labels.get(choice, choice) for choice in (*blank, *self.kind.choices)}

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"choices": self.offered(value)}


class Picker(Input):
    """Shows a name and sends its id, or else whatever was typed."""

    template_name = "staff/forms/inputs/picker.html"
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
            if not (matches or self.offers_retired) and names.may_add(self.request, self.kind.refers_to):
                hint += ". If it is new, type it again and choose “Add” in the list"
            why = f"more than one is called {shown(text)}" if matches else f"none is called {shown(text)}"
            raise Invalid(rule_fault(f"must be chosen from the list: {why}{hint}"))
        return matches[0]

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        known = names.names_of(self.request, self.kind.refers_to, [value])
        return super().get_context(name, value, attrs) | {
            "text": known.get(value, (value or "").removeprefix(names.NEW)),
            "url": reverse("admin:suggestions", args=[self.kind.refers_to]),
            "offers_retired": self.offers_retired,
        }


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


class DayField(forms.DateField):
    """A date field that takes only the year first, as 03/04/2026 could be either of two days."""

    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput({"type": "date"}, AS_WRITTEN)
        faults = {"invalid": "Write it as 2026-03-01."}
        super().__init__(widget=widget, input_formats=[AS_WRITTEN], error_messages=faults, **options)
