"""What a line's page says about its exchange rate, and about copies that earlier years paid for."""

from dataclasses import dataclass
from decimal import Decimal

from acquisitions.models import FiscalYear
from folio_storage.records.schema import days
from folio_storage.staff.parts import page_url
from orders.models import PoLine, PurchaseOrder
from orders.workflow.funds import fiscal_years, line_totals, rates, shares
from orders.workflow.funds.bills import Bill
from orders.workflow.funds.line_totals import Outlay
from orders.workflow.lines import prices
from orders.workflow.problems import copies_in_words

RATE = f"cost.{rates.RATE}"
ANY_RATE = "What 1 of the line's currency costs in the library's own."


def rate_url(line: PoLine) -> str:
    return f"{page_url(line)}#id_{RATE}"


@dataclass
class LineMoney:
    line: PoLine | None  # None on a new line's form.
    currency: str  # Its year's.
    carried: Outlay | None  # Only if that makes it come to something other than its price.

    @property
    def is_foreign(self) -> bool:
        return self.line is not None and shares.currency_code(self.line.cost) != self.currency

    @property
    def rate_help(self) -> str:
        own = self.currency
        example = "USD" if own == "EUR" else "EUR"
        if not (self.line and self.is_foreign):
            return f"Only for a line that is not in {own}. If 1 {example} costs 1.25 {own}, type 1.25."
        code = shares.currency_code(self.line.cost)
        rate = shares.rate_into(self.line.cost, own)
        if rate is None:
            return f"What 1 {code} costs in {own}. Without it, the line is not counted against its funds."
        price = self.carried.rest.spent if self.carried else prices.line_price(self.line)
        counted = f"{prices.in_currency(price, code)} counts as {prices.in_currency(price * rate, own)}"
        return f"1 {code} costs {Decimal(rate):f} {own}, so {counted}."

    @property
    def note(self) -> str:
        if not self.carried:
            return ""
        earlier = line_totals.added({bill.currency: bill.spent} for bill in self.carried.earlier)
        rest = prices.in_currency(self.carried.rest.spent, self.carried.rest.currency)
        return (
            f"The line comes to {line_totals.in_words(self.carried.sums)}: {line_totals.in_words(earlier)} for "
            f"{_copies(*self.carried.earlier)} before it was carried over, and {rest} for "
            f"{_copies(self.carried.rest)} at the price below."
        )


def money_of(line: PoLine | None, order: PurchaseOrder | None) -> LineMoney:
    if not line:
        return LineMoney(None, fiscal_years.currency_of(_year_for(order)), None)
    carried = line_totals.carried([line]).get(line.id)
    is_plain = not carried or carried.sums == {carried.rest.currency: prices.line_price(line)}
    return LineMoney(line, fiscal_years.currency_of(rates.years_of([line])[line.id]), None if is_plain else carried)


def _year_for(order: PurchaseOrder | None) -> FiscalYear | None:
    return (fiscal_years.year_of(order) if order else None) or fiscal_years.year_on(days.from_today())


def _copies(*bills: Bill) -> str:
    return copies_in_words(sum(count.paid for bill in bills for count in bill.counts.values()))
