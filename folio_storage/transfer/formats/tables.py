"""What the readers of all kinds of workbook share: a sheet, its rows, and what merging does to them."""

import pickle
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.limits import NumberedRow, TooLarge
from folio_storage.transfer.source import Unreadable

EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")  # Day 0 of serial dates.
LONGEST_NAME = 500  # Of a sheet, a part or a number format. Excel allows 31 for the first and 255 for the last.
CELL_WEIGHT = 16  # Less than any format spends on a cell that it does not repeat.


class StoredRow(NamedTuple):
    number: int
    values: dict[int, Any]  # By column, from 1.
    merged: dict[int, tuple[int, int]]  # The last row and column of each range that starts at one of the values.
    is_hidden: bool = False
    is_struck: bool = False  # Whether any of its cells is struck through.


@dataclass
class Unseen:
    """What a sheet holds but does not show, or shows as crossed out."""

    rows: int = 0
    covered_cells: int = 0
    struck_rows: int = 0
    first_struck: int = 0


class Table(NamedTuple):
    title: str
    is_visible: bool
    rows: Callable[[Unseen], Iterator[NumberedRow]]
    epoch: datetime = EXCEL_EPOCH


def laid_out(rows: Iterable[StoredRow], unseen: Unseen) -> Iterator[NumberedRow]:
    """A merged range's value is in its first column, in each of its rows. A row with nothing else is left out."""
    ranges: dict[int, tuple[int, int, Any]] = {}  # By first column: the last row, the last column and the value.
    for number, values, merged, is_hidden, is_struck in rows:
        if ranges or merged:
            ranges = {column: span for column, span in ranges.items() if span[0] >= number}
            ranges |= {column: (*end, values[column]) for column, end in merged.items()}
            values, covered = _uncovered(values, ranges)
            unseen.covered_cells += covered
        if any(str(value).strip() for value in values.values()):
            unseen.rows += is_hidden
            if is_struck:
                unseen.struck_rows, unseen.first_struck = unseen.struck_rows + 1, unseen.first_struck or number
            cells: list[Any] = [""] * max(max(values), max(ranges, default=0))
            for column, value in values.items():
                cells[column - 1] = value
            for column, (_, _, value) in ranges.items():
                cells[column - 1] = value
            yield number, cells


def _uncovered(values: dict[int, Any], ranges: dict[int, tuple[int, int, Any]]) -> tuple[dict[int, Any], int]:
    """Without what is left under the ranges from before they were merged, and how many such cells there are."""
    values, columns, covered = dict(values), sorted(values), 0
    for first, (_, last, shown) in ranges.items():
        under = slice(bisect_left(columns, first), bisect_right(columns, last))
        for column in columns[under]:
            if values[column] != shown:
                covered += bool(str(values.pop(column)).strip())
            elif column > first:
                del values[column]
        del columns[under]
    return values, covered


def without_result(place: str) -> Unreadable:
    return Unreadable(f"the formula in {place[:20]} has no saved result; open and save the workbook first")


class CellText:
    """Gathers a text that comes in fragments."""

    def __init__(self) -> None:
        self.fragments: list[str] = []
        self.length = 0

    def add(self, fragment: str, times: int = 1) -> None:
        self.length += len(fragment) * times
        if self.length > limits.LARGEST_WORKBOOK_CELL:
            raise limits.long_cell()
        self.fragments.append(fragment * times)

    def take(self) -> str:
        text, self.fragments, self.length = "".join(self.fragments), [], 0
        return text


class KeptBook:
    """For formats whose sheets cannot be read one by one. It is read once, and its rows are kept packed."""

    def __init__(self, file_size: int) -> None:
        self.tables: list[Table] = []
        self.most = limits.allowed_for(file_size)
        self.weight = self.packed = self.ranges = 0

    def add_sheet(self, title: str, is_visible: bool = True, epoch: datetime = EXCEL_EPOCH) -> "KeptSheet":
        if len(self.tables) == limits.MOST_SHEETS:
            raise limits.too_many(limits.MOST_SHEETS, "sheets")
        sheet = KeptSheet(self)
        self.tables.append(Table(title[:LONGEST_NAME], is_visible, sheet.rows, epoch))
        return sheet

    def spend(self, weight: int, row_number: int) -> None:
        self.weight += weight
        if self.weight > self.most:
            raise limits.out_of_proportion(row_number, self.most)


class KeptSheet:
    def __init__(self, book: KeptBook) -> None:
        self.book = book
        self.number = 1  # Of the row that is being filled.
        self._values: dict[int, Any] = {}
        self._merged: dict[int, tuple[int, int]] = {}
        self._batch: list[tuple[StoredRow, int]] = []
        self._batches: list[bytes] = []
        self._row_weight = self._batch_weight = 0

    def put(self, column: int, value: Any, *, down: int = 1, across: int = 1, times: int = 1) -> None:
        if value == "":
            return
        if column + times - 1 > limits.MOST_CELLS:
            raise limits.too_wide(self.number)
        self._row_weight += times * (CELL_WEIGHT + limits.length_of(value))
        if self._row_weight > limits.LARGEST_WORKBOOK_ROW:
            raise limits.too_much_text(self.number)
        for repeat in range(column, column + times):
            self._values[repeat] = value
        if down > 1 or across > 1:
            self._merged[column] = self.number + down - 1, column + across - 1
            self.book.ranges += 1
            if self.book.ranges > limits.MOST_MERGED:
                raise limits.too_many(limits.MOST_MERGED, "merged ranges")

    def end_row(self, *, is_hidden: bool = False, times: int = 1) -> None:
        if self._values:
            if self.number + times - 1 > limits.MOST_ROWS:
                raise limits.too_many_rows()
            self.book.spend(self._row_weight, self.number)
            self._batch.append((StoredRow(self.number, self._values, self._merged, is_hidden), times))
            self._batch_weight += self._row_weight
            self._values, self._merged, self._row_weight = {}, {}, 0
            if self._batch_weight > 2**16:
                self.pack()
        self.number += times

    def pack(self) -> None:
        self._batches.append(zlib.compress(pickle.dumps(self._batch), 1))
        self._batch, self._batch_weight = [], 0
        self.book.packed += len(self._batches[-1])
        if self.book.packed > limits.LARGEST_PART:
            raise TooLarge(f"its cells take more than {limits.LARGEST_PART // limits.MIB} MiB; save it as CSV")

    def rows(self, unseen: Unseen) -> Iterator[NumberedRow]:
        return laid_out(self._stored_rows(), unseen)

    def _stored_rows(self) -> Iterator[StoredRow]:
        if self._batch:
            self.pack()
        for batch in self._batches:
            for row, times in pickle.loads(zlib.decompress(batch)):
                yield row
                for number in range(row.number + 1, row.number + times):
                    yield row._replace(number=number)
