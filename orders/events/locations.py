"""A line's locations, counted afresh from where its pieces are."""

from collections import Counter, defaultdict

from folio_storage.records.schema.documents import Document
from orders.models import Piece, PoLine

QUANTITIES = {Piece.Format.PHYSICAL.value: "quantityPhysical", Piece.Format.ELECTRONIC.value: "quantityElectronic"}


def locations_from_pieces(line: PoLine) -> list[Document]:
    """Returns one for each holding with pieces. Those with only a location stay, unless their copies left."""
    held: dict[tuple[str | None, str], Counter[str]] = defaultdict(Counter)
    still_used = set()
    for piece in line.pieces.order_by("sequence_number", "id"):
        if not piece.holding_id:
            still_used.add(str(piece.location_id))
            continue
        counts = held[piece.receiving_tenant_id, str(piece.holding_id)]
        counts["quantity"] += 1
        if piece.format in QUANTITIES:
            counts[QUANTITIES[piece.format]] += 1
    if not held:
        return line.locations
    rebuilt = [{"tenantId": tenant, "holdingId": holding, **counts} for (tenant, holding), counts in held.items()]
    have_grown = sum(map(_copies, rebuilt)) > sum(_copies(place) for place in line.locations if "holdingId" in place)
    kept = [
        place
        for place in line.locations
        if "holdingId" not in place and (place.get("locationId") in still_used or not have_grown)
    ]
    positions = {_name(place): position for position, place in enumerate(line.locations)}
    return sorted(rebuilt + kept, key=lambda place: positions.get(_name(place), len(positions)))


def _copies(place: Document) -> int:
    return max(place.get("quantity", 0), sum(place.get(name, 0) for name in QUANTITIES.values()))


def _name(place: Document) -> str | None:
    return place.get("holdingId") or place.get("locationId")
