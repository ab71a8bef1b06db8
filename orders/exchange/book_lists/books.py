"""One row of a list of books: which book it is, which order it belongs to, and how far it has come."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple
from uuid import UUID

from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.records.errors import Fault, Invalid, rule_fault, shown
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.source import Row, Source, squashed
from orders.exchange.book_lists import folio_cells
from orders.exchange.book_lists.line_sheets import read_line_cells
from orders.models import PoLine
from orders.workflow.lines.product_numbers import compact
from orders.workflow.receiving.receipts import Arrival
from orders.workflow.statuses import CANCELLED, Status

LONGEST_NUMBER = 22
ORDER = "order."
CANCELLING = ("cancelled", "canceled", "storniert")
ELECTRONIC_FIELDS = {
    "cost.listUnitPrice": "cost.listUnitPriceElectronic",
    "cost.quantityPhysical": "cost.quantityElectronic",
    "physical.materialType": "eresource.materialType",
    "physical.expectedReceiptDate": "eresource.expectedActivation",
}
_line_number = re.compile(r"([a-zA-Z0-9]{1,22})-\d{1,3}").fullmatch


class Marks(NamedTuple):
    """What tells one book from another."""

    number: str  # Its ISBN or ISSN, if it has one.
    title: str
    reference: str = ""  # The vendor's.


@dataclass(slots=True)
class Book:
    row: int
    marks: Marks
    line_number: str | None
    faults: list[Fault] = field(default_factory=list)  # Those that only the whole list shows.
    notes: tuple[Fault, ...] = ()
    line_id: UUID | None = None
    order_id: UUID | None = None  # Where it goes.
    stored_on: UUID | None = None  # The order that has it already.
    has_moved_on: bool = False  # Whether it was stored before its row had this order date or number.
    is_settled: bool = False  # Whether that order is no longer pending.
    is_misread: bool = False  # Whether a cell is at fault, so that the row will be refused.

    @property
    def moves(self) -> bool:
        return self.stored_on not in (None, self.order_id) and not (self.is_misread or self.faults)


def read_book(row: Row, source: Source) -> Arrival | None:
    """An empty cell in a list says nothing, and clears nothing."""
    row.as_read, cells = row.document, {path: cell for path, cell in row.document.items() if cell is not None}
    row.document = cells
    cells.pop("counter", None)
    _join_parts(cells)
    folio_cells.unpack(row)
    read_line_cells(row)
    arrival = _take_progress(row, says_ordered=bool({"ordered", "stage"} & set(source.paths)))
    if cells.get("orderFormat") == PoLine.Format.ELECTRONIC:
        for physical, electronic in ELECTRONIC_FIELDS.items():
            if physical in cells and electronic not in cells:
                cells[electronic] = cells.pop(physical)
                if row.units and physical in row.units:
                    row.units[electronic] = row.units[physical]
    for path in [path for path, cell in cells.items() if cell is None]:
        del cells[path]
    return arrival


def _join_parts(cells: Document) -> None:
    if (subtitle := cells.pop("subtitle", None)) and "titleOrPackage" in cells:
        cells["titleOrPackage"] += f" : {subtitle}"
    if name := ", ".join(filter(None, (cells.pop("surname", None), cells.pop("firstName", None)))):
        cells["authors"] = "; ".join(filter(None, (name, cells.get("authors"))))


def _take_progress(row: Row, *, says_ordered: bool) -> Arrival | None:
    """Turns Ordered, Received and Status into the order's fields. Returns the copies that have come."""
    cells = row.document
    ordered, received, count, stage = (
        cells.pop(column, None) for column in ("ordered", "received", "copiesReceived", "stage")
    )
    if ordered in CANCELLING or received in CANCELLING:
        ordered, received, stage = None if ordered in CANCELLING else ordered, None, CANCELLED
    if isinstance(received, str) and days.day_of(received) > days.from_today():
        row.note("is in the future, so it is taken for the expected date", "received")
        cells.setdefault("physical.expectedReceiptDate", received)
        received = None
    if type(ordered) is int and ordered > 1:
        cells.setdefault("cost.quantityPhysical", ordered)
    if isinstance(ordered, str):
        cells[f"{ORDER}dateOrdered"] = ordered
    arrival = _arrival(row, received, count, stage)
    _tell_of_doubts(row, ordered, arrival, stage)
    if stage == CANCELLED:
        cells["receiptStatus"] = cells["paymentStatus"] = CANCELLED
    if stage == "Closed":
        cells.setdefault(f"{ORDER}workflowStatus", Status.CLOSED.value)
    elif ordered or stage in ("Ordered", "Received") or cells.get(f"{ORDER}dateOrdered") or (arrival and says_ordered):
        cells.setdefault(f"{ORDER}workflowStatus", Status.OPEN.value)
    return arrival


def _tell_of_doubts(row: Row, ordered: object, arrival: Arrival | None, stage: object) -> None:
    """Where Ordered and Received disagree with Status, or with the calendar, they count all the same."""
    if stage == "Received" and not arrival:
        row.note("says that the book has come, but the row says that it has not, so it stays expected", "stage")
    elif stage == "Wanted" and (ordered or arrival):
        row.note("says that the book is not ordered yet, but the row has it ordered or received, which counts", "stage")
    if isinstance(ordered, str) and days.day_of(ordered) > days.from_today():
        row.note("is in the future, and opens the order all the same", "ordered")
    elif isinstance(ordered, str) and arrival and arrival.day and days.day_of(arrival.day) < days.day_of(ordered):
        row.note("is before the book was ordered", "received")


def _arrival(row: Row, received: object, count: object, stage: object) -> Arrival | None:
    if type(received) is int and count is None:
        count = received
        if count == 1 and row.document.get("cost.quantityPhysical") not in (None, 1, "1"):
            row.note("1 is read as one copy. For all of them, write yes or the date", "received")
    try:
        copies = None if count is None else types.Integer(minimum=0).clean(count)
    except Invalid as invalid:
        row.faults += invalid.under("copiesReceived")
        return None
    if copies == 0 or not (copies or received or (stage == "Received" and received is None)):
        return None
    return Arrival(copies, received if isinstance(received, str) else None)


def take_order(row: Row) -> Document:
    """The order's fields, which leave the row."""
    cells = row.document
    order = {path.removeprefix(ORDER): cells.pop(path) for path in list(cells) if path.startswith(ORDER)}
    number = cells.get("poLineNumber")
    if parts := _line_number(number or ""):
        own = order.setdefault("poNumber", parts[1])
        if not types.is_uuid(own) and fitted(own).casefold() != parts[1].casefold():
            row.faults.append(rule_fault(f"{shown(number)} is no line of order {own}", path="poLineNumber"))
    elif number:
        row.note("was not read, as a line's number here is its order's and its place, such as 2001-1", "poLineNumber")
        del cells["poLineNumber"]
    return {path: value for path, value in order.items() if value is not None}


def marks_of(cells: Document) -> Marks:
    numbers = cells.get("details.productIds") or [{"productId": cells.get("details.productIds.1.productId")}]
    references = cells.get("vendorDetail.referenceNumbers") or [
        {"refNumber": cells.get("vendorDetail.referenceNumbers.1.refNumber")}
    ]
    names = cells.get("contributors") or [{"contributor": cells.get("contributors.1.contributor")}]
    return _marks(
        _first(numbers, "productId"),
        cells.get("titleOrPackage"),
        _first(names, "contributor"),
        _first(references, "refNumber"),
    )


def marks_of_line(line: PoLine) -> Marks:
    number = _first((line.details or {}).get("productIds"), "productId")
    reference = _first((line.vendor_detail or {}).get("referenceNumbers"), "refNumber")
    return _marks(number, line.title_or_package, _first(line.contributors, "contributor"), reference)


def _marks(number: str, title: object, author: str, reference: str) -> Marks:
    """An ISBN counts in its longer form. Only a book without one needs its author to be told apart."""
    spellings = spellings_of(number) or [compact(number)]
    return Marks(max(spellings, key=len), f"{squashed(str(title)) or title}/{squashed(author)}", reference)


def _first(items: object, member: str) -> str:
    return str(items[0].get(member) or "") if isinstance(items, list) and items and isinstance(items[0], dict) else ""


def day_of(order: Document) -> date | None:
    try:
        return days.day_of(types.Timestamp().clean(order["dateOrdered"])) if "dateOrdered" in order else None
    except Invalid:
        return None


def fitted(number: str, *, is_taken: bool = False) -> str:
    """With only the letters and digits that FOLIO allows. Where that is not enough, a digest tells it from others."""
    plain = unicodedata.normalize("NFKD", number.removesuffix(".0"))
    kept = re.sub("[^a-zA-Z0-9]", "", plain)
    if kept and len(kept) <= LONGEST_NUMBER and len(kept) == sum(map(str.isalnum, plain)) and not is_taken:
        return kept
    return f"{kept[: LONGEST_NUMBER - 6]}x{hashlib.sha256(number.encode(errors='replace')).hexdigest()[:5]}"
