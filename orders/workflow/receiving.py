"""Expecting and receiving pieces, and the receipt status that follows for their lines."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any
from uuid import UUID

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.db.models import Count, Q

from folio_storage.records import days, timestamps, writing
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Refused, rule_fault, shown
from folio_storage.records.layout import Document
from folio_storage.records.naming import by_folded_text
from folio_storage.records.registry import resource_for
from orders.models import Piece, PoLine, Title
from orders.services.numbers import sequence_numbers_take

Status, Receipt = Piece.Status, PoLine.ReceiptStatus
SETTLED = (Status.RECEIVED, Status.UNRECEIVABLE)
FOLLOWING = (Receipt.PENDING, Receipt.AWAITING_RECEIPT, Receipt.PARTIALLY_RECEIVED, Receipt.FULLY_RECEIVED)
FREQUENCIES = {
    "Daily": relativedelta(days=1),
    "Weekly": relativedelta(weeks=1),
    "Every two weeks": relativedelta(weeks=2),
    "Monthly": relativedelta(months=1),
    "Every two months": relativedelta(months=2),
    "Quarterly": relativedelta(months=3),
    "Twice a year": relativedelta(months=6),
    "Yearly": relativedelta(years=1),
}


@transaction.atomic
def pieces_set_status(
    pieces: Sequence[Piece], status: str, actor: Actor, barcodes: Mapping[UUID, str] | None = None
) -> None:
    """Receives, unreceives or writes off pieces, all or none."""
    barcodes = barcodes or {}
    line_ids = {piece.po_line_id for piece in pieces}
    lock_orders_of(line_ids)
    refuse_used_barcodes(barcodes, actor)
    received = timestamps.text(timestamps.now()) if status == Status.RECEIVED else None
    changes = []
    for piece in pieces:
        if piece.title_id is None and status not in (Status.RECEIVED, Status.EXPECTED):
            raise Refused(rule_fault(f"“{piece}” is a v3.1 piece, which can only be expected or received"))
        if piece.receiving_status != status:
            barcode = {"barcode": barcodes[piece.id]} if piece.title_id and piece.id in barcodes else {}
            changes.append(writing.amended(piece, {"receivingStatus": status, "receivedDate": received} | barcode))
    writing.save(resource_for(Piece), changes, actor)
    lines_follow_pieces(line_ids, actor)


@transaction.atomic
def issues_expect(
    title: Title, first: date, frequency: str, count: int, first_number: int | None, actor: Actor
) -> None:
    step = FREQUENCIES[frequency]
    place: Document = next(iter(title.po_line.locations), {})
    is_online = title.po_line.order_format == PoLine.Format.ELECTRONIC
    issues = []
    for position in range(count):
        due = first + step * position  # From the first, so that the 31st does not drift after February.
        issues.append(
            {
                "format": Piece.Format.ELECTRONIC if is_online else Piece.Format.PHYSICAL,
                "receiptDate": days.text(due),
                "chronology": f"{due.day} {due:%b %Y}" if step.days else f"{due:%Y}" if step.years else f"{due:%b %Y}",
                "enumeration": None if first_number is None else f"no. {first_number + position}",
                "locationId": place.get("locationId"),
                "holdingId": place.get("holdingId"),
            }
        )
    lock_orders_of([title.po_line_id])
    pieces_expect(title, issues, actor)
    lines_follow_pieces([title.po_line_id], actor)


def pieces_expect(title: Title, documents: Sequence[Document], actor: Actor) -> list[Piece]:
    """Adds pieces at the end of the title's sequence."""
    if not documents:
        return []
    resource, now = resource_for(Piece), timestamps.text(timestamps.now())
    shared = {"poLineId": str(title.po_line_id), "titleId": str(title.id), "statusUpdatedDate": now}
    taken = sequence_numbers_take(title.id, len(documents), actor, past_used=True)
    pieces = [resource.build(shared | one | {"sequenceNumber": n}) for n, one in zip(taken, documents, strict=True)]
    writing.save(resource, [Change(piece, is_new=True, origin=Origin.RULE) for piece in pieces], actor)
    return pieces


def lock_orders_of(line_ids: Collection[UUID]) -> None:
    """Call this before writing pieces whose lines will follow, as orders come first in the order of locks."""
    writing.lock_parents(resource_for(PoLine), [], line_ids)


def lines_follow_pieces(line_ids: Collection[UUID], actor: Actor) -> None:
    lines = PoLine.objects.filter(id__in=line_ids, receipt_status__in=FOLLOWING).annotate(
        received=Count("pieces", filter=Q(pieces__receiving_status=Status.RECEIVED)),
        awaited=Count("pieces", filter=~Q(pieces__receiving_status__in=SETTLED)),
    )
    updates = []
    for line in lines:
        if line.received:
            status = Receipt.PARTIALLY_RECEIVED if line.awaited or line.checkin_items else Receipt.FULLY_RECEIVED
        else:
            status = Receipt.PENDING if line.receipt_status == Receipt.PENDING else Receipt.AWAITING_RECEIPT
        if status != line.receipt_status:
            completed = timestamps.text(timestamps.now()) if status == Receipt.FULLY_RECEIVED else None
            updates.append((line, {"receiptStatus": status, "receiptDate": completed}))
    lines_set(updates, actor.without_limits())


def lines_set(updates: Iterable[tuple[PoLine, dict[str, Any]]], actor: Actor) -> None:
    """Sets fields that titles do not copy, and so leaves any direct edits of those alone."""
    changes = [writing.amended(line, fields) for line, fields in updates if fields]
    for change in changes:
        change.copied_with = frozenset([Title])
    writing.save(resource_for(PoLine), changes, actor)


def refuse_used_barcodes(barcodes: Mapping[UUID, str], actor: Actor) -> None:
    others = resource_for(Piece).readable(actor).exclude(id__in=barcodes)
    typed = list(barcodes.values())
    for barcode in [*by_folded_text(others, "barcode", typed), *(one for one in typed if typed.count(one) > 1)]:
        raise Refused(rule_fault(f"the barcode {shown(barcode)} is on another piece"))
