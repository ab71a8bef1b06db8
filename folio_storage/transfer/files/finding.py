"""From paths to sources: which files there are, what format each has, and which resource it holds."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from folio_storage.records.resource import Resource
from folio_storage.transfer.files import grids, sheets, unread, workbooks
from folio_storage.transfer.files.decoding import encoding_of
from folio_storage.transfer.files.json_sources import JSON_LINES as JSON_LINES
from folio_storage.transfer.files.json_sources import as_names as as_names
from folio_storage.transfer.files.json_sources import json_sources
from folio_storage.transfer.files.naming import resource_named as resource_named
from folio_storage.transfer.files.naming import resource_of
from folio_storage.transfer.files.source import Options, Source, Unreadable, count_lines
from folio_storage.transfer.files.unread import COMPRESSED as COMPRESSED

SUFFIXES = (".json", *JSON_LINES, ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm")


def files_in(paths: Iterable[Path], options: Options) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        for inner in sorted(path.rglob("*")):
            is_litter = any(part.startswith((".", "~$", "__MACOSX")) for part in inner.relative_to(path).parts)
            if inner.is_file() and not is_litter:
                if inner.suffix.lower() in SUFFIXES and inner.stem.lower() != "readme":
                    yield inner
                else:
                    options.warn(f"{inner} was not read, as it does not look like a data file.")


def sources_in(path: Path, options: Options, name: str = "") -> list[Source]:
    """The format is told from the content, since people rename files."""
    name = name or str(path)
    try:
        if path.exists() and not path.is_file():
            raise Unreadable("it is not a regular file; save it as one first")
        if workbooks.is_workbook(path):
            return _workbook_sources(name, path, options)
        unread.refuse_other_formats(path)
        encoding = encoding_of(path, options)
        with path.open(encoding=encoding) as text:
            opening = text.read(2**16).lstrip()
        if not opening:
            if path.suffix.lower() in JSON_LINES:  # That is how the format holds no records.
                return []
            raise Unreadable("it is empty")
        if path.suffix.lower() in (".json", *JSON_LINES) or re.match(r'[\[\s]*\{\s*"', opening):
            return json_sources(name, path, encoding, options)
        resource = resource_of(options, path)
        source = _sheet(
            name, sheets.find_header(grids.text_grids(path, encoding), resource, options), resource, options
        )
        return [replace(source, size=partial(count_lines, path))]
    except OSError as fault:
        raise Unreadable(fault.strerror or str(fault)) from None


def _sheet(name: str, header: sheets.Header | None, resource: Resource[Any], options: Options) -> Source:
    if header is None:
        fields = ", ".join(list(resource.layout.shape.members)[:6])
        raise Unreadable(
            f"none of its first {sheets.ROWS_SEARCHED} rows has headings of {resource.plural}, such as {fields}"
        )
    return sheets.sheet_source(name, header, resource, options)


def _workbook_sources(name: str, path: Path, options: Options) -> list[Source]:
    filled = [grid for grid in workbooks.sheets_in(path, options) if next(grid.rows(), None)]
    if len(filled) == 1:
        resource = resource_of(options, path, filled[0].title)
        return [_sheet(name, sheets.find_header(filled, resource, options), resource, options)]
    sources = []
    for grid in filled:
        own, header = resource_named(grid.title), None
        if not (options.resource and own and own.name != options.resource):
            resource = resource_of(options, path, grid.title)
            header = sheets.find_header([grid], resource, options)
        if header:
            sources.append(sheets.sheet_source(f"{name}, sheet {grid.title}", header, resource, options))
        else:
            options.warn(f"{name}: the sheet {grid.title!r} was not read, as it has no headings of the resource.")
    if not sources:
        raise Unreadable("none of its sheets has a row of known headings")
    return sources
