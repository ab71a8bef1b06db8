"""The export worker has sent lines to a vendor. It sends again any line that has no `lastEDIExportDate`."""

import logging
import uuid

from django.db import transaction
from django.db.models import Q

from folio_storage.events.messages import Message, Unusable, in_tenant, is_enabled
from folio_storage.records import timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.errors import Invalid
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import is_uuid
from folio_storage.records.write import audit_events, storage
from folio_storage.tenants.schemas import tenant_exists
from orders.events.amendments import amend, lines_lock
from orders.models import ExportHistory

logger = logging.getLogger("folio_storage.events")


def handle(message: Message) -> None:
    export = _read_export(message)
    if tenant_exists(message.tenant) and not is_enabled(message.tenant):
        return
    with in_tenant(message.tenant), transaction.atomic():
        lines = lines_lock(_line_ids(export))
        news = _record(export, message.actor)
        sent = export.export_date
        unmarked = [line for line in lines if not line.last_edi_export_date or line.last_edi_export_date < sent]
        marks = [(line, {"lastEDIExportDate": timestamps.text(sent)}) for line in unmarked if line.id in news]
        with audit_events.unannounced():
            amend(marks, message.actor)


def _record(export: ExportHistory, actor: Actor) -> set[uuid.UUID]:
    """Stores an export, and returns its new lines. A known line's date may have been cleared, to send it again."""
    known = ExportHistory.objects.filter(Q(id=export.id) | Q(export_job_id=export.export_job_id)).first()
    if known is None:
        storage.save(resource_for(ExportHistory), [Change(export, is_new=True)], actor)
        return _line_ids(export)
    news = _line_ids(export) - _line_ids(known)
    amend([(known, {"exportedPoLineIds": [*known.exported_po_line_ids, *sorted(map(str, news))]})], actor)
    return news


def _line_ids(export: ExportHistory) -> set[uuid.UUID]:
    return {uuid.UUID(line_id) for line_id in export.exported_po_line_ids if is_uuid(line_id)}


def _read_export(message: Message) -> ExportHistory:
    """Reads an export. What it lacks is made up, as refusing it would have the same order sent twice."""
    given = _usable_fields(message)
    if not (given.get("exportJobId") or given.get("exportedPoLineIds")):
        raise Unusable("it names neither an export job nor any line")
    job_id = uuid.uuid5(uuid.NAMESPACE_OID, message.value.decode())  # The same for a repeat.
    usual = {"exportJobId": str(job_id), "exportType": "EDIFACT", "exportDate": timestamps.text(message.sent)}
    return resource_for(ExportHistory).build(usual | given)


def _usable_fields(message: Message) -> Document:
    document = message.document()
    usable = {}
    if isinstance(line_ids := document.get("exportedPoLineIds"), list):
        document["exportedPoLineIds"] = [line_id for line_id in line_ids if isinstance(line_id, str)]
    for name, kind in resource_for(ExportHistory).layout.shape.members.items():
        try:
            if document.get(name) is not None:
                usable[name] = kind.clean(document[name])
        except Invalid as invalid:
            if name == "exportedPoLineIds":
                raise Invalid(*invalid.under(name)) from None
            fields = {"tenant": message.tenant, "reason": f"{name} {invalid}"}
            logger.warning("an export's field is left out", extra={"fields": fields})
    return usable
