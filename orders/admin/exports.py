"""What the readable exports of orders, lines, titles and pieces hold, and the order of pieces."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import F
from django.http import HttpRequest

from folio_storage.database.expressions import Sql
from folio_storage.records.actor import Operation
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.natural_order import natural
from folio_storage.staff.lists.exports import EXPORTED, WorkedOut, named_items
from folio_storage.staff.lists.sort_order import OWN_ORDERS
from folio_storage.staff.names import actor_of
from folio_storage.transfer.export.reports import Cell
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, Title
from orders.resources import chain
from orders.workflow import statuses
from orders.workflow.claiming import claims
from orders.workflow.funds import line_totals
from orders.workflow.lines import prices
from orders.workflow.ordering import order_summaries

Cells = dict[UUID, list[Cell]]
AMOUNT = ("Amount", "Currency", "In other currencies")


def may_see_lines(request: HttpRequest) -> bool:
    return actor_of(request).may(Operation.READ, PoLine)


def may_see_orders(request: HttpRequest) -> bool:
    return may_see_lines(request) and actor_of(request).may(Operation.READ, PurchaseOrder)


def _amount(sums: line_totals.Sums) -> list[Cell]:
    if not sums:
        return [None] * len(AMOUNT)
    (currency, amount), *others = sums.items()
    return [prices.rounded(amount, currency), currency, line_totals.in_words(dict(others)) if others else None]


def _order_contents(request: HttpRequest, orders: Sequence[PurchaseOrder]) -> Cells:
    found = order_summaries.contents_of([order.id for order in orders], PoLine.objects.all())
    return {
        order.id: [str(found[order.id]), found[order.id].lines] if order.id in found else [None, 0] for order in orders
    }


def _order_amounts(request: HttpRequest, orders: Sequence[PurchaseOrder]) -> Cells:
    totals = order_summaries.totals_of([order.id for order in orders])
    return {order.id: _amount(totals.get(order.id, {})) for order in orders}


def _line_amounts(request: HttpRequest, lines: Sequence[PoLine]) -> Cells:
    whole = line_totals.whole_prices(lines)
    return {line.id: [prices.line_quantity(line), *_amount(whole[line.id])] for line in lines}


def _line_statuses(request: HttpRequest, lines: Sequence[PoLine]) -> Cells:
    return {line.id: [statuses.CANCELLED if statuses.is_cancelled(line) else line.receipt_status] for line in lines}


def _destinations(request: HttpRequest, lines: Sequence[PoLine]) -> Cells:
    funds = named_items(request, "fund", {line.id: _each(line.fund_distribution, "fundId") for line in lines})
    places = named_items(request, "location", {line.id: _each(line.locations, "locationId") for line in lines})
    return {line.id: [funds[line.id], places[line.id]] for line in lines}


def _line_books(request: HttpRequest, lines: Sequence[PoLine]) -> Cells:
    return {line.id: _book(line.contributors, (line.details or {}).get("productIds")) for line in lines}


def _title_books(request: HttpRequest, titles: Sequence[Title]) -> Cells:
    return {title.id: _book(title.contributors, title.product_ids) for title in titles}


def _book(contributors: list[Document], product_ids: list[Document] | None) -> list[Cell]:
    return ["; ".join(_each(contributors, "contributor")), "; ".join(_each(product_ids, "productId"))]


def _each(items: list[Document] | None, member: str) -> list[str]:
    return [item[member] for item in items or () if item.get(member)]


def _piece_statuses(request: HttpRequest, pieces: Sequence[Piece]) -> Cells:
    cells: Cells = {piece.id: [piece.receiving_status, None, None, None] for piece in pieces}
    for piece_id, late in claims.lateness_of(pieces).items():
        status = Piece.Status.LATE.value if late.is_overdue else cells[piece_id][0]
        cells[piece_id] = [status, late.days_overdue or None, late.claims or None, late.last_claim]
    return cells


def _eresource_orders(request: HttpRequest, eresources: Sequence[Eresource]) -> Cells:
    lines = chain.lines.readable(actor_of(request)).filter(id__in=[eresource.po_line_id for eresource in eresources])
    found = list(lines.values_list("id", "purchase_order__po_number", "purchase_order__vendor"))
    vendors = named_items(request, "vendor", {line: [str(vendor)] if vendor else [] for line, _, vendor in found})
    orders: dict[UUID | None, list[Cell]] = {line: [number, vendors[line]] for line, number, _ in found}
    return {eresource.id: orders.get(eresource.po_line_id, [None, None]) for eresource in eresources}


BOOK = ("Author", "ISBN or ISSN")
OF_THE_ORDER = ("purchaseOrder.poNumber", "purchaseOrder.vendor", "purchaseOrder.dateOrdered")

EXPORTED[PurchaseOrder] = (
    "poNumber",
    WorkedOut(("Title", "Lines"), _order_contents, may_see_lines),
    *("vendor", "workflowStatus", "orderType", "dateOrdered", "ongoing.renewalDate"),
    WorkedOut(AMOUNT, _order_amounts, may_see_lines),
    *("acqUnitIds: Units", "assignedTo", "billTo", "shipTo", "closeReason.reason", "notes", "tags.tagList"),
    "customFields",
)
EXPORTED[PoLine] = (
    *("titleOrPackage", "poLineNumber"),
    WorkedOut(BOOK, _line_books),
    *("publisher", "publicationDate", "edition", *OF_THE_ORDER, "purchaseOrder.workflowStatus: Order status"),
    *("orderFormat", "acquisitionMethod"),
    WorkedOut(("Receipt status",), _line_statuses),
    *("paymentStatus", "cost.listUnitPrice", "cost.listUnitPriceElectronic"),
    WorkedOut(("Quantity", *AMOUNT), _line_amounts),
    WorkedOut(("Funds", "Locations"), _destinations),
    *("physical.expectedReceiptDate: Expected", "receiptDate: Received", "details.subscriptionTo", "rush"),
    *("requester", "selector", "description", "tags.tagList", "customFields", "purchaseOrder.customFields"),
)
EXPORTED[Title] = (
    *("title", "poLineNumber"),
    WorkedOut(BOOK, _title_books),
    *("publisher", "publishedDate", "edition", *OF_THE_ORDER, "poLine.receiptStatus", "packageName"),
    *("expectedReceiptDate", "subscriptionFrom", "subscriptionTo", "receivingNote", "acqUnitIds: Units"),
    *("poLine.customFields", "purchaseOrder.customFields"),
)
EXPORTED[Piece] = (
    *("record: Piece", "titles.title", "poLine.poLineNumber", *OF_THE_ORDER),
    WorkedOut(("Status", "Days overdue", "Claims", "Last claimed"), _piece_statuses),
    *("receiptDate", "receivedDate", "barcode", "format", "enumeration", "chronology", "copyNumber", "locationId"),
    *("callNumber", "accessionNumber", "comment", "poLine.customFields", "purchaseOrder.customFields"),
)
EXPORTED[Eresource] = (
    *("po_line_id", "access_provider", "license", "activated", "trial", "expected_activation", "activation_due"),
    "user_limit",
    WorkedOut(("Order number", "Vendor"), _eresource_orders, may_see_orders),
)

_ISSUE = [natural(F(name)) for name in ("enumeration", "chronology", "copy_number", "display_summary")]
_NAME = Sql(  # As `Piece.__str__`.
    "coalesce(nullif({}, ''), nullif(concat_ws(', ', nullif({}, ''), nullif({}, ''), nullif({}, '')), ''), "
    "concat({}, ' piece ', {}))",
    *map(F, ("display_summary", "enumeration", "chronology", "copy_number", "format", "sequence_number")),
)
OWN_ORDERS[Piece] = {
    "record": [natural(_NAME)],
    # Each of a package's titles counts from 1, and a program's pieces may have no place in the sequence.
    "sequenceNumber": [
        natural(F("title__title")),
        *map(F, ("title_id", "sequence_number", "receipt_date")),
        *_ISSUE,
        F("created_date"),
    ],
}
