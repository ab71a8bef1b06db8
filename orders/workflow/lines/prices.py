"""A line's price, amounts in their currency, and how its fund shares follow a new price."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal, localcontext

from babel import numbers
from django.db.models import DecimalField, F

from folio_storage.database.expressions import Sql
from folio_storage.records.schema.documents import Document
from orders.models import PoLine
from orders.workflow.statuses import is_cancelled

ESTIMATE = "poLineEstimatedPrice"
EXACT = 1000  # Digits enough for any amount that can be stored.
# Babel gives none to currencies whose small coins are out of use, but ISO 4217 and invoices keep them.
ISO_DECIMALS = {"IQD": 3} | dict.fromkeys(
    ("AFN", "ALL", "COP", "HUF", "IDR", "IRR", "KPW", "LAK", "LBP", "MGA", "MMK", "PKR", "RSD", "SOS", "SYP", "YER"), 2
)


def is_currency(code: str) -> bool:
    return numbers.is_currency(code)


def decimals_of(currency: str) -> int:
    """Returns how many decimals the currency has, and two for what is no currency."""
    code = currency.strip().upper()
    return ISO_DECIMALS.get(code) or numbers.get_currency_precision(code)


def fits_sign(currency: str, sign: str) -> bool:
    """Whether an amount written with that sign, such as £, can be in the currency. Many have $ only at home."""
    symbol = numbers.get_currency_symbol(currency, "en")
    return sign in symbol or (sign == "$" and not any(other in symbol for other in "€£¥"))


def rounded(amount: Decimal | int, currency: str) -> Decimal:
    with localcontext(prec=EXACT):
        return Decimal(amount).quantize(Decimal(1).scaleb(-decimals_of(currency)), ROUND_HALF_UP) + 0


def figure(amount: Decimal | int, currency: str) -> str:
    return f"{rounded(amount, currency):,f}"


def in_currency(amount: Decimal | int, currency: str) -> str:
    return f"{figure(amount, currency)} {currency}"


def is_listed(cost: Document) -> bool:
    return "listUnitPrice" in cost or "listUnitPriceElectronic" in cost


def list_price(cost: Document) -> Decimal:
    with localcontext(prec=EXACT):
        return Decimal(
            cost.get("listUnitPrice", 0) * cost.get("quantityPhysical", 0)
            + cost.get("listUnitPriceElectronic", 0) * cost.get("quantityElectronic", 0)
        )


def estimated_price(cost: Document) -> Decimal:
    """List prices times quantities, less the discount, plus any additional cost and year-end adjustment."""
    with localcontext(prec=EXACT):
        listed = list_price(cost)
        discount = cost.get("discount", 0)
        net = listed - (discount if cost.get("discountType") == "amount" else listed * discount / 100)
        extras = cost.get("additionalCost", 0) + cost.get("fyroAdjustmentAmount", 0)
        return rounded(net + extras, cost.get("currency", ""))


def price_of(cost: Document) -> Decimal:
    """Returns the price. The stored estimate counts only without a list price, as programs leave it behind."""
    if is_listed(cost) or ESTIMATE not in cost:
        return estimated_price(cost)
    return rounded(cost[ESTIMATE], cost["currency"])


def line_price(line: PoLine) -> Decimal:
    return price_of(line.cost)


def price_to_sort_by() -> Sql:
    """As `line_price`, in SQL and before rounding."""

    def amount(name: str) -> str:
        return f"coalesce(({{0}} ->> '{name}')::numeric, 0)"

    physical = f"{amount('listUnitPrice')} * {amount('quantityPhysical')}"
    listed = f"({physical} + {amount('listUnitPriceElectronic')} * {amount('quantityElectronic')})"
    discount = f"{amount('discount')} * CASE {{0}} ->> 'discountType' WHEN 'amount' THEN 1 ELSE {listed} / 100 END"
    template = f"""
        CASE WHEN {{0}} ? '{ESTIMATE}' AND NOT {{0}} ?| ARRAY['listUnitPrice', 'listUnitPriceElectronic']
        THEN {amount(ESTIMATE)}
        ELSE {listed} - {discount} + {amount("additionalCost")} + {amount("fyroAdjustmentAmount")} END
    """
    return Sql(template, F("cost"), output_field=DecimalField())


def line_quantity(line: PoLine) -> int:
    return int(line.cost.get("quantityPhysical", 0) + line.cost.get("quantityElectronic", 0))


def totals(lines: Iterable[PoLine]) -> dict[str, Decimal]:
    """Sums the lines' prices by currency, without cancelled lines."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for line in lines:
        if not is_cancelled(line):
            sums[line.cost["currency"].strip().upper()] += line_price(line)
    return sums


def usual_currency(lines: Iterable[PoLine]) -> str:
    """Returns the currency of the first line that has a real one, or else USD."""
    return next(filter(is_currency, (line.cost["currency"] for line in lines)), "USD")


def shares_at(line: PoLine, cost: Document) -> list[Document]:
    """Returns the fund shares at a new cost. Amounts keep their part, and the last takes what rounding leaves."""
    old, new = line_price(line), price_of(cost)
    currency = cost["currency"]
    shares = [dict(share) for share in line.fund_distribution]
    amounts = [share for share in shares if share["distributionType"] == "amount"]
    if not (amounts and old and new != old):
        return shares
    with localcontext(prec=EXACT):
        wanted = rounded(covered(shares, line.cost) * new / old, currency)
        for share in amounts:
            share["value"] = rounded(share["value"] * new / old, currency)
        amounts[-1]["value"] += wanted - covered(shares, cost)
    return shares if all(share["value"] > 0 for share in amounts) else _as_percentages(line)


def covered(shares: Sequence[Document], cost: Document) -> Decimal:
    """What the shares come to together."""
    with localcontext(prec=EXACT):
        return rounded(sum(_worth(share, price_of(cost)) for share in shares), cost["currency"])


def _worth(share: Document, price: Decimal) -> Decimal:
    return Decimal(share["value"] if share["distributionType"] == "amount" else price * share["value"] / 100)


def _as_percentages(line: PoLine) -> list[Document]:
    """Returns the shares as percentages, for where an amount would come to nothing and lose its part."""
    price = line_price(line)
    with localcontext(prec=EXACT):
        parts = [round(_worth(share, price) * 100 / price, 4) for share in line.fund_distribution]
        parts[-1] += round(covered(line.fund_distribution, line.cost) * 100 / price, 4) - sum(parts)
    return [
        share | {"distributionType": "percentage", "value": part}
        for share, part in zip(line.fund_distribution, parts, strict=True)
    ]
