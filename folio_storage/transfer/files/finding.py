"""From paths to sources: which files there are, what format each has, and which resource it holds."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from folio_storage.directory.foreign import FOREIGN_LISTS, ForeignList
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.transfer.files import grids, json_files, sheets
from folio_storage.transfer.files.decoding import encoding_of
from folio_storage.transfer.files.loose_json import respelled
from folio_storage.transfer.files.source import Options, Row, Source, Unreadable, squashed

JSON_LINES = (".jsonl", ".ndjson")
COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"BZh91AY", b"Rar!\x1a")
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
        with path.open("rb") as file:
            start = file.read(8)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise Unreadable("it is an old or password-protected Excel file; save it as .xlsx without a password")
        if start.startswith(COMPRESSED):
            raise Unreadable("it is a compressed file; unpack it first")
        if start.startswith(b"PK\x03\x04"):
            return _workbook_sources(name, path, options)
        encoding = encoding_of(path, options)
        with path.open(encoding=encoding) as text:
            opening = text.read(2**16).lstrip()
        if not opening:
            if path.suffix.lower() in JSON_LINES:  # That is how the format holds no records.
                return []
            raise Unreadable("it is empty")
        if path.suffix.lower() in (".json", *JSON_LINES) or re.match(r'[\[\s]*\{\s*"', opening):
            return _json_sources(name, path, encoding, options)
        resource = _resource(options, path)
        source = _sheet(
            name, sheets.find_header(grids.text_grids(path, encoding), resource, options), resource, options
        )
        return [replace(source, size=partial(_count_lines, path))]
    except OSError as fault:
        raise Unreadable(fault.strerror or str(fault)) from None


def resource_named(name: str) -> Resource[Any] | None:
    """`Pieces`, `po_lines` and `2026 pieces (final)` each name one; `orders and pieces` does not."""
    known = {
        squashed(spelling): resource
        for resource in registry.resources.values()
        for spelling in (resource.name, resource.key, resource.noun, resource.plural, *_verbose_names(resource))
    }
    words = re.findall(r"[^\W_]+", name)[:30]
    found, start = set(), 0
    while start < len(words):
        end = next((end for end in range(len(words), start, -1) if squashed("".join(words[start:end])) in known), None)
        if end:
            found.add(known[squashed("".join(words[start:end]))])
        start = end or start + 1
    # `Orders with custom fields` holds orders, and so does `Orders by vendor`.
    found = {resource for resource in found if not resource.is_foreign} or found
    found = {resource for resource in found if not resource.defines_fields} or found
    return found.pop() if len(found) == 1 else None


def _count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(partial(file.read, 2**20), b""))


def _verbose_names(resource: Resource[Any]) -> tuple[str, str]:
    return str(resource.model._meta.verbose_name), str(resource.model._meta.verbose_name_plural)


def _resource(options: Options, path: Path, sheet: str = "") -> Resource[Any]:
    if options.resource:
        return registry.resources[options.resource]
    for name in sheet, path.stem, path.resolve().parent.name:
        if resource := resource_named(name):
            return resource
    raise Unreadable(f"its name does not say what it holds; use --resource with one of {', '.join(registry.resources)}")


def _sheet(name: str, header: sheets.Header | None, resource: Resource[Any], options: Options) -> Source:
    if header is None:
        fields = ", ".join(list(resource.layout.shape.members)[:6])
        raise Unreadable(
            f"none of its first {sheets.ROWS_SEARCHED} rows has headings of {resource.plural}, such as {fields}"
        )
    return sheets.sheet_source(name, header, resource, options)


def _workbook_sources(name: str, path: Path, options: Options) -> list[Source]:
    filled = [grid for grid in grids.workbook_grids(path, options.warn) if next(grid.rows(), None)]
    if len(filled) == 1:
        resource = _resource(options, path, filled[0].title)
        return [_sheet(name, sheets.find_header(filled, resource, options), resource, options)]
    sources = []
    for grid in filled:
        own, header = resource_named(grid.title), None
        if not (options.resource and own and own.name != options.resource):
            resource = _resource(options, path, grid.title)
            header = sheets.find_header([grid], resource, options)
        if header:
            sources.append(sheets.sheet_source(f"{name}, sheet {grid.title}", header, resource, options))
        else:
            options.warn(f"{name}: the sheet {grid.title!r} was not read, as it has no headings of the resource.")
    if not sources:
        raise Unreadable("none of its sheets has a row of known headings")
    return sources


def _json_sources(name: str, path: Path, encoding: str, options: Options) -> list[Source]:
    by_key = {resource.key: resource for resource in registry.resources.values()}
    foreign = {listed.key: listed for listed in _lists_of_names(options)}
    keys = json_files.lists_in(path, encoding, [*by_key, *foreign])
    holders: Sequence[str | None] = [None] if keys is None else keys
    is_lines = keys is None and path.suffix.lower() in JSON_LINES
    sources = []
    for key in holders:
        rows = (
            partial(json_files.json_lines_rows, path, encoding)
            if is_lines
            else partial(json_files.json_rows, path, encoding, key)
        )
        listed = foreign.get(key) if key else _foreign_list(options, path)
        if listed:
            source = Source(name, names, partial(as_names, rows, listed))
        else:
            resource = by_key[key] if key else _resource(options, path)
            source = Source(name, resource, partial(respelled, rows, resource, options))
        if options.resource not in ("", source.resource.name):
            raise Unreadable(f"it holds {source.resource.name}, not {options.resource}")
        sources.append(replace(source, size=partial(_count_lines, path)) if is_lines else source)
    return sources


def as_names(rows: Callable[[], Iterator[Row]], listed: ForeignList) -> Iterator[Row]:
    for row in rows():
        if not row.faults:
            row.document = row.original = listed.entry(row.document)
        yield row


def _foreign_list(options: Options, path: Path) -> ForeignList | None:
    if options.resource not in ("", names.name):
        return None
    lists = _lists_of_names(options)
    return next((listed for listed in lists if squashed(path.stem) in map(squashed, listed.file_names)), None)


def _lists_of_names(options: Options) -> list[ForeignList]:
    """Vendors and the like are loaded whole, unless only their names are asked for."""
    return [listed for listed in FOREIGN_LISTS if options.resource == names.name or not listed.resource]
