"""Puts an audit event in the outbox, in the transaction of the change that it tells of."""

import contextlib
import enum
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any

from django.conf import settings

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.models import OutboxEvent
from folio_storage.records.options import Announcement
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json
from folio_storage.records.schema.documents import Document

INSERT = (
    f'INSERT INTO "{OutboxEvent._meta.db_table}" (topic, user_id, key, body)'
    " SELECT %s, %s, * FROM unnest(%s::uuid[], %s::text[])"
)


class Action(enum.StrEnum):
    CREATE = "Create"
    EDIT = "Edit"
    DELETE = "Delete"


_is_unannounced = ContextVar("is_unannounced", default=False)


@contextlib.contextmanager
def unannounced() -> Iterator[None]:
    previous = _is_unannounced.set(True)
    try:
        yield
    finally:
        _is_unannounced.reset(previous)


def announcement_for(resource: Resource[Any]) -> Announcement | None:
    """Returns how a change made now is announced, or None if it is not."""
    return resource.gateway.announcement if settings.KAFKA and not _is_unannounced.get() else None


def announce_changes(resource: Resource[R], changes: Iterable[Change[R]], actor: Actor) -> None:
    if not (announcement := announcement_for(resource)):
        return
    events = {}
    for change in changes:
        event = _event(announcement, resource, change.record, Action.CREATE if change.is_new else Action.EDIT, actor)
        if change.origin is not Origin.COPY and change.record.updated_date:  # A copy's date is not this change's.
            event["actionDate"] = timestamps.text(change.record.updated_date)
        if change.stored and settings.KAFKA and settings.KAFKA.sends_originals:
            event[announcement.original] = _snapshot(resource, change.stored)
        events[change.record.id] = event
    _queue(announcement, events, actor)


def announce_deletions(resource: Resource[R], records: Iterable[R], actor: Actor) -> None:
    if (announcement := announcement_for(resource)) and announcement.tells_of_deletion:
        events = {record.id: _event(announcement, resource, record, Action.DELETE, actor) for record in records}
        _queue(announcement, events, actor)


def _event(announcement: Announcement, resource: Resource[R], record: R, action: Action, actor: Actor) -> Document:
    """Returns an audit event. Its id is fixed here, so the audit log knows a repeat for what it is."""
    now = timestamps.text(timestamps.now())
    return {
        "id": uuid.uuid4(),
        "action": action.value,
        **{name: getattr(record, column) for name, column in announcement.ids.items()},
        "userId": actor.id,
        "eventDate": now,
        "actionDate": now,
        announcement.snapshot: _snapshot(resource, record),
    }


def _snapshot(resource: Resource[R], record: R) -> Document:
    return {name: value for name, value in resource.document(record).items() if name != "metadata"}


def _queue(announcement: Announcement, events: Mapping[uuid.UUID, Document], actor: Actor) -> None:
    if events:
        bodies = [exact_json.dumps(event) for event in events.values()]
        tables.rows_of(INSERT, [announcement.topic, actor.id, tables.uuid_array(events.keys()), bodies])
