"""What follows from what was typed on a line."""

from folio_storage.directory.reference_data import PERSONAL_NAME
from folio_storage.records.changes import Change, Origin
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from orders.models import PoLine
from orders.workflow.lines import prices
from orders.workflow.lines.copies import ELECTRONIC, KINDS, PHYSICAL, UNIT_PRICES


def line_fill_in(document: Document) -> None:
    """Gives authors a name type, and a lone fund the whole price. The document is not checked yet."""
    contributors, shares = document.get("contributors"), document.get("fundDistribution")
    if isinstance(contributors, list):
        document["contributors"] = [
            {"contributorNameTypeId": PERSONAL_NAME} | contributor if isinstance(contributor, dict) else contributor
            for contributor in contributors
        ]
    if isinstance(shares, list) and len(shares) == 1 and isinstance(shares[0], dict) and shares[0].get("value") is None:
        document["fundDistribution"] = [shares[0] | {"value": 100, "distributionType": "percentage"}]


def line_complete(change: Change[PoLine]) -> None:
    """Works out the price, and completes what was edited. The rest stays as a program stored it."""
    line, before = change.record, change.stored
    code = line.cost["currency"].strip().upper()
    if change.alters("cost") and prices.is_currency(code):
        line.cost["currency"] = code
    if change.alters("order_format") or change.origin is Origin.LOAD:
        for amounts in line.cost, *line.locations:
            _move_to_its_kind(amounts, line.order_format, may_drop=change.origin is not Origin.LOAD)
    if change.alters("cost") or change.alters("locations"):
        _complete_locations(line, before)
    _complete_price(line.cost, before.cost if before else None)
    if before and len(line.fund_distribution) == 1 and not change.alters("fund_distribution"):
        (share,) = line.fund_distribution
        if share["distributionType"] == "amount" and share["value"] == prices.line_price(before):
            price = prices.line_price(line)
            share |= {"value": price} if price else {"value": 100, "distributionType": "percentage"}


def _move_to_its_kind(amounts: Document, order_format: str, *, may_drop: bool) -> None:
    """Moves a price and a quantity to the line's one kind of copy, whichever inputs they were typed in.

    A form comes with one physical copy filled in, which gives way. What a file says is never dropped.
    """
    if len(KINDS[order_format]) == 1:
        (own,) = KINDS[order_format]
        other = PHYSICAL if own == ELECTRONIC else ELECTRONIC
        for wrong, right in (other, own), (UNIT_PRICES[other], UNIT_PRICES[own]):
            if amounts.get(wrong) and not amounts.get(right):
                amounts[right] = amounts.pop(wrong)
            elif amounts.get(wrong) and may_drop and own == ELECTRONIC:
                del amounts[wrong]


def _complete_locations(line: PoLine, before: PoLine | None) -> None:
    kinds = list(KINDS[line.order_format])
    for location in line.locations:
        is_new = not before or location.get("quantity") not in (earlier.get("quantity") for earlier in before.locations)
        if is_new and location.get("quantity") and not any(_counts(location)):
            location[kinds[0]] = location["quantity"]  # FOLIO's older records have only the total.
    if len(line.locations) == 1:
        (location,) = line.locations
        had_all = before and [_counts(earlier) for earlier in before.locations] == [_counts(before.cost)]
        if not any(_counts(location)) or (before and had_all and _counts(location) == _counts(before.cost)):
            location |= {quantity: line.cost[quantity] for quantity in kinds if line.cost.get(quantity, 0) > 0}
    for location in line.locations:
        location["quantity"] = max(min(sum(_counts(location)), types.LARGEST_INTEGER), 0)


def _counts(amounts: Document) -> tuple[int, int]:
    return amounts.get(PHYSICAL, 0), amounts.get(ELECTRONIC, 0)


def _complete_price(cost: Document, before: Document | None) -> None:
    """Works out the estimate. Without a list price a stored one is kept, unless it too was worked out."""
    stored = cost.get(prices.ESTIMATE)
    was_worked_out = (
        before is not None
        and stored is not None
        and stored in (before.get(prices.ESTIMATE), prices.price_of(before))
        and prices.price_of(before) == prices.estimated_price(before)
    )
    if prices.is_listed(cost) or was_worked_out:
        estimate = prices.estimated_price(cost)
        if estimate.adjusted() <= types.MOST_DIGITS:
            cost[prices.ESTIMATE] = estimate
