"""The cells of an .xlsx sheet, with the texts that they share and the ranges that they are merged in."""

import re
from array import array
from datetime import datetime
from typing import Any

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import Attributes, Listener
from folio_storage.transfer.formats.number_formats import NumberFormat
from folio_storage.transfer.formats.tables import CellText, StoredRow, without_result
from folio_storage.transfer.formats.xlsx_styles import Styles
from folio_storage.transfer.source import CellError

MOST_TEXT_AT_ONCE = limits.LARGEST_WORKBOOK_ROW
WIDTH = 2**15  # A place is kept as its row times this, plus its column, which takes little memory.

_escape = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")


class MergedRanges(Listener):
    def __init__(self, most: int) -> None:
        self.most = most
        self.ranges: dict[int, int] = {}  # From the first place to the last.

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            last = (bottom or limits.MOST_ROWS) * WIDTH + (right or limits.MOST_CELLS)
            self.ranges[(top or 1) * WIDTH + (left or 1)] = last
            if len(self.ranges) > self.most:
                raise limits.too_many(limits.MOST_MERGED, "merged ranges")


class _Texts(Listener):
    """Gathers one value at a time, which may come in runs. A guide to its pronunciation is no part of it."""

    def __init__(self) -> None:
        self.value = CellText()
        self.is_value = self.is_guide = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "t":
            self.is_value = not self.is_guide
        elif name == "rPh":
            self.is_guide = True

    def end(self, name: str) -> None:
        self.is_value = False
        if name == "rPh":
            self.is_guide = False

    def text(self, text: str) -> None:
        if self.is_value:
            self.value.add(text)


class SharedTexts(_Texts):
    """Kept end to end, so that they take less memory than their XML has bytes."""

    def __init__(self) -> None:
        super().__init__()
        self.content, self.ends = bytearray(), array("I", [0])

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.content += _unescaped(self.value.take()).encode()
            self.ends.append(len(self.content))

    def __getitem__(self, position: int) -> str:
        if not 0 <= position < len(self.ends) - 1:
            raise ValueError(f"it has no shared text {position}")
        return self.content[self.ends[position] : self.ends[position + 1]].decode()


class Cells(_Texts):
    """Gathers a sheet's rows as they end."""

    def __init__(self, texts: SharedTexts, styles: Styles, epoch: datetime, ranges: dict[int, int]) -> None:
        super().__init__()
        self.texts, self.epoch, self.ranges = texts, epoch, ranges
        self.codes, self.struck = styles.codes_by_position, styles.struck
        self.rows: list[StoredRow] = []  # Those that have ended.
        self.values: dict[int, Any] = {}
        self.cell: Attributes = {}
        self.number = self.column = self.cells_seen = 0
        self.waiting = 0  # The length of the rows not yet taken. One block can name a long text thousands of times.
        self.is_data = self.has_formula = self.is_hidden = self.is_struck = False

    def start(self, name: str, attributes: Attributes) -> None:
        if not self.is_data:
            self.is_data = name == "sheetData"
        elif name == "c":
            self.cell, self.has_formula = attributes, False
            self.cells_seen += 1
            place = attributes.get("r")
            self.column = column_index_from_string(place.rstrip("0123456789")) if place else self.column + 1
            if self.column > limits.MOST_CELLS or self.cells_seen > limits.MOST_CELLS:
                raise limits.too_wide(self.number)
        elif name == "v":
            self.is_value = self.cell.get("t") != "inlineStr"
        elif name == "row":
            if (number := int(float(attributes.get("r", self.number + 1)))) <= self.number:
                raise ValueError(f"its row {number} comes after row {self.number}")
            self.number, self.is_hidden = number, attributes.get("hidden") in ("1", "true")
            self.column = self.cells_seen = 0
            if number > limits.MOST_ROWS:
                raise limits.too_many_rows()
        elif name == "f":
            self.has_formula = True
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if not self.is_data:
            return
        if name == "c":
            self._end_cell()
        elif name == "row":
            self._end_row()
        elif name == "sheetData":
            self.is_data = False
        else:
            super().end(name)

    def take_rows(self) -> list[StoredRow]:
        rows, self.rows = self.rows, []
        if rows:
            self.waiting = sum(map(limits.length_of, self.values.values()))
        return rows

    def _end_row(self) -> None:
        values, self.values = self.values, {}
        ends = ((column, self.ranges.get(self.number * WIDTH + column)) for column in values)
        merged = {column: divmod(end, WIDTH) for column, end in ends if end} if self.ranges else {}
        if values:
            self.rows.append(StoredRow(self.number, values, merged, self.is_hidden, self.is_struck))
        self.is_struck = False

    def _end_cell(self) -> None:
        kind = self.cell.get("t", "n")
        if not self.value.fragments:
            if self.has_formula and kind not in ("str", "inlineStr"):  # It would be read as an empty cell.
                raise without_result(self.cell.get("r", f"row {self.number}"))
            return
        if (value := self._value(kind, self.value.take())) != "":
            self.values[self.column] = value
            self.is_struck |= bool(self.struck) and int(self.cell.get("s") or 0) in self.struck
        if isinstance(value, str):
            self.waiting += len(value)
            if self.waiting > MOST_TEXT_AT_ONCE:
                raise limits.too_much_text(self.number)

    def _value(self, kind: str, text: str) -> Any:
        match kind:
            case "s":
                return self.texts[int(text)]
            case "n":
                number = float(text) if "." in text or "e" in text or "E" in text else int(text)
                return self._format().cell(number, self.epoch)
            case "b":
                return bool(int(text))
            case "d":
                return self._format().date(from_ISO8601(text))
            case "e":
                return CellError(text)
        return _unescaped(text)

    def _format(self) -> NumberFormat:
        return NumberFormat.of(self.codes[int(self.cell.get("s") or 0)])


def _unescaped(text: str) -> str:
    return _escape.sub(lambda escape: chr(int(escape[1], 16)), text) if "_x" in text else text
