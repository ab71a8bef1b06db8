"""A JSON file, as a source for each resource that it holds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from folio_storage.directory.foreign import FOREIGN_LISTS, ForeignList
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.transfer.files import json_files
from folio_storage.transfer.files.loose_json import respelled
from folio_storage.transfer.files.naming import resource_of
from folio_storage.transfer.files.source import Options, Row, Source, Unreadable, count_lines, squashed

JSON_LINES = (".jsonl", ".ndjson")


def json_sources(name: str, path: Path, encoding: str, options: Options) -> list[Source]:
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
            resource = by_key[key] if key else resource_of(options, path)
            source = Source(name, resource, partial(respelled, rows, resource, options))
        if options.resource not in ("", source.resource.name):
            raise Unreadable(f"it holds {source.resource.name}, not {options.resource}")
        sources.append(replace(source, size=partial(count_lines, path)) if is_lines else source)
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
