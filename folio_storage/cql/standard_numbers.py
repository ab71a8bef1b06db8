"""ISBNs and ISSNs as people type them and scanners read them. `folio_product_numbers` reads the stored ones."""

import re
import unicodedata

from stdnum import ean, isbn, issn

_HYPHEN = re.compile(r"[\u00ad\u058a\u05be\u200b-\u200f\u2010-\u2015\u2043\u2060\u2212\u30fc]")
_LABEL = re.compile(r"\b(?:[EP]-?)?IS[BS]N(?:[- ]?1[03](?![0-9])|-L)?[-:]?")
_REMARK = re.compile(r"\([^()]*\)")
_ADD_ON = "(?:[0-9]{2}|[0-9]{5})?"
_whole = re.compile(f"(97[789][0-9]{{10}}){_ADD_ON}|([0-9]{{13}}|[0-9]{{9}}[0-9X]|[0-9]{{7}}[0-9X])").fullmatch
_barcode_in = re.compile(f"(?<![0-9])(97[789](?:[- ]*[0-9]){{10}}){_ADD_ON}(?![0-9])").search
# A space more often ends a number than lies within one.
_SHORT_NUMBERS = [
    (re.compile(rf"(?<![0-9A-Z-])(?:[0-9]{gap}){{{digits}}}[0-9X](?!-?[0-9])"), kind)
    for gap in ("-?", "[- ]*")
    for digits, kind in ((9, isbn), (7, issn))
]


def isbn_13(stem: str) -> str:
    """Twelve digits, with their check digit added."""
    return stem + ean.calc_check_digit(stem)


def spellings_of(text: str) -> list[str]:
    """An ISBN in both lengths, an ISSN, or nothing if the text holds neither. A wrong check digit still finds the book.

    >>> spellings_of("ISBN 0-306-40615-2 2nd ed.")
    ['0306406152', '9780306406157']
    """
    number = _alone(text) or _among_words(text)
    if len(number) == 10:
        return [number, isbn_13("978" + number[:9])]
    if len(number) == 13 and number.startswith("978"):
        return [number, isbn.to_isbn10(isbn_13(number[:12]))]
    if len(number) == 13 and number.startswith("977"):
        return [number, number[3:10] + issn.calc_check_digit(number[3:10])]
    return [number] if number else []


def is_number(text: str) -> bool:
    """Whether it has nothing beside the number but a label, and remarks in brackets."""
    return bool(_alone(text))


def _alone(text: str) -> str:
    found = _whole(re.sub(r"[-\s]", "", _REMARK.sub("", _LABEL.sub("", _tidied(text)))))
    return found[1] or found[2] if found else ""


def _among_words(text: str) -> str:
    """Finds a number among words. Only a label or a right check digit tells a short one from years or a code."""
    text, labels = _LABEL.subn(" ", _tidied(text))
    if barcode := _barcode_in(text):
        return re.sub("[- ]", "", barcode[1])
    for pattern, kind in _SHORT_NUMBERS:
        for written in pattern.findall(text):
            if labels or kind.is_valid(written):
                return re.sub("[- ]", "", written)
    return ""


def _tidied(text: str) -> str:
    return _HYPHEN.sub("-", unicodedata.normalize("NFKC", text[:2000]).upper())
