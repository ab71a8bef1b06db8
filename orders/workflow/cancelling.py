"""Cancelling lines, on their own or with their order, and taking that back."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.records import tables, writing
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Work
from orders.models import Cancellation, PoLine, PurchaseOrder
from orders.workflow import statuses, upkeep
from orders.workflow.settling import lines_settle
from orders.workflow.statuses import CANCELLED, LIVE, PENDING, Statuses


def can_cancel(line: PoLine) -> bool:
    return not statuses.is_cancelled(line) and CANCELLED in statuses.cancelled(statuses.statuses_of(line))


def can_reinstate(line: PoLine) -> bool:
    return statuses.is_cancelled(line) and not statuses.order_is_cancelled(line.purchase_order)


def line_cancel(line_id: UUID, reason: str, note: str, work: Work) -> None:
    line = writing.lock(resource_for(PoLine), line_id, work.actor, Operation.UPDATE)
    if not reason.strip():
        raise Refused(rule_fault("it takes a reason"))
    if not can_cancel(line):
        raise Refused(rule_fault("it is cancelled already" if statuses.is_cancelled(line) else "it is finished"))
    Cancellation.objects.update_or_create(po_line_id=line.id, defaults={"reason": reason, "note": note})
    _set(line, statuses.cancelled(statuses.statuses_of(line)), work)


def line_reinstate(line_id: UUID, work: Work) -> None:
    line = writing.lock(resource_for(PoLine), line_id, work.actor, Operation.UPDATE)
    if not can_reinstate(line):
        problem = "its order is cancelled, so reopen that" if statuses.is_cancelled(line) else "it is not cancelled"
        raise Refused(rule_fault(problem))
    _set(line, _before_cancelling([line])[line.id], work)


def reasons_for(lines: Sequence[PoLine]) -> dict[UUID, str]:
    """Why each cancelled line is so, which is empty if nobody said."""
    reasons = {line.id: "" for line in lines if statuses.is_cancelled(line)}
    for cancellation in Cancellation.objects.filter(po_line_id__in=reasons):
        reasons[cancellation.po_line_id] = ": ".join(filter(None, (cancellation.reason, cancellation.note)))
    return reasons


def own_cancellations_note(orders: Sequence[PurchaseOrder]) -> None:
    """As these orders are cancelled: which of their lines were so already."""
    already = PoLine.objects.filter(~LIVE, purchase_order__in=orders).values_list("id", flat=True)
    Cancellation.objects.bulk_create([Cancellation(line_id) for line_id in already], ignore_conflicts=True)


def lines_give_back(orders: Sequence[PurchaseOrder], actor: Actor) -> None:
    """As these orders stop being cancelled: their lines get back the statuses that this took away."""
    lines = PoLine.objects.filter(~LIVE, purchase_order__in=orders)
    with_the_order = list(lines.exclude(id__in=Cancellation.objects.values("po_line_id")))
    earlier = _before_cancelling(with_the_order)
    upkeep.store([upkeep.altered(line, **earlier[line.id]._asdict()) for line in with_the_order], actor)


def _before_cancelling(lines: Sequence[PoLine]) -> dict[UUID, Statuses]:
    """From the history, which also knows of lines that a program or an earlier release cancelled."""
    found = {line.id: Statuses(PENDING, PENDING) for line in lines}
    states = events_of(PoLine).filter(tables.among(found)).order_by("pgh_id").values_list("id", *Statuses._fields)
    for line_id, *state in [*(states if lines else ()), *((line.id, *statuses.statuses_of(line)) for line in lines)]:
        pairs = zip(state, found[line_id], strict=True)
        found[line_id] = Statuses(*(earlier if status == CANCELLED else status for status, earlier in pairs))
    return found


def _set(line: PoLine, new: Statuses, work: Work) -> None:
    upkeep.store([upkeep.altered(line, **new._asdict())], work.actor)
    work.at_the_end(lines_settle, [line.id])
