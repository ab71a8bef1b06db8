"""What stands beside a number: a currency's sign or code, or a per cent sign."""

import re
import unicodedata

from babel.numbers import is_currency

PER_CENT = "%"
# The currencies that a sign can mean. The first is the usual one, and "" says that none is.
SIGNS = {
    "$": (
        *("USD", "AUD", "CAD", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "COP", "TWD", "JMD", "TTD", "NAD", "UYU"),
        *("BBD", "BMD", "BND", "BSD", "BZD", "DOP", "FJD", "GYD", "KYD", "XCD"),
    ),
    "€": ("EUR",),
    "£": ("GBP", "EGP", "GIP", "FKP"),
    "¥": ("", "JPY", "CNY"),
    "kr": ("", "SEK", "NOK", "DKK", "ISK"),
    "r": ("ZAR",),
    "rs": ("", "INR", "PKR", "LKR", "NPR"),
    **{
        sign: (code,)
        for code, signs in {
            "USD": "us$ dollar dollars",
            "EUR": "euro euros",
            "AUD": "a$ au$",
            "CAD": "c$ ca$",
            "NZD": "nz$",
            "HKD": "hk$",
            "SGD": "s$",
            "TWD": "nt$",
            "MXN": "mx$",
            "BRL": "r$",
            "CHF": "fr sfr",
            "PLN": "zł zl",
            "CZK": "kč",
            "HUF": "ft",
            "RON": "lei",
            "INR": "₹",
            "KRW": "₩",
            "ILS": "₪",
            "TRY": "₺",
            "UAH": "₴",
            "RUB": "₽",
            "THB": "฿",
            "PHP": "₱",
            "VND": "₫",
            "NGN": "₦",
            "MYR": "rm",
            "JPY": "円 jp¥",
            "CNY": "元 cn¥",
        }.items()
        for sign in signs.split()
    },
}
LONGEST = 60

_unit = r"[^\d\s().,+−–-]{1,7}\.?"
_parts = re.compile(rf"([(+−-]?)\s*({_unit})?\s*([+−-]?[\d.,'’\s]*\d)(?:[.,:/][-–]+)?\s*({_unit})?(\)?)").fullmatch


def split_unit(text: str) -> tuple[str, str]:
    """`EUR 24.50` is 24.50 and EUR. A text with no known unit comes back whole."""
    if len(text) > LONGEST or not (parts := _parts(text.strip())):
        return text, ""
    opening, before, number, after, closing = parts.groups(default="")
    units = [unit.rstrip(".") for unit in (before, after) if unit]
    codes = [unit for unit in units if is_currency(unit.upper())]  # `$5 CAD` is in CAD.
    if not all(unit == PER_CENT or currencies_meant(unit) for unit in units) or (len(units) > 1 and len(codes) != 1):
        return text, ""
    return opening + number + closing, next(iter(codes or units), "")


def beside_the_number(text: str) -> str:
    return re.sub(r"[\d\s.,'’()+−–-]", "", text)


def more_exact(in_cell: str, in_heading: str) -> str:
    """The cell's unit, unless its heading says which currency that is, as `Price (AUD)` does for `$5`."""
    headed = currencies_meant(in_heading)
    is_told = len(headed) == 1 and headed[0] in currencies_meant(in_cell)
    return in_heading if is_told or not in_cell else in_cell


def as_formatted(sign: str, currency: str) -> str:
    """The currency that a cell's format names for the sign. Its usual one says nothing: it is a program's default."""
    return currency if currency in currencies_meant(sign)[1:] else sign


def currencies_meant(sign: str) -> tuple[str, ...]:
    """As in SIGNS. There are none for what is no sign or code."""
    sign = unicodedata.normalize("NFKC", sign[:LONGEST]).strip().rstrip(".")  # East Asian signs are full-width.
    return (sign.upper(),) if is_currency(sign.upper()) else SIGNS.get(sign.casefold(), ())
