"""From paths to sources: which files there are, what format each has, and which resource it holds."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from folio_storage.transfer.formats import grids, registry, unread, workbooks
from folio_storage.transfer.formats.decoding import encoding_of
from folio_storage.transfer.sheets.json_sources import JSON_LINES, json_sources
from folio_storage.transfer.sheets.sheet_finding import NamedSheet, only_sheet, workbook_sheets
from folio_storage.transfer.sheets.sheets import source_of
from folio_storage.transfer.source import Options, Source, Unreadable, count_lines

SUFFIXES = (".json", *JSON_LINES, ".csv", ".tsv", ".tab", ".txt", *workbooks.SUFFIXES)


def files_in(paths: Iterable[Path], options: Options) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        for inner in sorted(path.rglob("*")):
            is_litter = any(part.startswith((".", "~$", "__MACOSX")) for part in inner.relative_to(path).parts)
            if inner.is_file() and not is_litter:
                if _looks_like_data(inner):
                    yield inner
                else:
                    options.warn(f"{inner} was not read, as it does not look like a data file.")


def _looks_like_data(path: Path) -> bool:
    if path.suffix.lower() == ".xml":
        return registry.format_of(path) is not None
    suffixes = [*SUFFIXES, *(suffix for file_format in registry.added for suffix in file_format.suffixes)]
    return path.suffix.lower() in suffixes and path.stem.lower() != "readme"


def sources_in(path: Path, options: Options, name: str = "") -> list[Source]:
    return [as_source(part, path, options) for part in parts_of(path, options, name)]


def as_source(part: NamedSheet | Source, path: Path, options: Options) -> Source:
    if isinstance(part, Source):
        return part
    source = source_of(part.name, part.sheet, options)
    return replace(source, size=partial(count_lines, path)) if source.delimiter else source


def parts_of(path: Path, options: Options, name: str = "") -> Sequence[NamedSheet | Source]:
    """Its sheets, or its lists of JSON records. The format is told from the content, since people rename files."""
    name = name or str(path)
    try:
        if path.exists() and not path.is_file():
            raise Unreadable("it is not a regular file; save it as one first")
        if workbooks.is_workbook(path):
            return workbook_sheets(name, path, workbooks.sheets_in(path, options), options)
        if added := registry.format_of(path):
            return [only_sheet(name, path, [added.read(path, options)], options)]
        unread.refuse_other_formats(path)
        encoding = encoding_of(path, options)
        with path.open(encoding=encoding) as text:
            opening = text.read(2**16).lstrip()
        if not opening:
            if path.suffix.lower() in JSON_LINES:  # That is how the format holds no records.
                return []
            raise Unreadable("it is empty")
        if not (path.suffix.lower() in (".json", *JSON_LINES) or re.match(r'[\[\s]*\{\s*"', opening)):
            return [only_sheet(name, path, grids.text_grids(path, encoding), options)]
        if options.values:
            raise Unreadable("it is JSON, and --set is only for sheets")
        return json_sources(name, path, encoding, options)
    except OSError as fault:
        raise Unreadable(fault.strerror or str(fault)) from None
