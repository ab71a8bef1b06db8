"""The tables of orders, and of all that hangs on them."""

from orders.models.carryovers import Carryover
from orders.models.configuration import OrderTemplate, OrderTemplateCategory, Prefix, ReasonForClosure, Setting, Suffix
from orders.models.custom_fields import CustomField
from orders.models.eresources import Eresource
from orders.models.lines import PoLine, RoutingList
from orders.models.memory import Cancellation, Dispatch, LastRun
from orders.models.orders import OrderInvoiceRelationship, PoNumberCounter, PurchaseOrder
from orders.models.pieces import Piece
from orders.models.titles import Title
from orders.models.tracking import BatchTracking, ExportHistory

__all__ = [
    "BatchTracking",
    "Cancellation",
    "Carryover",
    "CustomField",
    "Dispatch",
    "Eresource",
    "ExportHistory",
    "LastRun",
    "OrderInvoiceRelationship",
    "OrderTemplate",
    "OrderTemplateCategory",
    "Piece",
    "PoLine",
    "PoNumberCounter",
    "Prefix",
    "PurchaseOrder",
    "ReasonForClosure",
    "RoutingList",
    "Setting",
    "Suffix",
    "Title",
]
