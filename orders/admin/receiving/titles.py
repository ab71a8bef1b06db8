"""The pages of titles."""

from django.contrib import admin
from django.http import HttpRequest

from folio_storage.staff.parts import Button, Panel, Section
from orders.admin.base import PIECE_COLUMNS, ChainAdmin, receive_buttons
from orders.models import Piece, Title
from orders.models.titles import TITLE_ORDER


@admin.register(Title)
class TitleAdmin(ChainAdmin[Title]):
    menu = ("Receiving", "menu_book")
    columns = (
        "title",
        "poLineNumber",
        "purchaseOrder.vendor",
        "poLine.receiptStatus",
        "packageName",
        "expectedReceiptDate",
    )
    filters = ("purchaseOrder.vendor", "acqUnitIds: Unit", "claimingActive", "expectedReceiptDate: Expected")
    search_fields = ("title", "poLineNumber==", "purchaseOrder.poNumber==", "pieces.barcode==", "poLine.keyword")
    search_help_text = "Title, author, vendor, order number, ISBN, barcode or CQL"
    sort = "title"
    sort_values = {"title": TITLE_ORDER}
    sections = (
        Section(
            "Title",
            "title poLineId publisher publishedDate edition expectedReceiptDate claimingActive "
            "claimingInterval receivingNote isAcknowledged acqUnitIds",
            "Unless the line is a package, saving the line sets the description and the claiming settings again.",
        ),
        Section(
            "More",
            "subscriptionFrom subscriptionTo subscriptionInterval packageName contributors productIds",
            folded=True,
        ),
    )

    def panels(self, request: HttpRequest, record: Title) -> list[Panel]:
        return self.related_panel(request, Piece, PIECE_COLUMNS, "sequenceNumber", title_id=record.id)

    def buttons(self, request: HttpRequest, record: Title) -> list[Button]:
        return receive_buttons(request, record)
