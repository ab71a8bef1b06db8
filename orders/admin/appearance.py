"""The colour of each status's badge, and the order of the sidebar's groups."""

from folio_storage.staff.site import navigation
from folio_storage.staff.wording import colour_statuses
from orders.models import Piece, PoLine, PurchaseOrder

Order, Receipt, Payment = PurchaseOrder.Status, PoLine.ReceiptStatus, PoLine.PaymentStatus

colour_statuses("good", Order.OPEN, Piece.Status.RECEIVED, Receipt.FULLY_RECEIVED, Payment.FULLY_PAID)
colour_statuses("waiting", Piece.Status.EXPECTED, Receipt.AWAITING_RECEIPT, Payment.AWAITING_PAYMENT, Receipt.ONGOING)
colour_statuses("warning", Order.PENDING, Receipt.PARTIALLY_RECEIVED, Payment.PARTIALLY_PAID)
colour_statuses("warning", Piece.Status.CLAIM_SENT, Piece.Status.CLAIM_DELAYED)
colour_statuses("bad", Piece.Status.LATE, Receipt.CANCELLED)

navigation.lead_with("Ordering", "Receiving")
