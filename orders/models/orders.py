"""Orders, their counter of numbers, and their links to invoices."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models

from folio_storage.database.indexes import text_index, word_index
from folio_storage.records.fields import IdField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from orders.models import shapes
from orders.models.custom_fields import TYPED_TEXT, values_index
from orders.models.order_numbers import COUNTED_PART


@with_history
class PurchaseOrder(Record):
    """An order placed with one vendor. What is ordered is on its lines."""

    class Type(models.TextChoices):
        ONE_TIME = "One-Time", "One-time"
        ONGOING = "Ongoing"

    class Status(models.TextChoices):
        PENDING = "Pending"
        OPEN = "Open"
        CLOSED = "Closed"

    po_number = models.TextField("order number", null=True, validators=[shapes.PO_NUMBER])
    po_number_prefix = models.TextField("number prefix", null=True)
    po_number_suffix = models.TextField("number suffix", null=True)
    vendor = IdField(null=True, refers_to="vendor")
    order_type = models.TextField(null=True, choices=Type)
    workflow_status = models.TextField("status", choices=Status, default=Status.PENDING)
    approved = models.BooleanField(default=False)
    approved_by_id = IdField("approved by", null=True, refers_to="person")
    approval_date = models.DateTimeField(null=True)
    assigned_to = IdField(null=True, refers_to="person")
    opened_by_id = IdField("opened by", null=True, refers_to="person")
    date_ordered = models.DateTimeField(null=True)
    bill_to = IdField(null=True, refers_to="address")
    ship_to = IdField(null=True, refers_to="address")
    close_reason = NestedField(null=True, shape=shapes.CLOSE_REASON)
    manual_po = models.BooleanField("sent by hand", null=True)
    notes = ArrayField(models.TextField(), default=list)
    re_encumber = models.BooleanField("re-encumber at year end", default=False)
    ongoing = NestedField(null=True, shape=shapes.ONGOING)
    template = IdField(null=True, refers_to="orders.OrderTemplate")
    acq_unit_ids = ArrayField(IdField(refers_to="acquisitions.Unit"), default=list, verbose_name="acquisitions units")
    next_pol_number = models.IntegerField("next line number", null=True)
    tags = NestedField(null=True, shape=shapes.TAGS)
    custom_fields = NestedField(null=True, shape=shapes.FREE)
    fiscal_year_id = IdField("fiscal year", null=True, refers_to="fiscal year")

    class Meta:
        verbose_name = "order"
        constraints = [models.UniqueConstraint(fields=["po_number"], name="purchase_order_po_number_unique")]
        indexes = [
            models.Index(COUNTED_PART, name="order_counted_number"),
            text_index("po_number", name="order_number"),
            models.Index(fields=["vendor"], name="order_vendor"),
            models.Index(fields=["workflow_status"], include=["id", "vendor", "manual_po"], name="order_status"),
            models.Index(fields=["updated_date"], name="order_updated"),
            GinIndex(fields=["acq_unit_ids"], name="order_units"),
            values_index("order_custom_values"),
            word_index(TYPED_TEXT, name="order_custom_words"),
        ]

    def __str__(self) -> str:
        return self.po_number or "Unnumbered order"


class PoNumberCounter(models.Model):
    """One row, holding the next order number to offer."""

    next_number = models.BigIntegerField(default=10_000)

    class Meta:
        default_permissions = ()


@with_history
class OrderInvoiceRelationship(Record):
    """That an invoice, kept in FOLIO's invoice module, pays for an order."""

    purchase_order = models.ForeignKey(PurchaseOrder, models.PROTECT, related_name="invoices", verbose_name="order")
    invoice_id = IdField("invoice", refers_to="invoice", db_index=True)

    class Meta:
        verbose_name = "invoice link"
        constraints = [models.UniqueConstraint(fields=["purchase_order", "invoice_id"], name="order_invoice_unique")]

    def __str__(self) -> str:
        return "Invoice link"
