"""The list of orders."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import DecimalField, OuterRef, Q, Subquery
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator

from folio_storage.database.expressions import Sql
from folio_storage.gateway import runs_alone
from folio_storage.records.schema import types
from folio_storage.records.schema.natural_order import natural
from folio_storage.staff.lists.columns import Column
from folio_storage.staff.parts import Shortlist
from folio_storage.staff.wording import badge
from orders.admin.base import ChainAdmin
from orders.admin.exports import may_see_lines
from orders.admin.ordering.send_order import send_status_in_words
from orders.models import PoLine, PurchaseOrder
from orders.workflow import work_lists
from orders.workflow.funds import line_totals
from orders.workflow.lines import prices
from orders.workflow.ordering import dispatches, order_changes, order_summaries
from orders.workflow.statuses import LIVE, Status

TITLE, AMOUNT = "title", "amount"
LONGEST_TITLE = 70
_lines = PoLine.objects.filter(purchase_order=OuterRef("id"))


class OrderList(ChainAdmin[PurchaseOrder]):
    columns = (
        "poNumber",
        "vendor",
        "workflowStatus",
        "orderType",
        "dateOrdered",
        "ongoing.renewalDate",
        "acqUnitIds: Units",
    )
    filters = (
        "workflowStatus",
        "vendor",
        "orderType",
        "acqUnitIds: Unit",
        "assignedTo",
        "dateOrdered",
        "ongoing.renewalDate",
    )
    search_fields = ("poNumber==", "poLine.poLineNumber==", "poLine.titleOrPackage", "pieces.barcode==", "vendor")
    search_help_text = "Order number, title, author, vendor, ISBN, barcode or CQL"
    path_to_titles = "lines__titles"
    sort = "-metadata.updatedDate"
    sort_values = {
        TITLE: natural(Subquery(_lines.order_by(*order_summaries.LINE_ORDER).values("title_or_package")[:1])),
        AMOUNT: Subquery(
            _lines.filter(LIVE).values(total=Sql("sum({})", prices.price_to_sort_by(), output_field=DecimalField()))
        ),
    }

    def list_columns(self, request: HttpRequest) -> list[Column]:
        columns = super().list_columns(request)
        if not may_see_lines(request):
            return columns
        number, *others, last = columns
        title = Column(TITLE, "Title", types.TEXT, sorts=True)
        amount = Column(AMOUNT, "Amount", types.NUMBER, sorts=True)
        return [number, title, *others, amount, last]

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[PurchaseOrder]) -> dict[UUID, str] | None:
        ids = [order.id for order in records]
        if column == TITLE:
            by_order = order_summaries.contents_of(ids, PoLine.objects.all())
            return {order_id: _title(contents) for order_id, contents in by_order.items()}
        if column == "workflowStatus" and request.GET.get("show") == "unsent" and may_see_lines(request):
            states = dispatches.sending_of(records)
            return {
                order.id: format_html("{} {}", badge(order.workflow_status), send_status_in_words(states[order.id]))
                for order in records
            }
        if column == AMOUNT:
            return {order_id: _amount(sums) for order_id, sums in order_summaries.totals_of(ids).items()}
        return super().own_cells(request, column, records)

    def shortlists(self) -> list[Shortlist]:
        return [
            Shortlist("pending", "Pending", Q(workflow_status=Status.PENDING)),
            Shortlist("open", "Open", Q(workflow_status=Status.OPEN)),
            *([Shortlist("unsent", "Not sent", order_changes.is_to_be_sent())] if runs_alone() else []),
            Shortlist("renewals", "Renewals due", work_lists.renewals_due()),
        ]


def _title(contents: order_summaries.Contents) -> str:
    title = Truncator(contents.first_title).chars(LONGEST_TITLE)
    if contents.lines <= 1:
        return title
    return format_html('{} <span class="folio-quiet folio-whole">{}</span>', title, f"and {contents.lines - 1:,} more")


def _amount(sums: line_totals.Sums) -> str:
    amounts = ([prices.in_currency(amount, currency)] for currency, amount in sums.items())
    return format_html_join(" + ", '<span class="folio-whole">{}</span>', amounts)
