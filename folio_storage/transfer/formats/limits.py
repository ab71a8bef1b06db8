"""How much a file may hold, whatever its format. Each limit is far above what a library's files come to."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from folio_storage.records.schema.exact_json import MOST_VALUES
from folio_storage.transfer.source import Shown, Unreadable

MIB = 2**20

LARGEST_CELL = 32 * MIB
LARGEST_ROW = 64 * MIB
MOST_CELLS = 16_384  # In a row. No spreadsheet is wider.
MOST_COLUMNS = 1000  # With headings.

MOST_ROWS = 1_048_576
MOST_SHEETS = 1000
MOST_STYLES = 500_000
MOST_FORMATS = 10_000
MOST_MERGED = 500_000
LARGEST_WORKBOOK_CELL = MIB  # Excel's own limit is 32,767.
LARGEST_WORKBOOK_ROW = 32 * MIB
LARGEST_WORKBOOK = 2 * 2**30  # Unpacked.
LARGEST_PART = 128 * MIB  # Of the parts that are not sheets, which are kept in memory.

ALWAYS_ALLOWED = 16 * MIB
MOST_GROWTH = 200  # Real workbooks unpack to between 5 and 50 times their size.
ROW_WEIGHT, VALUE_WEIGHT = 256, 64  # What these cost beyond their characters, as so many characters.

NumberedRow = tuple[int, list[Any]]


class TooLarge(Unreadable):
    """A file that goes past a limit."""


def allowed_for(packed_size: int) -> int:
    """What so many packed bytes may grow to."""
    return min(ALWAYS_ALLOWED + MOST_GROWTH * packed_size, LARGEST_WORKBOOK)


def count_values(text: str) -> int:
    """At most how many values the text gives, if it is read as JSON or as a list."""
    return sum(map(text.count, ",;[{\n"))


def weight_of(text: str) -> int:
    """About how much memory it takes once it is read."""
    return len(text) + VALUE_WEIGHT * count_values(text)


def check_values(number: int, cells: Sequence[Any]) -> None:
    """For those cells of a row that are split into lists or objects."""
    if sum(count_values(cell) for cell in cells if isinstance(cell, str)) > MOST_VALUES:
        raise TooLarge(f"row {number} holds more than {MOST_VALUES:,} values")


def too_wide(number: int) -> TooLarge:
    return TooLarge(f"row {number} has more than {MOST_CELLS:,} cells")


def too_long(number: int) -> TooLarge:
    return TooLarge(f"row {number} is longer than {LARGEST_ROW // MIB} MiB")


def too_many(most: int, things: str) -> TooLarge:
    return TooLarge(f"the workbook has more than {most:,} {things}")


def too_many_rows() -> TooLarge:
    return TooLarge(f"it has more than {MOST_ROWS:,} rows")


def long_cell() -> TooLarge:
    return TooLarge(f"a cell has more than {LARGEST_WORKBOOK_CELL:,} characters; save it as CSV")


def too_much_text(number: int) -> TooLarge:
    return TooLarge(f"around row {number}, its cells hold too much text at once; save it as CSV")


def out_of_proportion(number: int, most: int) -> TooLarge:
    return TooLarge(
        f"by row {number}, its cells come to more than {most // MIB} MiB, "
        "which is too much for a workbook of its size; save it as CSV"
    )


def length_of(cell: Any) -> int:
    return len(cell) if isinstance(cell, str) else len(cell.text) if isinstance(cell, Shown) else 0


class Allowance:
    """Keeps a workbook's cells in proportion to its file. In every format, a few bytes can repeat a text or a row."""

    def __init__(self, file_size: int) -> None:
        self.most = allowed_for(file_size)
        self._spent: Counter[str] = Counter()

    def spend(self, sheet: str, rows: Iterable[NumberedRow]) -> Iterator[NumberedRow]:
        """Passes a sheet's rows on. A sheet that is read again counts once."""
        left = self.most - self._spent.total() + self._spent[sheet]
        spent = columns = 0
        for number, cells in rows:
            columns = max(columns, min(len(cells), MOST_COLUMNS))  # A short row is filled up to its headings.
            if (length := sum(map(length_of, filter(None, cells)))) > LARGEST_WORKBOOK_ROW:
                raise too_much_text(number)
            spent += ROW_WEIGHT + max(columns, len(cells)) + length
            if spent > left:
                raise out_of_proportion(number, self.most)
            self._spent[sheet] = max(spent, self._spent[sheet])
            yield number, cells
