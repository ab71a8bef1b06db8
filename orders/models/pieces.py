"""Pieces."""

from django.core.validators import MinValueValidator
from django.db import models

from folio_storage.database.constraints import ReferenceWhen
from folio_storage.database.indexes import sparse_index, text_index, word_index
from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from orders.models.lines import PoLine
from orders.models.titles import Title


@with_history
class Piece(Record):
    """One thing the library expects or has received: a copy, a volume or an issue.

    A piece without a title is a v3.1 piece. Its line need not be stored here, so an inner join would lose it.
    """

    class Format(models.TextChoices):
        PHYSICAL = "Physical"
        ELECTRONIC = "Electronic"
        OTHER = "Other"

    class Status(models.TextChoices):
        RECEIVED = "Received"
        EXPECTED = "Expected"
        LATE = "Late"
        CLAIM_DELAYED = "Claim delayed", "Claim delayed"
        CLAIM_SENT = "Claim sent", "Claim sent"
        UNRECEIVABLE = "Unreceivable"

    po_line = models.ForeignKey(
        PoLine, models.DO_NOTHING, db_constraint=False, related_name="pieces", verbose_name="order line"
    )
    title = models.ForeignKey(Title, models.PROTECT, null=True, related_name="pieces")
    format = models.TextField(choices=Format)
    receiving_status = models.TextField("status", choices=Status, default=Status.EXPECTED)
    status_updated_date = models.DateTimeField("status changed", null=True)
    display_summary = models.TextField("summary", null=True)
    enumeration = models.TextField(null=True)
    chronology = models.TextField(null=True)
    copy_number = models.TextField(null=True)
    sequence_number = models.IntegerField(null=True, validators=[MinValueValidator(1)])
    supplement = models.BooleanField(null=True)
    receipt_date = models.DateTimeField("expected", null=True)
    received_date = models.DateTimeField("received", null=True)
    claiming_interval = models.IntegerField("days until the next claim", null=True)
    barcode = models.TextField(null=True)
    accession_number = models.TextField(null=True)
    call_number = models.TextField(null=True)
    location_id = IdField("location", null=True, refers_to="location")
    holding_id = IdField("holding", null=True)
    item_id = IdField("item", null=True)
    receiving_tenant_id = models.TextField("receiving tenant", null=True)
    comment = models.TextField(null=True)
    internal_note = models.TextField(null=True)
    external_note = models.TextField("note to the vendor", null=True)
    # The three with a default are null in a v3.1 piece.
    display_on_holding = models.BooleanField(null=True, default=False)
    display_to_public = models.BooleanField(null=True, default=False)
    is_bound = models.BooleanField("bound", null=True, default=False)
    discovery_suppress = models.BooleanField("hidden from discovery", null=True)
    bind_item_id = IdField("bound item", null=True)
    bind_item_tenant_id = models.TextField("bound item's tenant", null=True)

    class Meta:
        constraints = [ReferenceWhen(field="po_line", when="title", name="stored_po_line")]
        # Each one slows a load of pieces, so there are only those that clients and pages lean on.
        indexes = [
            models.Index(  # With all that the work lists ask.
                fields=["receiving_status", "receipt_date"],
                include=["title", "po_line", "status_updated_date", "created_date", "claiming_interval"],
                name="piece_status",
            ),
            models.Index(  # All that `charges` asks of a line's pieces, so that Funds need not read the table.
                fields=["po_line"],
                include=["receiving_status", "format", "supplement", "received_date"],
                condition=models.Q(receiving_status__in=["Received", "Unreceivable"]),
                name="piece_tally",
            ),
            models.Index(  # For the chart on Home.
                fields=["received_date"],
                include=["title", "po_line"],
                condition=models.Q(receiving_status="Received"),
                name="piece_received",
            ),
            models.Index(fields=["updated_date"], name="piece_updated"),
            text_index("barcode", name="piece_barcode"),
            word_index("display_summary", name="piece_summary_words"),
            sparse_index("item_id", name="piece_item"),
            sparse_index("holding_id", name="piece_holding"),
        ]

    def __str__(self) -> str:
        issue = ", ".join(part for part in (self.enumeration, self.chronology, self.copy_number) if part)
        return self.display_summary or issue or f"{self.format} piece {self.sequence_number or ''}".strip()
