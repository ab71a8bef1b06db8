"""ISBNs and ISSNs as a scanner reads them."""

import re

from stdnum import ean, isbn


def isbn_13(stem: str) -> str:
    """Twelve digits, with their check digit added."""
    return stem + ean.calc_check_digit(stem)


def spellings_of(text: str) -> list[str]:
    """An ISBN in both lengths, an ISSN, or nothing if the text is neither. A wrong check digit still finds the book."""
    number = re.sub(r"[-\s]", "", text.upper())
    if re.fullmatch("[0-9]{9}[0-9X]", number):
        return [number, isbn.to_isbn13(number)]
    if re.fullmatch("978[0-9]{10}", number):
        return [number, isbn.to_isbn10(isbn_13(number[:12]))]
    return [number] if re.fullmatch("[0-9]{7}[0-9X]|[0-9]{13}", number) else []
