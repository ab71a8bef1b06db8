from django.db import models

from folio_storage.records.fields import IdField
from folio_storage.records.models import Record


class Piece(Record):
    """One thing the library expects or has received: a copy, a volume or an issue."""

    class Format(models.TextChoices):
        PHYSICAL = "Physical"
        ELECTRONIC = "Electronic"
        OTHER = "Other"

    class Status(models.TextChoices):
        RECEIVED = "Received"
        EXPECTED = "Expected"

    caption = models.TextField(null=True)
    comment = models.TextField(null=True)
    format = models.TextField(choices=Format)
    item_id = IdField("item", null=True, refers_to="item")
    location_id = IdField("location", null=True, refers_to="location")
    po_line_id = IdField("order line", refers_to="orders.PoLine", db_index=True)
    receiving_status = models.TextField("status", choices=Status, default=Status.EXPECTED)
    supplement = models.BooleanField(null=True)
    received_date = models.DateTimeField("received", null=True)

    def __str__(self) -> str:
        return self.caption or f"Piece {str(self.id)[:8]}"
