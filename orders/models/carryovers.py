"""What lines have left behind in earlier fiscal years and terms."""

from django.core.validators import MinValueValidator
from django.db import models

from folio_storage.records.fields import IdField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from orders.models import shapes
from orders.models.lines import PoLine

NOT_NEGATIVE = [MinValueValidator(0)]


@with_history
class Carryover(Record):
    """That a line went on into another fiscal year or term, and what it left behind as spent.

    It holds no amount. What stays is some copies, with the price and funds that the line had then, and is summed like
    a line. There is no foreign key, so it is still there when its line is restored.
    """

    po_line_id = IdField("order line")
    number = models.IntegerField(validators=[MinValueValidator(1)])  # A line's highest says where it counts now.

    # Where it counted. As for an order, the day matters only without a year.
    former_year_id = IdField("former fiscal year", null=True, refers_to="fiscal year")
    former_day = models.DateTimeField(null=True)
    order_format = models.TextField("format", choices=PoLine.Format)
    cost = NestedField(shape=shapes.COST)
    fund_distribution = NestedField(default=list, shape=shapes.FUND_DISTRIBUTION)
    # The copies spent by now, and those of them that earlier years have. Only a mixed line has electronic ones.
    copies = models.IntegerField(default=0, validators=NOT_NEGATIVE)
    electronic_copies = models.IntegerField(default=0, validators=NOT_NEGATIVE)
    earlier_copies = models.IntegerField(default=0, validators=NOT_NEGATIVE)
    earlier_electronic_copies = models.IntegerField(default=0, validators=NOT_NEGATIVE)

    # Where it counts from now on, until someone gives its order another year or orders it afresh.
    fiscal_year_id = IdField("fiscal year", null=True, refers_to="fiscal year")
    term_start = models.DateTimeField(null=True)
    is_renewal = models.BooleanField(default=False)
    order_year_id = IdField("the order's fiscal year", null=True, refers_to="fiscal year")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["po_line_id", "number"], name="carryover_unique")]

    def __str__(self) -> str:
        return "Renewal" if self.is_renewal else "Carryover"
