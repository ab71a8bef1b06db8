"""An OpenDocument spreadsheet, packed (.ods) or flat (.fods). A cell has both its value and what it shows."""

import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import Archive, Attributes, Listener, read_xml, unprefixed
from folio_storage.transfer.formats.number_formats import as_percentage, exact, shown_date, shown_number
from folio_storage.transfer.formats.tables import CellText, KeptBook, KeptSheet, Table, without_result
from folio_storage.transfer.source import CellError, Unreadable

MEDIA_TYPE = "application/vnd.oasis.opendocument.spreadsheet"
MANIFEST = "META-INF/manifest.xml"
CELLS = ("table-cell", "covered-table-cell")
SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}

_is_error = re.compile(r"#(N/A|[A-Z/0]+[!?])|Err:\d+").fullmatch
_is_local_date = re.compile(r"\d+([./-]) ?\d+\1 ?\d+\.?( \d+:[\d:]+( [AP]M)?)?").fullmatch
_duration = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?").fullmatch


def is_ods(archive: Archive) -> bool:
    part = "mimetype" if "mimetype" in archive.parts else MANIFEST
    return part in archive.parts and archive.mentions(part, MEDIA_TYPE)


def tables_in(path: Path) -> list[Table]:
    archive, content = Archive(path), _Content(path)
    if MANIFEST in archive.parts and archive.mentions(MANIFEST, "encryption-data"):
        raise Unreadable("it is protected by a password; save it without one")
    archive.read_through("content.xml", content)
    return content.book.tables


def flat_tables_in(path: Path, encoding: str) -> list[Table]:
    read_xml(path, encoding, content := _Content(path))
    return content.book.tables


class _Content(Listener):
    def __init__(self, path: Path) -> None:
        self.book = KeptBook(path.stat().st_size)
        self.sheet: KeptSheet | None = None
        self.style = ""
        self.hiding_styles: set[int] = set()  # By their hashes, as a name may be long.
        self.row: Attributes = {}
        self.cell: Attributes | None = None
        self.column = 1
        self.shown = CellText()
        self.paragraphs = self.depth = 0  # In the cell.
        self.ignored = 0  # How deep it is in what is no part of a value, such as a comment or a drawing.

    def start(self, name: str, attributes: Attributes) -> None:
        if self.ignored:
            self.ignored += 1
        elif self.cell is not None:
            self._start_in_cell(name, attributes)
        elif name in CELLS:
            self.cell, self.paragraphs = unprefixed(attributes), 0
        elif name == "table-row":
            self.row, self.column = unprefixed(attributes), 1
        elif name == "table":
            self._start_sheet(unprefixed(attributes))
        elif name in ("shapes", "tracked-changes", "dde-links", "master-styles", "table-source"):
            self.ignored = 1
        elif name == "style":
            self.style = unprefixed(attributes).get("name", "")
        elif name == "table-properties" and unprefixed(attributes).get("display") == "false":
            self.hiding_styles.add(hash(self.style))
            if len(self.hiding_styles) > limits.MOST_STYLES:
                raise limits.too_many(limits.MOST_STYLES, "styles")

    def _start_sheet(self, table: Attributes) -> None:
        is_visible = hash(table.get("style-name")) not in self.hiding_styles
        self.sheet = self.book.add_sheet(table.get("name", ""), is_visible)
        self.ignored = 0 if is_visible else 1

    def _start_in_cell(self, name: str, attributes: Attributes) -> None:
        if name in ("annotation", "note", "ruby-text", "frame") or (not self.depth and name not in ("p", "h")):
            self.ignored = 1
            return
        if not self.depth:
            if self.paragraphs:
                self.shown.add("\n")
            self.paragraphs += 1
        elif name in SPACES:
            self.shown.add(SPACES[name], _count(unprefixed(attributes), "c"))
        self.depth += 1

    def text(self, text: str) -> None:
        if self.depth and not self.ignored:
            self.shown.add(text)

    def end(self, name: str) -> None:
        if self.ignored:
            self.ignored -= 1
        elif self.depth:
            self.depth -= 1
        elif self.sheet and self.cell is not None:
            self._end_cell(self.sheet, self.cell)
        elif self.sheet and name == "table-row":
            is_hidden = self.row.get("visibility", "visible") != "visible"
            self.sheet.end_row(is_hidden=is_hidden, times=_count(self.row, "number-rows-repeated"))
        elif self.sheet and name == "table":
            self.sheet.pack()

    def _end_cell(self, sheet: KeptSheet, cell: Attributes) -> None:
        if "formula" in cell and "value-type" not in cell and not self.paragraphs:
            raise without_result(f"{get_column_letter(self.column)}{sheet.number}")
        times = _count(cell, "number-columns-repeated")
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        sheet.put(self.column, _value(cell, self.shown.take()), down=down, across=across, times=times)
        self.cell, self.column = None, self.column + times


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _value(cell: Attributes, text: str) -> Any:
    kind = cell.get("value-type")
    if kind == "error" or ("formula" in cell and _is_error(text)):
        return CellError(text or "#VALUE!")
    if kind in ("float", "currency", "percentage") and "value" in cell:
        if not (number := exact(float(cell["value"]))).is_finite():
            return CellError("#NUM!")
        number = as_percentage(number) if kind == "percentage" else number
        currency = cell.get("currency", "")[:3]
        return number if text.replace(",", ".") == f"{number:f}" else shown_number(number, text, currency)
    if kind == "date" and "date-value" in cell:
        moment = datetime.fromisoformat(cell["date-value"])
        return moment if _is_local_date(text) else shown_date(moment, text)
    if kind == "time" and (parts := _duration(cell.get("time-value", ""))):
        days, hours, minutes, seconds = (float(figure or 0) for figure in parts.groups()[1:])
        length = timedelta(days, seconds, hours=hours, minutes=minutes)
        return shown_date(-length if parts[1] else length, text)
    if kind == "boolean" and "boolean-value" in cell:
        return cell["boolean-value"].lower() in ("true", "1")
    if len(text := cell.get("string-value") or text) > limits.LARGEST_WORKBOOK_CELL:
        raise limits.long_cell()
    return text
