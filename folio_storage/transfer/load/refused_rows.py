"""Keeps refused rows in files that can be mended and loaded again."""

import contextlib
import csv
import itertools
import json
import re
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

from folio_storage.records.schema import exact_json
from folio_storage.transfer.formats.escaping import FORMULA_STARTS
from folio_storage.transfer.load.messages import described
from folio_storage.transfer.sheets.habits import holds_dates
from folio_storage.transfer.sheets.headings import REASON
from folio_storage.transfer.source import Row, Source


class RefusedRows(contextlib.ExitStack):
    """A file for each source, named after its resource. None that exists is overwritten."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.paths: list[Path] = []
        self._files: dict[int, IO[str]] = {}

    def add(self, source: Source, row: Row) -> None:
        file = self._files.get(id(source)) or self._open(source)
        if source.headings:
            cells = [_cell(cell) for cell in _settled(source, row)]
            kept = [
                cell
                for cell, heading in itertools.zip_longest(cells, source.headings[: source.width], fillvalue="")
                if heading != REASON
            ]
            csv.writer(file, delimiter=source.delimiter or ",").writerow(
                [
                    _cell("; ".join(described(source, fault) for fault in row.faults)),
                    *map(_cell, source.fixed.values()),
                    *kept,
                ]
            )
        else:
            file.write((row.original if isinstance(row.original, str) else _json(row.original)) + "\n")

    def _open(self, source: Source) -> IO[str]:
        self.folder.mkdir(parents=True, exist_ok=True)
        suffix = "csv" if source.headings else "jsonl"
        names = (
            f"{source.holds or source.resource.name}{f'-{number}' if number > 1 else ''}.{suffix}"
            for number in itertools.count(1)
        )
        self.paths.append(next(self.folder / name for name in names if not (self.folder / name).exists()))
        self.paths[-1].touch(mode=0o600, exist_ok=False)
        file = self.paths[-1].open("w", encoding="utf-8-sig" if source.headings else "utf-8", newline="")
        self._files[id(source)] = self.enter_context(file)
        if source.headings:
            csv.writer(file, delimiter=source.delimiter or ",").writerow(
                [
                    REASON,
                    *(
                        _cell(heading)
                        for heading in (*source.fixed, *source.headings[: source.width])
                        if heading != REASON
                    ),
                ]
            )
        return file


def _settled(source: Source, row: Row) -> list[Any]:
    """Dates and numbers as they were read, since the rows that showed how to read them are left behind."""
    cells = list(row.original)
    for column, (path, kind) in enumerate(zip(source.paths[: len(cells)], source.kinds, strict=False)):
        value = (row.as_read or row.document).get(path)
        if cells[column] == "" or source.paths.count(path) > 1:
            continue
        if isinstance(value, Decimal):
            number = re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:f}")  # Three decimals could be thousands.
            cells[column] = f"{number} {(row.units or {}).get(path, '')}".strip()
        elif isinstance(value, str) and holds_dates(kind):
            cells[column] = value
    return cells


def _json(value: Any) -> str:
    try:
        return exact_json.dumps(value)
    except TypeError:  # What was wrong with it, such as a huge number, may be beyond the quick writer too.
        return json.dumps(value, default=str)


def _cell(cell: Any) -> str:
    text = str(cell)
    return f"'{text.strip()}" if text.lstrip().startswith(FORMULA_STARTS) else text
