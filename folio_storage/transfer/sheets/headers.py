"""Finds the row of headings in a grid."""

import hashlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from folio_storage.transfer.formats.grids import Grid
from folio_storage.transfer.formats.limits import MOST_COLUMNS, TooLarge
from folio_storage.transfer.sheets.matching import Matcher
from folio_storage.transfer.source import Options, Unreadable, squashed

ROWS_SEARCHED = 30
LONGEST_HEADING = 1000
LONGEST_KNOWN = 200


@dataclass
class Header:
    grid: Grid
    number: int
    headings: list[str]
    known: int
    rows_above: int
    paths: frozenset[str] = frozenset()  # The fields that it has columns for.

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256("\n".join(map(squashed, self.headings)).rstrip().encode(errors="replace")).hexdigest()

    @property
    def filled(self) -> int:
        return sum(map(bool, self.headings))


class Top:
    """The first rows of a file, as each way to split it gives them. Any of them could be the headings."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self.splits: list[list[Header]] = []
        self.fault: Unreadable | None = None  # To report if no split has headings.
        for grid in grids:
            rows: list[Header] = []
            self.splits.append(rows)
            try:
                rows.extend(_first_rows(grid))
            except Unreadable as fault:  # Another delimiter may do, and otherwise reading reports it.
                if isinstance(fault, TooLarge) or not grid.delimiter:
                    self.fault = self.fault or type(fault)(*fault.args)  # Without its traceback, which holds the row.

    def rows(self) -> Iterator[Header]:
        return itertools.chain.from_iterable(self.splits)

    def header_for(self, matcher: Matcher, options: Options) -> Header | None:
        """Of the ways to split the file, the one whose headings name the most fields."""
        headers = (_header_among(rows, matcher, options) for rows in self.splits)
        return max(filter(None, headers), key=lambda header: header.known, default=None)

    def widest(self) -> Header | None:
        return max(self.rows(), key=lambda row: row.filled, default=None)


def _first_rows(grid: Grid) -> Iterator[Header]:
    for above, (number, cells) in enumerate(itertools.islice(grid.rows(), ROWS_SEARCHED)):
        headings = [str(cell).strip()[: LONGEST_HEADING + 1] for cell in cells[: MOST_COLUMNS + 1]]
        yield Header(grid, number, headings, 0, above)


def _header_among(rows: Sequence[Header], matcher: Matcher, options: Options) -> Header | None:
    """The first row that is plainly one of headings, or else the likeliest. What stands above it is a title."""
    best = None
    for row in rows:
        headings = [heading if len(heading) < LONGEST_KNOWN else "" for heading in row.headings[:MOST_COLUMNS]]
        columns = matcher.columns(headings, options.choices.get(row.digest) if options.choices else None)
        paths = frozenset(column.path for column in columns if column and column.path)
        if len(paths) > (best.known if best else 0):
            best = Header(row.grid, row.number, row.headings, len(paths), row.rows_above, paths)
        if len(paths) > 1 and len(paths) * 2 >= row.filled:
            break
    return best
