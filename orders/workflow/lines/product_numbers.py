"""ISBNs and ISSNs: what makes a text one, those typed on a line, and those scanned in place of a barcode."""

import re
from collections.abc import Sequence

from stdnum import ean, isbn, issn

from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.database.expressions import condition
from folio_storage.directory.reference_data import ISBN, ISSN
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.documents import Document, value_at
from orders.models import Piece, PoLine, Title
from orders.models.titles import PRODUCT_NUMBERS

_on_a_cover = re.compile(r"(97[789][0-9]{10})([0-9]{2}|[0-9]{5})?").fullmatch  # With or without its add-on.
_number_in = re.compile(
    r"(?:IS[BS]N(?:-1[03])?:?\s*)?([0-9][-‐‑‒–—0-9 ]*[0-9X])(?:\s*\(.*\))?", re.IGNORECASE
).fullmatch


def compact(number: object) -> str:
    return re.sub(r"[\s‐‑–-]", "", str(number)).upper()


def digits_of(text: str) -> str:
    """Returns a number's digits, also from text such as `ISBN 978-… (pbk.)`."""
    found = _number_in(text.strip()[:200])
    return re.sub("[^0-9X]", "", found[1].upper()) if found else ""


def is_isbn(text: str) -> bool:
    """Whether it is an ISBN with a right check digit. `stdnum` alone would also take nine digits."""
    return len(compact(text)) in (10, 13) and isbn.is_valid(text)


def is_isbn_10(digits: str) -> bool:
    return len(digits) == 10 and isbn.is_valid(digits)


def type_of(text: str) -> str | None:
    """Returns the id of its type, ISBN or ISSN. Ten digits need their check digit, and 978 or 979 does not."""
    digits = digits_of(text)
    if re.fullmatch("97[89][0-9]{10}", digits) or is_isbn_10(digits):
        return ISBN
    return ISSN if re.search(r"\b[0-9]{4}-[0-9]{3}[0-9Xx]\b", text) and issn.is_valid(digits) else None


def kind_of(number: str) -> str:
    """Returns “an ISBN” or “an ISSN” for the barcode on a cover, and nothing for any other number."""
    found = _on_a_cover(number)
    if not (found and ean.is_valid(found[1])):
        return ""
    return "an ISSN" if number.startswith("977") else "an ISBN"


def is_mistyped(number: Document) -> bool:
    """Whether it is meant for an ISBN or an ISSN, and fails the check."""
    digits = digits_of(number["productId"])
    kind = number.get("productIdType")
    if kind == ISSN:
        return not issn.is_valid(digits)
    is_meant = kind == ISBN or (not kind and len(digits) in range(9, 15))
    return is_meant and not is_isbn(digits)


def added(numbers: list[Document] | None, before: list[Document] | None) -> list[Document]:
    had = {number.get("productId") for number in before or []}
    return [number for number in numbers or [] if number.get("productId") and number["productId"] not in had]


def types_complete(change: Change[PoLine]) -> None:
    """Gives a type to each number that was typed on a line. A file's get theirs as it is read."""
    if change.origin is not Origin.SINGLE:
        return
    before = value_at(change.stored.details, "productIds") if change.stored else None
    for number in added(value_at(change.record.details, "productIds"), before):
        if number.get("productIdType") in (None, ISBN, ISSN) and (kind := type_of(number["productId"])):
            number["productIdType"] = kind


def cautions(pieces: Sequence[Piece], actor: Actor) -> list[Fault]:
    """Warns of barcodes that are a book's own. Ten digits count only if a title has them, as 1 label in 11 passes."""
    numbers = {piece.id: re.sub(r"[-\s]", "", (piece.barcode or "").upper()) for piece in pieces}
    known = _of_titles([number for number in numbers.values() if is_isbn_10(number)], actor)
    faults = []
    for piece_id, number in numbers.items():
        kind = "an ISBN" if number in known else kind_of(number)
        if kind:
            problem = f"{number} looks like {kind}, not the library's label"
            faults.append(rule_fault(problem, code="productNumber", path="barcode", record_id=piece_id))
    return faults


def _of_titles(short_isbns: Sequence[str], actor: Actor) -> set[str]:
    if not short_isbns:
        return set()
    spellings = {number: spellings_of(number) for number in short_isbns}
    wanted = [spelling for both in spellings.values() for spelling in both]
    has_number = condition("{} && {}::text[]", PRODUCT_NUMBERS, wanted)
    titles = resource_for(Title).readable(actor).filter(has_number)
    stored = {number for numbers in titles.values_list(PRODUCT_NUMBERS, flat=True) for number in numbers}
    return {number for number, both in spellings.items() if stored.intersection(both)}
