from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal, localcontext

from folio_storage.records.layout import Document
from orders.models import PoLine


def estimated_price(cost: Document) -> Decimal:
    """List prices times quantities, less the discount, plus any additional cost."""
    with localcontext(prec=1000):
        listed = Decimal(
            cost.get("listUnitPrice", 0) * cost.get("quantityPhysical", 0)
            + cost.get("listUnitPriceElectronic", 0) * cost.get("quantityElectronic", 0)
        )
        discount = cost.get("discount", 0)
        net = listed - (discount if cost.get("discountType") == "amount" else listed * discount / 100)
        return Decimal(net + cost.get("additionalCost", 0)).quantize(Decimal("0.01"), ROUND_HALF_UP)


def line_price(line: PoLine) -> Decimal:
    """The stored estimate is not worked out again when a program or a file changes a price, so it comes second."""
    is_listed = "listUnitPrice" in line.cost or "listUnitPriceElectronic" in line.cost
    if is_listed or "poLineEstimatedPrice" not in line.cost:
        return estimated_price(line.cost)
    return Decimal(line.cost["poLineEstimatedPrice"])


def line_quantity(line: PoLine) -> int:
    return int(line.cost.get("quantityPhysical", 0) + line.cost.get("quantityElectronic", 0))


def totals(lines: Iterable[PoLine]) -> dict[str, Decimal]:
    """By currency, without cancelled lines."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for line in lines:
        if line.payment_status != PoLine.PaymentStatus.CANCELLED:
            sums[line.cost["currency"]] += line_price(line)
    return sums
