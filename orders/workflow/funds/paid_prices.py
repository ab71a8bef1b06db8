"""Corrects a line's price to what was paid.

A line has one price, of which its received copies' part is spent. So the price becomes the one at which that part is
just what was paid, and the copies still to come count at the same price each.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from folio_storage.gateway import runs_alone
from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, Forbidden, Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Piece, PoLine
from orders.services.lines import leaving_its_title
from orders.workflow import rule_writes
from orders.workflow.funds.bills import Bill, bills_of
from orders.workflow.lines import prices
from orders.workflow.problems import KIND_NAMES, LARGEST_AMOUNT
from orders.workflow.receiving import receipts

DESK = "the receiving desk"  # How the history tells a correction from an edit.
SURPRISING = 3  # Times more or less than the line's price.
SURPRISING_WITHOUT_A_PRICE = 10_000


class Payment(NamedTuple):
    """From an invoice: in the line's currency, after any discount and with any additional cost."""

    amounts: Mapping[str, Decimal]  # By kind. One that is left out keeps its price.
    is_for_each: bool  # Or else for the copies together.
    seen: str | None = None  # The bill's `state` when the person read it.


def may_correct(line: PoLine, actor: Actor) -> bool:
    return bool(correctable([line.id], actor))


def correctable(line_ids: Collection[UUID], actor: Actor) -> set[UUID]:
    """Whoever receives has the invoice in hand, so it does not take the permission to change lines."""
    if not (runs_alone() and actor.may(Operation.UPDATE, Piece) and actor.may(Operation.READ, PoLine)):
        return set()
    return set(line_ids) - set(resource_for(PoLine).out_of_reach(line_ids, actor, Operation.READ, Operation.UPDATE))


def price_correct(line_id: UUID, payment: Payment, work: Work) -> Bill:
    """The payment is for all the copies that count as spent. Returns the bill as it then is."""
    lines, bills = _locked({line_id: payment}, work)
    line, bill = lines[line_id], bills[line_id]
    totals, cautions = _totals(line, bill, payment, {kind: count.paid for kind, count in bill.counts.items()})
    work.must_see(cautions)
    return _reprice(lines, bills, {line_id: totals}, work)[line_id]


def box_receive(
    pieces: Sequence[Piece],
    barcodes: Mapping[UUID, str],
    payments: Mapping[UUID, Payment],
    work: Work,
    details: Mapping[UUID, Document] | None = None,
) -> dict[UUID, Bill]:
    """A line's payment is for these pieces alone, and is added to what it has spent. Returns the paid lines' bills."""
    rule_writes.lock_orders_of({*payments, *(piece.po_line_id for piece in pieces)})
    _, before = _locked(payments, work)
    receipts.pieces_set_status(pieces, Piece.Status.RECEIVED, work, barcodes, details)
    steps.finish(work)
    lines = PoLine.objects.in_bulk(payments)
    bills, totals, cautions = bills_of(lines.values()), {}, []
    for line_id, payment in payments.items():
        bill, earlier = bills[line_id], before[line_id]
        arrived = {kind: count.paid - earlier.counts[kind].paid for kind, count in bill.counts.items()}
        paid, surprises = _totals(lines[line_id], bill, payment, arrived)
        totals[line_id] = {kind: earlier.spent_on(kind) + total for kind, total in paid.items()}
        name = " ".join(f"“{lines[line_id]}”:".split())
        named = [rule_fault(f"{name} {surprise}", code=surprise.code) for surprise in surprises]
        cautions += named if len(payments) > 1 else surprises
    work.must_see(cautions)
    return _reprice(lines, bills, totals, work)


def _locked(payments: Mapping[UUID, Payment], work: Work) -> tuple[dict[UUID, PoLine], dict[UUID, Bill]]:
    if not payments:
        return {}, {}
    rule_writes.lock_orders_of(payments.keys())
    lines = tables.lock(PoLine, payments.keys())
    if correctable(lines.keys(), work.actor) != set(payments):
        raise Forbidden(rule_fault("you may not correct this price", code="permissionRequired"))
    bills = bills_of(lines.values())
    if stale := [line_id for line_id, payment in payments.items() if payment.seen not in (None, bills[line_id].state)]:
        problem = "the line's price or copies have just changed. Check the figures and try again"
        raise Refused(*(rule_fault(problem, code="billChanged", record_id=line_id) for line_id in stale))
    return lines, bills


def _totals(
    line: PoLine, bill: Bill, payment: Payment, copies: Mapping[str, int]
) -> tuple[dict[str, Decimal], list[Fault]]:
    """What was paid for that many copies of each kind, and what is surprising in it."""
    totals, cautions = {}, []
    for kind, amount in payment.amounts.items():
        if problem := _problem_with(bill, kind, amount, count := copies.get(kind, 0)):
            raise Refused(rule_fault(problem, code="pricePaidInvalid", record_id=line.id))
        totals[kind] = amount * count if payment.is_for_each else amount
        each, usual = totals[kind] / count, bill.each(kind)
        if not (usual / SURPRISING <= each <= usual * SURPRISING if usual else each < SURPRISING_WITHOUT_A_PRICE):
            new, old = (prices.in_currency(figure, bill.currency) for figure in (each, usual))
            problem = f"That is {new} for each copy, where the line has {old}"
            cautions.append(rule_fault(problem, code="surprisingPrice"))
    return totals, cautions


def _problem_with(bill: Bill, kind: str, amount: Decimal, count: int) -> str:
    if count < 1:
        copy = f"{KIND_NAMES[kind]} copy" if len(bill.counts) > 1 else "copy"
        return f"there is no {copy} for that price to pay for: tick one, or empty the price"
    if not 0 <= amount < LARGEST_AMOUNT:
        return f"the price paid {'cannot be negative' if amount < 0 else 'is too large'}"
    if amount != prices.rounded(amount, bill.currency):
        return f"the price paid has more decimals than {bill.currency} has"
    return ""


def _reprice(
    lines: Mapping[UUID, PoLine], bills: Mapping[UUID, Bill], totals: Mapping[UUID, Mapping[str, Decimal]], work: Work
) -> dict[UUID, Bill]:
    corrected = {
        line_id: bill.paid_with({kind: bill.spent_on(kind) for kind in bill.kinds_paid} | dict(totals[line_id]))
        for line_id, bill in bills.items()
        if any(total != bill.spent_on(kind) for kind, total in totals[line_id].items())
    }
    # The money is spent whatever they answer, so they are told of a fund that it overspends, and not asked.
    telling = replace(work, actor=replace(work.actor, via=DESK), seen=None)
    steps.save(resource_for(PoLine), [_at(lines[line_id], bill.cost) for line_id, bill in corrected.items()], telling)
    steps.finish(telling)
    return dict(bills) | corrected


def _at(line: PoLine, cost: Document) -> Change[PoLine]:
    return leaving_its_title(storage.amended(line, {"cost": cost, "fundDistribution": prices.shares_at(line, cost)}))
