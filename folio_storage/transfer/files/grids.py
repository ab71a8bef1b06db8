"""CSV, TSV and workbooks, as numbered rows of cells."""

import contextlib
import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

from folio_storage.records.exact_json import MOST_VALUES
from folio_storage.transfer.files import limits, xlsx
from folio_storage.transfer.files.limits import LARGEST_CELL as LARGEST_CELL
from folio_storage.transfer.files.limits import LARGEST_PART as LARGEST_PART
from folio_storage.transfer.files.limits import LARGEST_WORKBOOK as LARGEST_WORKBOOK
from folio_storage.transfer.files.limits import MOST_ROWS as MOST_ROWS
from folio_storage.transfer.files.source import CellError as CellError
from folio_storage.transfer.files.source import Unreadable

DELIMITERS = ",;\t|"
EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")  # Day 0 of serial dates.

csv.field_size_limit(LARGEST_CELL)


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
            yield from _split(text, delimiter)

    return [Grid("", partial(rows, delimiter), delimiter) for delimiter in DELIMITERS]


def _split(text: IO[str], delimiter: str) -> Iterator[tuple[int, list[Any]]]:
    number, length, delimiters = 1, 0, 0  # Of the row that is being read, which may have many lines.

    def lines() -> Iterator[str]:
        """The csv module builds a whole row before its cells can be counted, so they are estimated first."""
        nonlocal length, delimiters
        while line := text.readline(limits.LARGEST_ROW + 1 - length):
            length, delimiters = length + len(line), delimiters + line.count(delimiter)
            if delimiters > MOST_VALUES:
                raise limits.TooLarge(f"row {number} holds more than {MOST_VALUES:,} cells or values")
            if length > limits.LARGEST_ROW:
                raise limits.too_long(number)
            yield line

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True):
            if len(cells) > limits.MOST_CELLS:
                raise limits.too_wide(number)
            if "".join(cells).strip().strip("\x1a"):
                yield number, cells
            number, length, delimiters = number + 1, 0, 0
    except csv.Error as fault:
        if "field limit" in str(fault):
            problem = f"has a cell longer than {LARGEST_CELL // limits.MIB} MiB; check its quotation marks"
            raise limits.TooLarge(f"row {number} {problem}") from None
        raise Unreadable(f"row {number} cannot be split into cells; check its quotation marks ({fault})") from None


def workbook_grids(path: Path, warn: Callable[[str], None]) -> list[Grid]:
    def rows(sheet: xlsx.Sheet) -> Iterator[tuple[int, list[Any]]]:
        with _failing_as("the workbook is damaged"):
            yield from allowance.spend(sheet.part, workbook.rows(sheet))

    with _failing_as("it is not a readable .xlsx workbook"):
        workbook = xlsx.Workbook(path)
    allowance = limits.Allowance(path.stat().st_size)
    grids = []
    for sheet in workbook.sheets:
        if sheet.is_visible:
            grids.append(Grid(sheet.title, partial(rows, sheet), epoch=workbook.epoch))
        else:
            warn(f"{path.name}: the hidden sheet {sheet.title!r} was not read.")
    return grids


@contextlib.contextmanager
def _failing_as(problem: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, MemoryError):
        raise
    except Exception as fault:  # Damage shows in many ways, in the archive, its XML or a value.
        raise Unreadable(f"{problem}: {str(fault)[:200]}") from None
