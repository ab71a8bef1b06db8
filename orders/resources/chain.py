"""Orders, and everything that hangs on them."""

from functools import partial

from acquisitions.protection import OwnUnits, UnitsOf
from folio_storage.records import types
from folio_storage.records.registry import register
from folio_storage.records.resource import EarlierForm, Resource, in_turn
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
from orders.services.titles import titles_prepare
from orders.workflow.eresources import EresourceWorkflow
from orders.workflow.funded_lines import FundedLineWorkflow
from orders.workflow.pieces import PieceWorkflow
from orders.workflow.retired import RefusesRetired
from orders.workflow.titles import TitleWorkflow
from orders.workflow.vendor_orders import VendorOrderWorkflow

orders = register(
    Resource(
        model=models.PurchaseOrder,
        path="/orders-storage/purchase-orders",
        noun="purchase-order",
        key="purchaseOrders",
        named_by="po_number",
        custom_fields=partial(described, models.CustomField.Entity.ORDER),
        relations={
            "poLine": "lines",
            "titles": "lines__titles",
            "pieces": "lines__pieces",
            "orderInvoiceRel": "invoices",
        },
        interface_version="8.1",
        protection=OwnUnits(),
        before_save=in_turn(values_check, orders_prepare),
        before_delete=orders_unlink_invoices,
        takes_along=(models.OrderInvoiceRelationship,),
        workflow=VendorOrderWorkflow(),
        filled_by_rules=("nextPolNumber",),
        composite=ORDER_WITH_LINES,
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
        renamed={"last_edi_export_date": "lastEDIExportDate"},
        optional_in_schema=("purchase_order_id",),
        batch_methods=("PUT",),
        batch_needs_count=True,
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
        interface_version="13.0",
        protection=UnitsOf(purchase_order_id=orders),
        before_save=values_check,
        after_save=lines_sync_titles,
        before_delete=lines_delete_contents,
        takes_along=(models.Title, models.Piece, models.Eresource),
        workflow=FundedLineWorkflow(),
        recognised_by=("po_line_number",),
        lost_fields=LOST_FIELDS,
        upgraded=line_upgraded,
    )
)

titles = register(
    Resource(
        model=models.Title,
        path="/orders-storage/titles",
        noun="title",
        key="titles",
        named_by="title",
        relations={"poLine": "po_line", "purchaseOrder": "po_line__purchase_order", "pieces": "pieces"},
        combined=TITLE_WORDS,
        interface_version="1.1",
        protection=OwnUnits(),
        before_save=titles_prepare,
        workflow=TitleWorkflow(),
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
        earlier_form=PIECE_V3_1,
        batch_methods=("POST", "PUT"),
        relations={"poLine": "po_line", "titles": "title", "purchaseOrder": "po_line__purchase_order"},
        interface_version="5.0",
        protection=UnitsOf(title_id=titles, po_line_id=lines),
        before_save=pieces_prepare,
        workflow=PieceWorkflow(),
        filled_by_rules=("statusUpdatedDate",),
        before_load=pieces_find_titles,
    )
)

eresources = register(
    Resource(
        model=models.Eresource,
        path="/orders-storage/eresources",
        noun="eresource",
        key="eresources",
        count_key="total_records",
        snake_case=True,
        has_metadata=False,
        zone=ZULU,
        protection=UnitsOf(po_line_id=lines),
        workflow=EresourceWorkflow(),
    )
)

invoice_links = register(
    Resource(
        model=models.OrderInvoiceRelationship,
        path="/orders-storage/order-invoice-relns",
        noun="order-invoice-relationship",
        key="orderInvoiceRelationships",
        has_metadata=False,
        relations={"purchase_order": "purchase_order"},
        interface="orders-storage.order-invoice-relationships",
        protection=UnitsOf(purchase_order_id=orders),
    )
)

routing_lists = register(
    Resource(
        model=models.RoutingList,
        path="/orders-storage/routing-lists",
        noun="routing-list",
        key="routingLists",
        named_by="name",
        requires_version=True,
        workflow=RefusesRetired(),
        protection=UnitsOf(po_line_id=lines),
    )
)
