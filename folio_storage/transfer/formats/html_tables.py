"""The tables of a web page, which many systems offer under the name .xls. Each is a sheet, and its cells are text."""

import re
from functools import partial
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import BLOCK, DEEPEST, LONGEST_TAG, Attributes
from folio_storage.transfer.formats.limits import TooLarge
from folio_storage.transfer.formats.number_formats import exact
from folio_storage.transfer.formats.tables import CellText, KeptBook, KeptSheet, Table
from folio_storage.transfer.source import CellError, Options

BREAKS = ("br", "p", "div", "li")
SEPARATORS = "\"'/=" + "".join(filter(str.isspace, map(chr, range(0x3001))))
MOST_TAG_PARTS = 50_000  # The parser takes much memory for each.
WIDEST_SPAN = 1000  # As in a browser.

_is_hiding = re.compile(r"(?i)display\s*:\s*none").search
_is_number = re.compile(r"-?\d{1,20}(\.\d{1,20})?(E[+-]?\d\d?)?").fullmatch


def tables_in(path: Path, encoding: str, options: Options) -> list[Table]:
    page = _Page(KeptBook(path.stat().st_size))
    with path.open(encoding=encoding) as text:
        for block in iter(partial(text.read, BLOCK), ""):
            page.feed(block)
            if len(page.rawdata) > LONGEST_TAG:
                raise TooLarge(f"it has a tag longer than {LONGEST_TAG // limits.MIB} MiB")
            is_in_tag = not page.cdata_elem and not page.rawdata.startswith("<!--")
            if is_in_tag and sum(map(page.rawdata.count, SEPARATORS)) > MOST_TAG_PARTS:
                raise TooLarge("it has a tag with far more attributes than a table needs")
    if page.open:
        options.warn(f"{path.name} ends inside a table, so it may be cut short; check its last rows.")
        page.feed(" " * 40)  # The parser holds back text that may be the start of a character's name.
    while page.open:
        page.handle_endtag("table")
    return page.book.tables


class _OpenTable:
    """End tags may be left out, so a cell or a row also ends where the next one starts."""

    def __init__(self, sheet: KeptSheet) -> None:
        self.sheet = sheet
        self.row: Attributes | None = None
        self.cell: Attributes | None = None
        self.text = CellText()
        self.has_table = False
        self.column = 1
        self.spans: dict[int, tuple[int, int]] = {}  # By first column: the last row, and the column after it.

    def start_row(self, attributes: Attributes) -> None:
        self.end_row()
        self.row, self.column = attributes, 1

    def start_cell(self, attributes: Attributes) -> None:
        self.end_cell()
        if self.row is None:
            self.start_row({})
        while (span := self.spans.get(self.column)) and span[0] >= self.sheet.number:
            self.column = span[1]
            self.sheet.book.spend(1, self.sheet.number)
        if self.column > limits.MOST_CELLS:
            raise limits.too_wide(self.sheet.number)
        self.cell, self.has_table = attributes, False

    def end_cell(self) -> None:
        if self.cell is not None:
            down, across = _span(self.cell, "rowspan"), min(_span(self.cell, "colspan"), WIDEST_SPAN)
            self.sheet.put(self.column, self._value(self.cell), down=down, across=across)
            if down > 1:
                self.spans[self.column] = self.sheet.number + down - 1, self.column + across
            self.cell, self.column = None, self.column + across

    def end_row(self) -> None:
        self.end_cell()
        if self.row is not None:
            self.sheet.end_row(is_hidden="hidden" in self.row or bool(_is_hiding(self.row.get("style", ""))))
            self.row = None

    def _value(self, cell: Attributes) -> Any:
        lines = (re.sub(" +", " ", line).strip() for line in self.text.take().split("\n"))
        text = "\n".join(filter(None, lines)).replace("\xa0", " ")
        if self.has_table:
            return CellError("#TABLE-IN-CELL")
        if "x:err" in cell:
            return CellError(text)
        number = cell.get("x:num") or cell.get("sdval", "")  # Spreadsheets note the digits that they do not show.
        return exact(float(number)) if re.search(r"E\+|^#+$", text) and _is_number(number) else text


def _span(cell: Attributes, name: str) -> int:
    digits = re.match(r"\s*(\d{1,9})", cell.get(name, ""))
    return max(int(digits[1]), 1) if digits else 1


class _Page(HTMLParser):
    def __init__(self, book: KeptBook) -> None:
        super().__init__()
        self.book = book
        self.open: list[_OpenTable] = []
        self.is_remark = False  # LibreOffice writes a cell's comment inside it.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.is_remark = tag == "comment" or (self.is_remark and tag not in ("td", "th"))
        if tag == "table":
            if len(self.open) == DEEPEST:
                raise TooLarge(f"its tables are nested more than {DEEPEST} deep")
            if self.open:
                self.open[-1].has_table = True
            self.open.append(_OpenTable(self.book.add_sheet(f"Table {len(self.book.tables) + 1}")))
        elif self.open and tag in ("tr", "td", "th"):
            start = self.open[-1].start_row if tag == "tr" else self.open[-1].start_cell
            start({name: value or "" for name, value in attrs})
        elif tag in BREAKS:
            self._add("\n")

    def handle_endtag(self, tag: str) -> None:
        self.is_remark = self.is_remark and tag != "comment"
        if not self.open:
            return
        if tag in ("td", "th"):
            self.open[-1].end_cell()
        elif tag in ("tr", "thead", "tbody", "table"):
            self.open[-1].end_row()
        elif tag in BREAKS:
            self._add("\n")
        if tag == "table":
            self.open.pop().sheet.pack()

    def handle_data(self, data: str) -> None:
        if not self.cdata_elem:  # A script or a style sheet.
            self._add(re.sub(r"[\t\r\n]", " ", data))

    def _add(self, text: str) -> None:
        if self.open and self.open[-1].cell is not None and not self.is_remark:
            self.open[-1].text.add(text)
