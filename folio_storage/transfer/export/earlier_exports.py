"""Tells an earlier export, which a new one may replace, from any other file."""

import csv
import itertools
import zipfile
from pathlib import Path
from typing import Any

import openpyxl

from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.transfer.export.writers import columns_of

LONGEST_LINE = 32 * 2**20
SHARE_OF_COLUMNS = 0.75  # Another release's export may lack some.


def is_export_of(resource: Resource[Any], path: Path) -> bool:
    """Goes by how the file begins, whichever format it has."""
    try:
        if zipfile.is_zipfile(path):
            return _is_workbook_of(resource, path)
        line = first_line(path)
        if line.startswith("{"):
            return line.startswith(f'{{"{resource.key}": [') or _is_record_of(resource, exact_json.loads(line))
        return _are_headings_of(resource, next(csv.reader([line], delimiter="\t" if "\t" in line else ",")))
    except (ValueError, KeyError, csv.Error, zipfile.BadZipFile):
        return False


def first_line(path: Path) -> str:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline(LONGEST_LINE)


def _is_workbook_of(resource: Resource[Any], path: Path) -> bool:
    with path.open("rb") as file:
        workbook = openpyxl.load_workbook(file, read_only=True)
        if workbook.sheetnames != [resource.name]:
            return False
        headings = itertools.chain.from_iterable(workbook[resource.name].iter_rows(max_row=1, values_only=True))
        return _are_headings_of(resource, list(map(str, headings)))


def _are_headings_of(resource: Resource[Any], headings: list[str]) -> bool:
    """Every kind has the columns of `metadata`, so they say nothing."""
    columns = {column for column in columns_of(resource) if not column.startswith("metadata")}
    return len(columns.intersection(headings)) > SHARE_OF_COLUMNS * len(columns)


def _is_record_of(resource: Resource[Any], record: dict[str, Any]) -> bool:
    shapes = [resource.full_shape, *([resource.earlier_layout.full_shape] if resource.wire.earlier_form else [])]
    return any(_fits(shape, set(record)) for shape in shapes)


def _fits(shape: types.Object, names: set[str]) -> bool:
    always_written = {next(iter(shape.members)), *shape.required, *({"metadata"} & shape.members.keys())}
    return always_written <= names and (shape.open or names <= shape.members.keys())
