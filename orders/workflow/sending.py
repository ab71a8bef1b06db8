"""Sending an order or a claim: whether it may go, and remembering that it went.

A dispatch is stored before the mail server is called, and confirmed or withdrawn afterwards. So a second sender is
asked first, and nothing is locked while the server is waited for.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from folio_storage.records import checks, tables, timestamps
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Fault, Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Work
from orders.models import Dispatch, Piece, PoLine, PurchaseOrder
from orders.workflow import claiming, ordering, work_lists
from orders.workflow.statuses import LIVE, RECEIVED, Status


@dataclass
class Envelope:
    recipient: str
    by_own_program: bool = False


def reason_not_to_send(order: PurchaseOrder) -> str:
    if order.workflow_status == Status.PENDING:
        return "it is still a draft. Open it first"
    if order.workflow_status == Status.CLOSED:
        return "it is closed"
    return "" if order.lines.filter(LIVE).exists() else "it has no lines, or only cancelled ones"


def not_sent() -> Q:
    """Open orders with a line that has not gone. A vendor who has delivered anything evidently has the order."""
    lines = PoLine.objects.filter(purchase_order=OuterRef("id"))
    sent = Dispatch.objects.filter(order_id=OuterRef("purchase_order"), kind=Dispatch.Kind.ORDER, has_gone=True)
    return Q(
        ~Q(manual_po=True),
        Exists(lines.filter(LIVE, ~Exists(sent.filter(sent_date__gte=OuterRef("created_date"))))),
        ~Exists(lines.filter(receipt_status__in=RECEIVED)),
        ~Exists(lines.filter(pieces__receiving_status=Piece.Status.RECEIVED)),
        workflow_status=Status.OPEN,
    )


def is_still_to_send(order: PurchaseOrder) -> bool:
    return PurchaseOrder.objects.filter(not_sent(), id=order.id).exists()


def dispatches_of(order: PurchaseOrder) -> QuerySet[Dispatch]:
    return Dispatch.objects.filter(order_id=order.id).order_by("sent_date", "id")


def order_dispatches(order: PurchaseOrder) -> list[Dispatch]:
    return list(dispatches_of(order).filter(kind=Dispatch.Kind.ORDER))


def claim_dispatches(pieces: Sequence[Piece]) -> list[Dispatch]:
    """One for each letter that named any of the pieces."""
    by_order = _by_order(pieces)
    naming = Dispatch.objects.filter(order_id__in=by_order, piece_ids__overlap=[piece.id for piece in pieces])
    return list(naming.order_by("sent_date").distinct("sent_date"))


def cautions_about(earlier: Sequence[Dispatch]) -> list[Fault]:
    """The words change with every dispatch, so one answer is good for only one more."""
    if not earlier:
        return []
    last = earlier[-1]
    what = "this order" if last.kind == Dispatch.Kind.ORDER else "a claim for some or all of these pieces"
    when = f"to {last.recipient} on {timezone.localtime(last.sent_date):%Y-%m-%d at %H:%M}"
    if last.has_gone:
        words = f"{what} was already sent {when} by {last.sent_by}"
    else:
        words = f"{what} was being sent {when} by {last.sent_by}, and the mail server has not yet said that it went"
    return [rule_fault(words if len(earlier) == 1 else f"{words}. That makes {len(earlier)} times")]


def order_begin(order_id: UUID, envelope: Envelope, work: Work) -> list[Dispatch]:
    order = ordering.order_lock(order_id, work, *Status.values)
    if reason := reason_not_to_send(order):
        raise Refused(rule_fault(reason))
    work.must_see(cautions_about(order_dispatches(order)))
    return _begin(Dispatch.Kind.ORDER, {order.id: []}, envelope, work)


def claim_begin(pieces: Sequence[Piece], envelope: Envelope, work: Work) -> list[Dispatch]:
    checks.check_reach(resource_for(Piece), [piece.id for piece in pieces], work.actor, Operation.UPDATE)
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' claim letters'))", [])
    work.must_see(cautions_about(claim_dispatches(pieces)))
    return _begin(Dispatch.Kind.CLAIM, _by_order(pieces), envelope, work)


def dispatches_confirm(dispatches: Sequence[Dispatch]) -> None:
    _stored(dispatches).update(has_gone=True)


def dispatches_withdraw(dispatches: Sequence[Dispatch]) -> None:
    _stored(dispatches).delete()


def claim_mark(pieces: Sequence[Piece], days: int, work: Work, **notes: str) -> int:
    """Returns how many were marked. One that came while the letter was on its way stays received."""
    awaited = list(work_lists.still_awaited(Piece.objects.filter(tables.among([piece.id for piece in pieces]))))
    claiming.pieces_claim(awaited, Piece.Status.CLAIM_SENT, days, work, **notes)
    return len(awaited)


def _begin(kind: str, pieces_by_order: dict[UUID, list[UUID]], envelope: Envelope, work: Work) -> list[Dispatch]:
    now = timestamps.now()
    return Dispatch.objects.bulk_create(
        Dispatch(
            order_id=order_id,
            kind=kind,
            piece_ids=piece_ids,
            recipient=envelope.recipient,
            by_own_program=envelope.by_own_program,
            sent_by=work.actor.username or "someone",
            sent_date=now,
        )
        for order_id, piece_ids in pieces_by_order.items()
    )


def _by_order(pieces: Sequence[Piece]) -> dict[UUID, list[UUID]]:
    by_order = defaultdict(list)
    for piece in pieces:
        by_order[piece.po_line.purchase_order_id].append(piece.id)
    return by_order


def _stored(dispatches: Sequence[Dispatch]) -> QuerySet[Dispatch]:
    return Dispatch.objects.filter(id__in=[dispatch.id for dispatch in dispatches])
