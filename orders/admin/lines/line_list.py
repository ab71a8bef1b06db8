"""The list of order lines."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest

from folio_storage.staff.parts import Shortlist
from folio_storage.staff.wording import badge
from orders.admin.base import ChainAdmin
from orders.models import Carryover, PoLine
from orders.workflow import statuses, work_lists
from orders.workflow.funds import line_totals
from orders.workflow.lines import prices

PRICE = "cost.poLineEstimatedPrice"


class LineList(ChainAdmin[PoLine]):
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
    sort_values = {PRICE: prices.price_to_sort_by()}

    def get_queryset(self, request: HttpRequest) -> QuerySet[PoLine]:
        """Marks the lines that were carried over, so that a list without any looks no carryovers up."""
        is_carried = Exists(Carryover.objects.filter(po_line_id=OuterRef("id")))
        return super().get_queryset(request).annotate(is_carried=is_carried)

    def shortlists(self) -> list[Shortlist]:
        return [
            Shortlist("rush", "Rush, not yet received", work_lists.rush_lines()),
            Shortlist("activations", "Activations due", work_lists.lines_to_activate(), has_tab=False),
            Shortlist("trials", "Trials", work_lists.lines_on_trial(), has_tab=False),
        ]

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[PoLine]) -> dict[UUID, str] | None:
        if column == PRICE:
            cells = {line.id: prices.figure(prices.line_price(line), line.cost["currency"]) for line in records}
            carried = line_totals.carried([line for line in records if getattr(line, "is_carried", True)])
            return cells | {line_id: _price_cell(whole.sums) for line_id, whole in carried.items()}
        if column == "receiptStatus":
            return {line.id: badge(statuses.CANCELLED) for line in records if statuses.is_cancelled(line)}
        return None


def _price_cell(sums: line_totals.Sums) -> str:
    """Returns a price without its currency, which has a column of its own, unless there are several."""
    (currency, amount), *others = sums.items()
    return line_totals.in_words(sums) if others else prices.figure(amount, currency)
