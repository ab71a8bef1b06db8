"""Excel 2003's XML spreadsheet, which many systems offer under the name .xls."""

from datetime import datetime
from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import Attributes, Listener, read_xml, unprefixed
from folio_storage.transfer.formats.number_formats import LOCAL_DATE, NumberFormat
from folio_storage.transfer.formats.tables import (
    EXCEL_EPOCH,
    LONGEST_NAME,
    CellText,
    KeptBook,
    KeptSheet,
    Table,
    without_result,
)
from folio_storage.transfer.source import CellError

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
NAMED_FORMATS = {
    **dict.fromkeys(("General Number", "Currency", "Scientific"), "General"),
    **dict.fromkeys(("General Date", "Short Date", "Long Date"), LOCAL_DATE),
    "Medium Date": "dd-mmm-yy",
    "Short Time": "h:mm",
    "Medium Time": "h:mm AM/PM",
    "Long Time": "h:mm:ss AM/PM",
    "Fixed": "0.00",
    "Standard": "#,##0.00",
    "Percent": "0.00%",
    "Euro Currency": '"€"#,##0.00',
    "Yes/No": '"Yes";"Yes";"No"',
    "True/False": '"True";"True";"False"',
    "On/Off": '"On";"On";"Off"',
}


def tables_in(path: Path, encoding: str) -> list[Table]:
    read_xml(path, encoding, content := _Content(path))
    return content.book.tables


class _Content(Listener):
    def __init__(self, path: Path) -> None:
        self.book = KeptBook(path.stat().st_size)
        self.sheet = KeptSheet(self.book)
        self.codes: dict[str, str] = {}  # By style.
        self.style = ""
        self.column_styles: dict[int, str] = {}
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.column = 1
        self.kind = ""
        self.value = CellText()
        self.is_data = self.is_comment = self.is_visibility = False

    def start(self, name: str, attributes: Attributes) -> None:
        attributes = unprefixed(attributes)
        match name:
            case "Cell":
                self.cell, self.kind = attributes, ""
                self.column = _index(attributes, self.column)
            case "Data" if not self.is_comment:
                self.kind, self.is_data = attributes.get("Type", "String"), True
            case "Comment":
                self.is_comment = True
            case "Row":
                self.row, self.column = attributes, 1
                self.sheet.number = _index(attributes, self.sheet.number)
            case "Column":
                first = _index(attributes, self.column)
                self.column = first + _count(attributes, "Span")
                columns = range(first, min(self.column, limits.MOST_COLUMNS + 1))
                self.column_styles |= dict.fromkeys(columns, attributes.get("StyleID", "")[:LONGEST_NAME])
            case "Worksheet":
                self.sheet, self.column, self.column_styles = self.book.add_sheet(attributes.get("Name", "")), 1, {}
            case "Visible":
                self.is_visibility = True
            case "Style":
                self.style = attributes.get("ID", "")
                self.codes[self.style] = self.codes.get(attributes.get("Parent", ""), "General")
                if len(self.codes) > limits.MOST_STYLES:
                    raise limits.too_many(limits.MOST_STYLES, "styles")
            case "NumberFormat":
                code = attributes.get("Format", "General")[:LONGEST_NAME]
                self.codes[self.style] = NAMED_FORMATS.get(code, code)

    def text(self, text: str) -> None:
        if self.is_data:
            self.value.add(text)
        elif self.is_visibility and "Hidden" in text and self.book.tables:
            self.book.tables[-1] = self.book.tables[-1]._replace(is_visible=False)

    def end(self, name: str) -> None:
        match name:
            case "Cell":
                if "Formula" in self.cell and not self.kind:
                    raise without_result(f"{get_column_letter(self.column)}{self.sheet.number}")
                down, across = _count(self.cell, "MergeDown"), _count(self.cell, "MergeAcross")
                self.sheet.put(self.column, self._value(self.value.take()), down=down, across=across)
                self.column += across
            case "Data":
                self.is_data = False
            case "Comment":
                self.is_comment = False
            case "Row":
                self.sheet.end_row(is_hidden=self.row.get("Hidden") == "1")
                self.sheet.number += _count(self.row, "Span") - 1
            case "Worksheet":
                self.sheet.pack()
            case "Visible":
                self.is_visibility = False

    def _value(self, text: str) -> Any:
        if self.kind == "Error":
            return CellError(text)
        if self.kind == "Boolean" and text in ("0", "1"):
            return text == "1"
        if self.kind not in ("Number", "DateTime"):
            return text
        style = self.cell.get("StyleID") or self.row.get("StyleID") or self.column_styles.get(self.column, "")
        shown = NumberFormat.of(self.codes.get(style, "General"))
        try:
            if self.kind == "Number":
                return shown.cell(float(text), EXCEL_EPOCH)
            return shown.date(datetime.fromisoformat(text.strip()))
        except ValueError:  # Programs mislabel cells, and the field can still judge the text.
            return text


def _index(attributes: Attributes, following: int) -> int:
    if (index := int(attributes.get("Index", following))) < following:
        raise ValueError("its rows or cells are out of order")
    return index


def _count(attributes: Attributes, more: str) -> int:
    return 1 + max(int(attributes.get(more) or 0), 0)
