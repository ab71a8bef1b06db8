"""Orders, and everything that hangs on them."""

from functools import partial

from acquisitions.protection import OwnUnits, UnitsOf
from folio_storage.records import types
from folio_storage.records.folio_forms import Announcement, EarlierForm
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource, in_turn
from folio_storage.records.timestamps import ZULU
from orders import models
from orders.models.lines import LINE_WORDS
from orders.models.titles import TITLE_WORDS
from orders.resources.composites import ORDER_WITH_LINES
from orders.resources.older_lines import LOST_FIELDS, line_upgraded
from orders.services.custom_fields.describing import described
from orders.services.custom_fields.values import values_check
from orders.services.lines import lines_delete_contents, lines_sync_titles
from orders.services.orders import orders_prepare, orders_unlink_invoices
from orders.services.pieces import pieces_find_titles, pieces_prepare
from orders.services.title_units import moved_lines_pass_units_on, orders_pass_units_on
from orders.services.titles import titles_prepare
from orders.workflow.eresources import EresourceWorkflow
from orders.workflow.lines import LineWorkflow
from orders.workflow.orders import OrderWorkflow
from orders.workflow.pieces import PieceWorkflow
from orders.workflow.retired import RefusesRetired
from orders.workflow.titles import TitleWorkflow

orders = register(
    Resource(
        model=models.PurchaseOrder,
        path="/orders-storage/purchase-orders",
        noun="purchase-order",
        key="purchaseOrders",
        named_by="po_number",
        custom_fields=partial(described, models.CustomField.Entity.ORDER),
        protection=OwnUnits(),
        before_save=in_turn(values_check, orders_prepare),
        after_save=orders_pass_units_on,
        before_delete=orders_unlink_invoices,
        counters=("next_pol_number",),
        takes_along=(models.OrderInvoiceRelationship,),
        workflow=OrderWorkflow(),
        relations={
            "poLine": "lines",
            "titles": "lines__titles",
            "pieces": "lines__pieces",
            "orderInvoiceRel": "invoices",
        },
        filled_by_rules=("nextPolNumber",),
        composite=ORDER_WITH_LINES,
        interface_version="8.1",
        announcement=Announcement("ACQ_ORDER_CHANGED", "orderSnapshot", {"orderId": "id"}),
    )
)

lines = register(
    Resource(
        model=models.PoLine,
        path="/orders-storage/po-lines",
        noun="po-line",
        key="poLines",
        named_by="po_line_number",
        custom_fields=partial(described, models.CustomField.Entity.LINE),
        protection=UnitsOf(purchase_order_id=orders),
        before_save=values_check,
        after_save=in_turn(moved_lines_pass_units_on, lines_sync_titles),
        before_delete=lines_delete_contents,
        takes_along=(models.Title, models.Piece, models.Eresource),
        workflow=LineWorkflow(),
        relations={
            "purchaseOrder": "purchase_order",
            "titles": "titles",
            "pieces": "pieces",
            "routing_list": "routing_lists",
        },
        combined=LINE_WORDS,
        subfields={
            "fundDistribution": ("fundId",),
            "locations": ("holdingId", "locationId"),
            "vendorDetail.referenceNumbers": ("refNumber", "refNumberType", "vendorDetailsSource"),
        },
        recognised_by=("po_line_number",),
        renamed={"last_edi_export_date": "lastEDIExportDate"},
        batch_methods=("PUT",),
        batch_needs_count=True,
        lost_fields=LOST_FIELDS,
        upgraded=line_upgraded,
        optional_in_schema=("purchase_order_id",),
        interface_version="13.0",
        announcement=Announcement(
            "ACQ_ORDER_LINE_CHANGED", "orderLineSnapshot", {"orderId": "purchase_order_id", "orderLineId": "id"}
        ),
    )
)

titles = register(
    Resource(
        model=models.Title,
        path="/orders-storage/titles",
        noun="title",
        key="titles",
        named_by="title",
        protection=OwnUnits(),
        before_save=titles_prepare,
        counters=("next_sequence_number",),
        workflow=TitleWorkflow(),
        relations={"poLine": "po_line", "purchaseOrder": "po_line__purchase_order", "pieces": "pieces"},
        combined=TITLE_WORDS,
        recognised_by=("po_line_id", "title"),
        filled_by_rules=(
            "packageName",
            "poLineNumber",
            "expectedReceiptDate",
            "receivingNote",
            "claimingActive",
            "claimingInterval",
            "acqUnitIds",
        ),
        interface_version="1.1",
    )
)

PIECE_V3_1 = EarlierForm(
    lacks="title_id",
    columns=(
        "id",
        "display_summary",
        "comment",
        "format",
        "item_id",
        "location_id",
        "po_line_id",
        "receiving_status",
        "supplement",
        "received_date",
    ),
    renamed={"display_summary": "caption"},
    narrowed={"receiving_status": types.Choice(("Received", "Expected"), default="Expected", label="status")},
    zone=ZULU,
)

pieces = register(
    Resource(
        model=models.Piece,
        path="/orders-storage/pieces",
        noun="piece",
        key="pieces",
        protection=UnitsOf(title_id=titles, po_line_id=lines),
        before_save=pieces_prepare,
        workflow=PieceWorkflow(),
        relations={"poLine": "po_line", "titles": "title", "purchaseOrder": "po_line__purchase_order"},
        filled_by_rules=("statusUpdatedDate",),
        before_load=pieces_find_titles,
        batch_methods=("POST", "PUT"),
        earlier_form=PIECE_V3_1,
        interface_version="5.0",
        announcement=Announcement("ACQ_PIECE_CHANGED", "pieceSnapshot", {"pieceId": "id"}, tells_of_deletion=True),
    )
)

eresources = register(
    Resource(
        model=models.Eresource,
        path="/orders-storage/eresources",
        noun="eresource",
        key="eresources",
        protection=UnitsOf(po_line_id=lines),
        workflow=EresourceWorkflow(),
        count_key="total_records",
        snake_case=True,
        has_metadata=False,
        zone=ZULU,
    )
)

invoice_links = register(
    Resource(
        model=models.OrderInvoiceRelationship,
        path="/orders-storage/order-invoice-relns",
        noun="order-invoice-relationship",
        key="orderInvoiceRelationships",
        protection=UnitsOf(purchase_order_id=orders),
        relations={"purchase_order": "purchase_order"},
        has_metadata=False,
        interface="orders-storage.order-invoice-relationships",
    )
)

routing_lists = register(
    Resource(
        model=models.RoutingList,
        path="/orders-storage/routing-lists",
        noun="routing-list",
        key="routingLists",
        named_by="name",
        protection=UnitsOf(po_line_id=lines),
        workflow=RefusesRetired(),
        requires_version=True,
    )
)
