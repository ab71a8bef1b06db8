"""What an order or a claim says to the vendor. The printed page, the mail and its CSV all show the same letter."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from uuid import UUID

from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from acquisitions.models import LibraryDetails, Vendor
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.staff.names import actor_of, names_of
from orders.admin.order_panels import total_in_words
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import claiming, prices
from orders.workflow.as_ordered import Ordered, lines_as_ordered
from orders.workflow.problems import copies_in_words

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
    currency: str = ""

    @property
    def price_in_words(self) -> str:
        return "" if self.unit_price is None else prices.figure(self.unit_price, self.currency)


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
            return prices.in_currency(cost["discount"], self.currency)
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
        return prices.figure(self.extra, self.currency) if self.extra else ""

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
    remarks: list[str] = field(default_factory=list)  # For the screen. The vendor does not get them.

    @property
    def entries(self) -> list[tuple[Item, list[str]]]:
        """Pieces that are claimed on the same terms share one, which says what they are."""
        by_line: dict[UUID, list[tuple[Item, list[Piece]]]] = {}
        for item in self.items:
            groups, terms = by_line.setdefault(item.line.id, []), replace(item, piece=None)
            if (pieces := next((pieces for other, pieces in groups if other == terms), None)) is None:
                groups.append((terms, pieces := []))
            pieces += [item.piece] if item.piece else []
        return [(item, pieces_in_words(pieces)) for groups in by_line.values() for item, pieces in groups]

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


def pieces_in_words(pieces: Iterable[Piece]) -> list[str]:
    """Such as “2 copies” or “vol. 3, 2031”. Our own numbers for them mean nothing to the vendor."""
    words = []
    for (name, is_electronic), count in Counter(
        (_issue(piece), piece.format == Piece.Format.ELECTRONIC) for piece in pieces
    ).items():
        copies = copies_in_words(count).replace(" ", " electronic " if is_electronic else " ")
        words.append(copies if not name else name if count == 1 else f"{name} ({copies})")
    return words


def exactly(amount: Decimal | int, currency: str) -> Decimal:
    """With the currency's decimals, and any more that it has: a rounded unit price would not multiply out."""
    rounded = prices.rounded(amount, currency)
    return rounded if rounded == amount else Decimal(amount)


def day_in_words(day: date) -> str:
    return day.isoformat()


def _issue(piece: Piece) -> str:
    named = piece.display_summary or _joined(", ", (piece.enumeration, piece.chronology))
    return named or ("Supplement" if piece.supplement else "")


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
        _account(line, vendor),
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
