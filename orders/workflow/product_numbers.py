"""ISBNs and ISSNs as a scanner reads them."""

import re


def isbn_13(stem: str) -> str:
    """Twelve digits, with their check digit added."""
    return stem + str(-sum(int(digit) * (3 if place % 2 else 1) for place, digit in enumerate(stem)) % 10)


def spellings_of(text: str) -> list[str]:
    """An ISBN in both lengths, an ISSN, or nothing if the text is neither."""
    number = re.sub(r"[-\s]", "", text.upper())
    if re.fullmatch("[0-9]{9}[0-9X]", number):
        return [number, isbn_13(f"978{number[:9]}")]
    if re.fullmatch("978[0-9]{10}", number):
        check = sum(int(digit) * place for place, digit in enumerate(number[3:12], 1)) % 11
        return [number, number[3:12] + "0123456789X"[check]]
    return [number] if re.fullmatch("[0-9]{7}[0-9X]|[0-9]{13}", number) else []
