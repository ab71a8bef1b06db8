"""Tells a publisher's barcode from the library's own label, as a scanner reads both."""

import re
from collections.abc import Sequence

from stdnum import ean

from folio_storage.cql.standard_numbers import spellings_of
from folio_storage.database.expressions import condition
from folio_storage.records.actor import Actor
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from orders.models import Piece, Title
from orders.models.titles import PRODUCT_NUMBERS
from orders.workflow.product_numbers import is_isbn_10

_on_a_cover = re.compile(r"(97[789][0-9]{10})([0-9]{2}|[0-9]{5})?").fullmatch  # With or without its add-on.


def cautions(pieces: Sequence[Piece], actor: Actor) -> list[Fault]:
    """One in eleven labels of ten digits would pass for an ISBN, so those count only if a title has them."""
    numbers = {piece.id: re.sub(r"[-\s]", "", (piece.barcode or "").upper()) for piece in pieces}
    known = _of_titles([number for number in numbers.values() if is_isbn_10(number)], actor)
    return [
        rule_fault(
            f"{number} looks like {kind}, not the library's label",
            code="productNumber",
            path="barcode",
            record_id=piece_id,
        )
        for piece_id, number in numbers.items()
        if (kind := "an ISBN" if number in known else kind_of(number))
    ]


def kind_of(number: str) -> str:
    """Empty unless it is the barcode on a cover."""
    if not ((found := _on_a_cover(number)) and ean.is_valid(found[1])):
        return ""
    return "an ISSN" if number.startswith("977") else "an ISBN"


def _of_titles(short_isbns: Sequence[str], actor: Actor) -> set[str]:
    if not short_isbns:
        return set()
    spellings = {number: spellings_of(number) for number in short_isbns}
    has_number = condition(
        "{} && {}::text[]", PRODUCT_NUMBERS, [spelling for both in spellings.values() for spelling in both]
    )
    titles = resource_for(Title).readable(actor).filter(has_number)
    stored = {number for numbers in titles.values_list(PRODUCT_NUMBERS, flat=True) for number in numbers}
    return {number for number, both in spellings.items() if stored.intersection(both)}
