"""Titles."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F

from folio_storage.database.expressions import Sql, json_items
from folio_storage.database.indexes import text_index, word_index
from folio_storage.records.fields import IdField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from folio_storage.records.schema.natural_order import natural_for_index
from orders.models import shapes
from orders.models.lines import PoLine

TITLE_ORDER = natural_for_index(models.F("title"))
TITLE_WORDS = {"productIds": json_items("product_ids", "$[*].productId")}
PRODUCT_NUMBERS = Sql("folio_product_numbers({})", F("product_ids"))


@with_history
class Title(Record):
    """What pieces are received against. A line has one, kept in step with it; a package has many of its own."""

    title = models.TextField()
    po_line = models.ForeignKey(PoLine, models.PROTECT, related_name="titles", verbose_name="order line")
    po_line_number = models.TextField("line number", null=True, validators=[shapes.PO_LINE_NUMBER])
    package_name = models.TextField(null=True)
    instance_id = IdField("instance", null=True, db_index=True)
    contributors = NestedField(default=list, shape=shapes.CONTRIBUTORS)
    product_ids = NestedField(default=list, shape=shapes.PRODUCT_IDS)
    edition = models.TextField(null=True)
    publisher = models.TextField(null=True)
    published_date = models.TextField("publication date", null=True)
    subscription_from = models.DateTimeField(null=True)
    subscription_to = models.DateTimeField(null=True)
    subscription_interval = models.IntegerField("subscription interval (days)", null=True)
    expected_receipt_date = models.DateTimeField(null=True)
    receiving_note = models.TextField(null=True)
    is_acknowledged = models.BooleanField("receiving note must be acknowledged", default=False)
    claiming_active = models.BooleanField("claim if late", default=False)
    claiming_interval = models.IntegerField("days of grace before a claim", null=True)
    next_sequence_number = models.IntegerField(default=1, validators=[MinValueValidator(1)])
    bind_item_ids = ArrayField(IdField(), default=list, verbose_name="bound items")
    acq_unit_ids = ArrayField(IdField(refers_to="acquisitions.Unit"), default=list, verbose_name="acquisitions units")
    made_by_line = models.BooleanField(null=True, editable=False)  # And never written to directly since.

    STANDARD_NUMBERS = {"productIds": PRODUCT_NUMBERS}  # Where CQL finds an ISBN or ISSN in any spelling.

    class Meta:
        indexes = [
            text_index("title", name="title_title"),
            models.Index(TITLE_ORDER, name="title_order"),
            text_index("po_line_number", name="title_line_number"),
            word_index("title", name="title_words"),
            word_index(TITLE_WORDS["productIds"], name="title_product_words"),
            GinIndex(PRODUCT_NUMBERS, name="title_product_numbers"),
            GinIndex(fields=["acq_unit_ids"], name="title_units"),
            models.Index(
                fields=["id"],
                include=["claiming_interval"],
                condition=models.Q(claiming_active=True),
                name="title_claiming",
            ),
        ]

    def __str__(self) -> str:
        return self.title
