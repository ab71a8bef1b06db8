"""How a line's price is shared among its funds."""

from collections import defaultdict
from decimal import Decimal, localcontext
from uuid import UUID

from folio_storage.records.schema.documents import Document
from orders.models import PoLine
from orders.workflow.lines import prices


def currency_code(cost: Document) -> str:
    return str(cost["currency"]).strip().upper()


def rate_into(cost: Document, currency: str) -> Decimal | None:
    """What one of the line's currency is in that one. None if it is another, and the line has no rate."""
    if currency_code(cost) == currency:
        return Decimal(1)
    return Decimal(rate) if (rate := cost.get("exchangeRate", 0)) > 0 else None


def line_shares(line: PoLine, currency: str | None = None) -> dict[UUID | None, Decimal]:
    """The whole price by fund, in the line's own currency or in the one given. Empty if there is no rate into that.

    Running totals are rounded, so the shares add up to the price exactly. What no share covers is under None, and
    shares that come to more than the price are cut off at it.
    """
    own = currency_code(line.cost)
    if (rate := rate_into(line.cost, currency or own)) is None:
        return {}
    price = prices.line_price(line)
    shares: dict[UUID | None, Decimal] = defaultdict(Decimal)
    running = given = Decimal(0)
    with localcontext(prec=prices.EXACT):
        for share in line.fund_distribution:
            running += share["value"] if share["distributionType"] == "amount" else price * share["value"] / 100
            within = sorted((Decimal(0), prices.rounded(running, own), price))[1]
            so_far = prices.rounded(within * rate, currency or own)
            shares[UUID(share["fundId"])] += so_far - given
            given = so_far
        if rest := prices.rounded(price * rate, currency or own) - given:
            shares[None] = rest
    return dict(shares)
