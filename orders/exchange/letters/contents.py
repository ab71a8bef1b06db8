"""What a letter to a vendor holds. The printed page, the mail and its CSV all show the same letter."""

import enum
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from uuid import UUID

from acquisitions.models import LibraryDetails, Vendor
from orders.models import Piece, PoLine
from orders.workflow.lines import prices
from orders.workflow.problems import copies_in_words


class Alteration(enum.Enum):
    """What a letter of changes says of a line. The value heads those lines."""

    NEW = "New: please supply"
    CHANGED = "Changed"
    CANCELLED = "Cancelled: please do not supply"


@dataclass
class Copies:
    """A line's copies of one format."""

    format: str
    quantity: int
    unit_price: Decimal | None
    currency: str = ""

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
    change: Alteration | None = None
    what_changed: str = ""

    @property
    def is_cancelled(self) -> bool:
        return self.change is Alteration.CANCELLED

    @property
    def heading(self) -> str:
        return self.change.value if self.change else ""

    @property
    def change_in_words(self) -> str:
        return self.what_changed and f"{self.what_changed[0].upper()}{self.what_changed[1:]}."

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
    total_label: str = "Total"

    @property
    def is_claim(self) -> bool:
        return any(item.piece for item in self.items)

    @property
    def entries(self) -> list[tuple[Item, list[str]]]:
        """The items, each with its pieces in words. Pieces that are claimed on the same terms share one."""
        by_line: dict[UUID, list[tuple[Item, list[Piece]]]] = {}
        for item in self.items:
            groups = by_line.setdefault(item.line.id, [])
            terms = replace(item, piece=None)
            pieces = next((pieces for other, pieces in groups if other == terms), None)
            if pieces is None:
                pieces = []
                groups.append((terms, pieces))
            if item.piece:
                pieces.append(item.piece)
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


def pieces_in_words(pieces: Iterable[Piece]) -> list[str]:
    """Returns words such as “2 copies” or “vol. 3, 2031”. Our own numbers mean nothing to the vendor."""
    counts = Counter((_issue(piece), piece.format == Piece.Format.ELECTRONIC) for piece in pieces)
    words = []
    for (name, is_electronic), count in counts.items():
        copies = copies_in_words(count).replace(" ", " electronic " if is_electronic else " ")
        if name:
            words.append(name if count == 1 else f"{name} ({copies})")
        else:
            words.append(copies)
    return words


def exactly(amount: Decimal | int, currency: str) -> Decimal:
    """Returns an amount with its currency's decimals and any more, as a rounded price would not multiply out."""
    rounded = prices.rounded(amount, currency)
    return rounded if rounded == amount else Decimal(amount).normalize()


def joined(joint: str, parts: Iterable[str | None]) -> str:
    return joint.join(filter(None, parts))


def _issue(piece: Piece) -> str:
    named = piece.display_summary or joined(", ", (piece.enumeration, piece.chronology))
    return named or ("Supplement" if piece.supplement else "")
