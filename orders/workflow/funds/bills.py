"""A line's bill: what its copies have cost, and the unit prices at which they would cost what was paid."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import NamedTuple
from uuid import UUID

from folio_storage.records.schema.documents import Document
from orders.models import PoLine
from orders.workflow.funds import standings
from orders.workflow.lines import prices
from orders.workflow.lines.copies import ELECTRONIC, KINDS, UNIT_PRICES
from orders.workflow.problems import KIND_NAMES, copies_in_words

IN_THE_PRICE_PAID = ("discount", "additionalCost", "fyroAdjustmentAmount")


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
