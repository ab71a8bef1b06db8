"""The export worker has sent lines to a vendor. It sends again any line that has no `lastEDIExportDate`."""

import uuid

from django.db import transaction
from django.db.models import Q

from folio_storage.events.messages import Message, Unusable, in_tenant, only_known
from folio_storage.records import announcing, timestamps, writing
from folio_storage.records.changes import Change
from folio_storage.records.registry import resource_for
from folio_storage.records.types import is_uuid
from orders.events.amending import amend, lines_lock
from orders.models import ExportHistory


def handle(message: Message) -> None:
    export = _read_export(message)
    with in_tenant(message.tenant), transaction.atomic():
        lines = lines_lock({uuid.UUID(line_id) for line_id in export.exported_po_line_ids if is_uuid(line_id)})
        # A line's date may have been cleared since, to have it sent again.
        if ExportHistory.objects.filter(Q(id=export.id) | Q(export_job_id=export.export_job_id)).exists():
            return
        writing.save(resource_for(ExportHistory), [Change(export, is_new=True)], message.actor)
        sent = export.export_date
        unmarked = [line for line in lines if not line.last_edi_export_date or line.last_edi_export_date < sent]
        with announcing.unannounced():
            amend([(line, {"lastEDIExportDate": timestamps.text(sent)}) for line in unmarked], message.actor)


def _read_export(message: Message) -> ExportHistory:
    """What it lacks is made up, since refusing it would have the vendor sent the same order twice."""
    exports = resource_for(ExportHistory)
    known = only_known(message.document(), exports.layout.shape)
    given = {name: value for name, value in known.items() if value is not None}
    if not (given.get("exportJobId") or given.get("exportedPoLineIds")):
        raise Unusable("it names neither an export job nor any line")
    job_id = uuid.uuid5(uuid.NAMESPACE_OID, message.value.decode())  # The same for a repeat.
    usual = {"exportJobId": str(job_id), "exportType": "EDIFACT", "exportDate": timestamps.text(message.sent)}
    return exports.build(usual | given)
