"""A JSON file, as a source for each resource that it holds."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from folio_storage.directory.foreign_lists import ForeignList, foreign_lists
from folio_storage.directory.resources import names
from folio_storage.records import registry
from folio_storage.records.resource import Resource
from folio_storage.transfer.formats import json_files
from folio_storage.transfer.sheets.composites import Rows, Splitter
from folio_storage.transfer.sheets.loose_json import respelled
from folio_storage.transfer.sheets.naming import resource_of
from folio_storage.transfer.sheets.upgrading import Upgrader
from folio_storage.transfer.source import Options, Row, Source, Unreadable, count_lines, squashed

JSON_LINES = (".jsonl", ".ndjson")


def json_sources(name: str, path: Path, encoding: str, options: Options) -> list[Source]:
    return _JsonFile(name, path, encoding, options).sources()


class _JsonFile:
    def __init__(self, name: str, path: Path, encoding: str, options: Options) -> None:
        self.name, self.path, self.encoding, self.options = name, path, encoding, options
        self.upgrader = Upgrader(name, options.warn)
        self.by_key = {key: resource for resource in registry.resources.values() for key in _keys_of(resource)}
        self.foreign = {listed.key: listed for listed in _lists_of_names(options)}
        self.splitters = [Splitter(resource) for resource in registry.resources.values() if resource.loading.composite]
        self.by_key |= {key: splitter.child for splitter in self.splitters for key in splitter.composite.keys}
        self.mentioned = json_files.keys_mentioned(path, encoding, [*self.by_key, *self.foreign])

    def sources(self) -> list[Source]:
        keys = json_files.lists_among(self.path, self.encoding, self.mentioned, self._fields_beside())
        holders: Sequence[str | None] = [None] if keys is None else keys
        is_lines = keys is None and self.path.suffix.lower() in JSON_LINES
        nested = self.mentioned - Counter(keys or ())
        sources = []
        for key in holders:
            rows = (
                partial(json_files.json_lines_rows, self.path, self.encoding)
                if is_lines
                else partial(json_files.json_rows, self.path, self.encoding, key)
            )
            source, *children = self._sources_of(key, rows, nested)
            if self.options.resource not in ("", source.resource.name):
                raise Unreadable(f"it holds {source.resource.name}, not {self.options.resource}")
            sources += [replace(source, size=partial(count_lines, self.path)) if is_lines else source, *children]
        return sources

    def _sources_of(self, key: str | None, rows: Rows, nested: Counter[str]) -> list[Source]:
        for splitter in self.splitters:
            may_be_parents = not key or self.by_key.get(key) is splitter.resource
            if (
                may_be_parents
                and nested.keys() & splitter.composite.keys
                and splitter.finds_children(rows, self._named)
            ):
                return [
                    self._source(splitter.resource, partial(splitter.parent_rows, rows)),
                    self._source(splitter.child, partial(splitter.child_rows, rows)),
                ]
        if listed := self.foreign.get(key) if key else _foreign_list(self.options, self.path):
            return [Source(self.name, names, partial(as_names, rows, listed))]
        resource = self.by_key[key] if key else resource_of(self.options, self.path)
        return [
            self._source(resource, partial(Splitter(resource).plain_rows, rows) if resource.loading.composite else rows)
        ]

    def _source(self, resource: Resource[Any], rows: Rows) -> Source:
        def upgraded() -> Iterator[Row]:
            for row in rows():
                row.document = self.upgrader.upgraded(resource, row.document)
                yield row

        return Source(self.name, resource, partial(respelled, upgraded, resource, self.options))

    def _fields_beside(self) -> dict[str, set[str]]:
        """For each key that a record may have too, that record's other fields. A line has `locations`, for one."""
        beside: dict[str, set[str]] = {}
        if named := self._named:
            shape = named.full_shape
            for key in self.mentioned:
                if key in shape.members or (shape.open and key != named.key):
                    beside[key] = set(shape.members)
        for splitter in self.splitters:
            fields = {*splitter.resource.full_shape.members, *splitter.composite.worked_out}
            beside |= {key: fields | beside.get(key, set()) for key in splitter.composite.keys}
        return beside

    @cached_property
    def _named(self) -> Resource[Any] | None:
        with contextlib.suppress(Unreadable):
            return resource_of(self.options, self.path)
        return None


def as_names(rows: Callable[[], Iterator[Row]], listed: ForeignList) -> Iterator[Row]:
    for row in rows():
        if not row.faults:
            row.document = row.original = listed.entry(row.document)
        yield row


def _keys_of(resource: Resource[Any]) -> list[str]:
    return [resource.key, resource.loading.composite.collection] if resource.loading.composite else [resource.key]


def _foreign_list(options: Options, path: Path) -> ForeignList | None:
    if options.resource not in ("", names.name):
        return None
    lists = _lists_of_names(options)
    return next((listed for listed in lists if squashed(path.stem) in map(squashed, listed.file_names)), None)


def _lists_of_names(options: Options) -> list[ForeignList]:
    """Vendors and the like are loaded whole, unless only their names are asked for."""
    return [listed for listed in foreign_lists() if options.resource == names.name or not listed.resource]
