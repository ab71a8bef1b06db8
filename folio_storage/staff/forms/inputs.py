"""The form input for each type of field. A list's is rows of the inputs for its members."""

import re
from typing import Any

from django.http import HttpRequest

from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff import wording
from folio_storage.staff.forms import field_types
from folio_storage.staff.forms.single_inputs import (
    AnyValue,
    Attributes,
    CarriedInput,
    Checkbox,
    DateInput,
    Input,
    NumberInput,
    PercentageInput,
    Picker,
    RateInput,
    Select,
    SuggestingInput,
    TextInput,
)

LONG_TEXT = re.compile("note|comment|description|instructions", re.IGNORECASE)
BLANK_ROW, FIRST_ROW = "__row__", "first"


class Rows(Input):
    """A list, as a row of inputs for each item. A row remembers its item, and keeps what it has no input for."""

    template_name = "staff/forms/inputs/rows.html"
    is_wide = is_group = may_add = True

    def __init__(self, request: HttpRequest, kind: types.List) -> None:
        super().__init__(request, kind)
        members = kind.item.members if isinstance(kind.item, types.Object) else {"value": kind.item}
        self.cells = {
            name: input_for(request, "", member)
            for name, member in members.items()
            if not isinstance(member, types.List | types.Object) and not member.hidden
        }

    def items(self, value: Any) -> list[Document]:
        return [item if isinstance(self.kind.item, types.Object) else {"value": item} for item in value or []]

    def from_items(self, items: list[Document]) -> Any:
        return items if isinstance(self.kind.item, types.Object) else [item["value"] for item in items]

    def show(self, value: Any) -> Any:
        return [(str(position), self._show_item(item)) for position, item in enumerate(self.items(value))]

    def value_from_datadict(self, data: Any, files: object, name: str) -> Any:
        def row(key: str) -> Document:
            cells = self.cells.items()
            return {cell: widget.value_from_datadict(data, files, f"{name}-{key}-{cell}") for cell, widget in cells}

        return [(key, row(key)) for key in data.getlist(name)]

    def read(self, sent: Any, before: Any) -> Any:
        earlier = {str(position): item for position, item in enumerate(self.items(before))}
        items = []
        for key, row in sent:
            item = dict(earlier.get(key, self._defaults()))
            if key in earlier or row != self._show_item(item):
                for name, cell in self.cells.items():
                    item[name] = cell.updated(row[name], item.get(name))
                item = {name: value for name, value in item.items() if value is not None or name not in self.cells}
                if item:
                    items.append(item)
        return self.from_items(items)

    def get_context(self, name: str, value: Any, attrs: Attributes | None) -> dict[str, Any]:
        disabled = bool((attrs or {}).get("disabled"))
        headings = {
            cell: wording.label(cell, widget.kind) for cell, widget in self.cells.items() if not widget.is_hidden
        }
        if not value and (self.is_brief or not disabled) and isinstance(self.kind, field_types.StartedList):
            value = [(FIRST_ROW, self._show_item(self._defaults()))]

        def row(key: str, sent: Document) -> dict[str, Any]:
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

    def cell_attributes(self, cell: str, key: str, attrs: Attributes) -> Attributes:
        return {}

    def _defaults(self) -> Document:
        return {name: cell.kind.default for name, cell in self.cells.items()}

    def _show_item(self, item: Document) -> Document:
        return {name: cell.show(item.get(name)) for name, cell in self.cells.items()}


class BriefRows(Rows):
    """Rows of which only the first cell is seen while the list is brief. All are on the page throughout."""

    def __init__(self, request: HttpRequest, kind: field_types.BriefList) -> None:
        super().__init__(request, kind)
        self.cells = {kind.lead: self.cells[kind.lead]} | self.cells
        self.is_brief = kind.is_plain

    def read(self, sent: Any, before: Any) -> Any:
        """Reads the rows. Emptying the plain field removes the item."""
        lead, shown = self.kind.lead, self.show(before)
        if len(sent) == len(shown) == 1 and shown[0][1][lead] and not sent[0][1][lead].strip():
            return []
        return super().read(sent, before) or (None if before is None else [])

    def cell_attributes(self, cell: str, key: str, attrs: Attributes) -> Attributes:
        if cell != self.kind.lead:
            return {}
        own = {"data-advice": self.kind.advice_url or False}
        if not self.is_brief or key == BLANK_ROW:
            return own
        own |= {"id": attrs["id"], "aria-label": self.kind.plain_label, "data-scanned": self.kind.scanned or False}
        return own | {"aria-invalid": attrs.get("aria-invalid", False)}


class Properties(Rows):
    """An object with no declared fields, as rows of names and values."""

    def __init__(self, request: HttpRequest, kind: types.Type) -> None:
        super().__init__(request, types.List(types.Object({"name": types.TEXT, "value": types.ANYTHING})))

    def items(self, value: Any) -> list[Document]:
        return [{"name": name, "value": item} for name, item in (value or {}).items()]

    def from_items(self, items: list[Document]) -> Any:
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
    field_types.Rate: RateInput,
    field_types.Percentage: PercentageInput,
    field_types.SuggestedText: SuggestingInput,
    field_types.CarriedText: CarriedInput,
    field_types.StartedList: Rows,
    field_types.BriefList: BriefRows,
}


def input_for(request: HttpRequest, path: str, kind: types.Type, decimal_mark: str = "") -> Input:
    is_bare_id = isinstance(kind, types.Uuid) and not kind.refers_to
    widget = (Input if is_bare_id else INPUTS[type(kind)])(request, kind)
    if isinstance(kind, types.Text) and LONG_TEXT.search(path.rpartition(".")[2]):
        widget.is_wide = True
    cells = list(widget.cells.values()) if isinstance(widget, Rows) else [widget]
    for cell in cells:
        if isinstance(cell, NumberInput):
            cell.decimal_mark = decimal_mark or cell.decimal_mark
    return widget
