"""CSV, TSV and workbooks, as numbered rows of cells."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

from folio_storage.records.schema.exact_json import MOST_VALUES
from folio_storage.transfer.formats import limits, xlsx
from folio_storage.transfer.formats.limits import LARGEST_CELL
from folio_storage.transfer.formats.tables import EXCEL_EPOCH, Table, Unseen
from folio_storage.transfer.source import Unreadable

DELIMITERS = ",;\t|"

_quoted_cell = re.compile(
    r'(?<![^\t]) *+(?:"(?:[^"]++|"")*+(?:"(?![^\t\r\n])|(?P<open>\Z))|(?P<own>"[^"\t\r\n]*"[^\t\r\n]*))'
)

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
            yield from _split(text, delimiter, is_named_tsv)

    is_named_tsv = path.suffix.lower() in (".tsv", ".tab")
    likeliest_first = sorted(DELIMITERS, key=lambda delimiter: is_named_tsv and delimiter != "\t")
    return [Grid("", partial(rows, delimiter), delimiter) for delimiter in likeliest_first]


def _split(text: IO[str], delimiter: str, is_named_tsv: bool) -> Iterator[tuple[int, list[Any]]]:
    number, length, delimiters = 1, 0, 0  # Of the row that is being read, which may have many lines.
    long_row: list[str] = []  # One that was split without the csv module, which takes eight times its size in memory.

    def lines() -> Iterator[str]:
        """The csv module builds a whole row before its cells can be counted, so they are estimated first."""
        nonlocal length, delimiters
        while line := text.readline(limits.LARGEST_ROW + 1 - length):
            length, delimiters = length + len(line), delimiters + line.count(delimiter)
            if delimiters > MOST_VALUES:
                raise limits.TooLarge(f"row {number} holds more than {MOST_VALUES:,} cells or values")
            if length > limits.LARGEST_ROW:
                raise limits.too_long(number)
            if limits.MIB < len(line) == length <= LARGEST_CELL and '"' not in line:
                long_row.extend(cell.lstrip(" ") for cell in line.rstrip("\r\n").split(delimiter))
                line = "\n"
            yield line

    quoted = _with_own_quotes_kept(lines(), is_named_tsv) if delimiter == "\t" else lines()
    try:
        for cells in csv.reader(quoted, delimiter=delimiter, skipinitialspace=True, strict=True):
            if long_row:
                cells, long_row = long_row, []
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


def _with_own_quotes_kept(lines: Iterator[str], is_tsv: bool) -> Iterator[str]:
    """Many tab-separated files quote nothing. A cell that goes on after its closing mark has the marks as text."""
    is_open = False  # A quoted cell goes on in the next line.

    def requoted(cell: re.Match[str]) -> str:
        nonlocal is_open
        is_rest, is_open = is_open and not cell.start(), cell["open"] is not None
        return '"' + cell["own"].replace('"', '""') + '"' if cell["own"] and is_tsv and not is_rest else cell[0]

    for line in lines:
        is_tsv = is_tsv or "\t" in line
        if '"' not in line:
            yield line
        else:
            yield _quoted_cell.sub(requoted, f'"{line}')[1:] if is_open else _quoted_cell.sub(requoted, line)


def workbook_grids(path: Path, warn: Callable[[str], None]) -> list[Grid]:
    """Of an .xlsx workbook."""
    with failing_as("it is not a readable .xlsx workbook"):
        return grids_of(path, xlsx.tables_in(path), warn)


def grids_of(path: Path, tables: list[Table], warn: Callable[[str], None]) -> list[Grid]:
    allowance = limits.Allowance(path.stat().st_size)
    read_through: set[int] = set()

    def rows(position: int, table: Table) -> Iterator[tuple[int, list[Any]]]:
        with failing_as("the workbook is damaged"):
            yield from allowance.spend(str(position), table.rows(unseen := Unseen()))
        if position not in read_through:
            read_through.add(position)
            for remark in _remarks(unseen):
                warn(f"{path.name}: the sheet {table.title!r} has {remark}.")

    grids = []
    for position, table in enumerate(tables):
        if table.is_visible:
            grids.append(Grid(table.title, partial(rows, position, table), epoch=table.epoch))
        else:
            warn(f"{path.name}: the hidden sheet {table.title!r} was not read.")
    return grids


def _remarks(unseen: Unseen) -> Iterator[str]:
    if count := unseen.rows:
        rows = "1 hidden row, which was" if count == 1 else f"{count:,} hidden rows, which were"
        yield f"{rows} read too; delete any that should not be loaded"
    if count := unseen.struck_rows:
        rows = f"row {unseen.first_struck}{f' and {count - 1:,} more' if count > 1 else ''}"
        yield f"text that is struck through in {rows}, which was read too; delete any that should not be loaded"
    if count := unseen.covered_cells:
        values = "1 value, which was" if count == 1 else f"{count:,} values, which were"
        yield f"merged cells that cover {values} not read; unmerge them to see what they cover"


@contextlib.contextmanager
def failing_as(problem: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, MemoryError):
        raise
    except Exception as fault:  # Damage shows in many ways, in the archive, its XML or a value.
        raise Unreadable(f"{problem}: {str(fault)[:200]}") from None
