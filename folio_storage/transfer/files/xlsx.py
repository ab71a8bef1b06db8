"""An .xlsx workbook's sheets, and what their cells need: shared texts, number formats and the epoch.

openpyxl knows the formats and dates. Its reader is not used, as it builds whole rows, styles, charts and merged ranges
in memory, even when it only reads.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from folio_storage.transfer.files import limits
from folio_storage.transfer.files.archives import Archive, Attributes, Listener
from folio_storage.transfer.files.limits import NumberedRow, TooLarge
from folio_storage.transfer.files.source import CellError, Unreadable

LONGEST_NAME = 500  # Of a sheet, a part or a number format. Excel allows 31 for the first and 255 for the last.
MOST_FORMATS = 10_000
MOST_TEXT_AT_ONCE = 32 * limits.MIB

_escape = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")


class Sheet(NamedTuple):
    title: str
    part: str
    is_visible: bool


class NumberFormat(NamedTuple):
    is_date: bool = False
    is_duration: bool = False
    is_percentage: bool = False
    digits: int = 0  # To which it adds leading zeros.

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        digits = len(code) if re.fullmatch("00+", code) else 0
        return cls(is_date_format(code), is_timedelta_format(code), "%" in code, digits)


GENERAL = NumberFormat()


class Workbook:
    def __init__(self, path: Path) -> None:
        self.archive = Archive(path)
        self.texts, styles = _SharedTexts(), _Styles()
        main = self._main_part()
        book = self._listed(main, sheet=limits.MOST_SHEETS, workbookPr=10)
        is_1904 = any(one.get("date1904") in ("1", "true") for one in book["workbookPr"])
        self.epoch: datetime = MAC_EPOCH if is_1904 else WINDOWS_EPOCH
        related = self._related(main)
        self.sheets = []
        for sheet in book["sheet"]:
            kind, part = related.get(sheet.get("id", ""), ("", ""))
            if part in self.archive.parts and kind != "chartsheet":
                self.sheets.append(Sheet(sheet["name"], part, sheet.get("state", "visible") == "visible"))
        if len({sheet.part for sheet in self.sheets}) < len(self.sheets):
            raise ValueError("several of its sheets are the same one")
        parts = {kind: part for kind, part in related.values() if part in self.archive.parts}
        for kind, listener in ("sharedStrings", self.texts), ("styles", styles):
            if (part := parts.get(kind, f"xl/{kind}.xml")) in self.archive.parts:
                self.archive.read(part, listener)
        self.formats = styles.formats()

    def rows(self, sheet: Sheet) -> Iterator[NumberedRow]:
        """Those that are not empty, each without its last empty cells. The size that a sheet declares plays no part."""
        cells = _Cells(self)
        for _ in self.archive.stream(sheet.part, cells):
            rows, cells.rows = cells.rows, []
            if rows:
                cells.waiting = sum(len(one) for one in cells.values.values() if isinstance(one, str))
            for number, values in rows:
                row: list[Any] = [""] * max(values)
                for column, value in values.items():
                    row[column - 1] = value
                yield number, row

    def _main_part(self) -> str:
        related = self._related("") if "_rels/.rels" in self.archive.parts else {}
        main = dict(related.values()).get("officeDocument", "xl/workbook.xml")
        if main not in self.archive.parts:
            raise ValueError("it is a zip archive of something else; unpack it first")
        return main

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        listed = self._listed(posixpath.join(folder, "_rels", f"{name}.rels"), Relationship=10 * limits.MOST_SHEETS)
        return {
            one["Id"]: (
                one.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, one["Target"])).lstrip("/"),
            )
            for one in listed["Relationship"]
        }

    def _listed(self, part: str, **most: int) -> dict[str, list[Attributes]]:
        self.archive.read(part, listener := _Listed(most))
        return listener.found


class _Listed(Listener):
    """Gathers the elements of a few kinds, up to a number for each."""

    KEPT = ("name", "state", "id", "date1904", "Id", "Type", "Target")

    def __init__(self, most: dict[str, int]) -> None:
        self.most = most
        self.found: dict[str, list[Attributes]] = {name: [] for name in most}

    def start(self, name: str, attributes: Attributes) -> None:
        if name in self.most:
            if len(self.found[name]) == self.most[name]:
                raise TooLarge(f"the workbook has more than {self.most[name]:,} {name.lower()}s")
            plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
            self.found[name].append({key: plain[key][:LONGEST_NAME] for key in self.KEPT if key in plain})


class _Styles(Listener):
    """Keeps nothing of a style but its number format."""

    def __init__(self) -> None:
        self.codes: dict[int, str] = dict(BUILTIN_FORMATS)
        self.format_ids: list[int] = []
        self.section = ""

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("numFmts", "cellXfs"):
            self.section = name
        elif name == "numFmt" and self.section == "numFmts":
            self.codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:LONGEST_NAME]
            if len(self.codes) > MOST_FORMATS:
                raise TooLarge(f"the workbook has more than {MOST_FORMATS:,} number formats")
        elif name == "xf" and self.section == "cellXfs":
            self.format_ids.append(int(attributes.get("numFmtId", 0)))
            if len(self.format_ids) > limits.MOST_STYLES:
                raise TooLarge(f"the workbook has more than {limits.MOST_STYLES:,} styles")

    def end(self, name: str) -> None:
        if name == self.section:
            self.section = ""

    def formats(self) -> list[NumberFormat]:
        """By the style's position."""
        known = {one: NumberFormat.of(self.codes[one]) for one in self.codes.keys() & self.format_ids}
        return [known.get(one, GENERAL) for one in self.format_ids] or [GENERAL]


class _Texts(Listener):
    """Gathers one value at a time, which may come in runs. A guide to its pronunciation is no part of it."""

    def __init__(self) -> None:
        self.runs: list[str] = []
        self.length = 0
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
            self.runs.append(text)
            self.length += len(text)
            if self.length > limits.LARGEST_WORKBOOK_CELL:
                raise TooLarge(f"a cell has more than {limits.LARGEST_WORKBOOK_CELL:,} characters; save it as CSV")

    def take(self) -> str:
        value, self.runs, self.length = "".join(self.runs), [], 0
        return value


class _SharedTexts(_Texts):
    """Kept end to end, so that they take less memory than their XML has bytes."""

    def __init__(self) -> None:
        super().__init__()
        self.content, self.ends = bytearray(), array("I", [0])

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.content += _unescaped(self.take()).encode()
            self.ends.append(len(self.content))

    def __getitem__(self, position: int) -> str:
        if not 0 <= position < len(self.ends) - 1:
            raise ValueError(f"it has no shared text {position}")
        return self.content[self.ends[position] : self.ends[position + 1]].decode()


class _Cells(_Texts):
    def __init__(self, workbook: Workbook) -> None:
        super().__init__()
        self.workbook = workbook
        self.rows: list[tuple[int, dict[int, Any]]] = []  # Those that have ended, with their values by column.
        self.values: dict[int, Any] = {}
        self.cell: Attributes = {}
        self.number = self.column = self.cells_seen = 0
        self.waiting = 0  # The length of the rows not yet taken. One block can name a long text thousands of times.
        self.is_data = self.has_formula = False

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
            self.number = number
            self.column = self.cells_seen = 0
            if number > limits.MOST_ROWS:
                raise TooLarge(f"it has more than {limits.MOST_ROWS:,} rows")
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
            values, self.values = self.values, {}
            if any(str(value).strip() for value in values.values()):
                self.rows.append((self.number, values))
        elif name == "sheetData":
            self.is_data = False
        else:
            super().end(name)

    def _end_cell(self) -> None:
        kind = self.cell.get("t", "n")
        if not self.runs:
            if self.has_formula and kind not in ("str", "inlineStr"):  # It would be read as an empty cell.
                place = self.cell.get("r", f"row {self.number}")[:20]
                raise Unreadable(f"the formula in {place} has no saved result; open and save the workbook first")
            return
        if (value := self._value(kind, self.take())) != "":
            self.values[self.column] = value
        if isinstance(value, str):
            self.waiting += len(value)
            if self.waiting > MOST_TEXT_AT_ONCE:
                raise TooLarge(f"around row {self.number}, its cells hold too much text at once; save it as CSV")

    def _value(self, kind: str, text: str) -> Any:
        match kind:
            case "s":
                return self.workbook.texts[int(text)]
            case "n":
                return self._number(float(text) if "." in text or "e" in text or "E" in text else int(text))
            case "b":
                return bool(int(text))
            case "d":
                return from_ISO8601(text)
            case "e":
                return CellError(text)
        return _unescaped(text)

    def _number(self, value: float) -> Any:
        """As the sheet shows it."""
        shown = self.workbook.formats[int(self.cell.get("s") or 0)]
        if shown.is_date:
            try:
                return from_excel(value, self.workbook.epoch, timedelta=shown.is_duration)
            except (OverflowError, ValueError):
                return CellError("#VALUE!")
        number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)  # The digits that Excel shows.
        if shown.digits and number == int(number) >= 0:
            return str(int(number)).zfill(shown.digits)
        return (number * 100).normalize() + 0 if shown.is_percentage else number


def _unescaped(text: str) -> str:
    return _escape.sub(lambda escape: chr(int(escape[1], 16)), text) if "_x" in text else text
