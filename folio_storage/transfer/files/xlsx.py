"""An .xlsx workbook's sheets, and what their cells need: shared texts, number formats and the epoch.

openpyxl's reader is not used, as it builds whole rows, styles and charts in memory, even when it only reads.
"""

import posixpath
import re
from array import array
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601

from folio_storage.transfer.files import limits
from folio_storage.transfer.files.archives import Archive, Attributes, Listener, unprefixed
from folio_storage.transfer.files.limits import MOST_FORMATS, NumberedRow
from folio_storage.transfer.files.number_formats import BUILT_IN, NumberFormat
from folio_storage.transfer.files.source import CellError, Unreadable
from folio_storage.transfer.files.tables import (
    LONGEST_NAME,
    CellText,
    StoredRow,
    Table,
    Unseen,
    laid_out,
    without_result,
)

MOST_TEXT_AT_ONCE = limits.LARGEST_WORKBOOK_ROW
WIDTH = 2**15  # A place is kept as its row times this, plus its column, which takes little memory.

_escape = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_")


class Sheet(NamedTuple):
    title: str
    part: str
    is_visible: bool


def is_xlsx(archive: Archive) -> bool:
    return any(name.startswith("xl/") or name == "workbook.xml" for name in archive.parts)


def tables_in(path: Path) -> list[Table]:
    book = Workbook(path)
    return [Table(sheet.title, sheet.is_visible, partial(book.rows, sheet), book.epoch) for sheet in book.sheets]


class Workbook:
    def __init__(self, path: Path) -> None:
        self.archive = Archive(path)
        self.texts, styles = _SharedTexts(), _Styles()
        main = self._main_part()
        book = self._listed(main, sheet=limits.MOST_SHEETS, workbookPr=10)
        is_1904 = any(properties.get("date1904") in ("1", "true") for properties in book["workbookPr"])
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
        self.codes, self.struck = styles.by_position(), styles.struck
        self._ranges: dict[str, dict[int, int]] = {}

    def rows(self, sheet: Sheet, unseen: Unseen | None = None) -> Iterator[NumberedRow]:
        """Those that are not empty, each without its last empty cells. The size that a sheet declares plays no part."""
        return laid_out(self._stored_rows(sheet), unseen or Unseen())

    def _stored_rows(self, sheet: Sheet) -> Iterator[StoredRow]:
        cells = _Cells(self, self._ranges_in(sheet.part))
        for _ in self.archive.stream(sheet.part, cells):
            rows, cells.rows = cells.rows, []
            if rows:
                cells.waiting = sum(map(limits.length_of, cells.values.values()))
            yield from rows

    def _ranges_in(self, part: str) -> dict[int, int]:
        """They are listed after the rows, so they take a pass of their own."""
        if part not in self._ranges:
            merged = _Merged(limits.MOST_MERGED - sum(map(len, self._ranges.values())))
            if self.archive.mentions(part, "mergeCell"):
                self.archive.read_through(part, merged)
            self._ranges[part] = merged.ranges
        return self._ranges[part]

    def _main_part(self) -> str:
        related = self._related("") if "_rels/.rels" in self.archive.parts else {}
        main = dict(related.values()).get("officeDocument", "xl/workbook.xml")
        if main.endswith(".bin"):
            raise Unreadable("it is a binary Excel workbook (.xlsb); save it as .xlsx")
        if main not in self.archive.parts:
            raise ValueError("it is a zip archive of something else; unpack it first")
        return main

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        listed = self._listed(posixpath.join(folder, "_rels", f"{name}.rels"), Relationship=10 * limits.MOST_SHEETS)
        return {
            reference["Id"]: (
                reference.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, reference["Target"])).lstrip("/"),
            )
            for reference in listed["Relationship"]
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
                raise limits.too_many(self.most[name], f"{name.lower()}s")
            plain = unprefixed(attributes)
            self.found[name].append({key: plain[key][:LONGEST_NAME] for key in self.KEPT if key in plain})


class _Merged(Listener):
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


class _Styles(Listener):
    """Keeps nothing of a style but its number format, and whether it strikes text through."""

    def __init__(self) -> None:
        self.codes: dict[int, str] = dict(BUILT_IN)
        self.format_ids: list[int] = []
        self.section = ""
        self.fonts = 0
        self.struck_fonts: set[int] = set()
        self.struck: set[int] = set()  # Styles, by position.

    def start(self, name: str, attributes: Attributes) -> None:
        if name in ("numFmts", "fonts", "cellXfs"):
            self.section = name
        elif self.section == "fonts":
            self.fonts += name == "font"
            if name == "strike" and attributes.get("val", "1") in ("1", "true") and self.fonts < limits.MOST_STYLES:
                self.struck_fonts.add(self.fonts - 1)
        elif name == "numFmt" and self.section == "numFmts":
            self.codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")[:LONGEST_NAME]
            if len(self.codes) > MOST_FORMATS:
                raise limits.too_many(MOST_FORMATS, "number formats")
        elif name == "xf" and self.section == "cellXfs":
            if int(attributes.get("fontId", 0)) in self.struck_fonts:
                self.struck.add(len(self.format_ids))
            self.format_ids.append(int(attributes.get("numFmtId", 0)))
            if len(self.format_ids) > limits.MOST_STYLES:
                raise limits.too_many(limits.MOST_STYLES, "styles")

    def end(self, name: str) -> None:
        if name == self.section:
            self.section = ""

    def by_position(self) -> list[str]:
        return [self.codes.get(format_id, "General") for format_id in self.format_ids] or ["General"]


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


class _SharedTexts(_Texts):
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


class _Cells(_Texts):
    def __init__(self, workbook: Workbook, ranges: dict[int, int]) -> None:
        super().__init__()
        self.workbook, self.ranges = workbook, ranges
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
            self.is_struck |= bool(self.workbook.struck) and int(self.cell.get("s") or 0) in self.workbook.struck
        if isinstance(value, str):
            self.waiting += len(value)
            if self.waiting > MOST_TEXT_AT_ONCE:
                raise limits.too_much_text(self.number)

    def _value(self, kind: str, text: str) -> Any:
        match kind:
            case "s":
                return self.workbook.texts[int(text)]
            case "n":
                number = float(text) if "." in text or "e" in text or "E" in text else int(text)
                return self._format().cell(number, self.workbook.epoch)
            case "b":
                return bool(int(text))
            case "d":
                return self._format().date(from_ISO8601(text))
            case "e":
                return CellError(text)
        return _unescaped(text)

    def _format(self) -> NumberFormat:
        return NumberFormat.of(self.workbook.codes[int(self.cell.get("s") or 0)])


def _unescaped(text: str) -> str:
    return _escape.sub(lambda escape: chr(int(escape[1], 16)), text) if "_x" in text else text
