"""How long a vendor really takes: the days from an order's date to the day that each copy was received."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from uuid import UUID

from django.db.models import Count, ExpressionWrapper, F, IntegerField, QuerySet

from folio_storage.database.expressions import BOOLEAN, Sql
from folio_storage.records.schema import days
from orders.models import Piece, PurchaseOrder

RECENT_DAYS = 365


@dataclass
class Deliveries:
    copies: Counter[int] = field(default_factory=Counter)  # By the days that they took.

    @property
    def count(self) -> int:
        return self.copies.total()

    @property
    def median(self) -> Decimal:
        return Decimal(self._days_of((self.count + 1) // 2) + self._days_of(self.count // 2 + 1)) / 2

    @property
    def nine_in_ten(self) -> int:
        """The days within which nine copies in ten came."""
        return self._days_of(-(-self.count * 9 // 10))

    def within(self, promised: int) -> int:
        return sum(count for taken, count in self.copies.items() if taken <= promised)

    def _days_of(self, place: int) -> int:
        """Returns the days that the copy in that place took, counting from the quickest as 1."""
        for taken in sorted(self.copies):
            place -= self.copies[taken]
            if place <= 0:
                return taken
        raise ValueError("There are not that many copies.")


def deliveries_of(vendor_id: UUID, pieces: QuerySet[Piece]) -> tuple[Deliveries, Deliveries]:
    """Returns the last year's deliveries, and all. Issues, packages and supplements come as published: none counts."""
    received = pieces.filter(
        receiving_status=Piece.Status.RECEIVED,
        po_line__purchase_order__vendor=vendor_id,
        po_line__checkin_items=False,
        po_line__is_package=False,
    )
    one_time = received.exclude(po_line__purchase_order__order_type=PurchaseOrder.Type.ONGOING).exclude(supplement=True)
    ordered = days.sql_day(F("po_line__purchase_order__date_ordered"))
    groups = one_time.values_list(
        Sql("({} - {})", days.sql_day(F("received_date")), ordered, output_field=IntegerField()),
        ExpressionWrapper(days.on_or_after("received_date", days.from_today(-RECENT_DAYS)), BOOLEAN),
    )
    recent, ever = Deliveries(), Deliveries()
    for taken, is_recent, count in groups.annotate(count=Count("*")):
        if taken is not None and taken >= 0:  # A copy that came before its order says nothing of the vendor.
            ever.copies[taken] += count
            if is_recent:
                recent.copies[taken] += count
    return recent, ever
