"""What a workbook's number shows under its format code, such as `#,##0.00` or `mmm yyyy`.

An unusual code gives the plain value. The decimal mark is always a point, as a workbook does not record its reader's.
"""

import locale
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any

from babel import Locale, UnknownLocaleError
from babel.numbers import get_territory_currencies
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import from_excel

from folio_storage.transfer.source import CellError, Shown

EXACT_DIGITS = 15
LOCAL_DATE = "[$-F800]d"  # Excel's mark for the reader's own way to write dates.
LOCAL_DATE_IDS = (14, 22, *range(27, 37), *range(50, 59))
# The currency of these is the reader's own too, unless the workbook spells them out.
BUILT_IN = (
    dict(BUILTIN_FORMATS) | dict.fromkeys((5, 6, 7, 8, 42, 44), "General") | dict.fromkeys(LOCAL_DATE_IDS, LOCAL_DATE)
)
COMPARISONS: dict[str, Callable[[Decimal, Decimal], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
WIDE = Context(prec=1000)  # A code may ask for hundreds of decimals.
# Python's table of Windows' languages lacks the first two, and has the last as India's.
WINDOWS_LANGUAGES = locale.windows_locale | {0x3C09: "en_HK", 0x4009: "en_IN", 0x4809: "en_SG"}
PLACES = ("0", "#", "?")

_tokens = re.compile(r'(?is)"[^"]*"?|\[[^]]*]|[\\_*].|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.').findall
_condition = re.compile(r"\[(<>|[<>]=?|=)(-?\d+\.?\d*)]").fullmatch
_date_part = re.compile(r"(?i)y+|m+|d+|h+|s+|am/pm|a/p").fullmatch
_elapsed = re.compile(r"(?i)\[(h+|m+|s+)]").fullmatch
_local_date = re.compile(r"(?i)\[\$-(F[48]00|x-sys\w+)]").search
_language = re.compile(r"\[\$[^]-]*-([0-9A-Fa-f]+|[a-z]{2,3}-[\w-]+)]").search
_thousands = re.compile(r"\B(?=(\d{3})+$)")
_is_scientific = re.compile(r"\d[.,]?[Ee][+-]?\d").search


def exact(value: float) -> Decimal:
    """The digits that a spreadsheet keeps."""
    return Decimal(f"{value:.{EXACT_DIGITS}g}" if isinstance(value, float) else value)


def as_percentage(number: Decimal) -> Decimal:
    return (number * 100).normalize() + 0


def shown_number(number: Decimal, text: str, currency: str = "") -> Any:
    """A long number stays plain, so that it keeps its digits or is refused for having lost them."""
    text = text.strip()  # What cannot be shown is ### or #FMT.
    if (
        text.strip("#") in ("", "FMT")
        or text == f"{number:f}"
        or number.adjusted() >= EXACT_DIGITS
        or _is_scientific(text)
    ):
        return number
    is_padded = text.isdecimal() and Decimal(text) == number
    return text if is_padded else Shown(number, text, currency)


def shown_date(moment: datetime | time | timedelta, text: str) -> Any:
    text = text.strip()
    return Shown(moment, text) if text.strip("#") and text != str(moment).removesuffix(" 00:00:00") else moment


@dataclass
class _Section:
    """A code has up to three for numbers: by default for the positive, the negative and zero."""

    tokens: list[str] = field(default_factory=list)
    condition: tuple[str, Decimal] | None = None


class NumberFormat:
    def __init__(self, code: str = "General") -> None:
        self.sections = [_Section()]
        for token in _tokens(code):
            if token == ";":
                self.sections.append(_Section())
            elif condition := _condition(token):
                self.sections[-1].condition = condition[1], Decimal(condition[2])
            else:
                self.sections[-1].tokens.append(token)
        self.sections = [section for section in self.sections[:3] if "@" not in section.tokens]
        first = self.sections[0].tokens if self.sections else []
        self.is_general = not self.sections or code.lower() in ("general", "")
        self.is_duration = any(map(_elapsed, first))
        self.is_date = self.is_duration or (any(map(_date_part, first)) and not _has_bare_words(first))
        self.is_local = bool(_local_date(code))
        self.language = language[1] if (language := _language(code)) else ""
        self.currency = _currency_of(self.language)
        self._numerals = [_Numeral(section.tokens) for section in self.sections]

    @classmethod
    @lru_cache(maxsize=256)
    def of(cls, code: str) -> "NumberFormat":
        return cls(code)

    def cell(self, value: float, epoch: datetime) -> Any:
        if self.is_date:
            try:
                return self.date(from_excel(value, epoch, timedelta=self.is_duration))
            except (OverflowError, ValueError):
                return CellError("#VALUE!")
        number = exact(value)
        if not number.is_finite():
            return CellError("#NUM!")
        if self.is_general:
            return number
        position = self._position_for(number)
        numeral = self._numerals[position]
        if numeral.is_percentage:
            number = as_percentage(number)
        has_own_sign = position == 1 and not self.sections[0].condition
        return shown_number(number, numeral.text(abs(number) if has_own_sign else number), self.currency)

    def date(self, moment: Any) -> Any:
        if self.is_local or self.is_duration or not self.is_date or not isinstance(moment, datetime | time):
            return moment
        return shown_date(moment, _date_text(moment, tuple(self.sections[0].tokens), self.language))

    def _position_for(self, number: Decimal) -> int:
        if len(self.sections) == 1:
            return 0
        usual = [(">=" if len(self.sections) == 2 else ">", Decimal(0)), ("<", Decimal(0))]
        for position, section in enumerate(self.sections[:-1]):
            sign, bound = section.condition or usual[position]
            if COMPARISONS[sign](number, bound):
                return position
        return len(self.sections) - 1


def _has_bare_words(tokens: list[str]) -> bool:
    """Programs write `0.00 USD` or `0.00 SEK` without quotation marks. In a time, digits only follow `ss.`."""
    return any(token in PLACES for token in tokens) and not re.search("(?i)s[.,]0", "".join(tokens))


def _literal(token: str) -> str:
    match token[0]:
        case '"':
            return token.strip('"')
        case "\\":
            return token[1:]
        case "[":
            return token[2:-1].partition("-")[0] if token.startswith("[$") else ""
        case "_" | "*":  # Padding.
            return ""
    return token


class _Numeral:
    """One section of a code, for numbers."""

    def __init__(self, tokens: list[str]) -> None:
        self.is_percentage = "%" in tokens
        self.parts = [_literal(token) for token in tokens]
        self.general = next((index for index, token in enumerate(tokens) if token.lower() == "general"), None)
        places = [index for index, token in enumerate(tokens) if token in PLACES]
        self.point = tokens.index(".") if "." in tokens and places else len(tokens)
        self.whole = [index for index in places if index < self.point]
        self.fraction = [index for index in places if index > self.point]
        commas = [index for index, token in enumerate(tokens) if token == "," and places and index > places[0]]
        self.is_grouped = bool(commas)
        is_scaled = any(not self.whole or index > self.whole[-1] for index in commas)
        self.is_unusual = is_scaled or any(token.lower() in ("e+", "e-", "/") for token in tokens)
        for index in commas:
            self.parts[index] = ""

    def text(self, number: Decimal) -> str:
        if self.is_unusual or number.adjusted() >= EXACT_DIGITS:
            return ""
        parts, size = self.parts.copy(), abs(number)
        if self.general is not None:
            parts[self.general] = f"{size:f}"
        elif self.whole or self.fraction:
            size = size.quantize(Decimal(1).scaleb(-len(self.fraction)), ROUND_HALF_UP, WIDE)
            whole, _, fraction = f"{size:f}".partition(".")
            self._put_whole(parts, whole.lstrip("0"))
            fraction = fraction.rstrip("0")
            for position, index in enumerate(self.fraction):
                parts[index] = fraction[position : position + 1] or parts[index].strip("#?")
        return ("-" if number < 0 and size else "") + "".join(parts).strip()

    def _put_whole(self, parts: list[str], digits: str) -> None:
        if not self.whole:
            parts[self.point] = f"{digits}."
            return
        digits = digits.zfill(sum(parts[index] == "0" for index in self.whole))
        for index in self.whole[:0:-1]:
            parts[index], digits = ("", digits) if self.is_grouped else (digits[-1:], digits[:-1])
        parts[self.whole[0]] = _thousands.sub(",", digits) if self.is_grouped else digits


@lru_cache(maxsize=4096)  # A sheet has few different days.
def _date_text(moment: datetime | time, tokens: tuple[str, ...], language: str) -> str:
    keys = [token.lower() for token in tokens if _date_part(token)]
    is_twelve_hours = "am/pm" in keys or "a/p" in keys
    text, position = "", 0
    for token in tokens:
        if not _date_part(token):
            if token.lower() in ("0", "e", "g", "b", "a"):  # Parts of a second, and other calendars.
                return ""
            text += _literal(token)
            continue
        key, position = token.lower(), position + 1
        is_beside_time = (position > 1 and keys[position - 2][0] == "h") or "".join(keys[position:]).startswith("s")
        if "/" in key:
            text += token.split("/")[moment.hour >= 12]
        elif key[0] == "h":
            text += str((moment.hour % 12 or 12) if is_twelve_hours else moment.hour).zfill(len(key[:2]))
        elif key[0] == "s" or (key in ("m", "mm") and is_beside_time):
            text += str(moment.second if key[0] == "s" else moment.minute).zfill(len(key[:2]))
        elif isinstance(moment, datetime):
            text += _day_part(moment, key, language)
        else:
            return ""
    return text


def _day_part(day: datetime, key: str, language: str) -> str:
    if key[0] == "y":
        return str(day.year)[0 if len(key) > 2 else 2 :]
    if len(key) <= 2:
        return str(day.day if key[0] == "d" else day.month).zfill(len(key))
    width = "abbreviated" if len(key) == 3 else "narrow" if key == "mmmmm" else "wide"
    names = _locale(language)
    return str(
        names.days["format"][width][day.weekday()] if key[0] == "d" else names.months["format"][width][day.month]
    )


@lru_cache(maxsize=64)
def _locale(language: str) -> Locale:
    try:
        return Locale.parse(_subtags(language)[0])
    except (UnknownLocaleError, ValueError):
        return Locale("en")


def _currency_of(language: str) -> str:
    """That of the language's country."""
    return next(iter(get_territory_currencies(_subtags(language)[-1].upper())), "") if language else ""


def _subtags(language: str) -> list[str]:
    """A code names its language as `en-AU`, or by Windows' number for that, `C09`."""
    name = language if "-" in language else WINDOWS_LANGUAGES.get(int(language or "0", 16) & 0xFFFF, "en")
    return re.split("[-_]", name)
