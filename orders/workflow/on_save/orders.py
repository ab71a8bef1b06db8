"""What happens when a person saves an order, which includes every change of its status."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, Invalid, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work, Workflow
from folio_storage.records.write.checks import check_reach
from folio_storage.records.write.references import uses_in_words
from orders.models import PoLine, PurchaseOrder, RoutingList, Title
from orders.workflow import problems
from orders.workflow.funds import overspending, rates
from orders.workflow.lines import numbers, propagation, vendor_terms
from orders.workflow.lists import retired
from orders.workflow.lists.custom_fields import missing_values
from orders.workflow.ordering import (
    back_to_pending,
    cancellations,
    dispatches,
    life_cycle,
    order_changes,
    vendor_orders,
)
from orders.workflow.receiving.settlement import lines_settle
from orders.workflow.statuses import Status, order_is_cancelled, status_unless_closed

SET_BY_OPENING = ("date_ordered", "opened_by_id", "approved", "approved_by_id", "approval_date")


class PlainOrderWorkflow(Workflow[PurchaseOrder]):
    """Numbers an order and its lines, which is all that happens inside FOLIO."""

    def complete(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
        for change in changes:
            order = change.record
            order.po_number = order.po_number or getattr(change.stored, "po_number", None)
            if not order.po_number and change.origin is not Origin.LOAD:
                order.po_number = _new_number(order)

    def follow(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
        edits = [(change.record, change.stored) for change in changes if change.stored]
        for order, before in edits:
            propagation.order_pass_on(order, before, work.actor)
        unnumbered = [change.record for change in changes if change.origin is Origin.LOAD]
        work.at_the_end(numbers.loaded_orders_number, (order.id for order in unnumbered if not order.po_number))


class OrderWorkflow(PlainOrderWorkflow):
    takes_along = (PoLine,)

    def complete(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
        super().complete(changes, work)
        for change in changes:
            _complete_status(change, work.actor)

    def problems(self, record: PurchaseOrder) -> list[Fault]:
        return list(problems.date_problems(record))

    def objections(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> list[Fault]:
        faults = [*retired.objections(changes, work), *retired.affix_objections(changes)]
        faults += missing_values(changes, work)
        for change in changes:
            if change.origin is not Origin.RESTORE:
                faults += [replace(fault, record_id=change.record.id) for fault in _against_status(change)]
        overspending.orders_watch(changes, work)
        dispatches.before_orders_change(changes, work)
        return faults + vendor_orders.objections(changes, work)

    def follow(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
        super().follow(changes, work)
        if edits := [(change.record, change.stored) for change in changes if change.stored]:
            _follow_statuses(edits, work)
            lines = PoLine.objects.filter(tables.among([order.id for order, _ in edits], "purchase_order"))
            work.at_the_end(lines_settle, lines.values_list("id", flat=True))
            rates.orders_watch(edits, work)
            vendor_orders.lines_follow(edits, work)

    def reasons_to_keep(self, records: Sequence[PurchaseOrder], actor: Actor) -> list[Fault]:
        lists = RoutingList.objects.filter(po_line__purchase_order__in=records)
        advice = "Close the order instead, or delete its routing lists first"
        with_vendor = "It has gone to the vendor. Close it, and send the cancellation, before you delete it"
        sent = order_changes.with_a_vendor(records)
        reasons = [rule_fault(with_vendor, code="orderWithVendor", record_id=order_id) for order_id in sent]
        for order_id in lists.values_list("po_line__purchase_order", flat=True).distinct():
            own = uses_in_words([lists.filter(po_line__purchase_order=order_id)], actor)
            reasons.append(rule_fault(f"It has {own}. {advice}", code="hasDependents", record_id=order_id))
        return reasons

    def before_delete(self, records: Sequence[PurchaseOrder], work: Work) -> None:
        steps.delete(resource_for(PoLine), list(PoLine.objects.filter(purchase_order__in=records)), work)


def _new_number(order: PurchaseOrder) -> str:
    orders = resource_for(PurchaseOrder)
    try:
        return str(orders.layout.shape.members["poNumber"].clean(numbers.new_po_number(orders.document(order))))
    except Invalid as invalid:  # Its prefix or suffix does not fit.
        raise Invalid(*invalid.under("poNumber")) from None


def _status_left(order: PurchaseOrder, before: PurchaseOrder | None) -> str:
    """Returns the status that an order leaves. Closed is passed over, or it would be a way round the rules."""
    if not before:
        return Status.PENDING
    return before.workflow_status if order.workflow_status == Status.CLOSED else status_unless_closed(before)


def _complete_status(change: Change[PurchaseOrder], actor: Actor) -> None:
    order, before = change.record, change.stored
    was = _status_left(order, before)
    if order.workflow_status == Status.OPEN and was == Status.PENDING:
        now = timestamps.now()
        order.date_ordered = order.date_ordered or now
        order.opened_by_id = order.opened_by_id or actor.id
        if not order.approved:
            order.approved = True
            order.approved_by_id = actor.id
            order.approval_date = order.approval_date or now
    elif order.workflow_status == Status.OPEN and change.origin is Origin.LOAD:
        for column in SET_BY_OPENING:  # The file that opened it may be loaded again.
            setattr(order, column, getattr(order, column) or getattr(before, column))
    elif order.workflow_status == Status.PENDING and was == Status.OPEN and not change.alters("date_ordered"):
        order.date_ordered = order.opened_by_id = None
    is_reopened = before and before.workflow_status == Status.CLOSED != order.workflow_status
    if is_reopened and not change.alters("close_reason"):
        order.close_reason = None


def _against_status(change: Change[PurchaseOrder]) -> Iterator[Fault]:
    order = change.record
    was = _status_left(order, change.stored)
    if order.workflow_status == Status.OPEN and was == Status.PENDING:
        lines = life_cycle.live_lines(order) if change.stored else []
        if not order.vendor:
            is_loaded = change.origin is Origin.LOAD
            problem = "its order is opened with no vendor" if is_loaded else "it needs a vendor first"
            yield rule_fault(problem, code="vendorRequired")
        elif not lines and change.origin is not Origin.LOAD:  # A load's lines come after its orders.
            yield rule_fault("it needs a line first", code="compositeOrderMissingPoLines")
        count = len(life_cycle.order_problems(order, lines)) if change.stored else 0
        if count:
            how_many = "a problem" if count == 1 else f"{count} problems"
            yield rule_fault(f"it has {how_many} to mend, listed on its page", code="orderHasProblems")
    elif order.workflow_status == Status.OPEN and not order.vendor and change.alters("vendor"):
        yield rule_fault("an open order needs a vendor", code="vendorRequired")
    elif order.workflow_status == Status.PENDING and was == Status.OPEN and life_cycle.has_received(order):
        yield rule_fault("it cannot go back to pending, as something has been received", code="orderHasReceipts")


def _follow_statuses(edits: Sequence[tuple[PurchaseOrder, PurchaseOrder]], work: Work) -> None:
    turned = [order for order, before in edits if order_is_cancelled(order) != order_is_cancelled(before)]
    cancellations.own_cancellations_note([order for order in turned if order_is_cancelled(order)])
    cancellations.lines_give_back([order for order in turned if not order_is_cancelled(order)], work.actor)
    for order, before in edits:
        if work.is_forgiving and before.workflow_status == Status.CLOSED != order.workflow_status:
            work.tell(f"order {order} was closed, and this row reopens it", order.id)
        if order.workflow_status == Status.PENDING != before.workflow_status:
            usual_day = vendor_terms.usual_due_day(before) if before.date_ordered else None
            back_to_pending.lines_unopen(list(order.lines.all()), usual_day, work.actor)
            if dispatches.order_dispatches(order, before.vendor):
                work.tell(f"order {order} has gone to the vendor. If you change it, send it again", order.id)
        elif order.workflow_status == Status.OPEN and _status_left(order, before) == Status.PENDING:
            titles = Title.objects.filter(po_line__purchase_order=order.id).values_list("id", flat=True)
            if resource_for(Title).is_kept_from(work.actor):  # Opening adds pieces to them.
                check_reach(resource_for(Title), list(titles), work.actor, Operation.CREATE)
