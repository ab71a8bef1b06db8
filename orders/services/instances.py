"""Points a line, its title and its pieces at another record in FOLIO's inventory."""

from uuid import UUID

from django.db import transaction

from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import Choice, List, Object, Uuid
from folio_storage.records.write import audit_events, storage
from orders.models import Piece, PoLine
from orders.services.lines import line_save_description

HOLDING_MOVE = Object({"fromHoldingId": Uuid(), "toHoldingId": Uuid(), "toLocationId": Uuid()}, ("fromHoldingId",))
LINE_PATCH = Object(
    {
        "operation": Choice(["Replace Instance Ref"]),
        "replaceInstanceRef": Object({"newInstanceId": Uuid(), "holdings": List(HOLDING_MOVE)}, ("newInstanceId",)),
    },
    ("operation",),
)
QUANTITIES = ("quantity", "quantityPhysical", "quantityElectronic")


@transaction.atomic
def line_replace_instance(line_id: UUID, instance: Document, holdings: list[Document], actor: Actor) -> None:
    line = storage.lock(resource_for(PoLine), line_id, actor, Operation.UPDATE)
    fields = described_as(instance, line)
    moves = {}
    if _has_holdings(line):
        if not holdings:
            raise Refused(rule_fault("ReplaceInstanceRef or Holdings is not present"))
        moves = {
            move["fromHoldingId"]: _destination(move)
            for move in holdings
            if move.get("toHoldingId") != move["fromHoldingId"]
        }
    if moves:
        fields["locations"] = _merged([place | moves.get(place.get("holdingId"), {}) for place in line.locations])
    line_save_description(storage.amended(line, fields), actor)
    pieces = line.pieces.filter(holding_id__in=moves)
    moved = [storage.amended(piece, moves[str(piece.holding_id)]) for piece in pieces]
    with audit_events.unannounced():  # FOLIO's audit log hears only of the line.
        storage.save(resource_for(Piece), moved, actor)


def described_as(instance: Document, line: PoLine) -> Document:
    """The fields that a line takes from an instance."""
    publication = next(iter(_objects(instance, "publication")), {})
    product_ids = [
        {"productId": identifier.get("value"), "productIdType": identifier.get("identifierTypeId")}
        for identifier in _objects(instance, "identifiers")
    ]
    return {
        "instanceId": instance["id"],
        "titleOrPackage": instance.get("title"),
        "publisher": publication.get("publisher"),
        "publicationDate": publication.get("dateOfPublication"),
        "contributors": [
            {"contributor": contributor.get("name"), "contributorNameTypeId": contributor.get("contributorNameTypeId")}
            for contributor in _objects(instance, "contributors")
        ],
        "details": (line.details or {}) | {"productIds": product_ids},
    }


def _has_holdings(line: PoLine) -> bool:
    formats = {PoLine.Format.ELECTRONIC: [line.eresource], PoLine.Format.MIXED: [line.physical, line.eresource]}
    parts = formats.get(PoLine.Format(line.order_format), [line.physical])
    return any("Holding" in (part or {}).get("createInventory", "") for part in parts)


def _destination(move: Document) -> Document:
    if "toHoldingId" in move:
        return {"holdingId": move["toHoldingId"]}
    return {"locationId": move["toLocationId"]} if "toLocationId" in move else {}


def _merged(locations: list[Document]) -> list[Document]:
    merged: dict[tuple[str | None, str | None], Document] = {}
    for place in locations:
        first = merged.setdefault((place.get("holdingId"), place.get("locationId")), place)
        if first is not place:
            first |= {name: first.get(name, 0) + place[name] for name in QUANTITIES if name in place}
    return list(merged.values())


def _objects(instance: Document, name: str) -> list[Document]:
    items = instance.get(name)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
