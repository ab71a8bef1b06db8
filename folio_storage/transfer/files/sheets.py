"""A grid with a row of headings, as a source of rows."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from folio_storage.records import types
from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.exact_json import MOST_VALUES
from folio_storage.records.resource import Resource
from folio_storage.transfer.files import limits
from folio_storage.transfer.files.cells import cell_reader
from folio_storage.transfer.files.custom_columns import CustomColumns
from folio_storage.transfer.files.grids import Grid
from folio_storage.transfer.files.habits import Habits
from folio_storage.transfer.files.headings import REASON, nearest_field
from folio_storage.transfer.files.limits import MOST_COLUMNS, TooLarge
from folio_storage.transfer.files.source import Options, Row, Source, Unreadable, squashed

ROWS_SEARCHED = 30
MOST_PROBLEMS = 20
LONGEST_HEADING = 1000


@dataclass
class Header:
    grid: Grid
    number: int
    headings: list[str]
    known: int
    rows_above: int


def find_header(grids: Sequence[Grid], resource: Resource[Any], options: Options) -> Header | None:
    """Of the ways to split the file, the one whose headings name the most fields."""
    columns = CustomColumns(resource)
    headers, excess = [], None
    for grid in grids:
        try:
            headers.append(_header_in(grid, columns, options))
        except Unreadable as fault:
            excess = excess or type(fault)(*fault.args)  # Without its traceback, which holds the long row.
    best = max(filter(None, headers), key=lambda header: header.known, default=None)
    if excess and not best:
        raise excess
    return best


def _header_in(grid: Grid, columns: CustomColumns, options: Options) -> Header | None:
    """The first row that is plainly one of headings, or else the likeliest. What stands above it is a title."""
    best = None
    try:
        for above, (number, cells) in enumerate(itertools.islice(grid.rows(), ROWS_SEARCHED)):
            headings = [str(cell).strip()[: LONGEST_HEADING + 1] for cell in cells]
            fields = (_field(columns, one, options) for one in headings[:MOST_COLUMNS] if one and len(one) < 200)
            known = len({field[0] for field in fields if field})
            if known > (best.known if best else 0):
                best = Header(grid, number, headings, known, above)
            if known > 1 and known * 2 >= sum(map(bool, headings)):
                break
    except Unreadable as fault:  # Another delimiter may do, and otherwise reading reports it.
        if not best and (isinstance(fault, TooLarge) or not grid.delimiter):
            raise
    return best


def sheet_source(name: str, header: Header, resource: Resource[Any], options: Options) -> Source:
    """Where a library may add fields, the columns are matched later, as the same load may bring their definitions."""
    if (count := len(header.headings)) > MOST_COLUMNS:
        raise TooLarge(f"it has more than {MOST_COLUMNS} columns")
    if any(len(heading) > LONGEST_HEADING for heading in header.headings):
        raise TooLarge(f"row {header.number} has a heading longer than {LONGEST_HEADING:,} characters")
    opened = partial(_opened, name, header, resource, options)
    if not resource.custom_fields:
        return opened()
    unmatched = header.headings, [""] * count, [types.TEXT] * count, header.grid.delimiter
    return Source(name, resource, lambda: opened().rows(), *unmatched, opened=opened)


def _opened(name: str, header: Header, resource: Resource[Any], options: Options) -> Source:
    columns = CustomColumns(resource)
    fields = _fields(name, header, columns, options)
    if header.rows_above:
        options.warn(f"{name}: the headings are in row {header.number}, and what is above them was taken for a title.")
    again = [squashed(heading) for heading in header.headings]

    def body() -> Iterator[tuple[int, list[Any]]]:
        for number, cells in header.grid.rows():
            is_header_again = len(cells) == len(again) > 1 and all(map(_is_spelling_of, cells, again))
            if number > header.number and not is_header_again:
                yield number, cells

    def values() -> Iterator[tuple[str, types.Type, Any]]:
        return ((*field, cell) for _, cells in body() for field, cell in zip(fields, cells, strict=False))

    habits = Habits(values, options, header.grid.delimiter, header.grid.epoch)
    readers = [(path, path and cell_reader(kind, path, habits)) for path, kind in fields]
    unnamed = [column for column, heading in enumerate(header.headings) if not heading]
    is_split = [not isinstance(kind, types.Text) for _, kind in fields]

    def rows() -> Iterator[Row]:
        for number, cells in body():
            text = "".join([cell for cell in cells if isinstance(cell, str)])
            width = max(len(cells), len(readers))
            row = Row(number, {}, cells, weight=limits.weight_of(text) + limits.VALUE_WEIGHT * width)
            if len(text) > MOST_VALUES:
                limits.check_values(number, [cell for cell, split in zip(cells, is_split, strict=False) if split])
            # A workbook leaves out a row's last empty cells, where a short line of text may have been cut off.
            padded = cells if header.grid.delimiter else cells + [""] * (len(readers) - len(cells))
            for (path, read), cell in zip(readers, padded, strict=False):
                try:
                    if read:
                        row.document[path] = None if cell == "" else read(cell)
                except Invalid as invalid:
                    row.faults += invalid.under(path)
            for column in (*unnamed, *range(len(readers), len(cells))):
                if column < len(cells) and str(cells[column]).strip():
                    row.faults.append(
                        rule_fault(f"has {shown(cells[column])} in column {column + 1}, which has no heading")
                    )
                    break
            columns.join_cells(row.document)
            yield row

    return Source(
        name,
        resource,
        rows,
        header.headings,
        [path for path, _ in fields],
        [kind for _, kind in fields],
        header.grid.delimiter,
    )


def _is_spelling_of(cell: Any, heading: str) -> bool:
    return squashed(str(cell)[:LONGEST_HEADING]) == heading


def _field(columns: CustomColumns, heading: str, options: Options) -> tuple[str, types.Type] | None:
    said = {squashed(one): path for one, path in options.columns.items()}
    return columns.field_for(said.get(squashed(heading), heading))


def _fields(name: str, header: Header, columns: CustomColumns, options: Options) -> list[tuple[str, types.Type]]:
    resource = columns.resource
    ignored = {squashed(one) for one, path in options.columns.items() if not path} | {squashed(REASON)}
    fields: list[tuple[str, types.Type]] = []
    problems: list[str] = []
    for heading in header.headings:
        if len(problems) == MOST_PROBLEMS:  # Finding the nearest field is slow.
            problems.append("the columns after that were not looked at")
            break
        field = ("", types.TEXT) if not heading or squashed(heading) in ignored else _field(columns, heading, options)
        if field is None and (namesakes := columns.paths_named(heading)):
            meant = " or ".join(map(repr, map(columns.heading, namesakes)))
            problems.append(f"the column {shown(heading)} could be {meant}")
            field = ("", types.TEXT)
        if field is None and resource.full_shape.open and heading.partition(".")[0] not in resource.full_shape.members:
            options.warn(f"{name}: the column {shown(heading)} is no field of {resource.plural}, so is kept as it is.")
            field = (heading, types.TEXT)
        if field is None:
            nearest = columns.nearest(heading) or nearest_field(resource, heading)
            problems.append(f"the column {shown(heading)} is no field of {resource.plural} (nearest: {nearest})")
        elif field[0] and field[0] in dict(fields):
            problems.append(f"the column {shown(heading)} is a second one for {field[0]}")
        fields.append(field or ("", types.TEXT))
    if problems:
        advice = 'rename it, or use --column "HEADING=FIELD" or --ignore-column HEADING'
        raise Unreadable(f"row {header.number}: {'; '.join(problems)}; {advice}")
    _warn_of_clashes(name, dict(zip(header.headings, (path for path, _ in fields), strict=True)), columns, options)
    return fields


def _warn_of_clashes(name: str, paths: dict[str, str], columns: CustomColumns, options: Options) -> None:
    said = set(map(squashed, options.columns))
    for heading, path in paths.items():
        for own in columns.paths_named(heading) if squashed(heading) not in said else ():
            if path and own not in paths.values():
                advice = f"For the custom field, head it {columns.heading(own)!r}."
                options.warn(f"{name}: the column {shown(heading)} was read as the built-in {path}. {advice}")
