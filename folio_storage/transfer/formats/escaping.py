"""A leading apostrophe keeps a cell's text as it is, both in a spreadsheet and when it is loaded again."""

import re

FORMULA_STARTS = ("=", "+", "-", "@")
is_rounded_off = re.compile(r"\d([.,]\d+)?[Ee]\+\d{2,3}").fullmatch  # What a spreadsheet makes of a barcode.
has_gained_a_decimal = re.compile(r"[0-9]{7,15}\.0").fullmatch  # What a script makes of one.


def escaped(text: str, *, formulas: bool = True) -> str:
    """A workbook marks each cell's type, so there a formula's first character needs nothing."""
    if not formulas and text.startswith(FORMULA_STARTS) and text == text.strip() and not text.startswith('="'):
        return text
    return f"'{text}" if _is_fragile(text) or is_escaped(text) else text


def is_escaped(cell: str) -> bool:
    """`'Tis` is not: an apostrophe counts only before text that needs it, or before digits."""
    text = cell.lstrip("'")
    return text != cell and (_is_fragile(text) or text.isdigit())


def _is_fragile(text: str) -> bool:
    # XlsxWriter takes text in <r> for its own markup.
    if not text or text.startswith((*FORMULA_STARTS, "<r>")) or text != text.strip():
        return True
    return bool(is_rounded_off(text) or has_gained_a_decimal(text))
