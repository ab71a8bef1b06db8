"""What a line comes to. Earlier years paid a price of their own, and a cancelled line costs only what came."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from folio_storage.gateway import runs_alone
from folio_storage.records import tables
from folio_storage.records.schema.documents import Document
from orders.models import Carryover, PoLine
from orders.workflow import statuses
from orders.workflow.funds import carryovers, shares
from orders.workflow.funds.bills import Bill, Count
from orders.workflow.lines import prices
from orders.workflow.lines.copies import ELECTRONIC, KINDS

Sums = dict[str, Decimal]  # By currency.
Pair = tuple[int, int]  # Copies, and a mixed line's electronic ones.


class Outlay(NamedTuple):
    """For a subscription's present term."""

    earlier: list[Bill]  # What it left behind in earlier fiscal years.
    rest: Bill  # With all its other copies as spent.

    @property
    def sums(self) -> Sums:
        return added({bill.currency: bill.spent} for bill in (*self.earlier, self.rest))


def added(parts: Iterable[Sums]) -> Sums:
    sums: Sums = defaultdict(Decimal)
    for part in parts:
        for currency, amount in part.items():
            sums[currency] += amount
    return dict(sums)


def in_words(sums: Sums) -> str:
    return " + ".join(prices.in_currency(amount, currency) for currency, amount in sums.items()) or "0"


def carried(lines: Sequence[PoLine]) -> dict[UUID, Outlay]:
    """Only for the lines that have left copies behind."""
    behind: dict[UUID, list[Carryover]] = defaultdict(list)
    carryovers = Carryover.objects.filter(tables.among([line.id for line in lines], "po_line_id")).order_by("number")
    for carryover in carryovers if lines and runs_alone() else ():
        behind[carryover.po_line_id] = [] if carryover.is_renewal else [*behind[carryover.po_line_id], carryover]
    outlays = {}
    for line in lines:
        if earlier := [
            bill for bill in map(_left_behind, behind[line.id]) if any(n.paid for n in bill.counts.values())
        ]:
            last = behind[line.id][-1]
            outlays[line.id] = Outlay(earlier, _bill(line, (last.copies, last.electronic_copies), None))
    return outlays


def whole_prices(lines: Sequence[PoLine]) -> dict[UUID, Sums]:
    """If all their copies come."""
    outlays = carried(lines)
    return {
        line.id: outlays[line.id].sums
        if line.id in outlays
        else {shares.currency_code(line.cost): prices.line_price(line)}
        for line in lines
    }


def spent_on_cancelled(lines: Sequence[PoLine]) -> dict[UUID, Sums]:
    """Only for the cancelled lines that have spent something."""
    cancelled = {line.id: line for line in lines if statuses.is_cancelled(line) and runs_alone()}
    outlays, found = carried(list(cancelled.values())), {}
    for standing in carryovers.standings_of(list(cancelled.values())):
        line, spent = cancelled[standing.line_id], (standing.spent, standing.spent_electronic)
        earlier = outlays[line.id].earlier if line.id in outlays else []
        sums = Outlay(earlier, _bill(line, (standing.earlier, standing.earlier_electronic), spent)).sums
        if paid := {currency: amount for currency, amount in sums.items() if amount}:
            found[line.id] = paid
    return found


def _left_behind(carryover: Carryover) -> Bill:
    earlier = carryover.earlier_copies, carryover.earlier_electronic_copies
    return _bill(carryover, earlier, (carryover.copies, carryover.electronic_copies))


def _bill(priced: PoLine | Carryover, earlier: Pair, spent: Pair | None) -> Bill:
    """Without `spent`, all of it is."""
    kinds, ordered = (next(iter(KINDS[priced.order_format])), ELECTRONIC), _ordered(priced.order_format, priced.cost)
    counts = {
        kind: Count(copies, min(before, copies), min(max(before, paid), copies))
        for kind, copies, before, paid in zip(kinds, ordered, earlier, spent or ordered, strict=True)
        if copies
    }
    return Bill(priced.cost, counts)


def _ordered(order_format: str, cost: Document) -> Pair:
    """As `standings.QUANTITIES`."""
    electronic = max(cost.get(ELECTRONIC, 0), 0) if order_format == PoLine.Format.MIXED else 0
    return max(cost.get(next(iter(KINDS[order_format])), 0), 0 if electronic else 1), electronic
