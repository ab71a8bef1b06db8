"""Knows a message that has been handled, here or by a pull's source, or that something later has overtaken."""

from collections.abc import Iterable
from datetime import datetime

from folio_storage.events.messages import VIA
from folio_storage.events.models import LastMessage
from folio_storage.records import history, timestamps
from folio_storage.records.changes import R
from folio_storage.tenants.models import TenantState

STARTED = timestamps.now()


def is_news(subject: str, event_id: str, sent: datetime) -> bool:
    if TenantState.objects.filter(pulled__gt=sent).exists():
        return False
    last = LastMessage.objects.filter(subject=subject).first()
    return last is None or (last.event_id != event_id and last.sent <= sent)


def is_last_handled(subject: str, event_id: str) -> bool:
    return LastMessage.objects.filter(subject=subject, event_id=event_id).exists()


def note_handled(subject: str, event_id: str, sent: datetime) -> None:
    """Notes a message in the transaction that acts on it. A future date would shut out every later one."""
    last = LastMessage(subject=subject, event_id=event_id, sent=min(sent, timestamps.now()))
    LastMessage.objects.bulk_create(
        [last], update_conflicts=True, unique_fields=["subject"], update_fields=["event_id", "sent"]
    )


def first_listened() -> datetime:
    """When the current tenant first listened to Kafka. If it never has, that is this process's start."""
    state, _ = TenantState.objects.get_or_create(id=1)
    if state.first_listened is None:
        TenantState.objects.filter(first_listened=None).update(first_listened=STARTED)
    return state.first_listened or STARTED


def older_than(sent: datetime, records: Iterable[R]) -> list[R]:
    """Those of the records that a message sent then may change.

    Only what lay in Kafka before the first start is held against a record's date. Any later message is news, even to
    a record that someone edited while the message was on its way.
    """
    if sent >= first_listened():
        return list(records)
    return [record for record in records if not _was_written_after(sent, record)]


def _was_written_after(sent: datetime, record: R) -> bool:
    """Whether it was written since, other than by a message, which stamps it however old its news is."""
    former = history.events_of(type(record)).filter(id=record.id).order_by("pgh_id")
    writer = None  # A former state comes with whoever replaced it, and so wrote the next.
    for updated, replacer in [*former.values_list("updated_date", "pgh_context__via"), (record.updated_date, None)]:
        if writer != VIA and (updated or record.created_date) > sent:
            return True
        writer = replacer
    return False
