"""Reads, compares and stores the rows of plain tables. PostgreSQL writes and reads their JSON, so any column will do.

A row travels as an *entry*: `{"table": …, "changed": …, "row": {…}}`. One that was deleted has `"deleted"`, with its
key, in place of `"row"`.
"""

import itertools
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from django.db import DataError, IntegrityError

from folio_storage.database.faults import first_line
from folio_storage.records import plain_tables
from folio_storage.records.plain_tables import PlainTable
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document
from folio_storage.records.tables import rows_of
from folio_storage.transfer.source import Unreadable

PAGE = 1000
ENTRY_START = b'{"table":'


@dataclass
class TableSource:
    name: str  # For messages.
    table: PlainTable
    entries: Callable[[], Iterator[Document]]
    is_copy: bool = False  # Whether it is a running source's present state, which replaces what is here.


class Pair(NamedTuple):
    """An entry, beside what is stored under its key. Both are spelled as PostgreSQL spells them."""

    key: Document
    given: Document | None  # None if it was deleted. It has only the columns that the entry had.
    given_changed: datetime | None
    stored: Document | None
    stored_changed: datetime | None

    @property
    def is_older(self) -> bool:
        return bool(self.stored_changed and (not self.given_changed or self.given_changed < self.stored_changed))

    def outcome(self, table: PlainTable) -> Document | None:
        """The row that would be stored. A column that the entry's release did not have stays, or gets its default."""
        if self.given is None:
            return None
        if self.stored is None:
            defaults = {column: field.get_default() for column, field in table.fields.items() if field.has_default()}
            return defaults | self.given
        ahead = {name: max(self.stored[name], self.given.get(name) or 0) for name in table.counter_columns}
        return self.stored | self.given | ahead


# Reading.


def page(table: PlainTable, after: str | None = None) -> tuple[list[str], str | None]:
    """Some entries as JSON, and the `after` that gives the next ones. That is None on the last page."""
    primary = f'stored."{table.model._meta.pk.column}"'
    condition, parameters = ("true", []) if after is None else (f"{primary} > %s", [after])
    rows = rows_of(
        f"SELECT {primary}::text, {_entry(table, 'row', _json('stored', table.fields))} FROM {table.db_table} stored"
        f" LEFT JOIN transfer_rowchange change ON {_is_change_of(table, 'stored')}"
        f" WHERE {condition} ORDER BY {primary} LIMIT {PAGE}",
        parameters,
    )
    entries = [entry for _, entry in rows]
    return (entries, rows[-1][0]) if len(rows) == PAGE else (entries + _deletions(table), None)


def entries_of(table: PlainTable) -> Iterator[str]:
    entries, after = page(table)
    yield from entries
    while after is not None:
        entries, after = page(table, after)
        yield from entries


def _deletions(table: PlainTable) -> list[str]:
    rows = rows_of(
        f"SELECT {_entry(table, 'deleted', 'change.key')} FROM transfer_rowchange change"
        " WHERE table_name = %s AND change.key ?& %s"
        f" AND NOT EXISTS (SELECT FROM {table.db_table} stored WHERE change.key = {_json('stored', table.key)})"
        " ORDER BY change.id",
        [table.db_table, list(table.key)],
    )
    return [entry for (entry,) in rows]


def source_in(path: Path) -> TableSource | None:
    """The table that an export wrote to this file, or None if it is another kind of file. Raises `Unreadable`."""

    def entries() -> Iterator[Document]:
        with path.open(encoding="utf-8") as file:
            try:
                yield from map(exact_json.loads, filter(str.strip, file))
            except ValueError:
                raise Unreadable("it has a line that is not JSON") from None

    if not holds_entries(path):
        return None
    name = str(next(entries())["table"])
    if name not in plain_tables.tables:
        raise Unreadable(f"it holds {name[:100]}, which only a later release has")
    return TableSource(str(path), plain_tables.tables[name], entries)


def holds_entries(path: Path) -> bool:
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(len(ENTRY_START)) == ENTRY_START


# Comparing and storing.


def paired(table: PlainTable, entries: Iterator[Document]) -> Iterator[list[Pair]]:
    """Yields entries beside what is stored, a page at a time. Raises `Unreadable`."""
    while chunk := list(itertools.islice(entries, PAGE)):
        given = [_checked(table, entry) for entry in chunk]
        rows = _run(
            f"SELECT DISTINCT ON (entries.position) {_json('given', table.key)}::text,"
            f" {_json('given', table.fields)}::text,"
            f" (entries.entry ->> 'changed')::timestamptz, change.changed, CASE WHEN {_same_key(table)}"
            f" THEN {_json('stored', table.fields)}::text END"
            " FROM jsonb_array_elements(%s::jsonb) WITH ORDINALITY entries (entry, position)"
            f" CROSS JOIN jsonb_populate_record(NULL::{table.db_table}, entries.entry -> 'row') given"
            f" LEFT JOIN {table.db_table} stored ON {_same_key(table)}"
            f" LEFT JOIN transfer_rowchange change ON {_is_change_of(table, 'given')}"
            " ORDER BY entries.position",
            [{"changed": entry.get("changed"), "row": row} for entry, row in zip(chunk, given, strict=True)],
        )
        pairs = []
        for entry, row, (key, spelled, given_changed, stored_changed, stored) in zip(chunk, given, rows, strict=True):
            columns = {name: value for name, value in exact_json.loads(spelled).items() if name in row}
            pairs.append(
                Pair(
                    key=exact_json.loads(key),
                    given=columns if "row" in entry else None,
                    given_changed=given_changed,
                    stored=stored and exact_json.loads(stored),
                    stored_changed=stored_changed,
                )
            )
        yield pairs


def store(source: TableSource, refuse: Callable[[str], None]) -> Counter[str]:
    """Stores a table's entries, and counts each outcome. A row that was changed here after its entry is refused."""
    table, counts = source.table, Counter[str]()
    for pairs in paired(table, source.entries()):
        taken = []
        for pair in pairs:
            if pair.outcome(table) == pair.stored:
                counts["unchanged"] += pair.stored is not None
            elif pair.is_older and not source.is_copy:
                counts["refused"] += 1
                refuse(f"{source.name}, {key_in_words(pair.key, table.key)}: {_what_it_would_undo(pair)}")
            else:
                counts["updated" if pair.stored else "created"] += 1
                taken.append(pair)
        _write(table, taken)
        # A deletion is remembered even where the row never came, or an earlier export could bring it.
        _date(table, taken + [pair for pair in pairs if not (pair.given or pair.stored or pair.is_older)])
    return counts


def key_in_words(row: Document, key: Sequence[str]) -> str:
    return " ".join(str(row[column]) for column in key)


def _what_it_would_undo(pair: Pair) -> str:
    done = "changed" if pair.stored else "deleted"
    return f"was {done} after this was exported, and the row would undo that. Export it again"


def _checked(table: PlainTable, entry: object) -> Document:
    """The entry's row, or its key."""
    row = None
    if isinstance(entry, dict) and entry.get("table") == table.name:
        row = entry.get("row", entry.get("deleted"))
    if not isinstance(row, dict) or any(row.get(column) is None for column in table.key):
        raise Unreadable(f"it holds something that is not a row of {table.name}")
    if unknown := row.keys() - table.fields.keys():
        raise Unreadable(f"it has the column {min(unknown)[:100]}, which only a later release has")
    return row


def _write(table: PlainTable, pairs: list[Pair]) -> None:
    columns = ", ".join(f'"{column}"' for column in table.fields)
    given = f"jsonb_populate_recordset(NULL::{table.db_table}, %s::jsonb) given"
    values = ", ".join(
        f'greatest(given."{column}", stored."{column}")' if column in table.counter_columns else f'given."{column}"'
        for column in table.fields
    )
    if deleted := [pair.key for pair in pairs if not pair.given]:
        _run(f"DELETE FROM {table.db_table} stored USING {given} WHERE {_same_key(table)}", deleted)
    if changed := [pair.outcome(table) for pair in pairs if pair.given and pair.stored]:
        _run(
            f"UPDATE {table.db_table} stored SET ({columns}) = ROW({values}) FROM {given} WHERE {_same_key(table)}",
            changed,
        )
    if new := [pair.outcome(table) for pair in pairs if not pair.stored]:
        _run(f"INSERT INTO {table.db_table} ({columns}) SELECT {columns} FROM {given}", new)


def _date(table: PlainTable, pairs: list[Pair]) -> None:
    """Gives rows the dates that they had at their source, in place of today's."""
    if pairs and not table.counter_columns:
        _run(
            "INSERT INTO transfer_rowchange (table_name, key, changed)"
            f" SELECT '{table.db_table}', key, max(changed)"
            " FROM jsonb_to_recordset(%s::jsonb) given (key jsonb, changed timestamptz) GROUP BY key"
            " ON CONFLICT (table_name, key) DO UPDATE SET changed = excluded.changed",
            [{"key": pair.key, "changed": pair.given_changed} for pair in pairs],
        )


def _run(sql: str, documents: Sequence[Document | None]) -> list[tuple[Any, ...]]:
    try:
        return rows_of(sql, [exact_json.dumps(documents)])
    except (DataError, IntegrityError, TypeError) as fault:
        raise Unreadable(f"a row cannot be stored: {first_line(fault)}") from None


# Pieces of SQL.


def _json(alias: str, columns: Iterable[str]) -> str:
    members = ", ".join(f"'{column}', {alias}.\"{column}\"" for column in columns)
    return f"jsonb_build_object({members})"


def _entry(table: PlainTable, kind: str, value: str) -> str:
    start = f'{ENTRY_START.decode()}"{table.name}","changed":'
    return f"concat('{start}', coalesce(to_json(change.changed), 'null'), ',\"{kind}\":', {value}, '}}')"


def _same_key(table: PlainTable) -> str:
    return " AND ".join(f'stored."{column}" = given."{column}"' for column in table.key)


def _is_change_of(table: PlainTable, alias: str) -> str:
    return f"change.table_name = '{table.db_table}' AND change.key = {_json(alias, table.key)}"
