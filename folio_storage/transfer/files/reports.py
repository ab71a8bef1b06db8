"""Writes a table that is for people to read, and not for loading again. Text stays text, as in an export of records."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import IO

import xlsxwriter

from folio_storage.transfer.files.escaping import escaped
from folio_storage.transfer.files.grids import MOST_ROWS
from folio_storage.transfer.files.writers import EXACT_DIGITS, LONGEST_WORKBOOK_CELL, Unwritable

FIRST_DAY = date(1900, 3, 1)  # Spreadsheets disagree about earlier ones.

Cell = str | Decimal | int | date | None
Rows = Iterable[Sequence[Cell]]  # The first has the headings.


def write_csv(file: IO[bytes], rows: Rows) -> None:
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")  # Without the mark, Excel assumes a code page.
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    text.detach()


def _csv_cell(cell: Cell) -> Cell:
    return f"{cell:f}" if isinstance(cell, Decimal) else escaped(cell) if cell and isinstance(cell, str) else cell


def write_workbook(file: IO[bytes], rows: Rows) -> None:
    """An amount is shown with as many decimals as it has."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        sheet = workbook.add_worksheet()
        bold, text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})
        amounts = [workbook.add_format({"num_format": f"#,##0.{'0' * places}".rstrip(".")}) for places in range(5)]
        day = workbook.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows):
            if not number:
                sheet.set_column(0, len(row) - 1, 22)
            if number >= MOST_ROWS:
                raise Unwritable(f"A workbook holds at most {MOST_ROWS - 1} rows. Use CSV.")
            for column, cell in enumerate(row):
                if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= EXACT_DIGITS:
                    sheet.write_number(number, column, cell, amounts[min(len(f"{cell:f}".partition(".")[2]), 4)])
                elif isinstance(cell, int):
                    sheet.write_number(number, column, cell)
                elif isinstance(cell, date) and cell >= FIRST_DAY:
                    sheet.write_datetime(number, column, cell, day)
                elif cell:
                    written = escaped(cell, formulas=False) if isinstance(cell, str) else str(_csv_cell(cell))
                    if len(written) > LONGEST_WORKBOOK_CELL:
                        raise Unwritable(f"Row {number + 1} has text longer than a workbook's cell can hold. Use CSV.")
                    sheet.write_string(number, column, written, text if number else bold)


REPORT_WRITERS: dict[str, Callable[[IO[bytes], Rows], None]] = {"csv": write_csv, "xlsx": write_workbook}
