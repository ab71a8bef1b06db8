"""Knows a message that has been handled before, or that a later one about the same thing has overtaken."""

from datetime import datetime

from folio_storage.events.models import LastMessage
from folio_storage.records import timestamps


def is_news(subject: str, event_id: str, sent: datetime) -> bool:
    last = LastMessage.objects.filter(subject=subject).first()
    return last is None or (last.event_id != event_id and last.sent <= sent)


def note_handled(subject: str, event_id: str, sent: datetime) -> None:
    """In the transaction that acts on it. A date in the future would shut out every later message."""
    last = LastMessage(subject=subject, event_id=event_id, sent=min(sent, timestamps.now()))
    LastMessage.objects.bulk_create(
        [last], update_conflicts=True, unique_fields=["subject"], update_fields=["event_id", "sent"]
    )
