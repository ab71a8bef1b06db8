"""What many orders are for and what they come to, as their own pages say it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count, QuerySet, Value, Window
from django.db.models.functions import Coalesce, Length

from folio_storage.records import tables
from orders.models import PoLine
from orders.workflow import statuses
from orders.workflow.funds import line_totals

LINE_ORDER = (Length(Coalesce("po_line_number", Value(""))), "po_line_number", "created_date", "id")


class Contents(NamedTuple):
    first_title: str
    lines: int

    def __str__(self) -> str:
        return f"{self.first_title} and {self.lines - 1:,} more" if self.lines > 1 else self.first_title


def contents_of(order_ids: Collection[UUID], lines: QuerySet[PoLine]) -> dict[UUID, Contents]:
    """Returns the first title and the count of those lines, for each order that has any of them."""
    firsts = (
        lines.filter(tables.among(order_ids, "purchase_order"))
        .annotate(count=Window(Count("id"), partition_by="purchase_order"))
        .order_by("purchase_order", *LINE_ORDER)
        .distinct("purchase_order")
        .values_list("purchase_order", "title_or_package", "count")
    )
    return {order_id: Contents(title, count) for order_id, title, count in firsts}


def totals_of(order_ids: Collection[UUID]) -> dict[UUID, line_totals.Sums]:
    """Returns the total of each order that has lines."""
    found = PoLine.objects.filter(tables.among(order_ids, "purchase_order")).order_by(*LINE_ORDER)
    lines = list(found.only("purchase_order", "cost", "order_format", "receipt_status", "payment_status"))
    amounts = amounts_of(lines)
    by_order = defaultdict(list)
    for line in lines:
        by_order[line.purchase_order_id].append(amounts[line.id])
    return {order_id: line_totals.added(parts) for order_id, parts in by_order.items()}


def amounts_of(lines: Sequence[PoLine]) -> dict[UUID, line_totals.Sums]:
    """What each adds to its order's total."""
    whole, spent = line_totals.whole_prices(lines), line_totals.spent_on_cancelled(lines)
    return {line.id: spent.get(line.id, {}) if statuses.is_cancelled(line) else whole[line.id] for line in lines}
