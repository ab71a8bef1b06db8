"""Corrects a line's price to what was paid.

A line has one price, of which its received copies' part is spent. So the price becomes the one at which that part is
just what was paid, and the copies still to come count at the same price each.
"""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from typing import NamedTuple
from uuid import UUID

from folio_storage.records import tables, working, writing
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, Forbidden, Refused, rule_fault
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Work, runs_alone
from orders.models import Piece, PoLine, Title
from orders.workflow import prices, receiving, repricing, standings, upkeep
from orders.workflow.copies import ELECTRONIC, KINDS, UNIT_PRICES
from orders.workflow.problems import KIND_NAMES, LARGEST_AMOUNT, copies_in_words

DESK = "the receiving desk"  # How the history tells a correction from an edit.
IN_THE_PRICE_PAID = ("discount", "additionalCost", "fyroAdjustmentAmount")
SURPRISING = 3  # Times more or less than the line's price.
SURPRISING_WITHOUT_A_PRICE = 10_000


class Count(NamedTuple):
    """A line's copies of one kind."""

    ordered: int
    earlier: int  # Those that an earlier fiscal year has paid for.
    spent: int  # With the earlier ones.

    @property
    def paid(self) -> int:
        return self.spent - self.earlier


@dataclass(frozen=True)
class Bill:
    """What a line counts as spent, as in `charges`, but in its own currency. A kind is named by its quantity."""

    cost: Document
    counts: Mapping[str, Count]

    @property
    def currency(self) -> str:
        return str(self.cost["currency"]).strip().upper()

    @property
    def state(self) -> str:
        """For a page to send back, to show what the person saw."""
        counts = (number for count in self.counts.values() for number in count)
        return " ".join(map(str, (self.currency, prices.price_of(self.cost), *counts)))

    @property
    def spent(self) -> Decimal:
        spent = self._part({kind: count.spent for kind, count in self.counts.items()})
        earlier = self._part({kind: count.earlier for kind, count in self.counts.items()})
        return prices.rounded(spent, self.currency) - prices.rounded(earlier, self.currency)

    @property
    def kinds_paid(self) -> list[str]:
        return [kind for kind, count in self.counts.items() if count.paid]

    @property
    def kinds_to_come(self) -> list[str]:
        return [kind for kind, count in self.counts.items() if count.spent < count.ordered]

    def spent_on(self, kind: str) -> Decimal:
        """The first kind that has been paid for takes what rounding leaves."""
        paid = self.kinds_paid
        if paid[:1] == [kind]:
            return self.spent - sum(map(self.spent_on, paid[1:]))
        return prices.rounded(self._part({kind: self.counts[kind].paid}), self.currency)

    def each(self, kind: str) -> Decimal:
        """After the discount and with any additional cost, and not rounded."""
        return self._part({kind: 1})

    def paid_with(self, totals: Mapping[str, Decimal]) -> "Bill":
        """At the unit prices that make those totals spent, and with no discount or additional cost beside them."""
        return min(_candidates(self, totals), key=lambda candidate: abs(candidate.spent - sum(totals.values())))

    def named(self, kind: str, count: int) -> str:
        """Such as “2 copies”, or on a mixed line “2 physical copies”."""
        return copies_in_words(count).replace(" ", f" {KIND_NAMES[kind]} " if len(self.counts) > 1 else " ")

    def _part(self, copies: Mapping[str, int]) -> Decimal:
        """A mixed line's copies weigh what they are listed at."""
        listed = {kind: max(self.cost.get(UNIT_PRICES[kind], 0), 0) for kind in self.counts}
        weights = listed if len(listed) > 1 and any(listed.values()) else dict.fromkeys(listed, 1)
        with localcontext(prec=prices.EXACT):
            whole = sum(weights[kind] * count.ordered for kind, count in self.counts.items())
            return Decimal(prices.price_of(self.cost) * sum(weights[kind] * copies[kind] for kind in copies) / whole)


class Payment(NamedTuple):
    """From an invoice: in the line's currency, after any discount and with any additional cost."""

    amounts: Mapping[str, Decimal]  # By kind. One that is left out keeps its price.
    is_for_each: bool  # Or else for the copies together.
    seen: str | None = None  # The bill's `state` when the person read it.


def bill_of(line: PoLine) -> Bill:
    return bills_of([line])[line.id]


def bills_of(lines: Collection[PoLine]) -> dict[UUID, Bill]:
    if not lines:
        return {}
    columns = "id, copies, earlier, spent, electronic, earlier_electronic, spent_electronic"
    asked = standings.parameters(None, "", order_ids=list({line.purchase_order_id for line in lines}))
    sql = f"SELECT {columns} FROM ({standings.OF_ORDERS}) standings WHERE id = ANY(%(lines)s::uuid[])"
    rows = {row[0]: row[1:] for row in standings.rows_of(sql, asked | {"lines": [line.id for line in lines]})}
    return {line.id: _bill(line, rows[line.id]) for line in lines}


def _bill(line: PoLine, row: Sequence[int]) -> Bill:
    counts = {}
    for kind, (ordered, earlier, spent) in (next(iter(KINDS[line.order_format])), row[:3]), (ELECTRONIC, row[3:]):
        if ordered:
            counts[kind] = Count(ordered, min(earlier, ordered), min(max(earlier, spent), ordered))
    return Bill(line.cost, counts)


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


def pieces_receive(
    line_id: UUID, pieces: Sequence[Piece], barcodes: Mapping[UUID, str], payment: Payment, work: Work
) -> Bill:
    """As `box_receive`, for one line."""
    return box_receive(pieces, barcodes, {line_id: payment}, work)[line_id]


def box_receive(
    pieces: Sequence[Piece],
    barcodes: Mapping[UUID, str],
    payments: Mapping[UUID, Payment],
    work: Work,
    details: Mapping[UUID, Document] | None = None,
) -> dict[UUID, Bill]:
    """A line's payment is for these pieces alone, and is added to what it has spent. Returns the paid lines' bills."""
    upkeep.lock_orders_of({*payments, *(piece.po_line_id for piece in pieces)})
    _, before = _locked(payments, work)
    receiving.pieces_set_status(pieces, Piece.Status.RECEIVED, work, barcodes, details)
    working.finish(work)
    lines = PoLine.objects.in_bulk(payments)
    bills, totals, cautions = bills_of(lines.values()), {}, []
    for line_id, payment in payments.items():
        bill, earlier = bills[line_id], before[line_id]
        arrived = {kind: count.paid - earlier.counts[kind].paid for kind, count in bill.counts.items()}
        paid, surprises = _totals(lines[line_id], bill, payment, arrived)
        totals[line_id] = {kind: earlier.spent_on(kind) + total for kind, total in paid.items()}
        name = " ".join(f"“{lines[line_id]}”:".split())
        cautions += [rule_fault(f"{name} {surprise}") for surprise in surprises] if len(payments) > 1 else surprises
    work.must_see(cautions)
    return _reprice(lines, bills, totals, work)


def _locked(payments: Mapping[UUID, Payment], work: Work) -> tuple[dict[UUID, PoLine], dict[UUID, Bill]]:
    if not payments:
        return {}, {}
    upkeep.lock_orders_of(payments.keys())
    lines = tables.lock(PoLine, payments.keys())
    if correctable(lines.keys(), work.actor) != set(payments):
        raise Forbidden(rule_fault("you may not correct this price"))
    bills = bills_of(lines.values())
    if stale := [line_id for line_id, payment in payments.items() if payment.seen not in (None, bills[line_id].state)]:
        problem = "the line's price or copies have just changed. Check the figures and try again"
        raise Refused(*(rule_fault(problem, record_id=line_id) for line_id in stale))
    return lines, bills


def _totals(
    line: PoLine, bill: Bill, payment: Payment, copies: Mapping[str, int]
) -> tuple[dict[str, Decimal], list[Fault]]:
    """What was paid for that many copies of each kind, and what is surprising in it."""
    totals, cautions = {}, []
    for kind, amount in payment.amounts.items():
        if problem := _problem_with(bill, kind, amount, count := copies.get(kind, 0)):
            raise Refused(rule_fault(problem, record_id=line.id))
        totals[kind] = amount * count if payment.is_for_each else amount
        each, usual = totals[kind] / count, bill.each(kind)
        if not (usual / SURPRISING <= each <= usual * SURPRISING if usual else each < SURPRISING_WITHOUT_A_PRICE):
            new, old = (prices.in_currency(figure, bill.currency) for figure in (each, usual))
            cautions.append(rule_fault(f"That is {new} for each copy, where the line has {old}"))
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
    working.save(resource_for(PoLine), [_at(lines[line_id], bill.cost) for line_id, bill in corrected.items()], telling)
    working.finish(telling)
    return dict(bills) | corrected


def _at(line: PoLine, cost: Document) -> Change[PoLine]:
    change = writing.amended(line, {"cost": cost, "fundDistribution": repricing.shares_at(line, cost)})
    change.copied_with = frozenset([Title])  # Or its title would lose what was edited on that alone.
    return change


def _candidates(bill: Bill, totals: Mapping[str, Decimal]) -> Iterator[Bill]:
    """The plainest unit prices first. 3 copies for 10.00 need more decimals, and rounding may take a cent's nudge."""
    decimals, nudged = prices.decimals_of(bill.currency), next(iter(totals))
    plain = {name: value for name, value in bill.cost.items() if name not in IN_THE_PRICE_PAID}
    for cents, places in itertools.product((0, 1, -1, 2, -2, 3, -3), range(decimals, decimals + 8, 2)):
        cost = dict(plain)
        with localcontext(prec=prices.EXACT):
            for kind, count in bill.counts.items():
                each = totals[kind] / count.paid if kind in totals else bill.each(kind)
                each += Decimal(cents if kind == nudged else 0).scaleb(-decimals) / count.ordered
                cost |= {kind: count.ordered, UNIT_PRICES[kind]: round(max(each, Decimal(0)), places)}
        yield Bill(cost, bill.counts)
