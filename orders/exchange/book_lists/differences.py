"""Says how a row of a list was read, and where it differs from what is stored or from itself."""

from decimal import Decimal

from folio_storage.records import timestamps
from folio_storage.records.errors import Invalid
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.source import Row, Source
from orders.exchange.book_lists.books import Book, day_of
from orders.models import PoLine, shapes
from orders.workflow.lines import prices
from orders.workflow.lines.product_numbers import compact
from orders.workflow.problems import copies_in_words
from orders.workflow.receiving.receipts import Arrival
from orders.workflow.statuses import PENDING, RECEIVED

TOTAL = f"cost.{prices.ESTIMATE}"
NOT_COMPARED = ("id", "purchaseOrderId", "source", "cost.discountType", TOTAL)
HEADED = {"details.productIds": "isbn", "contributors": "authors"}  # The columns that these come from.
DIFFERS = "differs from the stored line, which is left as it is, as its order is no longer pending"
TO_ORDER_MORE = "To order more, give the row an order date or number"


def tell_of_stored(row: Row, book: Book, stored: Document, source: Source) -> None:
    """With no order date or number, a new order for the same book looks just like the same row loaded again."""
    cells = row.as_read or {}
    differing = [
        HEADED[path] if HEADED.get(path) in cells else path
        for path, value in row.document.items()
        if path not in NOT_COMPARED and value != PENDING and not _agrees(value, _stored_at(stored, path))
    ]
    if book.stored_on == book.order_id and not any(map(cells.get, ("ordered", "order.poNumber", "poLineNumber"))):
        changed = [] if book.is_settled else [source.heading_of(path) for path in differing if path in cells]
        if changed:
            row.note(f"changes the {', '.join(changed)} of line {stored.get('poLineNumber')}. {TO_ORDER_MORE}")
        else:
            row.note(f"already on order, and not ordered again. {TO_ORDER_MORE}")
    if cells.get("received") is False and stored["receiptStatus"] in RECEIVED:
        row.note("says no, but the book stays received. Unreceive it at the desk", "received")
    for path in differing if book.is_settled else ():
        row.note(DIFFERS, path)


def progress_in_words(order: Document, arrival: Arrival | None) -> str:
    day = day_of(order)
    status = str(order.get("workflowStatus", "")).lower().replace("open", "ordered")
    parts = [order.get("vendor"), f"ordered {day}" if day else status]
    if arrival:
        parts.append(f"{arrival.copies or 'all'} received {days.day_or_none(arrival.day) or ''}".strip())
    return " · ".join(filter(None, parts))


def row_in_words(row: Row, line: PoLine | None) -> str:
    """As the load understood it. There is no line for a row that changes none."""
    cost = ""
    if line:
        price = prices.in_currency(prices.line_price(line), line.cost["currency"])
        cost = f"{copies_in_words(prices.line_quantity(line))}, {price}"
    return " · ".join(filter(None, (row.document.get("titleOrPackage"), cost, row.in_words)))


def tell_of_total(row: Row, line: Document) -> None:
    """A line's total is worked out from its unit price, so the list's own would be lost unnoticed."""
    if TOTAL not in row.document:
        return
    try:
        cost = shapes.COST.clean(line.get("cost"))
    except Invalid:  # The load reports it in its turn.
        return
    worked_out = prices.price_of(cost)
    if abs(worked_out - cost.get(prices.ESTIMATE, worked_out)) > Decimal("0.01") * cost.get("quantityPhysical", 1):
        row.note(f"is not the {worked_out:f} that the price and copies come to, which is what counts", TOTAL)


def _stored_at(value: object, path: str) -> object:
    for name in path.split("."):
        if isinstance(value, list):
            value = value[int(name) - 1] if name.isdigit() and int(name) <= len(value) else None
        else:
            value = value.get(name) if isinstance(value, dict) else None
    return value


def _agrees(given: object, stored: object) -> bool:
    """The stored value may say more."""
    if isinstance(given, dict):
        return isinstance(stored, dict) and all(_agrees(value, stored.get(name)) for name, value in given.items())
    if isinstance(given, list):
        return all(
            any(_agrees(item, other) for other in (stored if isinstance(stored, list) else ())) for item in given
        )
    if isinstance(stored, int | Decimal) and not isinstance(stored, bool) and types.is_number(str(given)):
        return Decimal(str(given)) == stored
    if (day := timestamps.parse(given) if isinstance(given, str) and "T" in given else None) and isinstance(
        stored, str
    ):
        return day == timestamps.parse(stored)
    return compact(given) == compact(stored) or (stored is None and str(given) in ("0", "False"))
