from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest

from acquisitions.reference import PURCHASE
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.records.layout import Document
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, Section, Shortlist, page_url
from orders.admin.shared import (
    ACTIVATION_NOTICE_DAYS,
    PIECE_COLUMNS,
    ChainAdmin,
    receive_buttons,
)
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, RoutingList, Title
from orders.resources import chain

CLAIM_AFTER_DAYS = 30
ONLINE_FORMATS = (PoLine.Format.ELECTRONIC, PoLine.Format.MIXED)


def _within(outer: str, names: str) -> list[str]:
    return [f"{outer}.{name}" for name in names.split()]


@admin.register(PoLine)
class LineAdmin(ChainAdmin[PoLine]):
    menu = ("Ordering", "list_alt")
    columns = (
        "titleOrPackage",
        "poLineNumber",
        "purchaseOrder.vendor",
        "orderFormat",
        "receiptStatus",
        "cost.poLineEstimatedPrice: Price",
        "cost.currency",
    )
    filters = (
        "receiptStatus",
        "purchaseOrder.vendor",
        "orderFormat",
        "acquisitionMethod",
        "paymentStatus",
        "rush",
        "physical.expectedReceiptDate: Expected",
    )
    search_fields = ("keyword", "pieces.barcode==", "purchaseOrder.vendor")
    search_help_text = "Title, author, number, vendor, ISBN, barcode or CQL"
    path_to_titles = "titles"
    sort = "-metadata.updatedDate"
    status_field = "receipt_status"
    deletion_note = "A line's titles and pieces are deleted with it."
    help_texts = {
        "cost.poLineEstimatedPrice": "Worked out when you save.",
        "checkinItems": "For serials: opening the order then expects no pieces.",
    }

    def shortlists(self) -> list[Shortlist]:
        soon = days.before("eresource__expectedActivation", days.from_today(ACTIVATION_NOTICE_DAYS + 1))
        is_live = ~Q(purchase_order__workflow_status=PurchaseOrder.Status.CLOSED)
        return [
            Shortlist(
                "rush", "Rush, not yet received", Q(rush=True, receipt_status=PoLine.ReceiptStatus.AWAITING_RECEIPT)
            ),
            Shortlist(
                "activations",
                "Activations due",
                is_live & Q(soon, eresource__activated=False),
            ),
            Shortlist("trials", "Trials", is_live & Q(eresource__trial=True)),
        ]

    def get_sections(self, request: HttpRequest, record: PoLine | None) -> list[Section]:
        is_online = record is not None and record.order_format in ONLINE_FORMATS
        cost = (
            "listUnitPrice quantityPhysical currency discount discountType additionalCost "
            "listUnitPriceElectronic quantityElectronic"
        )
        access = (
            "accessProvider expectedActivation userLimit resourceUrl materialType license.code "
            "license.reference activated trial"
        )
        return [
            Section(
                "What is ordered",
                "titleOrPackage purchaseOrderId orderFormat acquisitionMethod publisher publicationDate edition rush "
                "contributors details.productIds",
            ),
            Section("Cost", [*_within("cost", f"{cost} poLineEstimatedPrice"), "fundDistribution"]),
            Section(
                "Receiving",
                "physical.expectedReceiptDate physical.materialType claimingActive claimingInterval checkinItems "
                "locations details.receivingNote",
            ),
            Section("Online access", _within("eresource", access), folded=not is_online),
            Section(
                "Vendor",
                _within("vendorDetail", "vendorAccount referenceNumbers instructions noteFromVendor"),
                folded=True,
            ),
            Section(
                "More",
                "poLineNumber receiptStatus paymentStatus requester selector donor "
                "details.subscriptionFrom details.subscriptionTo "
                "packagePoLineId isPackage cancellationRestriction physical.volumes poLineDescription "
                "description renewalNote "
                "tags.tagList customFields",
                folded=True,
            ),
        ]

    def fixed_paths(self, request: HttpRequest, record: PoLine | None) -> list[str]:
        return ["cost.poLineEstimatedPrice", *(["purchaseOrderId"] if record else [])]

    def blank_document(self, request: HttpRequest) -> Document:
        latest = self.get_queryset(request).order_by("-updated_date").first()
        return {
            "source": PoLine.Source.USER.value,
            "orderFormat": PoLine.Format.PHYSICAL.value,
            "acquisitionMethod": PURCHASE,
            "cost": {"currency": latest.cost["currency"] if latest else "USD", "quantityPhysical": 1},
            "claimingActive": True,
            "claimingInterval": CLAIM_AFTER_DAYS,
        }

    def owner_of(self, record: PoLine) -> PurchaseOrder:
        return record.purchase_order

    def panels(self, request: HttpRequest, record: PoLine) -> list[Panel]:
        titles = self.related_panel(request, Title, ("title", "publisher", "expectedReceiptDate"), po_line_id=record.id)
        pieces = self.related_panel(request, Piece, PIECE_COLUMNS, "sequenceNumber", po_line_id=record.id)
        access = ("record: Access", "access_provider", "license", "activated", "expected_activation", "user_limit")
        eresources = self.related_panel(request, Eresource, access, po_line_id=record.id)
        routing = self.related_panel(request, RoutingList, ("name", "userIds"), po_line_id=record.id)
        is_online = record.order_format in ONLINE_FORMATS
        return [
            *(titles if record.is_package else []),
            *pieces,
            *(panel for panel in eresources if panel.rows or is_online),
            *(panel for panel in routing if panel.rows or record.checkin_items),
        ]

    def buttons(self, request: HttpRequest, record: PoLine) -> list[Button]:
        actor = actor_of(request)
        buttons = (
            [Button(f"Order {record.purchase_order}", page_url(record.purchase_order))]
            if actor.may(Operation.READ, PurchaseOrder)
            else []
        )
        title = None if record.is_package else chain.titles.readable(actor).filter(po_line=record).first()
        return receive_buttons(request, title) + buttons
