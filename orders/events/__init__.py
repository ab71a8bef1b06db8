"""What orders tell FOLIO's other modules over Kafka, and what they hear from them."""

from folio_storage.events.messages import subscribe
from folio_storage.records.announcing import Announcement, announcements
from orders.events import exports, holdings, items
from orders.models import Piece, PoLine, PurchaseOrder

announcements[PurchaseOrder] = Announcement("ACQ_ORDER_CHANGED", "orderSnapshot", {"orderId": "id"})
announcements[PoLine] = Announcement(
    "ACQ_ORDER_LINE_CHANGED", "orderLineSnapshot", {"orderId": "purchase_order_id", "orderLineId": "id"}
)
announcements[Piece] = Announcement("ACQ_PIECE_CHANGED", "pieceSnapshot", {"pieceId": "id"}, tells_of_deletion=True)

subscribe("*.inventory.item", items.handle)
subscribe("*.inventory.holdings-record", holdings.handle)
subscribe("Default.*.edi-export-history.create", exports.handle)
