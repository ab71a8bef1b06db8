"""Orders, and everything that hangs on them."""

from functools import partial

from acquisitions.protection import OwnUnits, UnitsOf
from folio_storage.records.options import (
    Announcement,
    EarlierForm,
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    NeededChild,
    PullOptions,
    SearchOptions,
    StorageRules,
    WireForm,
)
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.timestamps import ZULU
from orders import models
from orders.models.lines import LINE_WORDS
from orders.models.titles import TITLE_WORDS
from orders.resources.composites import ORDER_WITH_LINES
from orders.resources.older_lines import LOST_FIELDS, line_upgraded
from orders.services.custom_fields.field_types import described
from orders.services.custom_fields.values import values_check
from orders.services.lines import lines_delete_contents, lines_sync_titles
from orders.services.orders import orders_prepare, orders_unlink_invoices
from orders.services.pieces import pieces_find_titles, pieces_prepare
from orders.services.title_units import moved_lines_pass_units_on, orders_pass_units_on
from orders.services.titles import titles_prepare

orders = register(
    Resource(
        model=models.PurchaseOrder,
        path="/orders-storage/purchase-orders",
        noun="purchase-order",
        key="purchaseOrders",
        named_by="po_number",
        custom_fields=partial(described, models.CustomField.Entity.ORDER),
        protection=OwnUnits(),
        rules=StorageRules(
            before_save=[values_check, orders_prepare],
            after_save=[orders_pass_units_on],
            before_delete=[orders_unlink_invoices],
            takes_along=(models.OrderInvoiceRelationship,),
            counters=("next_pol_number",),
        ),
        search=SearchOptions(
            relations={
                "poLine": "lines",
                "titles": "lines__titles",
                "pieces": "lines__pieces",
                "orderInvoiceRel": "invoices",
            },
        ),
        loading=LoadOptions(filled_by_rules=("nextPolNumber",), composite=ORDER_WITH_LINES),
        errors=ErrorForm(
            table="purchase_order", names_constraint=True, unique_keys={"poNumber": "po_number_unique_idx"}
        ),
        gateway=GatewayOptions(
            interface_version="8.1",
            announcement=Announcement("ACQ_ORDER_CHANGED", "orderSnapshot", {"orderId": "id"}),
        ),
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
        rules=StorageRules(
            before_save=[values_check],
            after_save=[moved_lines_pass_units_on, lines_sync_titles],
            before_delete=[lines_delete_contents],
            takes_along=(models.Title, models.Piece, models.Eresource),
        ),
        search=SearchOptions(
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
        ),
        loading=LoadOptions(recognised_by=("po_line_number",), lost_fields=LOST_FIELDS, upgraded=line_upgraded),
        pull=PullOptions(needed_child=NeededChild(resource="titles", link="poLineId", unless="isPackage")),
        wire=WireForm(
            renamed={"last_edi_export_date": "lastEDIExportDate"},
            batch_methods=("PUT",),
            batch_needs_count=True,
        ),
        errors=ErrorForm(optional_in_schema=("purchase_order_id",), table="po_line", names_constraint=True),
        gateway=GatewayOptions(
            interface_version="13.0",
            announcement=Announcement(
                "ACQ_ORDER_LINE_CHANGED", "orderLineSnapshot", {"orderId": "purchase_order_id", "orderLineId": "id"}
            ),
            follows_messages=True,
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
        rules=StorageRules(before_save=[titles_prepare], counters=("next_sequence_number",)),
        search=SearchOptions(
            relations={"poLine": "po_line", "purchaseOrder": "po_line__purchase_order", "pieces": "pieces"},
            combined=TITLE_WORDS,
        ),
        loading=LoadOptions(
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
        ),
        errors=ErrorForm(names_constraint=True),
        gateway=GatewayOptions(interface_version="1.1", follows_messages=True),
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
        rules=StorageRules(before_save=[pieces_prepare]),
        search=SearchOptions(
            relations={"poLine": "po_line", "titles": "title", "purchaseOrder": "po_line__purchase_order"}
        ),
        loading=LoadOptions(filled_by_rules=("statusUpdatedDate",), before_load=pieces_find_titles),
        wire=WireForm(batch_methods=("POST", "PUT"), earlier_form=PIECE_V3_1),
        errors=ErrorForm(names_constraint=True),
        gateway=GatewayOptions(
            interface_version="5.0",
            announcement=Announcement("ACQ_PIECE_CHANGED", "pieceSnapshot", {"pieceId": "id"}, tells_of_deletion=True),
            follows_messages=True,
        ),
    )
)

eresources = register(
    Resource(
        model=models.Eresource,
        path="/orders-storage/eresources",
        noun="eresource",
        key="eresources",
        protection=UnitsOf(po_line_id=lines),
        pull=PullOptions(may_be_missing=True),
        wire=WireForm(count_key="total_records", snake_case=True, has_metadata=False, zone=ZULU),
        errors=ErrorForm(table="eresource", names_constraint=True),
    )
)

INVOICE_LINK_KEY = (
    "lower(f_unaccent(concat_space_sql("
    "VARIADIC ARRAY[jsonb ->> 'purchaseOrderId'::text, jsonb ->> 'invoiceId'::text])))"
)

invoice_links = register(
    Resource(
        model=models.OrderInvoiceRelationship,
        path="/orders-storage/order-invoice-relns",
        noun="order-invoice-relationship",
        key="orderInvoiceRelationships",
        protection=UnitsOf(purchase_order_id=orders),
        search=SearchOptions(relations={"purchase_order": "purchase_order"}),
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(
            table="order_invoice_relationship", unique_keys={"purchaseOrderId, invoiceId": INVOICE_LINK_KEY}
        ),
        gateway=GatewayOptions(interface="orders-storage.order-invoice-relationships"),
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
        wire=WireForm(requires_version=True),
        errors=ErrorForm(table="routing_list"),
    )
)
