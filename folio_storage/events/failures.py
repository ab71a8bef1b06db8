"""What becomes of a message that fails: another try, or a place where an operator can see it."""

import hashlib
import logging
from uuid import UUID

from django.conf import settings
from django.db import DataError, Error, IntegrityError, transaction

from folio_storage.api.okapi import GatewayError
from folio_storage.database.faults import first_line
from folio_storage.events import messages
from folio_storage.events.messages import Message, Unusable
from folio_storage.events.models import FailedMessage
from folio_storage.records.errors import Refused, VersionConflict
from folio_storage.records.models import OutboxEvent
from folio_storage.tenants import schemas

EXPECTED = (Unusable, Refused, GatewayError, Error)
LONGEST_REASON = 1000

logger = logging.getLogger("folio_storage.events")


def may_pass(fault: Exception) -> bool:
    """Whether another try could work. That includes a missing table, which the tenant's upgrade will bring."""
    if isinstance(fault, GatewayError):
        return fault.may_pass
    return isinstance(fault, Error | VersionConflict) and not isinstance(fault, DataError | IntegrityError)


def reason_for(fault: Exception) -> str:
    reason = first_line(fault) if isinstance(fault, EXPECTED) else f"a fault of ours: {fault!r}"
    return storable(reason[:LONGEST_REASON])


def storable(text: str) -> str:
    return text.encode(errors="replace").decode().replace("\0", "\ufffd")


def id_for(content: bytes) -> UUID:
    return UUID(bytes=hashlib.sha256(content).digest()[:16], version=4)


def keep(message: Message, place: str, fault: Exception) -> None:
    """Keeps a failed message, in its own tenant if that is ours. Its `place` in its topic keeps it from repeating."""
    kept = FailedMessage(
        id=id_for(f"{message.topic} {place} ".encode() + message.value),
        is_outgoing=False,
        topic=message.topic,
        tenant=message.tenant,
        user_id=message.user_id,
        sent=message.sent,
        value=message.value,
        reason=reason_for(fault),
    )
    tenants = schemas.tenant_names()
    homes = [tenant for tenant in (message.tenant, settings.FOLIO_DEFAULT_TENANT, *tenants) if tenant in tenants]
    with schemas.use_tenant(next(iter(homes), settings.FOLIO_DEFAULT_TENANT)):
        FailedMessage.objects.bulk_create([kept], ignore_conflicts=True)
    fields = {"tenant": kept.tenant, "topic": kept.topic, "kept_as": str(kept.id), "reason": kept.reason}
    traceback = None if isinstance(fault, EXPECTED) else fault
    logger.error("a message cannot be handled", extra={"fields": fields}, exc_info=traceback)


def retry(kept: FailedMessage, token: str = "") -> bool:
    """Tries a kept message again, and returns whether that worked. One that fails stays, with its new reason."""
    stored = FailedMessage.objects.filter(id=kept.id)
    if kept.is_outgoing:
        with transaction.atomic():
            body = bytes(kept.value).decode()
            OutboxEvent.objects.create(topic=kept.topic, key=kept.key, user_id=kept.user_id, body=body)
            stored.delete()
        return True
    try:
        message = Message(kept.topic, kept.tenant, kept.user_id, kept.sent, bytes(kept.value), token, is_retry=True)
        messages.handle(message)
    except EXPECTED as fault:
        kept.reason = reason_for(fault)
        stored.update(reason=kept.reason)
        return False
    stored.delete()
    return True
