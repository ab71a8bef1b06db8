"""ISBNs and ISSNs that a person types on a line."""

import re

from stdnum import issn

from folio_storage.directory.reference_data import ISBN, ISSN
from folio_storage.records.changes import Change, Origin
from folio_storage.records.schema.documents import Document, value_at
from orders.models import PoLine
from orders.workflow.product_numbers import is_isbn, is_isbn_10

_number_in = re.compile(
    r"(?:IS[BS]N(?:-1[03])?:?\s*)?([0-9][-‐‑‒–—0-9 ]*[0-9X])(?:\s*\(.*\))?", re.IGNORECASE
).fullmatch


def digits_of(text: str) -> str:
    """Also of `ISBN 978-… (pbk.)`."""
    found = _number_in(text.strip()[:200])
    return re.sub("[^0-9X]", "", found[1].upper()) if found else ""


def type_of(text: str) -> str | None:
    """Ten digits could be anyone's number, so they need their check digit. Thirteen that start like an ISBN do not."""
    digits = digits_of(text)
    if re.fullmatch("97[89][0-9]{10}", digits) or is_isbn_10(digits):
        return ISBN
    return ISSN if re.search(r"\b[0-9]{4}-[0-9]{3}[0-9Xx]\b", text) and issn.is_valid(digits) else None


def is_mistyped(number: Document) -> bool:
    """Whether it is meant for an ISBN or an ISSN, and fails the check."""
    digits, kind = digits_of(number["productId"]), number.get("productIdType")
    if kind == ISSN:
        return not issn.is_valid(digits)
    is_meant = kind == ISBN or (not kind and len(digits) in range(9, 15))
    return is_meant and not is_isbn(digits)


def added(numbers: list[Document] | None, before: list[Document] | None) -> list[Document]:
    had = {number.get("productId") for number in before or []}
    return [number for number in numbers or [] if number.get("productId") and number["productId"] not in had]


def types_complete(change: Change[PoLine]) -> None:
    """A file's numbers are told apart as it is read."""
    if change.origin is not Origin.SINGLE:
        return
    before = value_at(change.stored.details, "productIds") if change.stored else None
    for number in added(value_at(change.record.details, "productIds"), before):
        if number.get("productIdType") in (None, ISBN, ISSN) and (kind := type_of(number["productId"])):
            number["productIdType"] = kind
