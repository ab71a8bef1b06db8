"""Pieces, seen together with their line, title and order."""

from django.db.models import Q

from folio_storage.records.options import (
    GatewayOptions,
    SearchOptions,
)
from folio_storage.records.read.views import View
from folio_storage.records.registry import register_view
from orders.models import Piece

RELATIONS = {"piece": "", "poLine": "po_line", "title": "title", "purchaseOrder": "po_line__purchase_order"}
FROM_PIECE = (
    "id",
    "displaySummary",
    "chronology",
    "comment",
    "copyNumber",
    "discoverySuppress",
    "displayOnHolding",
    "enumeration",
    "itemId",
    "locationId",
    "poLineId",
    "receiptDate",
    "receivedDate",
    "receivingStatus",
    "supplement",
)

wrapper_pieces = register_view(
    View(
        model=Piece,
        path="/orders-storage/wrapper-pieces",
        noun="wrapper-piece",
        key="wrapperPieces",
        only=Q(po_line__claiming_active=True),
        members={name: name for name in RELATIONS} | {"vendorId": "purchaseOrder.vendor"},
        search=SearchOptions(relations=RELATIONS, aliases={"id": "piece.id"}),
    )
)

receiving_history = register_view(
    View(
        model=Piece,
        path="/orders-storage/receiving-history",
        noun="receiving-history",
        plural="receiving-history",
        key="receivingHistory",
        members={name: f"piece.{name}" for name in FROM_PIECE}
        | {
            "pieceFormat": "piece.format",
            "poLineNumber": "poLine.poLineNumber",
            "purchaseOrderId": "poLine.purchaseOrderId",
            "title": "poLine.titleOrPackage",
            "checkin": "poLine.checkinItems",
            "poLineReceiptStatus": "poLine.receiptStatus",
            "receivingNote": "poLine.details.receivingNote",
            "dateOrdered": "purchaseOrder.dateOrdered",
        },
        # mod-orders fails on any other status.
        gateway_values={"receivingStatus": (Piece.Status.RECEIVED, Piece.Status.EXPECTED)},
        search=SearchOptions(
            relations=RELATIONS,
            aliases={"acqUnitIds": "purchaseOrder.acqUnitIds", "caption": "piece.displaySummary"},
        ),
        gateway=GatewayOptions(interface_version="4.0"),
    )
)
