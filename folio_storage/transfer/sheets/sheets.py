"""A grid with a row of headings, as a source of rows."""

import itertools
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from folio_storage.records.errors import shown
from folio_storage.records.schema import types
from folio_storage.transfer.formats.limits import MOST_COLUMNS, NumberedRow, TooLarge
from folio_storage.transfer.sheets import asides
from folio_storage.transfer.sheets.columns import fixed_columns, settled_columns, unread_in_words
from folio_storage.transfer.sheets.habits import Habits
from folio_storage.transfer.sheets.headers import LONGEST_HEADING, Header
from folio_storage.transfer.sheets.matching import SAID, Column, Matcher
from folio_storage.transfer.sheets.rows import RowReader
from folio_storage.transfer.sheets.sheet_kinds import Sheet
from folio_storage.transfer.source import Options, Row, Source, Unreadable, squashed

MOST_ASIDES_NAMED, ROWS_SAMPLED = 10, 200
DITTOS = ('"', "''", "”", "“", "„", "〃", '-"-', "ditto", "dito", "dto", "dto.", "do.", "as above", "same as above")


def source_of(name: str, sheet: Sheet, options: Options) -> Source:
    """Where a library may add fields, the columns are matched later, as the same load may bring their definitions."""
    header, resource = sheet.header, sheet.contents.resource
    if (count := len(header.headings)) > MOST_COLUMNS:
        raise TooLarge(f"it has more than {MOST_COLUMNS} columns")
    if any(len(heading) > LONGEST_HEADING for heading in header.headings):
        raise TooLarge(f"row {header.number} has a heading longer than {LONGEST_HEADING:,} characters")
    if not resource.custom_fields:
        return SheetSource(name, sheet, options).source()

    def opened() -> Source:
        matcher = Matcher(sheet.contents, options, sheet.matcher.layout)
        return SheetSource(name, replace(sheet, matcher=matcher), options).source()

    unmatched = header.headings, [""] * count, [types.TEXT] * count, header.grid.delimiter
    return Source(name, resource, lambda: opened().rows(), *unmatched, opened=opened, holds=sheet.contents.name)


def body_of(header: Header) -> Iterator[NumberedRow]:
    again = [squashed(heading) for heading in header.headings]
    for number, cells in header.grid.rows():
        is_header_again = len(cells) == len(again) > 1 and all(map(_is_spelling_of, cells, again))
        if number > header.number and not is_header_again:
            yield number, cells


class SheetSource:
    def __init__(self, name: str, sheet: Sheet, options: Options) -> None:
        self.name, self.sheet, self.options = name, sheet, options
        self.told: set[str] = set()  # Its rows may be read more than once.
        self.fixed = fixed_columns(sheet.matcher, options)
        self.columns = [self._unless_fixed(column) for column in settled_columns(sheet, options, self.warn)]
        needs = sheet.contents.needs
        if needs and needs not in (column.path for column in (*self.columns, *self.fixed)):
            label = sheet.matcher.label(needs)
            raise Unreadable(f'none of its columns is the {label}; say which is with --column "HEADING={label}"')
        self._tell_of_headings()
        grid = sheet.header.grid
        self.reader = RowReader(sheet, self.columns, Habits(self._values, options, grid.delimiter, grid.epoch))

    def source(self) -> Source:
        columns = [*self.columns, *self.fixed]
        columns += [column.plain for column in columns if column.plain]
        return Source(
            self.name,
            self.sheet.contents.resource,
            self._rows,
            [column.heading for column in columns],
            [column.path for column in columns],
            [column.kind for column in columns],
            self.sheet.header.grid.delimiter,
            holds=self.sheet.contents.name,
            is_foreign=self.sheet.matcher.is_lenient,
            width=len(self.columns),
            fixed=self.options.values,
        )

    def warn(self, message: str) -> None:
        if message not in self.told:
            self.told.add(message)
            self.options.warn(f"{self.name}: {message}")

    def _rows(self) -> Iterator[Row]:
        layout, passed_over = self.sheet.matcher.layout, defaultdict(list)
        fixed = [(self.reader.put_for(column), self.options.values[column.heading]) for column in self.fixed]
        above: list[Any] = []
        has_begun = is_past_fence = False
        for number, cells in body_of(self.sheet.header):
            text = "".join([cell for cell in cells if isinstance(cell, str)])
            if asides.is_fence(cells, text):
                aside, is_past_fence = asides.STRAY, has_begun and not is_past_fence
            else:
                aside = asides.STRAY if is_past_fence else self._aside(cells, text)
            if aside:
                passed_over[aside].append(f"{number} ({shown(text.strip()[:30] or cells[-1])})")
                continue
            has_begun = True
            if self.sheet.contents.is_list:
                above = cells = _without_dittos(cells, above)
            row = self.reader.row(number, cells, text)
            if layout and layout.gives:
                row.document = {**layout.gives, **row.document}
            for put, cell in fixed:
                put(row, cell)
            self.sheet.matcher.custom.join_cells(row.document)
            yield row
        for aside, rows in passed_over.items():
            more = f" and {len(rows) - MOST_ASIDES_NAMED} more" if len(rows) > MOST_ASIDES_NAMED else ""
            named = f"{'row' if len(rows) == 1 else 'rows'} {', '.join(rows[:MOST_ASIDES_NAMED])}{more}"
            self.warn(f"passed over, as it looks like {aside}: {named}.{asides.ADVICE.get(aside, '')}")

    def _aside(self, cells: list[Any], text: str) -> str:
        held, layout = self.sheet.contents, self.sheet.matcher.layout
        if asides.is_total(cells, text, self.columns):
            return asides.TOTAL
        if asides.is_rule(cells, text):
            return asides.STRAY
        if layout:  # Another system's rows are all alike, so one full row shows what they have.
            return asides.ALONE if self._full_share and asides.count_filled(cells) == 1 else ""
        if not held.is_list:
            return ""
        return asides.aside_in_a_list(cells, self.columns, held.needs, is_full=self._full_share > 0.5)

    @cached_property
    def _full_share(self) -> float:
        """How many of the rows have several cells, among which a row with only one stands out."""
        rows = itertools.islice(body_of(self.sheet.header), ROWS_SAMPLED)
        return statistics.fmean(asides.count_filled(cells) > 2 for _, cells in rows)

    def _values(self) -> Iterator[tuple[str, types.Type, Any]]:
        read = [(column.plain or column) for column in self.columns]
        for _, cells in body_of(self.sheet.header):
            yield from ((column.path, column.kind, cell) for column, cell in zip(read, cells, strict=False))

    def _unless_fixed(self, column: Column) -> Column:
        for fixed in self.fixed:
            if (fixed.plain or fixed).path == (column.plain or column).path:
                self.warn(f"the column {shown(column.heading)} was not read, as every row is given its value.")
                return Column(column.heading, rank=SAID)
        return column

    def _tell_of_headings(self) -> None:
        header, matcher = self.sheet.header, self.sheet.matcher
        if not self.sheet.has_headings:
            self.warn("it has no heading, so every row, the first too, was taken for a name.")
        elif header.rows_above:
            self.warn(f"the headings are in row {header.number}, and what is above them was not read.")
        if matcher.is_lenient and (unread := unread_in_words(self._with_values)):
            self.warn(f'these columns were not read: {unread}. To read one, use --column "HEADING=FIELD".')
        preferred: dict[str, Column] = {}
        for column in sorted((column for column in self.columns if column.path), key=lambda column: column.rank):
            if (first := preferred.setdefault(column.path, column)) is not column and column in self._with_values:
                self.warn(f"the column {shown(column.heading)} was read only where {shown(first.heading)} is empty.")

    @cached_property
    def _with_values(self) -> list[Column]:
        """Exports have dozens of empty columns, which are not worth a word."""
        filled = {
            position for _, cells in body_of(self.sheet.header) for position, cell in enumerate(cells) if cell != ""
        }
        named = (
            column if column.heading else Column(f"column {position + 1}")
            for position, column in enumerate(self.columns)
        )
        return [column for position, column in enumerate(named) if position in filled]


def _without_dittos(cells: list[Any], above: list[Any]) -> list[Any]:
    return [
        above[position] if position < len(above) and isinstance(cell, str) and cell.strip().lower() in DITTOS else cell
        for position, cell in enumerate(cells)
    ]


def _is_spelling_of(cell: Any, heading: str) -> bool:
    return squashed(str(cell)[:LONGEST_HEADING]) == heading
