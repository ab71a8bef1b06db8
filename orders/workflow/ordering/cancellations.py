"""Cancelling lines, on their own or with their order, and taking that back."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.history import DELETED, events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Cancellation, Piece, PoLine, PurchaseOrder
from orders.workflow import rule_writes, statuses
from orders.workflow.funds import overspending
from orders.workflow.ordering import dispatches
from orders.workflow.receiving.settlement import lines_settle
from orders.workflow.statuses import CANCELLED, LIVE, PENDING, RECEIVED, SETTLED, Receipt, Status, Statuses


def can_cancel(line: PoLine) -> bool:
    return not statuses.is_cancelled(line) and CANCELLED in statuses.cancelled(statuses.statuses_of(line))


def can_reinstate(line: PoLine) -> bool:
    return statuses.is_cancelled(line) and not statuses.order_is_cancelled(line.purchase_order)


def line_cancel(line_id: UUID, reason: str, note: str, work: Work) -> None:
    line = storage.lock(resource_for(PoLine), line_id, work.actor, Operation.UPDATE)
    if not reason.strip():
        raise Refused(rule_fault("it takes a reason", code="reasonRequired"))
    if not can_cancel(line):
        problem = "it is cancelled already" if statuses.is_cancelled(line) else "it is finished"
        raise Refused(rule_fault(problem, code="lineNotCancellable"))
    Cancellation.objects.update_or_create(po_line_id=line.id, defaults={"reason": reason, "note": note})
    _set(line, statuses.cancelled(statuses.statuses_of(line)), work)


def line_reinstate(line_id: UUID, work: Work) -> None:
    line = storage.lock(resource_for(PoLine), line_id, work.actor, Operation.UPDATE)
    if not can_reinstate(line):
        problem = "its order is cancelled, so reopen that" if statuses.is_cancelled(line) else "it is not cancelled"
        raise Refused(rule_fault(problem, code="lineNotReinstatable"))
    overspending.reinstatement_watch(line, work)
    _set(line, _as_its_order_is(line, _before_cancelling([line])[line.id]), work)


def reasons_for(lines: Sequence[PoLine]) -> dict[UUID, str]:
    """Returns why each cancelled line was cancelled, which is empty if nobody said."""
    reasons = {line.id: "" for line in lines if statuses.is_cancelled(line)}
    for cancellation in Cancellation.objects.filter(po_line_id__in=reasons):
        reasons[cancellation.po_line_id] = ": ".join(filter(None, (cancellation.reason, cancellation.note)))
    return reasons


def own_cancellations_note(orders: Sequence[PurchaseOrder]) -> None:
    """Notes which lines were cancelled already, as their orders are being cancelled."""
    already = PoLine.objects.filter(~LIVE, purchase_order__in=orders).values_list("id", flat=True)
    Cancellation.objects.bulk_create([Cancellation(line_id) for line_id in already], ignore_conflicts=True)


def lines_give_back(orders: Sequence[PurchaseOrder], actor: Actor) -> None:
    """Gives the lines of orders that are no longer cancelled the statuses that cancelling took away."""
    lines = PoLine.objects.filter(~LIVE, purchase_order__in=orders)
    _give_back(list(lines.exclude(id__in=Cancellation.objects.values("po_line_id"))), actor)


def restored_lines_give_back(line_ids: list[UUID], work: Work) -> None:
    """As `lines_give_back`, for restored lines whose order was reopened while they were away."""
    lines = PoLine.objects.filter(~LIVE, tables.among(line_ids)).select_related("purchase_order")
    lines = lines.exclude(id__in=Cancellation.objects.values("po_line_id"))
    _give_back([line for line in lines if can_reinstate(line) and _left_a_cancelled_order(line)], work.actor)


def _give_back(lines: Sequence[PoLine], actor: Actor) -> None:
    earlier = _before_cancelling(lines)
    rule_writes.store([rule_writes.altered(line, **earlier[line.id]._asdict()) for line in lines], actor)


def _left_a_cancelled_order(line: PoLine) -> bool:
    """Whether its order was cancelled when the line was last saved before its deletion."""
    saved = events_of(PoLine).filter(id=line.id, pgh_label=DELETED).latest("pgh_id").updated_date
    if not saved or (line.purchase_order.updated_date or saved) <= saved:
        return False
    earlier = events_of(PurchaseOrder).filter(id=line.purchase_order_id, updated_date__lte=saved)
    order = earlier.order_by("pgh_id").last()
    return order is not None and statuses.order_is_cancelled(order)


def _as_its_order_is(line: PoLine, earlier: Statuses) -> Statuses:
    """Returns a line's earlier statuses, unopened if its order has gone back to pending since."""
    if statuses.status_unless_closed(line.purchase_order) != Status.PENDING:
        return earlier
    tally = statuses.tallies_of([line.id])[line.id]
    if earlier.receipt_status in RECEIVED and tally.pieces and not tally.received:
        earlier = earlier._replace(receipt_status=PENDING)
    return statuses.unopened(earlier)


def _before_cancelling(lines: Sequence[PoLine]) -> dict[UUID, Statuses]:
    """Returns each line's last live statuses, from the history, which knows whoever cancelled it."""
    found = {line.id: Statuses(PENDING, PENDING) for line in lines}
    events = events_of(PoLine).filter(tables.among(found)).order_by("pgh_id")
    states = list(events.values_list("id", *Statuses._fields)) if lines else []
    states += [(line.id, *statuses.statuses_of(line)) for line in lines]
    for line_id, *state in states:
        pairs = zip(state, found[line_id], strict=True)
        found[line_id] = Statuses(*(earlier if status == CANCELLED else status for status, earlier in pairs))
    received = [
        line.id for line in lines if line.receipt_status == CANCELLED and found[line.id].receipt_status in RECEIVED
    ]
    for line_id in _emptied(received):
        found[line_id] = found[line_id]._replace(receipt_status=Receipt.AWAITING_RECEIPT.value)
    return found


def _emptied(line_ids: Sequence[UUID]) -> set[UUID]:
    """Returns the lines whose receipt rested on pieces that are all gone, which settling cannot tell."""
    if not line_ids:
        return set()
    bare = list(PoLine.objects.filter(tables.among(line_ids), pieces__isnull=True).values_list("id", flat=True))
    gone = events_of(Piece).filter(po_line_id__in=bare, receiving_status__in=SETTLED)
    return set(gone.values_list("po_line_id", flat=True))


def _set(line: PoLine, new: Statuses, work: Work) -> None:
    dispatches.presume_sent([line.purchase_order_id], work)
    rule_writes.store([rule_writes.altered(line, **new._asdict())], work.actor)
    work.at_the_end(lines_settle, [line.id])
