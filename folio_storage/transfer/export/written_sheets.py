"""The one sheet of a workbook that is being written, a row at a time."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

import xlsxwriter

from folio_storage.transfer.formats.limits import MOST_ROWS

LONGEST_WORKBOOK_CELL = 32_767
COLUMN_WIDTH = 22


class Unwritable(Exception):
    pass


class WrittenSheet:
    """Its first row has the headings, which are bold and stay in sight."""

    def __init__(self, workbook: xlsxwriter.Workbook, title: str | None) -> None:
        self.workbook, self.worksheet = workbook, workbook.add_worksheet(title)
        self._bold, self._text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})
        self.worksheet.freeze_panes(1, 0)

    def numbered(self, rows: Iterable[Sequence[Any]], plural: str) -> Iterator[tuple[int, Sequence[Any]]]:
        """From 0. `plural` is what to call them if there are too many."""
        for number, row in enumerate(rows):
            if not number:
                self.worksheet.set_column(0, len(row) - 1, COLUMN_WIDTH)
            if number >= MOST_ROWS:
                raise Unwritable(f"A workbook holds at most {MOST_ROWS - 1} {plural}. Use CSV.")
            yield number, row

    def write_text(self, number: int, column: int, text: str, row_name: str) -> None:
        if len(text) > LONGEST_WORKBOOK_CELL:
            raise Unwritable(f"{row_name} has text longer than a workbook's cell can hold. Use CSV.")
        self.worksheet.write_string(number, column, text, self._text if number else self._bold)


@contextlib.contextmanager
def new_sheet(file: IO[bytes], title: str | None = None) -> Iterator[WrittenSheet]:
    with (
        tempfile.TemporaryDirectory() as scratch,  # XlsxWriter leaves its own files behind when it fails.
        xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True, "tmpdir": scratch}) as workbook,
    ):
        yield WrittenSheet(workbook, title)
