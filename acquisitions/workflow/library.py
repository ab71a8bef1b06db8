"""The library's own details must be fit for a letter."""

from collections.abc import Sequence

from babel import numbers
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from acquisitions.models import LibraryDetails
from folio_storage.records.errors import Fault, rule_fault, shown
from folio_storage.records.workflow.hooks import Draft, Work, Workflow


class LibraryWorkflow(Workflow[LibraryDetails]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for document in (draft.document for draft in drafts):
            document.setdefault("id", str(LibraryDetails.ID))
            if isinstance(currency := document.get("currency"), str):
                document["currency"] = currency.strip().upper()

    def problems(self, record: LibraryDetails) -> list[Fault]:
        problems = []
        if record.currency and not numbers.is_currency(record.currency):
            problem = f"must be a currency's code, such as USD, EUR or GBP, not {shown(record.currency)}"
            problems.append(rule_fault(problem, code="unknownCurrency", path="currency"))
        if record.email and not _is_email(record.email):
            problem = f"must be one address, such as orders@example.org, not {shown(record.email)}"
            problems.append(rule_fault(problem, code="invalidEmail", path="email"))
        return problems


def _is_email(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return True
