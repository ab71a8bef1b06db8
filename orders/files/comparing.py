"""Says where a row of a list differs from what is stored, or from itself."""

from decimal import Decimal

from folio_storage.records import timestamps, types
from folio_storage.records.errors import Invalid
from folio_storage.records.layout import Document
from folio_storage.transfer.files.source import Row
from orders.files.books import Book
from orders.files.describing import compact
from orders.models import shapes
from orders.workflow import prices
from orders.workflow.statuses import PENDING

TOTAL = f"cost.{prices.ESTIMATE}"
NOT_COMPARED = ("id", "purchaseOrderId", "source", "cost.discountType", TOTAL)
DIFFERS = "differs from the stored line, which was left as it is, as its order is no longer pending"
LOADED_BEFORE = (
    "is already on order from an earlier list, so nothing was added. To order it again, give an order date or number"
)


def tell_of_stored(row: Row, book: Book, stored: Document, *, is_anchored: bool) -> None:
    """With no order date or number, a new order for the same book looks just like the same row loaded again."""
    if not is_anchored and book.stored_on == book.order_id:
        row.note(LOADED_BEFORE)
    for path, value in row.document.items() if book.is_settled else ():
        if path not in NOT_COMPARED and value != PENDING and not _agrees(value, _stored_at(stored, path)):
            row.note(DIFFERS, path)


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
        row.note(f"is not the {worked_out:f} that the price and copies come to, which was stored", TOTAL)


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
