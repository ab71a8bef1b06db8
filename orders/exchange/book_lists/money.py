"""What a row's amounts, and the signs beside them, say about a line's price, discount and currency."""

from decimal import Decimal

from folio_storage.records.errors import Invalid, rule_fault, shown
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at, with_value
from folio_storage.transfer.sheets.units import PER_CENT, currencies_meant, more_exact
from folio_storage.transfer.source import Row
from orders.models import shapes
from orders.workflow.lines import prices
from orders.workflow.lines.copies import UNIT_PRICES
from orders.workflow.lines.defaults import CURRENCY, DISCOUNT

NET_PRICE, PRICE = "netPrice", "cost.listUnitPrice"
CENT = Decimal("0.01")


def take_kinds(row: Row) -> None:
    """`€5.00` off is an amount, and `10%` a percentage."""
    for path, unit in (row.units or {}).items():
        if path == DISCOUNT or path.endswith(".value"):
            place = f"{DISCOUNT}Type" if path == DISCOUNT else f"{path.removesuffix('value')}distributionType"
            kind = "percentage" if unit == PER_CENT else "amount"
            if row.document.get(place) not in (None, kind):
                row.faults.append(rule_fault(f"has {unit}, but another column says {row.document[place]}", path=path))
            row.document[place] = kind
    if row.document.get(f"{DISCOUNT}Type") is None and (discount := _number(row, DISCOUNT)) and 0 < discount < 1:
        row.note(f"is read as {discount}%. If {(discount * 100).normalize():f}% is meant, write that", DISCOUNT)


def take_net_price(row: Row) -> None:
    """No discount is taken off a price that has had it. A list price and a discount stay if they come to the same."""
    cells, units = row.document, row.units or {}
    if (cell := cells.pop(NET_PRICE, None)) is None:
        return
    try:
        net = types.NUMBER.clean(cell)
    except Invalid as invalid:
        row.faults += invalid.under(NET_PRICE)
        return
    if net is None:
        return
    listed, discount = _number(row, PRICE), _number(row, DISCOUNT) or 0
    is_percentage = cells.get(f"{DISCOUNT}Type") != "amount"
    if listed is None or not is_percentage or abs(listed * (100 - discount) / 100 - net) >= CENT:
        if listed is not None:
            row.note("is not read, as the row has the price after discount too", PRICE)
        elif discount:
            row.note("is not taken off again, as the row has the price after discount", DISCOUNT)
        cells[PRICE], cells[DISCOUNT] = net, 0
        units.pop(DISCOUNT, None)
    elif not discount:
        cells[DISCOUNT] = 0  # Or it would get the vendor's.
    if NET_PRICE in units:
        units[PRICE] = units.pop(NET_PRICE)


def with_price_from_total(line: Document) -> Document:
    """A line that has only a total gets a price for each copy, if that comes out exactly."""
    if value_at(line, f"cost.{prices.ESTIMATE}") is None:
        return line
    try:
        cost = shapes.COST.clean(line["cost"])
    except Invalid:  # The load reports it in its turn.
        return line
    kinds = [quantity for quantity in UNIT_PRICES if cost.get(quantity)]
    if prices.is_listed(cost) or prices.ESTIMATE not in cost or len(kinds) != 1:
        return line
    name = UNIT_PRICES[kinds[0]]
    price = prices.rounded(Decimal(cost[prices.ESTIMATE]) / cost[kinds[0]], cost["currency"])
    is_exact = prices.estimated_price(cost | {name: price}) == cost[prices.ESTIMATE]
    return with_value(line, f"cost.{name}", price) if is_exact else line


def _number(row: Row, path: str) -> Decimal | None:
    try:
        number = types.NUMBER.clean(row.document.get(path))
    except Invalid:
        return None
    return None if number is None else Decimal(number)


def take_currency_sign(row: Row) -> None:
    """A `$` under Currency says no more than one beside the price, so the line's usual currency has its say."""
    typed = row.document.get(CURRENCY)
    if isinstance(typed, str) and (meant := currencies_meant(more_exact(typed, signs_in(row).get(PRICE, "")))):
        if len(meant) == 1:
            row.document[CURRENCY] = meant[0]
        else:
            row.units = {CURRENCY: row.document.pop(CURRENCY)} | (row.units or {})


def signs_in(row: Row) -> dict[str, str]:
    """By path."""
    return {path: unit for path, unit in (row.units or {}).items() if unit != PER_CENT}


def in_its_currency(row: Row, line: Document, *, may_change: bool) -> Document:
    """`line` has the currency of its cell, or else the one that is usual for its order. A sign wins over the usual."""
    signs, currency = signs_in(row), value_at(line, CURRENCY)
    if signs and row.document.get(CURRENCY) is None and (may_change or CURRENCY in signs):
        path, sign = next(iter(signs.items()))
        currency = _chosen(row, path, sign, currencies_meant(sign), currency)
    for path, sign in signs.items():
        if isinstance(currency, str) and not row.faults and currency not in currencies_meant(sign):
            row.note(f"is in {sign}, but the line is in {currency}. The number counts as {currency}", path)
    return line if currency == value_at(line, CURRENCY) else with_value(line, CURRENCY, currency)


def _chosen(row: Row, path: str, sign: str, meant: tuple[str, ...], usual: object) -> str | None:
    if isinstance(usual, str) and usual in meant:
        return usual
    if sign == "$" and not usual:
        row.note(
            f'$ is taken for {meant[0]}. For other dollars, give the library its currency, or use --set "Currency=…"'
        )
    if not meant[0]:
        codes = " or ".join(meant[1:])
        row.faults.append(
            rule_fault(f'has {shown(sign)}, which could be {codes}; say which with --set "Currency=…"', path=path)
        )
    return meant[0] or meant[1]
