"""What happens when a person saves a line."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Draft, Work, Workflow
from folio_storage.records.write import storage
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.workflow import problems, rule_writes, statuses
from orders.workflow.claiming import due_dates
from orders.workflow.funds import line_funds, overspending, rates
from orders.workflow.lines import (
    completion,
    copies,
    defaults,
    numbers,
    online_access,
    prices,
    product_numbers,
    propagation,
    vendor_terms,
)
from orders.workflow.lists import retired
from orders.workflow.lists.custom_fields import missing_values
from orders.workflow.lists.entries import reasons_from_children
from orders.workflow.ordering import back_to_pending, cancellations, dispatches
from orders.workflow.receiving.settlement import lines_settle
from orders.workflow.statuses import PENDING, SETTLED, Status


class PlainLineWorkflow(Workflow[PoLine]):
    """Completes and numbers a line, which is all that happens inside FOLIO."""

    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for draft in drafts:
            completion.line_fill_in(draft.document)

    def complete(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        reloaded = [change for change in changes if change.stored and change.origin is Origin.LOAD]
        orders = rule_writes.orders_of(change.record for change in reloaded)
        terms = vendor_terms.terms_of((order.vendor for order in orders.values()), work)
        for change in reloaded:
            order = orders[change.record.purchase_order_id]
            _keep_what_was_settled(change, order, terms[order.vendor].delivery_days)
        for change in changes:
            rates.stale_rate_clear(change, work)
            completion.line_complete(change)
            product_numbers.types_complete(change)
            stored_number = change.stored.po_line_number if change.stored else None
            change.record.po_line_number = change.record.po_line_number or stored_number
        new = [change.record for change in changes if change.is_new and change.origin is not Origin.LOAD]
        unnumbered = [line for line in new if not line.po_line_number]
        for line, number in zip(unnumbered, numbers.line_numbers_take(unnumbered, work.actor), strict=True):
            line.po_line_number = number

    def follow(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        loaded = [change.record for change in changes if change.origin is Origin.LOAD and change.is_new]
        work.at_the_end(numbers.loaded_lines_number, (line.id for line in loaded if not line.po_line_number))

    def as_shown(self, document: Document) -> Document:
        """Returns the line with its one price, where a program has left the stored estimate behind."""
        cost = document["cost"]
        if not prices.is_listed(cost) or cost.get(prices.ESTIMATE) == prices.price_of(cost):
            return document
        return document | {"cost": cost | {prices.ESTIMATE: prices.price_of(cost)}}


class LineWorkflow(PlainLineWorkflow):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        super().fill_in(drafts, work)
        defaults.lines_start(drafts, work)

    def complete(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        line_funds.codes_complete(changes, work)
        super().complete(changes, work)

    def problems(self, record: PoLine) -> list[Fault]:
        return problems.line_problems(record)

    def objections(self, changes: Sequence[Change[PoLine]], work: Work) -> list[Fault]:
        overspending.lines_watch(changes, work)
        dispatches.before_lines_change(changes, work)
        orders = rule_writes.orders_of(change.record for change in changes)
        faults = [*problems.taken_values(changes, "po_line_number", "line"), *retired.objections(changes, work)]
        faults += missing_values(changes, work)
        for change in changes:
            line, before = change.record, change.stored
            order = orders[line.purchase_order_id]
            own = [*_against_order(change, order, work), *rates.against_zero(change)]
            if order.workflow_status == Status.OPEN and change.origin is not Origin.RESTORE:
                own += line_funds.against_frozen(change, work)
            if before:
                own += [*_against_fewer_copies(line, before, order), *_against_status(line, before, order)]
            faults += [replace(fault, record_id=line.id) for fault in own]
        return faults

    def reasons_to_keep(self, records: Sequence[PoLine], actor: Actor) -> list[Fault]:
        return reasons_from_children(records, "Cancel the line instead, or delete its routing lists first", actor)

    def before_delete(self, records: Sequence[PoLine], work: Work) -> None:
        dispatches.presume_sent((line.purchase_order_id for line in records), work)

    def follow(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        super().follow(changes, work)
        edits = [(change.record, change.stored) for change in changes if change.stored]
        propagation.lines_pass_on(edits, work.actor)
        _pass_on_acknowledgement(edits, work)
        _pass_on_access(edits, work)
        restored = [change.record.id for change in changes if change.origin is Origin.RESTORE]
        work.at_the_end(numbers.restored_lines_renumber, restored)
        work.at_the_end(cancellations.restored_lines_give_back, restored)
        work.at_the_end(back_to_pending.restored_lines_unopen, restored)
        work.at_the_end(lines_settle, (change.record.id for change in changes))
        rates.lines_watch(changes, work)


def _keep_what_was_settled(change: Change[PoLine], order: PurchaseOrder, delivery_days: int | None) -> None:
    """Keeps what opening and receiving have filled in, which a file that is loaded again lacks."""
    line, before = change.record, change.stored
    assert before
    if order.workflow_status == Status.PENDING:
        return
    if line.receipt_status == PENDING:
        line.receipt_status = before.receipt_status
        line.receipt_date = line.receipt_date or before.receipt_date
    if line.payment_status == PENDING:
        line.payment_status = before.payment_status
    for piece_format in copies.KINDS[line.order_format].values():
        usual = due_dates.due_day_after(order, delivery_days)
        if (
            (line.claiming_active or delivery_days is not None)
            and not due_dates.due_day(line, piece_format)
            and due_dates.due_day(before, piece_format) == usual
        ):
            dated = propagation.with_due_day(line, piece_format, usual)
            line.physical, line.eresource = dated.physical, dated.eresource


def _against_order(change: Change[PoLine], order: PurchaseOrder, work: Work) -> Iterator[Fault]:
    line, before = change.record, change.stored
    if change.is_new and order.po_number and not line.po_line_number and change.origin is Origin.SINGLE:
        problem = f"has given its last line number, {numbers.LAST_LINE_NUMBER}"
        yield rule_fault(problem, code="polLimitExceeded", path="purchaseOrderId")
    is_loaded_with_it = change.origin is Origin.LOAD and order.created_date >= work.started
    if order.workflow_status != Status.CLOSED or is_loaded_with_it:
        return
    if not before or change.alters("purchase_order_id"):
        outcome = (
            "but this row adds a line to it" if work.is_forgiving else "and takes no new line until it is reopened"
        )
        yield rule_fault(f"is closed, {outcome}", code="orderClosed", path="purchaseOrderId")
        return
    is_repriced = prices.line_price(line) != prices.line_price(before)
    edited = sorted(name for name in {*line.cost, *before.cost} if line.cost.get(name) != before.cost.get(name))
    lacked = () if rates.has_rate(before.cost) else (rates.RATE,)  # Funds cannot count what it spent without one.
    typed = [name for name in edited if name not in (prices.ESTIMATE, *lacked)]
    problem = (
        "is changed, though the order is closed" if work.is_forgiving else "cannot change until the order is reopened"
    )
    for name in typed or (edited if is_repriced else []):
        yield rule_fault(problem, code="protectedFieldChanging", path=f"cost.{name}")


def _against_fewer_copies(line: PoLine, before: PoLine, order: PurchaseOrder) -> Iterator[Fault]:
    """Refuses fewer copies than have come or been worked on, as such pieces are never removed."""
    fewer = [name for name in copies.KINDS[line.order_format] if line.cost.get(name, 0) < before.cost.get(name, 0)]
    if not fewer or not copies.is_counted(line, order):
        return
    kept = [
        piece
        for piece in rule_writes.pieces_of([line.id])[line.id]
        if not (piece.supplement or piece.receiving_status == Piece.Status.UNRECEIVABLE)
        if not copies.is_untouched(piece, before)
    ]
    for quantity in fewer:
        issues = Counter(
            (piece.enumeration, piece.chronology) for piece in kept if copies.kind_of(line, piece.format) == quantity
        )
        least = issues.pop((None, None), 0) + max(issues.values(), default=0)  # Each issue has its own set of copies.
        if least > line.cost.get(quantity, 0):
            problem = f"cannot be less than the {problems.copies_in_words(least)} received, claimed or described"
            yield rule_fault(problem, code="copiesInUse", path=f"cost.{quantity}")


def _against_status(line: PoLine, before: PoLine, order: PurchaseOrder) -> Iterator[Fault]:
    """Refuses a status that settling would take away again, so that it is not quietly undone."""
    typed = statuses.statuses_of(line)
    if typed == statuses.statuses_of(before):
        return
    tally = statuses.tallies_of([line.id])[line.id]
    settled = statuses.settled_statuses(line, order, tally, copies.missing_pieces(line, tally))
    paths = ("receiptStatus", "paymentStatus")
    for path, new, old, outcome in zip(paths, typed, statuses.statuses_of(before), settled, strict=True):
        says_received = new in statuses.RECEIVED
        if new != old and new != outcome and (outcome == old or says_received):
            follows = "the order" if outcome == statuses.CANCELLED or new == PENDING else "the pieces"
            yield rule_fault(f"follows {follows}, and so is {outcome}", code="statusDerived", path=path)


def _pass_on_acknowledgement(edits: Sequence[propagation.Edited], work: Work) -> None:
    """Carries `isAcknowledged` to a line's titles. FOLIO's storage does so only when it makes one."""
    wanted: dict[UUID, bool] = {}
    for line, before in edits:
        now, was = (bool((state.details or {}).get("isAcknowledged")) for state in (line, before))
        if now != was:
            wanted[line.id] = now
    titles = rule_writes.titles_of(wanted)
    altered = [rule_writes.altered(title, is_acknowledged=wanted[title.po_line_id]) for title in titles]
    rule_writes.store(altered, work.actor)


def _pass_on_access(edits: Sequence[propagation.Edited], work: Work) -> None:
    """Carries edited terms to the e-resource, and receives the electronic copies of an activated line."""
    online = [(line, before) for line, before in edits if online_access.is_online(line)]
    stored = online_access.eresources_of(
        [line.id for line, before in edits if online_access.is_online(line) or online_access.is_online(before)]
    )
    edited = [(line, online_access.edited_terms(line, before)) for line, before in online]
    online_access.eresources_set([(line, terms) for line, terms in edited if terms and line.id in stored], work.actor)
    offline = [stored[line.id].id for line, _ in edits if line.id in stored and not online_access.is_online(line)]
    storage.delete(resource_for(Eresource), offline, work.actor.without_limits())

    deactivated = [
        line.id
        for line, before in online
        if online_access.is_activated(before) and not online_access.is_activated(line)
    ]
    received = Piece.objects.filter(format=Piece.Format.ELECTRONIC, receiving_status=Piece.Status.RECEIVED)
    if deactivated and received.filter(po_line__in=deactivated).exists():
        work.tell("its electronic copies stay received. If access never began, unreceive them at the desk")

    activated = [
        line for line, before in online if online_access.is_activated(line) and not online_access.is_activated(before)
    ]
    awaited = Piece.objects.filter(
        po_line__in=[line.id for line in activated if not statuses.is_cancelled(line)],
        format=Piece.Format.ELECTRONIC,
        enumeration=None,  # The issues of an online journal come one by one.
        chronology=None,
    ).exclude(receiving_status__in=SETTLED)
    steps.amend(list(awaited), {"receivingStatus": Piece.Status.RECEIVED.value}, work)
