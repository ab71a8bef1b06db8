"""Reads all that a pull copies before any of it is stored, and makes it whole.

FOLIO has no snapshot, so lists that are read one after another disagree while people work. A child may have come after
its parent's list was read, or a parent may have gone with children that were read already.
"""

import contextlib
import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import checks
from folio_storage.transfer.formats.limits import weight_of
from folio_storage.transfer.pull.remote import Remote, is_earlier_form
from folio_storage.transfer.source import Row, Source, Unreadable
from folio_storage.transfer.table_rows import TableSource

MOST_ROUNDS = 20
TABLES = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE record (list TEXT, id TEXT, body TEXT, needs_child INT);
    CREATE UNIQUE INDEX record_id ON record (list, id);
    CREATE TABLE entry (list TEXT, body TEXT);
    CREATE TABLE link (list TEXT, id TEXT, parent_list TEXT, parent_id TEXT, PRIMARY KEY (list, id, parent_list))
        WITHOUT ROWID;
"""


@contextlib.contextmanager
def gathered(
    remote: Remote, sources: Sequence[Source], tables: Sequence[TableSource], progress: Callable[[Source], None]
) -> Iterator[tuple[list[Source], list[TableSource]]]:
    """Reads the sources and tables into a temporary file, and gives them from there. Raises `Unreadable`."""
    # The loader reads ahead in another thread.
    with contextlib.closing(sqlite3.connect("", check_same_thread=False)) as file:
        try:
            gathering = _Gathering(remote, file, sources)
            gathering.read(progress)
            gathering.make_whole()
            gathering.read_tables(tables)
            remote.check_something_was_served()
        except sqlite3.Error as fault:
            raise Unreadable(f"The records cannot be kept in a temporary file: {fault}. See TMPDIR.") from None
        kept = [
            replace(source, rows=partial(gathering.rows, source), size=partial(gathering.count, source))
            for source in sources
        ]
        yield kept, [replace(table, entries=partial(gathering.entries, table)) for table in tables]


class _Gathering:
    """The records that have been read, in SQLite. A list is known by its source's name, which is its path."""

    def __init__(self, remote: Remote, file: sqlite3.Connection, sources: Sequence[Source]) -> None:
        self.remote, self.file, self.sources = remote, file, sources
        self.copied = {source.resource.name: source.resource for source in sources if source.is_copy}
        self.by_path = {resource.path: resource for resource in self.copied.values()}
        self.confirmed: set[tuple[str, str]] = set()  # Records that were asked for again, and had not changed.
        file.executescript(TABLES)

    def read(self, progress: Callable[[Source], None]) -> None:
        """Reads every list. The short ones that others rely on are read again afterwards."""
        relied_on = [source for source in self.sources if source.is_copy and source.resource.pull.is_read_twice]
        again = relied_on if len(relied_on) < len(self.sources) else []
        for source in *self.sources, *again:
            for table in "record", "link":
                self.file.execute(f"DELETE FROM {table} WHERE list = ?", [source.name])
            with _named(source.name):
                for row in source.rows():
                    self._keep(source.name, row.document)
                    progress(source)

    def read_tables(self, tables: Sequence[TableSource]) -> None:
        """Reads the plain tables. That comes last, so that no order is copied without what was sent of it."""
        for table in tables:
            with _named(table.name):
                entries = ([table.name, _text(entry)] for entry in table.entries())
                self.file.executemany("INSERT INTO entry VALUES (?, ?)", entries)

    def entries(self, table: TableSource) -> Iterator[Document]:
        bodies = self.file.execute("SELECT body FROM entry WHERE list = ? ORDER BY rowid", [table.name])
        return (exact_json.loads(body) for (body,) in bodies)

    def make_whole(self) -> None:
        for _ in range(MOST_ROUNDS):
            if not (self._fetch_parents() | self._fetch_children()):
                return
        raise Unreadable("The records there change too quickly to be copied. Try again at a quieter time.")

    def rows(self, source: Source) -> Iterator[Row]:
        bodies = self.file.execute("SELECT body FROM record WHERE list = ? ORDER BY id", [source.name])
        for number, (body,) in enumerate(bodies, 1):
            document = exact_json.loads(body)
            yield Row(number, document, document, weight=weight_of(body))

    def count(self, source: Source) -> int:
        return int(self.file.execute("SELECT count(*) FROM record WHERE list = ?", [source.name]).fetchone()[0])

    def _fetch_parents(self) -> bool:
        """Asks for missing parents, and says whether anything changed. True orphans are left for the loader."""
        orphans = self.file.execute(
            "SELECT list, id, parent_list, parent_id FROM link"
            " WHERE NOT EXISTS (SELECT 1 FROM record WHERE list = parent_list AND id = parent_id)"
        ).fetchall()
        exists: dict[tuple[str, str], bool] = {}
        has_changed = False
        for path, child, parent_path, parent_id in orphans:
            key = (parent_path, parent_id)
            if key not in exists and (path, child) not in self.confirmed:
                exists[key] = self._fetch(*key)
            has_changed |= exists.get(key) or self._ask_again(path, child)
        return has_changed

    def _fetch_children(self) -> bool:
        """Asks for each needed child that was not among those read. Says whether anything changed."""
        has_changed = False
        for parents in self.copied.values():
            needed = parents.pull.needed_child
            if not (needed and (children := self.copied.get(needed.resource))):
                continue
            childless = self.file.execute(
                "SELECT id FROM record WHERE needs_child AND list = ?"
                " EXCEPT SELECT parent_id FROM link WHERE list = ? AND parent_list = ?",
                [parents.path, children.path, parents.path],
            ).fetchall()
            for (parent,) in childless:
                if (parents.path, parent) not in self.confirmed:
                    has_found = self._fetch_where(children, f"{needed.link}=={parent}")
                    has_changed |= has_found or self._ask_again(parents.path, parent)
        return has_changed

    def _fetch_where(self, resource: Resource[Any], condition: str) -> bool:
        with _named(resource.path):
            found = list(self.remote.copies_where(resource, condition))
        for record in found:
            self._keep(resource.path, record)
        return bool(found)

    def _fetch(self, path: str, record_id: str) -> bool:
        """Takes the record as it is now, and says whether there is one."""
        with _named(path):
            record = self.remote.copy_of(self.by_path[path], record_id)
        if record:
            self._keep(path, record)
        else:
            for table in "record", "link":
                self.file.execute(f"DELETE FROM {table} WHERE list = ? AND id = ?", [path, record_id])
        return bool(record)

    def _ask_again(self, path: str, record_id: str) -> bool:
        """Says whether the record has gone or changed since it was read."""
        if (path, record_id) in self.confirmed:
            return False
        asked = "SELECT parent_id FROM link WHERE list = ? AND id = ?", [path, record_id]
        parents = self.file.execute(*asked).fetchall()
        if self._fetch(path, record_id) and self.file.execute(*asked).fetchall() == parents:
            self.confirmed.add((path, record_id))
        return (path, record_id) not in self.confirmed

    def _keep(self, path: str, record: Document) -> None:
        record_id = str(record["id"]).lower()
        resource = self.by_path.get(path)
        needed = resource.pull.needed_child if resource else None
        needs_child = needed is not None and types.is_uuid(record_id) and not record.get(needed.unless)
        self.file.execute("REPLACE INTO record VALUES (?, ?, ?, ?)", [path, record_id, _text(record), needs_child])
        if resource:
            self.file.execute("DELETE FROM link WHERE list = ? AND id = ?", [path, record_id])
            links = ([path, record_id, *parent] for parent in self._parents(resource, record))
            self.file.executemany("INSERT INTO link VALUES (?, ?, ?, ?)", links)

    def _parents(self, resource: Resource[Any], record: Document) -> Iterable[tuple[str, str]]:
        """Yields the path and id of each parent that it cannot be stored without, if that list is copied too."""
        if is_earlier_form(resource, record):
            return
        for reference in checks.references(resource.model):  # type: ignore[arg-type]
            parent = checks.parent_of(reference)
            parent_id = str(record.get(resource.wire_name(reference.attname)))
            if parent.name in self.copied and types.is_uuid(parent_id):
                yield parent.path, parent_id.lower()


def _text(record: Document) -> str:
    try:
        return exact_json.dumps(record)
    except TypeError:  # Half a surrogate pair, or a number of more than 64 bits. The loader judges those.
        return _slowly(record)


def _slowly(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{json.dumps(key)}:{_slowly(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_slowly, value)) + "]"
    return str(value) if isinstance(value, Decimal) else json.dumps(value)


@contextlib.contextmanager
def _named(path: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as fault:
        raise Unreadable(f"{path}: {fault}") from None
