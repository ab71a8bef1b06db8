"""Writes records, given as JSON text, in each format. What is written loads back as the same records."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import IO, Any

from folio_storage.records.layout import OTHER_PROPERTIES
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import value_at
from folio_storage.transfer.export.written_sheets import Unwritable, new_sheet
from folio_storage.transfer.formats.escaping import escaped
from folio_storage.transfer.formats.number_formats import EXACT_DIGITS
from folio_storage.transfer.sheets.cells import list_cell
from folio_storage.transfer.sheets.custom_columns import CustomColumns


def write_json_lines(file: IO[bytes], resource: Resource[Any], records: Iterable[str]) -> None:
    for record in records:
        file.write(f"{record}\n".encode())


def write_json(file: IO[bytes], resource: Resource[Any], records: Iterable[str]) -> None:
    file.write(f'{{"{resource.key}": ['.encode())
    count = 0
    for count, record in enumerate(records, 1):
        file.write(f"{',' if count > 1 else ''}\n{record}".encode())
    file.write(f'\n], "{resource.wire.count_key}": {count}}}\n'.encode())


def write_csv(file: IO[bytes], resource: Resource[Any], records: Iterable[str], delimiter: str = ",") -> None:
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    text.write("\ufeff")  # Without it, Excel assumes the local code page.
    rows = ([_csv_cell(cell) for cell in row] for row in _table(resource, records))
    csv.writer(text, delimiter=delimiter).writerows(rows)
    text.detach()


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return escaped(cell)
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell).lower() if isinstance(cell, bool) else cell


def write_workbook(file: IO[bytes], resource: Resource[Any], records: Iterable[str]) -> None:
    with new_sheet(file, resource.name) as sheet:
        for number, row in sheet.numbered(_table(resource, records), "records"):
            row_name = f"Record {row[0]}"
            for column, cell in enumerate(row):
                if isinstance(cell, int | Decimal) and not isinstance(cell, bool) and not _fits_a_float(cell):
                    cell = f"{Decimal(cell):f}"
                if isinstance(cell, str):
                    sheet.write_text(number, column, escaped(cell, formulas=False), row_name)
                elif cell is not None:
                    sheet.worksheet.write(number, column, cell)


def _fits_a_float(number: int | Decimal) -> bool:
    return len(Decimal(number).as_tuple().digits) <= EXACT_DIGITS and abs(Decimal(number).adjusted()) < EXACT_DIGITS


def columns_of(resource: Resource[Any]) -> list[str]:
    return [*_columns(resource.full_shape, ""), *([OTHER_PROPERTIES] if resource.full_shape.open else [])]


def _columns(shape: types.Object, prefix: str) -> Iterator[str]:
    for name, kind in shape.members.items():
        is_split = isinstance(kind, types.Object) and not kind.open
        if isinstance(kind, types.Object) and is_split:
            yield from _columns(kind, f"{prefix}{name}.")
        # An object that may be empty has a column too, as its members' cells could not show that it is there.
        if not is_split or _may_be_empty(kind):
            yield prefix + name


def _may_be_empty(kind: Any) -> bool:
    return not kind.required and all(member.default is None for member in kind.members.values())


def _table(resource: Resource[Any], records: Iterable[str]) -> Iterator[list[Any]]:
    columns, members = columns_of(resource), resource.full_shape.members
    split = {column.rpartition(".")[0] for column in columns}
    custom = CustomColumns(resource)
    yield [*columns, *map(custom.heading, custom.fields)]
    for record in records:
        document = {resource.former_names.get(name, name): value for name, value in exact_json.loads(record).items()}
        own_cells = custom.take_cells(document)
        document[OTHER_PROPERTIES] = {name: value for name, value in document.items() if name not in members} or None
        values = ((column, value_at(document, column)) for column in columns)
        yield [None if column in split and value else _cell(column, value) for column, value in values] + own_cells


def _cell(column: str, value: Any) -> Any:
    if value == [] and "." not in column:
        return None
    if isinstance(value, list):
        return list_cell(value)
    return exact_json.dumps(value) if isinstance(value, dict) else value


WRITERS: dict[str, Callable[[IO[bytes], Resource[Any], Iterable[str]], None]] = {
    "jsonl": write_json_lines,
    "json": write_json,
    "csv": write_csv,
    "tsv": partial(write_csv, delimiter="\t"),
    "xlsx": write_workbook,
}
OTHER_SUFFIXES = {"ndjson": "jsonl", "tab": "tsv"}
UNWRITTEN = (
    *("xls", "xlsm", "xlsb", "xltx", "ods", "fods", "numbers", "dbf", "parquet", "xml", "yaml", "yml", "toml"),
    *("html", "htm", "pdf", "doc", "docx", "odt", "rtf", "md", "sql", "sqlite", "sqlite3", "db", "mdb", "accdb"),
    *("mrc", "marc", "mrk", "marcxml", "edi", "ris", "bib", "zip", "gz", "tgz", "bz2", "xz", "zst", "7z", "tar"),
)


def format_named_by(file: Path) -> str:
    """A name must not promise a format that the file does not have."""
    suffix = file.suffix[1:].lower()
    if suffix in UNWRITTEN:
        written = ", ".join(f".{name}" for name in WRITERS)
        raise Unwritable(f"Cannot write .{suffix} files. End the name with one of {written}, or give --format.")
    return suffix if suffix in WRITERS else OTHER_SUFFIXES.get(suffix, "jsonl")
