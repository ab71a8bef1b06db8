"""Tells the kinds of workbook apart."""

from pathlib import Path

from folio_storage.transfer.files.grids import Grid, workbook_grids
from folio_storage.transfer.files.source import Options


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PK\x03\x04"


def sheets_in(path: Path, options: Options) -> list[Grid]:
    return workbook_grids(path, options.warn)
