"""Sending an order or a claim: where an order stands with its vendor, and remembering what went.

A dispatch is stored before the mail server is called, and confirmed or withdrawn afterwards. So a second sender is
asked first, and nothing is locked while the server is waited for.
"""

import enum
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from acquisitions.models import Vendor
from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import checks
from orders.models import Dispatch, Piece, PoLine, PurchaseOrder
from orders.workflow.claiming import claims, due_dates
from orders.workflow.ordering import life_cycle, order_changes
from orders.workflow.ordering.order_changes import Untold
from orders.workflow.statuses import LIVE, Receipt, Status

NOTHING_ON_ORDER: Document = {"order": {}, "lines": {}}  # What a cancellation leaves a former vendor with.
# The columns that a letter draws on.
ORDER_COLUMNS = ("vendor", "po_number", "ship_to", "bill_to", "workflow_status")
LINE_COLUMNS = (
    *("purchase_order_id", "po_line_number", "title_or_package", "contributors", "edition", "publisher"),
    *("publication_date", "details", "vendor_detail", "rush", "cost", "receipt_status", "payment_status"),
)


class SendStatus(enum.StrEnum):
    NOT_SENT = "Not sent"
    SENT = "Sent"
    CHANGED = "Changed since it was sent"
    PERHAPS_SENT = "Perhaps sent"


@dataclass
class Sending:
    """Where an order stands with its vendor, and with any that it had before."""

    own: Untold
    former: list[Untold]  # Only those that have something to be told.
    is_listed: bool  # Under Not sent.

    @property
    def status(self) -> SendStatus:
        if any(untold.doubtful for untold in (self.own, *self.former)):
            return SendStatus.PERHAPS_SENT
        if self.own.has_changes or self.former:
            return SendStatus.CHANGED
        return SendStatus.NOT_SENT if self.is_listed else SendStatus.SENT


@dataclass
class Envelope:
    """How a letter goes, and for an order what it says."""

    recipient: str
    way: Dispatch.Way
    subject: str = ""
    vendor_id: UUID | None = None
    contents: Document = field(default_factory=dict)


def sending_of(orders: Sequence[PurchaseOrder]) -> dict[UUID, Sending]:
    ids = [order.id for order in orders]
    untold = order_changes.untold_of(ids)
    listed = order_changes.to_be_sent(ids)
    return {
        order.id: Sending(
            own=untold[order.id].get(order.vendor, Untold(order.vendor)),
            former=[
                other
                for vendor_id, other in untold[order.id].items()
                if vendor_id != order.vendor and (other.has_changes or other.doubtful)
            ],
            is_listed=order.id in listed,
        )
        for order in orders
    }


def reason_not_to_send(order: PurchaseOrder, untold: Untold) -> str:
    """Returns why that vendor can have no letter about the order now, or nothing if it can."""
    if order.workflow_status == Status.PENDING:
        return "it is still a draft. Open it first"
    if untold.has_changes:
        return ""
    if order.workflow_status == Status.CLOSED:
        return "it is closed"
    if untold.vendor_id != order.vendor:
        return "that vendor has nothing of it on order"
    if not order.lines.filter(LIVE).exists():
        return "it has no lines, or only cancelled ones"
    return "" if order.lines.filter(LIVE).exclude(receipt_status=Receipt.FULLY_RECEIVED) else "all of it has come"


def dispatches_of(order: PurchaseOrder) -> QuerySet[Dispatch]:
    """Returns an order's letters and claims, the earliest first."""
    return Dispatch.objects.filter(order_id=order.id).exclude(way=Dispatch.Way.PRESUMED).order_by("sent_date", "id")


def order_dispatches(order: PurchaseOrder, vendor_id: UUID | None) -> list[Dispatch]:
    return list(dispatches_of(order).filter(kind=Dispatch.Kind.ORDER, vendor_id=vendor_id))


def claim_dispatches(pieces: Sequence[Piece]) -> list[Dispatch]:
    """Returns one dispatch for each letter that named any of the pieces."""
    by_order = _by_order(pieces)
    naming = Dispatch.objects.filter(order_id__in=by_order, piece_ids__overlap=[piece.id for piece in pieces])
    return list(naming.order_by("sent_date").distinct("sent_date"))


def recipients_shown(dispatches: Sequence[Dispatch], actor: Actor) -> list[str]:
    """Returns where each went. The address of a vendor that is hidden from the actor is not given."""
    vendors = resource_for(Vendor)
    if not (dispatches and vendors.is_kept_from(actor)):
        return [dispatch.recipient for dispatch in dispatches]
    orders = PurchaseOrder.objects.in_bulk({dispatch.order_id for dispatch in dispatches})
    vendor_ids = [one.vendor_id or getattr(orders.get(one.order_id), "vendor", None) for one in dispatches]
    hidden = vendors.out_of_reach(set(filter(None, vendor_ids)), actor, Operation.READ)
    return [
        "a hidden vendor" if vendor_id in hidden else dispatch.recipient
        for dispatch, vendor_id in zip(dispatches, vendor_ids, strict=True)
    ]


def cautions_about(earlier: Sequence[Dispatch], actor: Actor) -> list[Fault]:
    """Warns that it was sent before. The words change with every dispatch, so an answer counts only once."""
    if not earlier:
        return []
    last = earlier[-1]
    what = "this order" if last.kind == Dispatch.Kind.ORDER else "a claim for some or all of these pieces"
    (recipient,) = recipients_shown([last], actor)
    when = f"to {recipient or 'the vendor'} on {timezone.localtime(last.sent_date):%Y-%m-%d at %H:%M}"
    if last.has_gone:
        words = f"{what} was already sent {when} by {last.sent_by}"
    else:
        words = f"{what} was perhaps sent {when} by {last.sent_by}: the mail server has not said that it went"
    return [rule_fault(words if len(earlier) == 1 else f"{words}. That makes {len(earlier)} times", code="alreadySent")]


def order_begin(order_id: UUID, envelope: Envelope, work: Work) -> list[Dispatch]:
    """Records an order's letter as going. It asks first if another has said the same, or is still on its way."""
    order = life_cycle.order_lock(order_id, work, *Status.values)
    earlier = order_dispatches(order, envelope.vendor_id)
    if earlier and (earlier[-1].contents == envelope.contents or not earlier[-1].has_gone):
        work.must_see(cautions_about(earlier, work.actor))
    return _begin(Dispatch.Kind.ORDER, {order.id: []}, envelope, work)


def claim_begin(pieces: Sequence[Piece], envelope: Envelope, work: Work) -> list[Dispatch]:
    checks.check_reach(resource_for(Piece), [piece.id for piece in pieces], work.actor, Operation.UPDATE)
    tables.rows_of("SELECT pg_advisory_xact_lock(hashtext(current_schema || ' claim letters'))", [])
    work.must_see(cautions_about(claim_dispatches(pieces), work.actor))
    return _begin(Dispatch.Kind.CLAIM, _by_order(pieces), envelope, work)


def dispatches_confirm(dispatches: Sequence[Dispatch]) -> None:
    _stored(dispatches).update(has_gone=True)


def dispatches_withdraw(dispatches: Sequence[Dispatch]) -> None:
    _stored(dispatches).delete()


def doubt_settle(order_id: UUID, work: Work, *, has_gone: bool) -> None:
    """Takes someone's word on the order's letters that have perhaps gone."""
    order = life_cycle.order_lock(order_id, work, *Status.values)
    doubtful = list(dispatches_of(order).filter(kind=Dispatch.Kind.ORDER, has_gone=False))
    if not doubtful:
        raise Refused(rule_fault("that has been settled already", code="alreadySettled"))
    if has_gone:
        dispatches_confirm(doubtful)
    else:
        dispatches_withdraw(doubtful)


def claim_mark(pieces: Sequence[Piece], days: int, work: Work, **notes: str) -> int:
    """Marks pieces as claimed, and returns how many. One that came meanwhile stays received."""
    awaited = list(due_dates.still_awaited(Piece.objects.filter(tables.among([piece.id for piece in pieces]))))
    claims.pieces_claim(awaited, Piece.Status.CLAIM_SENT, days, work, **notes)
    return len(awaited)


def before_orders_change(changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
    presume_sent((change.record.id for change in changes if any(map(change.alters, ORDER_COLUMNS))), work)
    if unticked := [change.record.id for change in changes if _is_unticked(change)]:
        Dispatch.objects.filter(order_id__in=unticked, way=Dispatch.Way.PRESUMED).delete()


def before_lines_change(changes: Sequence[Change[PoLine]], work: Work) -> None:
    told = (change for change in changes if any(map(change.alters, LINE_COLUMNS)))
    presume_sent((line.purchase_order_id for change in told for line in (change.record, change.stored) if line), work)


def presume_sent(order_ids: Iterable[UUID], work: Work) -> None:
    """Remembers what a vendor evidently has without a letter, so that the change which follows can be told from it.

    Only the first change in a piece of work counts, as one load may make an order and then its lines.
    """
    considered = work.memo.of(_OrdersConsidered)
    unseen = set(order_ids) - considered
    considered |= unseen
    sent = order_changes.evidently_sent(unseen) if unseen else []
    if not sent:
        return
    contents = order_changes.contents_of(sent)
    Dispatch.objects.bulk_create(
        Dispatch(
            order_id=order_id,
            kind=Dispatch.Kind.ORDER,
            way=Dispatch.Way.PRESUMED,
            vendor_id=vendor_id,
            contents=contents[order_id],
            sent_date=timezone.now(),
            has_gone=True,
        )
        for order_id, vendor_id in PurchaseOrder.objects.filter(tables.among(sent)).values_list("id", "vendor")
    )


class _OrdersConsidered(set[UUID]):
    """The orders that `presume_sent` has looked at in a piece of work."""


def _is_unticked(change: Change[PurchaseOrder]) -> bool:
    return bool(change.stored and change.stored.manual_po and not change.record.manual_po)


def _begin(kind: str, pieces_by_order: dict[UUID, list[UUID]], envelope: Envelope, work: Work) -> list[Dispatch]:
    shared = {"kind": kind, "sent_by": work.actor.username or "someone", "sent_date": timezone.now()} | vars(envelope)
    return Dispatch.objects.bulk_create(
        Dispatch(order_id=order_id, piece_ids=piece_ids, **shared) for order_id, piece_ids in pieces_by_order.items()
    )


def _by_order(pieces: Sequence[Piece]) -> dict[UUID, list[UUID]]:
    by_order = defaultdict(list)
    for piece in pieces:
        by_order[piece.po_line.purchase_order_id].append(piece.id)
    return by_order


def _stored(dispatches: Sequence[Dispatch]) -> QuerySet[Dispatch]:
    return Dispatch.objects.filter(id__in=[dispatch.id for dispatch in dispatches])
