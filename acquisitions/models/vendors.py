"""Vendors, with their addresses, accounts and terms."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from acquisitions.models.units import units_field
from folio_storage.database.constraints import unique_code
from folio_storage.directory.models import NamedRecord
from folio_storage.records.fields import NestedField, NumberField
from folio_storage.records.history import with_history
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import Boolean, List, Object, Text, Type


def _rows(label: str, required: tuple[str, ...], **members: Type) -> List:
    """Returns the type of a list of objects that keep their other properties too."""
    return List(Object(members, required, open=True), label=label)


ADDRESSES = _rows(
    "addresses",
    (),
    addressLine1=Text(label="street"),
    addressLine2=Text(label="second line"),
    city=Text(),
    stateRegion=Text(label="region"),
    zipCode=Text(label="postcode"),
    country=Text(),
    isPrimary=Boolean(label="main"),
)
EMAILS = _rows(
    "e-mail addresses", ("value",), value=Text(label="e-mail"), description=Text(), isPrimary=Boolean(label="main")
)
PHONE_NUMBERS = _rows(
    "phone numbers", ("phoneNumber",), phoneNumber=Text(label="phone"), type=Text(), isPrimary=Boolean(label="main")
)
URLS = _rows("web sites", ("value",), value=Text(label="web site"), description=Text(), isPrimary=Boolean(label="main"))
ALIASES = _rows("other names", ("value",), value=Text(label="other name"), description=Text())
ACCOUNTS = _rows(
    "accounts",
    ("name", "accountNo", "accountStatus"),
    accountNo=Text(label="account number"),
    name=Text(),
    accountStatus=Text(label="status"),
    libraryCode=Text(),
    libraryEdiCode=Text(label="library EDI code"),
    notes=Text(),
)


@with_history
class Vendor(NamedRecord):
    """A firm that the library buys from, or a donor. FOLIO calls both organizations."""

    class Status(models.TextChoices):
        ACTIVE = "Active"
        INACTIVE = "Inactive"
        PENDING = "Pending"

    code = models.TextField()
    status = models.TextField(choices=Status)
    is_vendor = models.BooleanField("sells to us", default=False)
    is_donor = models.BooleanField("gives to us", default=False)
    description = models.TextField(null=True)
    addresses = NestedField(default=list, shape=ADDRESSES)
    emails = NestedField(default=list, shape=EMAILS)
    phone_numbers = NestedField(default=list, shape=PHONE_NUMBERS)
    urls = NestedField(default=list, shape=URLS)
    aliases = NestedField(default=list, shape=ALIASES)
    accounts = NestedField(default=list, shape=ACCOUNTS)
    vendor_currencies = ArrayField(models.TextField(), default=list, verbose_name="currencies")
    discount_percent = NumberField("discount (%)", null=True)
    expected_receipt_interval = models.IntegerField("delivery days", null=True)
    claiming_interval = models.IntegerField("claiming days", null=True)
    san_code = models.TextField("SAN", null=True)
    erp_code = models.TextField("accounting code", null=True)
    acq_unit_ids = units_field()

    class Meta:
        constraints = [unique_code("code", name="vendor_code_unique")]

    @property
    def address_lines(self) -> list[str]:
        address = _main(self.addresses)
        town = " ".join(filter(None, map(address.get, ("city", "stateRegion", "zipCode"))))
        return list(
            filter(None, (address.get("addressLine1"), address.get("addressLine2"), town, address.get("country")))
        )

    @property
    def email(self) -> str:
        return str(_main(self.emails).get("value", ""))

    @property
    def currency(self) -> str:
        return next(iter(self.vendor_currencies), "")

    @property
    def account_numbers(self) -> list[str]:
        return [account["accountNo"] for account in self.accounts if account["accountStatus"].casefold() != "inactive"]


def _main(items: list[Document]) -> Document:
    return next((item for item in items if item.get("isPrimary")), items[0] if items else {})
