"""Order lines, and their routing lists."""

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import F

from folio_storage.database.constraints import unique_text
from folio_storage.database.expressions import Sql, json_items, json_text, spaced
from folio_storage.database.indexes import text_index, word_index
from folio_storage.records.fields import IdField, NestedField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record
from orders.models import shapes
from orders.models.custom_fields import TYPED_TEXT, values_index
from orders.models.orders import PurchaseOrder

CONTRIBUTOR_NAMES = json_items("contributors", "$[*].contributor")
VOLUMES = json_items("physical", "$.volumes[*]")
PRODUCT_IDS = json_items("details", "$.productIds[*].productId")
LINE_NUMBERS = Sql("folio_product_numbers({} -> 'productIds')", F("details"))
LINE_WORDS = {
    "keyword": spaced(
        CONTRIBUTOR_NAMES,
        *map(F, ("po_line_number", "requester", "title_or_package", "publisher")),
        json_text("vendor_detail", "vendorAccount"),
        json_items("vendor_detail", "$.referenceNumbers[*].refNumber"),
        *map(F, ("donor", "selector")),
        VOLUMES,
        PRODUCT_IDS,
    ),
    "contributorName": CONTRIBUTOR_NAMES,
    "physicalVolumes": VOLUMES,
    "productIds": PRODUCT_IDS,
    "searchLocations": spaced(
        json_items("locations", "$[*].holdingId"), Sql("array_to_string({}, ' ')", F("search_location_ids"))
    ),
}


@with_history
class PoLine(Record):
    """One thing on an order, with its price, funds and destinations: a title, or a package of titles."""

    class Format(models.TextChoices):
        ELECTRONIC = "Electronic Resource"
        MIXED = "P/E Mix", "Physical and electronic"
        PHYSICAL = "Physical Resource"
        OTHER = "Other"

    class PaymentStatus(models.TextChoices):
        AWAITING_PAYMENT = "Awaiting Payment"
        CANCELLED = "Cancelled"
        FULLY_PAID = "Fully Paid"
        PARTIALLY_PAID = "Partially Paid"
        PAYMENT_NOT_REQUIRED = "Payment Not Required"
        PENDING = "Pending"
        ONGOING = "Ongoing"

    class ReceiptStatus(models.TextChoices):
        AWAITING_RECEIPT = "Awaiting Receipt"
        CANCELLED = "Cancelled"
        FULLY_RECEIVED = "Fully Received"
        PARTIALLY_RECEIVED = "Partially Received"
        PENDING = "Pending"
        RECEIPT_NOT_REQUIRED = "Receipt Not Required"
        ONGOING = "Ongoing"

    class Source(models.TextChoices):
        USER = "User"
        API = "API", "API"
        EDI = "EDI", "EDI"
        MARC = "MARC", "MARC"
        EBSCONET = "EBSCONET", "EBSCONET"

    purchase_order = models.ForeignKey(PurchaseOrder, models.PROTECT, related_name="lines", verbose_name="order")
    po_line_number = models.TextField("line number", null=True, validators=[shapes.PO_LINE_NUMBER])
    title_or_package = models.TextField("title")
    is_package = models.BooleanField("package of titles", default=False)
    package_po_line_id = IdField("part of the package", null=True, refers_to="orders.PoLine")
    instance_id = IdField("instance", null=True)
    contributors = NestedField(default=list, shape=shapes.CONTRIBUTORS)
    edition = models.TextField(null=True)
    publisher = models.TextField(null=True)
    publication_date = models.TextField(null=True)
    details = NestedField(null=True, shape=shapes.DETAILS)
    description = models.TextField("internal note", null=True)
    po_line_description = models.TextField("description", null=True)

    acquisition_method = IdField(refers_to="acquisitions.AcquisitionMethod")
    order_format = models.TextField("format", choices=Format)
    source = models.TextField(choices=Source)
    rush = models.BooleanField(default=False)
    collection = models.BooleanField(default=False)
    requester = models.TextField(null=True)
    selector = models.TextField(null=True)
    donor = models.TextField(null=True)
    donor_organization_ids = ArrayField(IdField(refers_to="vendor"), default=list, verbose_name="donors")
    agreement_id = IdField("agreement", null=True, refers_to="agreement")
    cancellation_restriction = models.BooleanField(null=True)
    cancellation_restriction_note = models.TextField(null=True)
    renewal_note = models.TextField(null=True)
    vendor_detail = NestedField(null=True, shape=shapes.VENDOR_DETAIL)
    automatic_export = models.BooleanField(default=False)
    last_edi_export_date = models.DateTimeField("last EDI export", null=True)

    cost = NestedField(shape=shapes.COST)
    fund_distribution = NestedField(default=list, shape=shapes.FUND_DISTRIBUTION)
    payment_status = models.TextField(choices=PaymentStatus, default=PaymentStatus.PENDING)
    multi_year_payment = models.BooleanField("multi-year payment", null=True)
    payment_terms = NestedField(null=True, shape=shapes.PAYMENT_TERMS)

    physical = NestedField(null=True, shape=shapes.PHYSICAL)
    eresource = NestedField(null=True, shape=shapes.ERESOURCE)
    locations = NestedField(default=list, shape=shapes.LOCATIONS)
    search_location_ids = ArrayField(IdField(refers_to="location"), default=list, verbose_name="search locations")
    suppress_instance_from_discovery = models.BooleanField(default=False)
    checkin_items = models.BooleanField("pieces are added as they come", default=False)
    receipt_status = models.TextField(choices=ReceiptStatus, default=ReceiptStatus.PENDING)
    receipt_date = models.DateTimeField(null=True)
    claiming_active = models.BooleanField("claim if late", default=False)
    claiming_interval = models.IntegerField("days of grace before a claim", null=True)
    claims = NestedField(default=list, shape=shapes.CLAIMS)

    tags = NestedField(null=True, shape=shapes.TAGS)
    custom_fields = NestedField(null=True, shape=shapes.FREE)

    # Where CQL finds an ISBN or ISSN in any spelling.
    STANDARD_NUMBERS = dict.fromkeys(("keyword", "productIds", "details.productIds"), LINE_NUMBERS)

    class Meta:
        verbose_name = "order line"
        indexes = [
            text_index("po_line_number", name="line_number"),
            word_index("title_or_package", name="line_title_words"),
            word_index(json_text("contributors"), name="line_contributor_words"),
            word_index(json_text("physical", "volumes"), name="line_volume_words"),
            word_index(PRODUCT_IDS, name="line_product_words"),
            word_index(LINE_WORDS["keyword"], name="line_keywords"),
            GinIndex(LINE_NUMBERS, name="line_product_numbers"),
            models.Index(fields=["updated_date"], name="line_updated"),
            GinIndex(fields=["locations"], opclasses=["jsonb_path_ops"], name="line_locations"),
            models.Index(fields=["purchase_order"], name="line_rush", condition=models.Q(rush=True)),
            # Lines are wide, so the work lists read these in their place.
            models.Index(
                fields=["purchase_order"], include=["id", "receipt_status", "payment_status"], name="line_statuses"
            ),
            models.Index(
                fields=["purchase_order"],
                name="line_online",
                condition=models.Q(order_format__in=["Electronic Resource", "P/E Mix"]),
            ),
            models.Index(fields=["purchase_order"], name="line_trial", condition=models.Q(eresource__trial=True)),
            models.Index(
                fields=["purchase_order"], name="line_inactive", condition=models.Q(eresource__activated=False)
            ),
            values_index("line_custom_values"),
            word_index(TYPED_TEXT, name="line_custom_words"),
        ]

    def __str__(self) -> str:
        return f"{self.po_line_number or ''} {self.title_or_package}".strip()


@with_history
class RoutingList(Record):
    """The people to whom each new issue of a serial goes round, in order."""

    name = models.TextField()
    notes = models.TextField(null=True)
    user_ids = ArrayField(IdField(refers_to="person"), default=list, verbose_name="people")
    po_line = models.ForeignKey(PoLine, models.PROTECT, related_name="routing_lists", verbose_name="order line")

    class Meta:
        constraints = [unique_text("name", name="routing_list_name_unique")]

    def __str__(self) -> str:
        return self.name
