"""The inputs for a library's own fields. Each shows whatever is stored, even a value older than its field."""

from decimal import Decimal
from typing import Any

from django.forms.renderers import BaseRenderer
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString

from folio_storage.records.custom_fields import CustomValue, Entry, is_day
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.forms.inputs import Properties, Rows
from folio_storage.staff.forms.single_inputs import (
    AnyValue,
    Attributes,
    Checkbox,
    Input,
    NumberInput,
    Select,
    TextInput,
)

SHOWN = "_custom"  # Sends back the name of each such input, as an unticked box sends nothing.


class CustomInput(Input):
    """The base of these inputs. A field that was defined after the form was opened keeps its value."""

    stored: Any = None

    def render(
        self, name: str, value: Any, attrs: Attributes | None = None, renderer: BaseRenderer | None = None
    ) -> SafeString:
        rendered = super().render(name, value, attrs, renderer)
        return format_html('<input type="hidden" name="{}" value="{}">{}', SHOWN, name, rendered)

    def value_from_datadict(self, data: Any, files: object, name: str) -> Any:
        if name not in data and name not in data.getlist(SHOWN):
            return self.show(self.stored)
        return super().value_from_datadict(data, files, name)


class CustomText(CustomInput, TextInput):
    pass


class CustomNumber(CustomInput, NumberInput):
    """A number, which is stored as text in one spelling, so that it can be found."""

    def read(self, sent: Any, before: Any) -> Any:
        number = super().read(sent, before)
        return f"{number:f}" if isinstance(number, Decimal) else number


class CustomDay(CustomInput):
    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        context["widget"]["type"] = "date" if not value or is_day(value) else "text"  # A browser would drop the rest.
        return context


class CustomCheckbox(CustomInput, Checkbox):
    pass


class CustomSelect(CustomInput, Select):
    def offered(self, sent: Any) -> dict[str, str]:
        return {"": ""} | _options(self.kind, [self.show(self.stored)])


class Radios(CustomSelect):
    template_name = "staff/forms/inputs/options.html"
    input_type, is_group = "radio", True

    def offered(self, sent: Any) -> dict[str, str]:
        return _options(self.kind, [self.show(self.stored)]) | ({} if self.kind.is_required else {"": "None"})

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"chosen": [value]}


class Ticks(Input):
    template_name = "staff/forms/inputs/options.html"
    is_group = True

    def show(self, value: Any) -> Any:
        chosen = _items(value)
        return [option for option in _options(self.kind, chosen) if option in chosen]

    def value_from_datadict(self, data: Any, files: object, name: str) -> Any:
        return data.getlist(name)

    def read(self, sent: Any, before: Any) -> Any:
        return _as_taken(self.kind, sent)

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        context = super().get_context(name, None, attrs) | {"choices": _options(self.kind, value), "chosen": value}
        context["widget"]["type"] = "checkbox"
        return context


class CustomTicks(CustomInput, Ticks):
    pass


class CustomRows(CustomInput, Rows):
    def __init__(self, request: HttpRequest, kind: CustomValue) -> None:
        super().__init__(request, types.List(types.Text(label=kind.label)))
        self.custom = kind
        self.cells["value"].is_wide = kind.entry is Entry.LONG_TEXT

    def items(self, value: Any) -> list[Document]:
        return super().items(_items(value))

    def from_items(self, items: list[Document]) -> Any:
        return _as_taken(self.custom, super().from_items(items))


class Misfit(CustomInput, AnyValue):
    """Shows a stored value that the field's own input cannot. What is typed in its place is of the field's kind."""

    def read(self, sent: Any, before: Any) -> Any:
        if not (text := sent.strip()):
            return None
        if self.kind.entry is Entry.CHECKBOX:
            return {"yes": True, "no": False}.get(text.lower(), text)
        return _as_taken(self.kind, [{label: key for key, label in self.kind.labels.items()}.get(text, text)])


class OtherValues(Properties):
    """The values that have no definition. They can be removed, and no more can be added."""

    may_add = False


SINGLE: dict[Entry, type[CustomInput]] = {
    Entry.TEXT: CustomText,
    Entry.LONG_TEXT: CustomText,
    Entry.DATE: CustomDay,
    Entry.RADIO: Radios,
    Entry.SELECT: CustomSelect,
}


def custom_input(request: HttpRequest, kind: CustomValue, stored: Any) -> Input:
    widget = _input_class(kind, stored)(request, kind)
    widget.stored = stored
    widget.is_wide = widget.is_wide or kind.entry is Entry.LONG_TEXT
    return widget


def _input_class(kind: CustomValue, stored: Any) -> type[CustomInput]:
    if kind.entry is Entry.CHECKBOX:
        return CustomCheckbox if isinstance(stored, bool | None) else Misfit
    if not all(isinstance(item, str) and item for item in _items(stored)):
        return Misfit
    if kind.takes_several or isinstance(stored, list):  # It may have been repeatable once.
        return CustomTicks if kind.has_options else CustomRows
    return CustomNumber if kind.holds_numbers else SINGLE[kind.entry]


def _items(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [] if value is None else [value]


def _options(kind: CustomValue, held: list[str]) -> dict[str, str]:
    """Labels by id, with any that the record holds and the field does not offer."""
    return dict(kind.labels) | {option: option for option in held if option and option not in kind.labels}


def _as_taken(kind: CustomValue, items: list[str]) -> Any:
    return items[0] if len(items) == 1 and not kind.takes_several else items or None
