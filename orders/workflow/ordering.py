"""An order's life, for a library that runs without FOLIO's mod-orders."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from folio_storage.records import timestamps, writing
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.layout import Document
from folio_storage.records.paths import with_value
from folio_storage.records.registry import resource_for
from orders.models import Piece, PoLine, PurchaseOrder, Title
from orders.services import numbers
from orders.services.lines import instant_in
from orders.workflow.receiving import lines_follow_pieces, lines_set, pieces_expect

Status, Receipt, Payment = PurchaseOrder.Status, PoLine.ReceiptStatus, PoLine.PaymentStatus
MOST_PIECES_PER_LINE = 1000
CANCELLED = "Cancelled"
NOT_DUPLICATED = (
    *("id", "poNumber", "workflowStatus", "approved", "approvedById", "approvalDate", "openedById", "dateOrdered"),
    *("closeReason", "nextPolNumber", "fiscalYearId", "receiptStatus", "paymentStatus", "receiptDate", "claims"),
    *("nextSequenceNumber", "bindItemIds"),
    *("lastEDIExportDate", "physical.expectedReceiptDate", "physical.receiptDue", "vendorDetail.referenceNumbers"),
)


def new_po_number(order: Document) -> str:
    return f"{order.get('poNumberPrefix', '')}{numbers.po_number_take()}{order.get('poNumberSuffix', '')}"


def new_line_number(order: PurchaseOrder, actor: Actor) -> str | None:
    return order.po_number and f"{order.po_number}-{numbers.line_numbers_take(order.id, 1, actor, past_used=True)[0]}"


def lines_in_order(order: PurchaseOrder) -> list[PoLine]:
    return sorted(order.lines.all(), key=lambda line: (len(line.po_line_number or ""), line.po_line_number or ""))


@transaction.atomic
def order_open(order_id: UUID, actor: Actor) -> int:
    """Returns how many pieces are now expected."""
    order = _locked(order_id, actor, Status.PENDING)
    lines = lines_in_order(order)
    if not order.vendor or not lines:
        raise Refused(rule_fault(f"it needs {'a line' if order.vendor else 'a vendor'} first"))
    now, user = timestamps.text(timestamps.now()), str(actor.id)
    approval = {} if order.approved else {"approved": True, "approvedById": user, "approvalDate": now}
    _set(
        order,
        actor,
        workflowStatus=Status.OPEN,
        dateOrdered=timestamps.text(order.date_ordered) if order.date_ordered else now,
        openedById=user,
        **approval,
    )
    return lines_open(order, lines, actor)


def lines_open(order: PurchaseOrder, lines: Sequence[PoLine], actor: Actor) -> int:
    lines_set([(line, _statuses_when_open(order, line, "Pending")) for line in lines], actor)
    expecting = 0
    for line in lines:
        is_counted = not (
            line.is_package
            or line.checkin_items
            or line.receipt_status in (Receipt.RECEIPT_NOT_REQUIRED, Receipt.CANCELLED)
        )
        if is_counted and not line.pieces.exists() and (title := line.titles.first()):
            expecting += len(pieces_expect(title, list(_expected_pieces(line)), actor))
    return expecting


@transaction.atomic
def order_close(order_id: UUID, reason: str, note: str, actor: Actor) -> None:
    order = _locked(order_id, actor, Status.PENDING, Status.OPEN)
    _set(order, actor, workflowStatus=Status.CLOSED, closeReason={"reason": reason, "note": note or None})
    if reason == CANCELLED:
        settled = (
            Receipt.FULLY_RECEIVED,
            Receipt.RECEIPT_NOT_REQUIRED,
            Payment.FULLY_PAID,
            Payment.PAYMENT_NOT_REQUIRED,
        )
        lines_set(
            [
                (line, {name: CANCELLED for name, now in _statuses(line) if now not in settled})
                for line in order.lines.all()
            ],
            actor,
        )


@transaction.atomic
def order_reopen(order_id: UUID, actor: Actor) -> None:
    """One that was never opened goes back to pending."""
    order = _locked(order_id, actor, Status.CLOSED)
    _set(order, actor, workflowStatus=Status.OPEN if order.date_ordered else Status.PENDING, closeReason=None)
    if (order.close_reason or {}).get("reason") == CANCELLED:
        lines = lines_in_order(order)
        revived = [_statuses_when_open(order, line, CANCELLED) for line in lines]
        if not order.date_ordered:
            revived = [dict.fromkeys(statuses, "Pending") for statuses in revived]
        lines_set(list(zip(lines, revived, strict=True)), actor)
        lines_follow_pieces([line.id for line in lines], actor)
    if order.date_ordered:
        lines_open(order, lines_in_order(order), actor)  # Some may never have been.


@transaction.atomic
def order_duplicate(order: PurchaseOrder, actor: Actor) -> PurchaseOrder:
    """A pending copy with its own numbers, and without what has happened to the original."""
    orders, lines, titles = resource_for(PurchaseOrder), resource_for(PoLine), resource_for(Title)
    document = _as_new(orders.document(order))
    copy = writing.create(orders, document | {"poNumber": new_po_number(document)}, actor)
    numbered = [(line, new_line_number(copy, actor)) for line in lines_in_order(order)]
    copies: dict[UUID | None, str] = {}
    for line, number in sorted(numbered, key=lambda pair: not pair[0].is_package):  # Packages before their parts.
        document = _as_new(lines.document(line)) | {"purchaseOrderId": str(copy.id), "poLineNumber": number}
        document["fundDistribution"] = [with_value(share, "encumbrance", None) for share in line.fund_distribution]
        document["packagePoLineId"] = copies.get(line.package_po_line_id, document.get("packagePoLineId"))
        copies[line.id] = str(writing.create(lines, document, actor).id)
        for title in titles.readable(actor).filter(po_line=line) if line.is_package else ():
            writing.create(titles, _as_new(titles.document(title)) | {"poLineId": copies[line.id]}, actor)
    return copy


def order_pass_on(order: PurchaseOrder, before: Document, actor: Actor) -> None:
    """Carries a new number to the order's lines, and new units to the titles that had the old ones."""
    old_number, old_units = before.get("poNumber"), {UUID(one) for one in before["acqUnitIds"]}
    if order.po_number and old_number not in (None, order.po_number):
        renumbered = [
            writing.amended(line, {"poLineNumber": f"{order.po_number}-{line.po_line_number.rpartition('-')[2]}"})
            for line in order.lines.filter(po_line_number__startswith=f"{old_number}-")
            if line.po_line_number
        ]
        writing.save(resource_for(PoLine), renumbered, actor)
    if set(order.acq_unit_ids) != old_units:
        titles = [
            one for one in Title.objects.filter(po_line__purchase_order=order.id) if set(one.acq_unit_ids) == old_units
        ]
        units = {"acqUnitIds": [str(one) for one in order.acq_unit_ids]}
        writing.save(resource_for(Title), [writing.amended(title, units) for title in titles], actor)


def line_pass_on(line: PoLine, before: Document, actor: Actor) -> None:
    """Carries a new expected date to the pieces that are still expected on the old one."""
    old, new = (
        instant_in(before.get("physical"), "expectedReceiptDate"),
        instant_in(line.physical, "expectedReceiptDate"),
    )
    if new and new != old:
        pieces = line.pieces.filter(
            title__isnull=False, receipt_date=old, receiving_status__in=(Piece.Status.EXPECTED, Piece.Status.LATE)
        )
        moved = {"receiptDate": timestamps.text(new), "receivingStatus": Piece.Status.EXPECTED}
        writing.save(resource_for(Piece), [writing.amended(piece, moved) for piece in pieces], actor)


def _locked(order_id: UUID, actor: Actor, *statuses: str) -> PurchaseOrder:
    order = writing.lock(resource_for(PurchaseOrder), order_id, actor, Operation.UPDATE)
    if order.workflow_status not in statuses:
        raise Refused(rule_fault(f"it is {order.workflow_status.lower()}"))
    return order


def _set(order: PurchaseOrder, actor: Actor, **fields: Any) -> None:
    writing.save(resource_for(PurchaseOrder), [writing.amended(order, fields)], actor)


def _statuses(line: PoLine) -> list[tuple[str, str]]:
    return [("receiptStatus", line.receipt_status), ("paymentStatus", line.payment_status)]


def _statuses_when_open(order: PurchaseOrder, line: PoLine, instead_of: str) -> Document:
    awaiting = {"receiptStatus": Receipt.AWAITING_RECEIPT, "paymentStatus": Payment.AWAITING_PAYMENT}
    is_ongoing = order.order_type == PurchaseOrder.Type.ONGOING
    return {
        name: Receipt.ONGOING if is_ongoing else awaiting[name] for name, now in _statuses(line) if now == instead_of
    }


def _expected_pieces(line: PoLine) -> Iterator[Document]:
    """One for each copy: first those for each location, then any that have none."""
    only = {PoLine.Format.OTHER: Piece.Format.OTHER, PoLine.Format.ELECTRONIC: Piece.Format.ELECTRONIC}
    physical = only.get(PoLine.Format(line.order_format), Piece.Format.PHYSICAL)
    for quantity, piece_format, due in (
        ("quantityPhysical", physical, (line.physical or {}).get("expectedReceiptDate")),
        ("quantityElectronic", Piece.Format.ELECTRONIC, (line.eresource or {}).get("expectedActivation")),
    ):
        counts = [(place, max(place.get(quantity, 0), 0)) for place in line.locations]
        counts.append(({}, max(line.cost.get(quantity, 0) - sum(count for _, count in counts), 0)))
        if sum(count for _, count in counts) > MOST_PIECES_PER_LINE:
            raise Refused(rule_fault(f"the line {line} has more than {MOST_PIECES_PER_LINE} copies"))
        for place, count in counts:
            where = {"locationId": place.get("locationId"), "holdingId": place.get("holdingId")}
            yield from [{"format": piece_format, "receiptDate": due} | where] * count


def _as_new(document: Document) -> Document:
    for path in NOT_DUPLICATED:
        document = with_value(document, path, None)
    return document
