"""What happens when a person saves a vendor."""

from collections.abc import Iterator, Sequence
from itertools import filterfalse

from babel import numbers
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from acquisitions.models import Vendor
from folio_storage.directory.listed import ListedWorkflow
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, rule_fault, shown
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Draft, Work

MOST_DAYS = 3650
ACCOUNT_STATUSES = ("Active", "Inactive")


class VendorWorkflow(ListedWorkflow[Vendor]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        super().fill_in(drafts, work)
        for document in (draft.document for draft in drafts):
            if isinstance(accounts := document.get("accounts"), list):
                document["accounts"] = [_filled_in(item) if isinstance(item, dict) else item for item in accounts]

    def complete(self, changes: Sequence[Change[Vendor]], work: Work) -> None:
        super().complete(changes, work)
        for vendor in (change.record for change in changes if change.alters("vendor_currencies")):
            vendor.vendor_currencies = list(dict.fromkeys(map(_as_code, vendor.vendor_currencies)))

    def problems(self, record: Vendor) -> list[Fault]:
        return [*super().problems(record), *_contact_problems(record), *_term_problems(record)]


def _filled_in(account: Document) -> Document:
    """Gives an account the name and status that FOLIO requires, so that its number is enough."""
    name = account.get("name") or account.get("accountNo") or ""
    return account | {"name": name, "accountStatus": account.get("accountStatus") or ACCOUNT_STATUSES[0]}


def _as_code(currency: str) -> str:
    code = currency.strip().upper()
    return code if numbers.is_currency(code) else currency


def _contact_problems(vendor: Vendor) -> Iterator[Fault]:
    for position, email in enumerate(vendor.emails):
        try:
            validate_email(email["value"])
        except ValidationError:
            problem = f"must be one address, such as orders@example.com, not {shown(email['value'])}"
            yield rule_fault(problem, code="invalidEmail", path=f"emails[{position}].value")
    for path, items in ("addresses", vendor.addresses), ("emails", vendor.emails):
        if sum(bool(item.get("isPrimary")) for item in items) > 1:
            yield rule_fault("can have only one that is ticked as the main one", code="severalPrimary", path=path)


def _term_problems(vendor: Vendor) -> Iterator[Fault]:
    for code in filterfalse(numbers.is_currency, vendor.vendor_currencies):
        problem = f"must be codes, such as USD, EUR or GBP, not {shown(code)}"
        yield rule_fault(problem, code="unknownCurrency", path="vendorCurrencies")
    if not 0 <= (vendor.discount_percent or 0) <= 100:
        yield rule_fault("must be between 0 and 100", code="outOfRange", path="discountPercent")
    waits = {"expectedReceiptInterval": vendor.expected_receipt_interval, "claimingInterval": vendor.claiming_interval}
    for path, days in waits.items():
        if days and days < 0:
            yield rule_fault("cannot be negative", code="negative", path=path)
        elif days and days > MOST_DAYS:
            yield rule_fault(f"cannot be more than {MOST_DAYS:,}", code="tooLarge", path=path)
