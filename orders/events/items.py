"""A piece follows its item, and its line's locations follow the pieces."""

from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from folio_storage.events.messages import Message, in_tenant, is_enabled
from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import TEXT, Object, Uuid, is_uuid
from folio_storage.records.write import audit_events, storage
from orders.events.amendments import amend, lines_lock, searchable_at
from orders.events.consortia import central_tenant
from orders.events.inventory import InventoryEvent, read_event
from orders.events.locations import locations_from_pieces
from orders.models import BatchTracking, Piece, PoLine

ITEM = Object(
    {
        "id": Uuid(any_version=True),
        "holdingsRecordId": Uuid(any_version=True),
        "effectiveLocationId": Uuid(any_version=True),
        "purchaseOrderLineIdentifier": TEXT,
        "barcode": TEXT,
        "accessionNumber": TEXT,
        "effectiveCallNumberComponents": Object({"callNumber": TEXT}),
    },
    ("id", "holdingsRecordId"),
)


def handle(message: Message) -> None:
    event = read_event(message, ITEM)
    if event is None or (event.old and _for_its_piece(event.old) == _for_its_piece(event.new)):
        return
    if tenant := _ordering_tenant(message, event):
        with in_tenant(tenant):
            _follow_item(event, message.actor)


def _ordering_tenant(message: Message, event: InventoryEvent) -> str | None:
    """Returns the tenant whose pieces follow. A single library's new items are no news, as mod-orders told them."""
    if event.old is None:
        return central_tenant(message, lambda: _pieces_of(event).exists() or bool(_batches_of(event)))
    central = central_tenant(message, lambda: _pieces_of(event).exists())
    return central or (message.tenant if is_enabled(message.tenant) else None)


@transaction.atomic
def _follow_item(event: InventoryEvent, actor: Actor) -> None:
    batch_ids = _batches_of(event)
    line_ids = batch_ids | set(_pieces_of(event).values_list("po_line", flat=True))
    lines = lines_lock(line_ids)
    fields = _take_news(event) if line_ids else {}
    if not fields:
        return
    but_holding = {name: value for name, value in fields.items() if name != "holdingId"}
    pieces = event.reaches(_pieces_of(event))
    moved = amend([(piece, but_holding if piece.location_id else fields) for piece in pieces], actor)
    moved_on = {piece.po_line_id for piece in moved}
    edits = [
        (line, {"locations": locations_from_pieces(line)} | searchable_at(line, event.new.get("effectiveLocationId")))
        for line in lines
        if line.id in moved_on and not (line.checkin_items and event.old)
    ]
    batches = tables.lock(BatchTracking, batch_ids) if batch_ids else {}
    amend([(line, fields) for line, fields in edits if line.id not in batches], actor)
    for batch in batches.values():
        _count_in_batch(batch, [(line, fields) for line, fields in edits if line.id == batch.id], actor)


def _count_in_batch(batch: BatchTracking, edits: list[tuple[PoLine, Document]], actor: Actor) -> None:
    """Counts an item in the batch that mod-orders makes, so that its line is announced only once, at the end."""
    with audit_events.unannounced():
        has_changed = bool(amend(edits, actor))
    if batch.processed_count + 1 < batch.total_records:
        amend([(batch, {"processedCount": batch.processed_count + 1})], actor)
        return
    storage.delete(resource_for(BatchTracking), [batch.id], actor)
    if has_changed or batch.processed_count:
        changes = [Change(line, is_new=False) for line in PoLine.objects.filter(id=batch.id)]
        audit_events.announce_changes(resource_for(PoLine), changes, actor)


def _pieces_of(event: InventoryEvent) -> QuerySet[Piece]:
    """Returns the item's pieces, but no v3.1 one, which has none of the fields that an item passes on."""
    return Piece.objects.filter(item_id=event.new["id"], title__isnull=False)


def _batches_of(event: InventoryEvent) -> set[UUID]:
    line_id = event.new.get("purchaseOrderLineIdentifier", "")
    return set(BatchTracking.objects.filter(id=line_id).values_list("id", flat=True)) if is_uuid(line_id) else set()


def _for_its_piece(item: Document) -> Document:
    return {
        "holdingId": item["holdingsRecordId"],
        "barcode": item.get("barcode"),
        "accessionNumber": item.get("accessionNumber"),
        "callNumber": item.get("effectiveCallNumberComponents", {}).get("callNumber"),
    }


def _take_news(event: InventoryEvent) -> Document:
    """What the item's pieces have not heard yet. Only a new item tells its tenant, so no later move overtakes that."""
    fields: Document = {}
    if event.is_news("item"):
        event.note_handled("item")
        fields |= _for_its_piece(event.new) if event.old else {"holdingId": event.new["holdingsRecordId"]}
    if event.old is None and event.is_news("item's tenant"):
        event.note_handled("item's tenant")
        fields["receivingTenantId"] = event.tenant
    return fields
