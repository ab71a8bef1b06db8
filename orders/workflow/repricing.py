"""Keeps a line's fund shares right when its price changes."""

from collections.abc import Sequence
from decimal import Decimal, localcontext

from folio_storage.records.schema.documents import Document
from orders.models import PoLine
from orders.workflow import prices


def shares_at(line: PoLine, cost: Document) -> list[Document]:
    """Shares given as amounts keep their part of the price. The last takes what rounding leaves."""
    old, new, currency = prices.line_price(line), prices.price_of(cost), cost["currency"]
    shares = [dict(share) for share in line.fund_distribution]
    amounts = [share for share in shares if share["distributionType"] == "amount"]
    if not (amounts and old and new != old):
        return shares
    with localcontext(prec=prices.EXACT):
        wanted = prices.rounded(covered(shares, line.cost) * new / old, currency)
        for share in amounts:
            share["value"] = prices.rounded(share["value"] * new / old, currency)
        amounts[-1]["value"] += wanted - covered(shares, cost)
    return shares if all(share["value"] > 0 for share in amounts) else _as_percentages(line)


def covered(shares: Sequence[Document], cost: Document) -> Decimal:
    """What the shares come to together."""
    with localcontext(prec=prices.EXACT):
        return prices.rounded(sum(_worth(share, prices.price_of(cost)) for share in shares), cost["currency"])


def _worth(share: Document, price: Decimal) -> Decimal:
    return Decimal(share["value"] if share["distributionType"] == "amount" else price * share["value"] / 100)


def _as_percentages(line: PoLine) -> list[Document]:
    """An amount of nothing is no share, and would forget the fund's part."""
    price = prices.line_price(line)
    with localcontext(prec=prices.EXACT):
        parts = [round(_worth(share, price) * 100 / price, 4) for share in line.fund_distribution]
        parts[-1] += round(covered(line.fund_distribution, line.cost) * 100 / price, 4) - sum(parts)
    return [
        share | {"distributionType": "percentage", "value": part}
        for share, part in zip(line.fund_distribution, parts, strict=True)
    ]
