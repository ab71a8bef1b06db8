"""CSV, TSV and workbooks, as numbered rows of cells."""

import contextlib
import csv
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl

from folio_storage.transfer.files.source import Unreadable

DELIMITERS = ",;\t|"
LARGEST_CELL = 32 * 2**20
LARGEST_WORKBOOK = 2 * 2**30  # Unpacked.
LARGEST_PART = 128 * 2**20  # Of the parts that are not sheets, which are read into memory.
MOST_ROWS = 1_048_576
EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")  # Day 0 of serial dates.

_uncalculated = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>').search

csv.field_size_limit(LARGEST_CELL)


class CellError(str):
    """A cell that shows an error, such as #N/A."""


@dataclass
class Grid:
    title: str
    rows: Callable[[], Iterator[tuple[int, list[Any]]]]  # Empty rows are left out.
    delimiter: str = ""
    epoch: datetime = EXCEL_EPOCH


def text_grids(path: Path, encoding: str) -> list[Grid]:
    """The same file as each delimiter would split it."""

    def rows(delimiter: str) -> Iterator[tuple[int, list[Any]]]:
        with path.open(encoding=encoding, newline="") as text:
            lines = iter(lambda: text.readline(LARGEST_CELL * 2), "")
            number = 0
            try:
                for number, cells in enumerate(
                    csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1
                ):
                    if "".join(cells).strip().strip("\x1a"):
                        yield number, cells
            except csv.Error as fault:
                raise Unreadable(
                    f"row {number + 1} cannot be split into cells; check its quotation marks ({fault})"
                ) from None

    return [Grid("", partial(rows, delimiter), delimiter) for delimiter in DELIMITERS]


def workbook_grids(path: Path, warn: Callable[[str], None]) -> list[Grid]:
    def rows(title: str) -> Iterator[tuple[int, list[Any]]]:
        with path.open("rb") as file:
            sheet = _workbook(file)[title]
            sheet.reset_dimensions()  # Some programs state too few rows.
            try:
                for number, row in enumerate(sheet.iter_rows(), 1):
                    if number > MOST_ROWS:
                        raise Unreadable(f"it has more than {MOST_ROWS} rows")
                    cells = [_value(cell) for cell in row]
                    while cells and cells[-1] == "":
                        cells.pop()
                    if any(str(cell).strip() for cell in cells):
                        yield number, cells
            except Unreadable:
                raise
            except Exception as fault:  # openpyxl fails in many ways on a damaged file.
                raise Unreadable(f"the workbook is damaged: {fault}") from None

    with path.open("rb") as file:
        workbook = _workbook(file)
        _refuse_uncalculated(file)
    grids = []
    for sheet in workbook.worksheets:
        if sheet.sheet_state == "visible":
            grids.append(Grid(sheet.title, partial(rows, sheet.title), epoch=workbook.epoch))
        else:
            warn(f"{path.name}: the hidden sheet {sheet.title!r} was not read.")
    return grids


def _workbook(file: Any) -> Any:
    try:
        parts = zipfile.ZipFile(file).infolist()
        largest = max((part.file_size for part in parts if "worksheets/" not in part.filename), default=0)
        if sum(part.file_size for part in parts) > LARGEST_WORKBOOK or largest > LARGEST_PART:
            limits = f"{LARGEST_WORKBOOK // 2**30} GiB, or its shared text to {LARGEST_PART // 2**20} MiB"
            raise Unreadable(f"the workbook unpacks to more than {limits}; save it as CSV")
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions that do not matter here.
            return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except Unreadable:
        raise
    except Exception as fault:
        raise Unreadable(f"it is not a readable .xlsx workbook: {fault}") from None


def _refuse_uncalculated(file: Any) -> None:
    """A program may write a formula without its result, which would be read as an empty cell."""
    archive = zipfile.ZipFile(file)
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
        with contextlib.suppress(zipfile.BadZipFile, zlib.error, EOFError), archive.open(name) as sheet:
            tail = b""
            while block := sheet.read(2**20):
                if b"</f>" in tail + block and (cell := _uncalculated(tail + block)):
                    raise Unreadable(
                        f"the formula in {cell[1].decode()} has no saved result; open and save the workbook first"
                    )
                tail = block[-2000:]


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        if cell.data_type == "e":
            return CellError(value)
        return re.sub(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", lambda escape: chr(int(escape[1], 16)), value)
    if type(value) in (int, float):
        number = Decimal(f"{value:.15g}" if isinstance(value, float) else value)  # The digits that Excel shows.
        if re.fullmatch("00+", cell.number_format or "") and number == int(number) >= 0:
            return str(int(number)).zfill(len(cell.number_format))
        return (number * 100).normalize() + 0 if "%" in (cell.number_format or "") else number  # As the sheet shows it.
    return value
