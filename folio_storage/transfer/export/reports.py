"""Writes a table that is for people to read, and not for loading again. Text stays text, as in an export of records."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import IO

from folio_storage.transfer.export.written_sheets import new_sheet
from folio_storage.transfer.formats.escaping import escaped
from folio_storage.transfer.formats.number_formats import EXACT_DIGITS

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
    with new_sheet(file) as sheet:
        add_format, worksheet = sheet.workbook.add_format, sheet.worksheet
        amounts = [add_format({"num_format": f"#,##0.{'0' * places}".rstrip(".")}) for places in range(5)]
        day = add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        for number, row in sheet.numbered(rows, "rows"):
            for column, cell in enumerate(row):
                if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= EXACT_DIGITS:
                    worksheet.write_number(number, column, cell, amounts[min(len(f"{cell:f}".partition(".")[2]), 4)])
                elif isinstance(cell, int):
                    worksheet.write_number(number, column, cell)
                elif isinstance(cell, date) and cell >= FIRST_DAY:
                    worksheet.write_datetime(number, column, cell, day)
                elif cell:
                    text = escaped(cell, formulas=False) if isinstance(cell, str) else str(_csv_cell(cell))
                    sheet.write_text(number, column, text, f"Row {number + 1}")


REPORT_WRITERS: dict[str, Callable[[IO[bytes], Rows], None]] = {"csv": write_csv, "xlsx": write_workbook}
