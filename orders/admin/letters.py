"""What an order or a claim says to the vendor. The printed page, the mail and its CSV all show the same letter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.http import HttpRequest
from django.template.defaultfilters import pluralize
from django.utils import dateformat

from acquisitions.models import LibraryDetails, Vendor
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.staff.names import actor_of, names_of
from orders.admin.order_panels import total_in_words
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import claiming, prices

FORMATS = {
    "physical": ("quantityPhysical", "listUnitPrice"),
    "electronic": ("quantityElectronic", "listUnitPriceElectronic"),
}


@dataclass
class Copies:
    """A line's copies of one format."""

    format: str
    quantity: int
    unit_price: Decimal | None

    @property
    def price_in_words(self) -> str:
        return "" if self.unit_price is None else f"{self.unit_price:,f}"


@dataclass
class Item:
    """An order's line, or a piece that is claimed on one."""

    line: PoLine
    title: str
    product_ids: list[str]
    account: str
    copies: list[Copies]
    particulars: list[str]
    instructions: str
    piece: Piece | None = None
    lateness: str = ""

    @property
    def currency(self) -> str:
        return str(self.line.cost["currency"])

    @property
    def discount(self) -> str:
        cost = self.line.cost
        if not (cost.get("discount") and prices.is_listed(cost)):
            return ""
        if cost.get("discountType") == "amount":
            return f"{exactly(cost['discount'], self.currency):,f} {self.currency}"
        return f"{Decimal(cost['discount']).normalize():f}%"

    @property
    def extra(self) -> Decimal | None:
        """All that is added after the discount."""
        cost = self.line.cost
        added = cost.get("additionalCost", 0) + cost.get("fyroAdjustmentAmount", 0)
        is_counted = prices.is_listed(cost) or prices.ESTIMATE not in cost
        return exactly(added, self.currency) if added and is_counted else None

    @property
    def extra_in_words(self) -> str:
        return f"{self.extra:,f}" if self.extra else ""

    @property
    def amount(self) -> str:
        return prices.in_currency(prices.line_price(self.line), self.currency)


@dataclass
class Letter:
    title: str
    library: LibraryDetails
    vendor_name: str
    vendor: Vendor | None  # None if the id is unknown, or the reader may not see its record.
    signer: str
    opening: str
    items: list[Item]
    facts: dict[str, str] = field(default_factory=dict)
    total: str = ""  # Only an order has one.

    @property
    def shared_account(self) -> str:
        accounts = {item.account for item in self.items}
        return accounts.pop() if len(accounts) == 1 else ""

    @property
    def all_facts(self) -> dict[str, str]:
        return self.facts | ({"Our account": self.shared_account} if self.shared_account else {})

    @property
    def has_extras(self) -> bool:
        return any(item.extra for item in self.items)


def order_letter(request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> Letter:
    name, vendor = _addressee(request, order.vendor)
    placed = day_in_words(days.day_or_none(order.date_ordered) or days.from_today())
    is_draft = order.workflow_status == PurchaseOrder.Status.PENDING
    facts = {"Date": "Draft: not yet placed" if is_draft else placed}
    for label, address in ("Ship to", order.ship_to), ("Bill to", order.bill_to):
        if address:
            facts[label] = names_of(request, "address", [address])[str(address)]
    items = [_ordered(line, vendor) for line in lines]
    opening = "Please supply the following, and quote each line's number on your invoice."
    library, total = LibraryDetails.current(), total_in_words(lines)
    return Letter(f"Purchase order {order}", library, name, vendor, str(request.user), opening, items, facts, total)


def claim_letter(request: HttpRequest, vendor_id: str | None, pieces: Sequence[Piece]) -> Letter:
    name, vendor = _addressee(request, vendor_id)
    lateness = claiming.lateness_of(pieces)
    items = [_claimed(piece, lateness.get(piece.id), vendor) for piece in pieces]
    opening = "We have not received the items below. Please send them, or tell us when to expect them."
    title, facts = "Claim for items not received", {"Date": day_in_words(days.from_today())}
    return Letter(title, LibraryDetails.current(), name, vendor, str(request.user), opening, items, facts)


def exactly(amount: Decimal | int, currency: str) -> Decimal:
    """With the currency's decimals, and any more that it has: a rounded unit price would not multiply out."""
    rounded = prices.rounded(amount, currency)
    return rounded if rounded == amount else Decimal(amount)


def day_in_words(day: date) -> str:
    return dateformat.format(day, "j F Y")


def _addressee(request: HttpRequest, vendor_id: UUID | str | None) -> tuple[str, Vendor | None]:
    if vendor_id is None:
        return "", None
    vendors, actor = resource_for(Vendor), actor_of(request)
    vendor = vendors.readable(actor).filter(id=vendor_id).first() if vendors.permits(actor, Operation.READ) else None
    return names_of(request, "vendor", [vendor_id])[str(vendor_id)], vendor


def _ordered(line: PoLine, vendor: Vendor | None) -> Item:
    authors = _joined("; ", (person.get("contributor") for person in line.contributors))
    imprint = _joined(", ", (line.edition, line.publisher, line.publication_date))
    return Item(
        line,
        line.title_or_package,
        _product_ids((line.details or {}).get("productIds", [])),
        _account(line, vendor),
        _copies(line),
        [text for text in (authors, imprint, *_references(line)) if text],
        _joined(" ", ("Rush." if line.rush else "", (line.vendor_detail or {}).get("instructions"))),
    )


def _claimed(piece: Piece, lateness: claiming.Lateness | None, vendor: Vendor | None) -> Item:
    line, title = piece.po_line, piece.title
    its_format = "electronic" if piece.format == Piece.Format.ELECTRONIC else "physical"
    of_line = _copies(line)
    copies = next((copies for copies in of_line if copies.format == its_format), of_line[0])
    dates = {"Ordered": line.purchase_order.date_ordered, "Expected": piece.receipt_date}
    return Item(
        line,
        title.title if title else line.title_or_package,
        _product_ids(title.product_ids if title else []),
        _account(line, vendor),
        [Copies(copies.format, 1, copies.unit_price)],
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
        Copies(name, cost[quantity], exactly(cost[price], cost["currency"]) if price in cost else None)
        for name, (quantity, price) in FORMATS.items()
        if cost.get(quantity)
    ]
    return copies or [Copies("", 0, None)]


def _account(line: PoLine, vendor: Vendor | None) -> str:
    """The line's own. Failing that the vendor's, unless there are several to guess between."""
    accounts = vendor.account_numbers if vendor else []
    return (line.vendor_detail or {}).get("vendorAccount") or (accounts[0] if len(accounts) == 1 else "")


def _product_ids(product_ids: Iterable[Document]) -> list[str]:
    numbered = (product for product in product_ids if product.get("productId"))
    return [_joined(" ", (product["productId"], product.get("qualifier"))) for product in numbered]


def _references(line: PoLine) -> list[str]:
    references = (line.vendor_detail or {}).get("referenceNumbers", [])
    return [f"Your reference {reference['refNumber']}" for reference in references if reference.get("refNumber")]


def _joined(joint: str, parts: Iterable[str | None]) -> str:
    return joint.join(filter(None, parts))
