"""Knows a message that has been handled, here or by a pull's source, or that a later one has overtaken."""

from datetime import datetime

from folio_storage.events.models import LastMessage
from folio_storage.records import timestamps
from folio_storage.tenants.models import TenantState


def is_news(subject: str, event_id: str, sent: datetime) -> bool:
    if TenantState.objects.filter(pulled__gt=sent).exists():
        return False
    last = LastMessage.objects.filter(subject=subject).first()
    return last is None or (last.event_id != event_id and last.sent <= sent)


def is_last_handled(subject: str, event_id: str) -> bool:
    return LastMessage.objects.filter(subject=subject, event_id=event_id).exists()


def note_handled(subject: str, event_id: str, sent: datetime) -> None:
    """In the transaction that acts on it. A date in the future would shut out every later message."""
    last = LastMessage(subject=subject, event_id=event_id, sent=min(sent, timestamps.now()))
    LastMessage.objects.bulk_create(
        [last], update_conflicts=True, unique_fields=["subject"], update_fields=["event_id", "sent"]
    )
