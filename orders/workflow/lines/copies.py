"""The copies that a line orders, and how its pieces stand against them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow.claiming.due_dates import due_day
from orders.workflow.statuses import Tally, is_cancelled

MOST_PIECES_PER_LINE = 1000
PHYSICAL, ELECTRONIC = "quantityPhysical", "quantityElectronic"
# For each format of line: its quantities, and the format of piece that each stands for.
KINDS: dict[str, dict[str, str]] = {
    PoLine.Format.PHYSICAL: {PHYSICAL: Piece.Format.PHYSICAL.value},
    PoLine.Format.ELECTRONIC: {ELECTRONIC: Piece.Format.ELECTRONIC.value},
    PoLine.Format.MIXED: {PHYSICAL: Piece.Format.PHYSICAL.value, ELECTRONIC: Piece.Format.ELECTRONIC.value},
    PoLine.Format.OTHER: {PHYSICAL: Piece.Format.OTHER.value},
}
UNIT_PRICES = {PHYSICAL: "listUnitPrice", ELECTRONIC: "listUnitPriceElectronic"}
# A piece with any of these holds something that its line could not make again.
OWN_DETAILS = (
    *("display_summary", "enumeration", "chronology", "copy_number", "supplement", "received_date"),
    *("barcode", "accession_number", "call_number", "item_id", "bind_item_id"),
    *("comment", "internal_note", "external_note", "claiming_interval"),
)


class Copy(NamedTuple):
    format: str
    place: str | None  # A location's id, or failing that a holding's.


def copy_of(piece: Piece) -> Copy:
    place = piece.location_id or piece.holding_id
    return Copy(piece.format, str(place) if place else None)


def place_of(location: Document) -> str | None:
    return location.get("locationId") or location.get("holdingId")


def place_fields(line: PoLine, place: str | None) -> Document:
    """Returns the location and holding for a piece that goes to that place."""
    location: Document = next((location for location in line.locations if place and place_of(location) == place), {})
    return {name: location.get(name) for name in ("locationId", "holdingId")}


def ordered_copies(line: PoLine) -> Counter[Copy]:
    """Counts a line's copies by format and place: first those of each location, then any that have none."""
    copies: Counter[Copy] = Counter()
    for quantity, piece_format in KINDS[line.order_format].items():
        left = max(line.cost.get(quantity, 0), 0)
        for location in line.locations:
            takes_all = len(line.locations) == 1 and not (location.get(PHYSICAL) or location.get(ELECTRONIC))
            count = left if takes_all else min(max(location.get(quantity, 0), 0), left)
            copies[Copy(piece_format, place_of(location))] += count
            left -= count
        copies[Copy(piece_format, None)] += left
    return +copies


def has_piece_per_copy(line: PoLine) -> bool:
    is_received = line.receipt_status != PoLine.ReceiptStatus.RECEIPT_NOT_REQUIRED
    return is_received and not (line.is_package or line.checkin_items or is_cancelled(line))


def is_counted(line: PoLine, order: PurchaseOrder) -> bool:
    """Whether its pieces are kept in step with its copies now."""
    is_open = order.workflow_status == PurchaseOrder.Status.OPEN
    return is_open and has_piece_per_copy(line) and 0 < ordered_copies(line).total() <= MOST_PIECES_PER_LINE


def kind_of(line: PoLine, piece_format: str) -> str:
    """The quantity that a piece counts towards. On a line of one kind, any piece stands for a copy."""
    kinds = list(KINDS[line.order_format])
    return kinds[-1] if piece_format == Piece.Format.ELECTRONIC else kinds[0]


def shortfalls(line: PoLine, tally: Tally) -> dict[str, int]:
    """For each quantity, the copies that have no piece. A surplus of pieces is negative."""
    short = {quantity: max(line.cost.get(quantity, 0), 0) for quantity in KINDS[line.order_format]}
    short[kind_of(line, Piece.Format.PHYSICAL)] -= tally.physical_copies
    short[kind_of(line, Piece.Format.ELECTRONIC)] -= tally.electronic_copies
    return short


def missing_pieces(line: PoLine, tally: Tally) -> int:
    return sum(max(count, 0) for count in shortfalls(line, tally).values()) if has_piece_per_copy(line) else 0


def is_untouched(piece: Piece, line: PoLine) -> bool:
    """Whether it is just what its line would make, so that nothing is lost with it."""
    return (
        piece.title_id is not None
        and piece.receiving_status in (Piece.Status.EXPECTED, Piece.Status.LATE)
        and not any(getattr(piece, column) for column in OWN_DETAILS)
        and days.day_or_none(piece.receipt_date) in (None, due_day(line, piece.format))
        and copy_of(piece).place in (None, *map(place_of, line.locations))
    )


def copies_lacking(wanted: Counter[Copy], pieces: Iterable[Piece], count: int) -> list[Copy]:
    """Returns that many of the wanted copies, from the places that are short of pieces."""
    return list((wanted - Counter(map(copy_of, pieces))).elements())[: max(count, 0)]


def pieces_to_spare(line: PoLine, pieces: Sequence[Piece], count: int) -> list[Piece]:
    """Returns up to that many untouched pieces: from the places that have too many, and the last first."""
    surplus = Counter(map(copy_of, pieces))
    surplus.subtract(ordered_copies(line))
    untouched = [piece for piece in pieces if is_untouched(piece, line)]
    spared: list[Piece] = []
    while untouched and len(spared) < count:
        piece = max(untouched, key=lambda piece: (surplus[copy_of(piece)] > 0, piece.sequence_number or 0))
        untouched.remove(piece)
        surplus[copy_of(piece)] -= 1
        spared.append(piece)
    return spared
