"""Reads one row of cells into the values of its fields."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import types
from folio_storage.records.schema.exact_json import MOST_VALUES
from folio_storage.transfer.formats import limits
from folio_storage.transfer.sheets.cells import Reader, cell_reader
from folio_storage.transfer.sheets.habits import Habits
from folio_storage.transfer.sheets.headings import field_label
from folio_storage.transfer.sheets.loose_cells import NO_VALUE, NOT_KNOWN_YET, Remarked, plainly
from folio_storage.transfer.sheets.matching import Column
from folio_storage.transfer.sheets.sheet_kinds import Sheet
from folio_storage.transfer.sheets.units import PER_CENT, as_formatted, beside_the_number, more_exact, split_unit
from folio_storage.transfer.source import Row, Shown, squashed

Put = Callable[[Row, Any], None]


class RowReader:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], habits: Habits) -> None:
        self.matcher, self.columns, self.habits = sheet.matcher, columns, habits
        self.pads = not sheet.header.grid.delimiter
        self.unnamed = [position for position, column in enumerate(columns) if not (column.heading or column.path)]
        self.is_split = [not isinstance(column.kind, types.Text) for column in columns]
        read = [(position, column) for position, column in enumerate(columns) if column.path]
        paths = [column.path for _, column in read]

        def turn(placed: tuple[int, Column]) -> tuple[int, int, int]:
            """Where several columns are for one field, the preferred one is read last."""
            position, column = placed
            return (1, -column.rank, -position) if paths.count(column.path) > 1 else (0, 0, position)

        read.sort(key=turn)
        self.puts = [(position, self.put_for(column, paths.count(column.path) > 1)) for position, column in read]

    def row(self, number: int, cells: list[Any], text: str) -> Row:
        """`text` is that of all its cells."""
        width = len(self.columns)
        row = Row(number, {}, cells, weight=limits.weight_of(text) + limits.VALUE_WEIGHT * max(len(cells), width))
        if len(text) > MOST_VALUES:
            limits.check_values(number, [cell for cell, split in zip(cells, self.is_split, strict=False) if split])
        # A workbook leaves out a row's last empty cells, where a short line of text may have been cut off.
        padded = cells + [""] * (width - len(cells)) if self.pads else cells
        count = len(padded)
        for position, put in self.puts:
            if position < count:
                put(row, padded[position])
        # A list names its unread columns instead. Cells past the last heading may mean that others have moved.
        for position in (*(() if self.matcher.is_lenient else self.unnamed), *range(width, len(cells))):
            if position < len(cells) and str(cells[position]).strip():
                problem = f"has {shown(cells[position])} in column {position + 1}, which has no heading"
                if self.pads and self.matcher.is_lenient:  # A workbook's cells cannot have moved.
                    row.note(f"{problem} and is not read")
                else:
                    row.faults.append(rule_fault(problem))
                break
        return row

    def put_for(self, column: Column, has_rivals: bool = False) -> Put:
        path, read = column.path, self._reader(column)
        is_number = isinstance(column.kind, types.Number | types.Integer)
        is_loose_number = is_number and self.matcher.is_lenient
        defaults = (column.kind.default, self.matcher.contents.resource.when_new.get(path))
        starts_as_yes = isinstance(column.kind, types.Boolean) and True in defaults

        def put(row: Row, cell: Any) -> None:
            try:
                if is_loose_number and type(cell) is str:
                    cell = plainly(cell, column.kind)
                bare = split_unit(cell)[0] if is_number and type(cell) is str and not cell.isdigit() else cell
                value = None if cell == "" else read(bare)
                if type(value) is Remarked:
                    row.note(value.remark, path)
                    value = value.value
                if value is None and has_rivals and path in row.document:
                    return
                if value is None and starts_as_yes and self.habits.blank_is_no(path):
                    value = False
                elif is_number and value is not None:
                    self._check_number(row, column, cell, value)
                row.document[path] = value
            except Invalid as invalid:
                row.faults += invalid.under(path)

        return _json_or_plain(column, put, self.put_for(column.plain)) if column.plain else put

    def _reader(self, column: Column) -> Reader:
        read, layout = cell_reader(column.kind, column.path, self.habits), self.matcher.layout
        meanings = self.matcher.words.cells.get(column.path)
        if not (meanings or self.matcher.is_lenient):
            return read
        may_say_none = self.matcher.is_lenient and "None" not in getattr(column.kind, "choices", ())
        may_say_none &= column.path not in (self.matcher.contents.needs, "title")
        separator = layout.separator if layout and isinstance(column.kind, types.List) else ""

        def read_loosely(cell: Any) -> Any:
            if type(cell) is not str:
                return read(cell)
            if may_say_none and cell.strip().lower() in NOT_KNOWN_YET:
                return Remarked(None, f"{shown(cell)} is taken for an empty cell")
            if (may_say_none and cell.strip().lower() in NO_VALUE) or (layout and cell.strip() in layout.blanks):
                return None
            if meaning := (meanings or {}).get(squashed(cell[:100])):
                return meaning
            if meanings and self.matcher.is_lenient and cell.strip():
                known = ", ".join(dict.fromkeys(meanings.values()))
                return Remarked(None, f"{shown(cell)} is not read, as it is none of {known}")
            return read(cell.replace(separator, ";") if separator else cell)

        return read_loosely

    def _check_number(self, row: Row, column: Column, cell: Any, value: Any) -> None:
        """Also notes its unit."""
        text = str(cell)
        unit = column.unit if text.isdigit() else more_exact(split_unit(text)[1], column.unit)
        if isinstance(cell, Shown):
            unit = as_formatted(unit, cell.currency)
            if not unit and isinstance(column.kind, types.Number) and (sign := beside_the_number(text)):
                row.note(f"has {shown(sign)}, which is no known currency, so only its number is read", column.path)
        if isinstance(column.kind, types.Integer) and (unit or not re.fullmatch(r"[-+]?\d+(\.0*)?|null", str(value))):
            raise Invalid(rule_fault(f"must be a whole number, not {shown(text)}", value=text))
        if not unit:
            if row.units:
                row.units.pop(column.path, None)  # That of a rival column.
            return
        is_percentage = PER_CENT in field_label(column.path, column.kind)
        if column.path not in self.matcher.contents.either_unit and is_percentage != (unit == PER_CENT):
            takes = "a percentage" if is_percentage else "an amount"
            raise Invalid(rule_fault(f"must be {takes}, not {shown(text)}", value=text))
        row.units = (row.units or {}) | {column.path: unit}


def _json_or_plain(column: Column, as_json: Put, as_plain: Put) -> Put:
    """An empty cell clears the whole object only under the heading that an export gives it."""

    def put(row: Row, cell: Any) -> None:
        text = str(cell).strip()
        is_json = text.startswith(("{", "[{", "[ ", '["', "[]")) if text else column.heading == column.path
        (as_json if is_json else as_plain)(row, cell)

    return put
