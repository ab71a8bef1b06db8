"""Writes the letter for an order or a claim."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from uuid import UUID

from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from acquisitions.models import LibraryDetails, Vendor
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.staff.names import actor_of, names_of
from orders.admin.letter_contents import Copies, Item, Letter, exactly, joined
from orders.admin.order_panels import total_in_words
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import claiming, prices
from orders.workflow.as_ordered import Ordered, lines_as_ordered
from orders.workflow.vendors import account_to_quote

FORMATS = {
    "physical": ("quantityPhysical", "listUnitPrice"),
    "electronic": ("quantityElectronic", "listUnitPriceElectronic"),
}


def order_letter(request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> Letter:
    name, vendor = _addressee(request, order.vendor)
    placed = day_in_words(days.day_or_none(order.date_ordered) or days.from_today())
    is_draft = order.workflow_status == PurchaseOrder.Status.PENDING
    facts = {"Date": "Draft: not yet placed" if is_draft else placed}
    for label, address in ("Ship to", order.ship_to), ("Bill to", order.bill_to):
        if address:
            facts[label] = names_of(request, "address", [address])[str(address)]
    ordered = lines_as_ordered(lines)
    items = [_ordered(line, vendor) for line in ordered.lines.values()]
    opening = "Please supply the following, and quote each line's number on your invoice."
    title, library, total = (
        f"Purchase order {order}",
        LibraryDetails.current(),
        total_in_words([*ordered.lines.values()]),
    )
    remarks = _remarks(ordered, items)
    return Letter(title, library, name, vendor, str(request.user), opening, items, facts, total, remarks)


def claim_letter(request: HttpRequest, vendor_id: str | None, pieces: Sequence[Piece]) -> Letter:
    name, vendor = _addressee(request, vendor_id)
    lateness = claiming.lateness_of(pieces)
    ordered = lines_as_ordered([piece.po_line for piece in pieces])
    items = [_claimed(piece, ordered.lines[piece.po_line_id], lateness.get(piece.id), vendor) for piece in pieces]
    opening = "We have not received the items below. Please send them, or tell us when to expect them."
    title, facts = "Claim for items not received", {"Date": day_in_words(days.from_today())}
    library, remarks = LibraryDetails.current(), _remarks(ordered, items)
    return Letter(title, library, name, vendor, str(request.user), opening, items, facts, remarks=remarks)


def day_in_words(day: date) -> str:
    return day.isoformat()


def _remarks(ordered: Ordered, items: Sequence[Item]) -> list[str]:
    priced = (copies for item in items for copies in item.copies)
    is_rounded = any(
        copies.unit_price and copies.unit_price != prices.rounded(copies.unit_price, copies.currency)
        for copies in priced
    )
    remarks = {
        "Prices are shown as they were ordered, and not as they were corrected at the desk.": ordered.has_former_prices,
        "Some prices have been corrected since they were ordered.": ordered.has_corrected_prices,
        "Some unit prices are shown rounded, so they may not multiply out. The CSV has them whole.": is_rounded,
    }
    return [remark for remark, applies in remarks.items() if applies]


def _addressee(request: HttpRequest, vendor_id: UUID | str | None) -> tuple[str, Vendor | None]:
    if vendor_id is None:
        return "", None
    vendors, actor = resource_for(Vendor), actor_of(request)
    vendor = vendors.readable(actor).filter(id=vendor_id).first() if vendors.permits(actor, Operation.READ) else None
    return names_of(request, "vendor", [vendor_id])[str(vendor_id)], vendor


def _ordered(line: PoLine, vendor: Vendor | None) -> Item:
    authors = joined("; ", (person.get("contributor") for person in line.contributors))
    imprint = joined(", ", (line.edition, line.publisher, line.publication_date))
    return Item(
        line,
        line.title_or_package,
        _product_ids((line.details or {}).get("productIds", [])),
        account_to_quote(line, vendor),
        _copies(line),
        [text for text in (authors, imprint, *_references(line)) if text],
        joined(" ", ("Rush." if line.rush else "", (line.vendor_detail or {}).get("instructions"))),
    )


def _claimed(piece: Piece, line: PoLine, lateness: claiming.Lateness | None, vendor: Vendor | None) -> Item:
    title = piece.title
    its_format = "electronic" if piece.format == Piece.Format.ELECTRONIC else "physical"
    of_line = _copies(line)
    copies = next((copies for copies in of_line if copies.format == its_format), of_line[0])
    dates = {"Ordered": line.purchase_order.date_ordered, "Expected": piece.receipt_date}
    return Item(
        line,
        title.title if title else line.title_or_package,
        _product_ids(title.product_ids if title else []),
        account_to_quote(line, vendor),
        [replace(copies, quantity=1)],
        [*_references(line), *(f"{what} {day_in_words(days.day_of(when))}" for what, when in dates.items() if when)],
        piece.external_note or "",
        piece,
        _lateness_in_words(lateness) if lateness else "",
    )


def _lateness_in_words(lateness: claiming.Lateness) -> str:
    words = [f"{lateness.days_overdue} day{pluralize(lateness.days_overdue)} overdue"] if lateness.days_overdue else []
    if lateness.last_claim:
        words.append(f"{lateness.claims} claim{pluralize(lateness.claims)}, last {day_in_words(lateness.last_claim)}")
    return "; ".join(words)


def _copies(line: PoLine) -> list[Copies]:
    cost = line.cost
    copies = [
        Copies(
            name, cost[quantity], exactly(cost[price], cost["currency"]) if price in cost else None, cost["currency"]
        )
        for name, (quantity, price) in FORMATS.items()
        if cost.get(quantity)
    ]
    return copies or [Copies("", 0, None)]


def _product_ids(product_ids: Iterable[Document]) -> list[str]:
    numbered = (product for product in product_ids if product.get("productId"))
    return [joined(" ", (product["productId"], product.get("qualifier"))) for product in numbered]


def _references(line: PoLine) -> list[str]:
    references = (line.vendor_detail or {}).get("referenceNumbers", [])
    return [f"Your reference {reference['refNumber']}" for reference in references if reference.get("refNumber")]
