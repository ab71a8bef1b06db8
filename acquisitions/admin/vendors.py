"""The pages of vendors."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from uuid import UUID

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html_join

from acquisitions.models import Vendor
from acquisitions.workflow.vendors import ACCOUNT_STATUSES
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.forms.field_types import Percentage, StartedList, SuggestedText, reshaped
from folio_storage.staff.parts import Section
from folio_storage.staff.records.record_admin import ListedAdmin

STARTED = ("addresses", "emails", "phoneNumbers", "accounts", "vendorCurrencies")
ONLY_FOR_EDI = ("accounts.libraryCode", "accounts.libraryEdiCode")
CONTACTS: dict[str, Callable[[Document], str]] = {
    "addresses": lambda address: ", ".join(Vendor(addresses=[address]).address_lines),
    "emails": lambda email: email["value"],
    "phoneNumbers": lambda phone: phone["phoneNumber"],
    "accounts": lambda account: "{accountNo} ({name}, {accountStatus})".format_map(account),
}


@admin.register(Vendor)
class VendorAdmin(ListedAdmin[Vendor]):
    menu = ("Vendors and funds", "storefront")
    columns = (
        "name",
        "code",
        "status",
        "emails: E-mail",
        "vendorCurrencies",
        "discountPercent",
        "expectedReceiptInterval",
    )
    filters = ("status",)
    status_field = "status"
    sections = (
        Section("Vendor", "name code status emails addresses phoneNumbers"),
        Section(
            "Terms",
            "discountPercent expectedReceiptInterval claimingInterval vendorCurrencies accounts",
            "New lines start from these. Lines that you have already stay as they are.",
        ),
        Section("More", "description urls aliases sanCode erpCode isVendor isDonor acqUnitIds", folded=True),
    )
    help_texts = {
        "status": "Orders open only for an active vendor.",
        "emails": "Orders and claims go to the main one, or else to the first.",
        "expectedReceiptInterval": "From opening an order until its copies are expected.",
        "claimingInterval": "From that day until a copy is late.",
        "vendorCurrencies": "A code such as EUR. New lines are in the first.",
        "accounts": "The number is enough. New lines get the first that is not inactive.",
    }

    def form_shape(self, request: HttpRequest, record: Vendor | None) -> types.Object:
        shape = super().form_shape(request, record)
        for path in STARTED:
            shape = reshaped(shape, path, lambda kind: StartedList(kind.item, label=kind.label))
        for path in ONLY_FOR_EDI:
            shape = reshaped(shape, path, lambda kind: replace(kind, hidden=True))
        shape = reshaped(shape, "discountPercent", lambda kind: Percentage(label=kind.label))
        status = SuggestedText(suggestions=ACCOUNT_STATUSES, label="status")
        return reshaped(shape, "accounts.accountStatus", lambda _: status)

    def compared_as(self, document: Document, path: str) -> str:
        items = (document.get(path) or []) if path in CONTACTS else []
        marks = [" (main)" if item.get("isPrimary") and len(items) > 1 else "" for item in items]
        return format_html_join("", "<p>{}{}</p>", zip(map(CONTACTS[path], items), marks, strict=True)) if items else ""

    def own_cells(self, request: HttpRequest, column: str, records: Sequence[Vendor]) -> dict[UUID, str] | None:
        if column == "emails":
            return {vendor.id: vendor.email for vendor in records}
        return super().own_cells(request, column, records)
