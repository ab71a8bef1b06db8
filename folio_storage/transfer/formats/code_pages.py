"""Ranks code pages by how much their readings of a text look like writing."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from folio_storage.transfer.formats.languages import MARKS, language

WESTERN = "en fr de es it pt nl sv da no fi ca is et"
CENTRAL = "en pl cs hu sk sl hr ro de"
CYRILLIC = "en ru uk bg sr"
# Each with its languages, and how surprising it is to meet. All surprises are negative logarithms of a chance.
PAGES = {
    "cp1252": (WESTERN, 0),
    "cp1250": (CENTRAL, 2),
    "iso8859-2": (CENTRAL, 3),
    "cp1251": (CYRILLIC, 3),
    "cp1253": ("en el", 3),
    "cp1254": ("en tr", 4),
    "cp1255": ("en he", 4),
    "cp1256": ("en ar fa", 4),
    "cp1257": ("en lt lv et", 6),
    "cp1258": ("en vi", 7),
    "cp874": ("en th", 5),
    "mac-roman": (WESTERN, 3),
    "cp850": (WESTERN, 3),
    "cp437": (WESTERN, 4),
    "cp852": (CENTRAL, 5),
    "cp866": (CYRILLIC, 5),
    "koi8-r": (CYRILLIC, 5),
}
EAST_ASIAN = {"cp932": "ja", "cp949": "ko", "cp950": "zh_Hant", "gb18030": "zh"}
PAGES |= dict.fromkeys(EAST_ASIAN, ("en", 5))
COMMON = {  # Each national standard puts its common characters together.
    "ja": ("shift_jis", b"\x81\x40", b"\x98\x72"),
    "ko": ("euc_kr", b"\xb0\xa1", b"\xc8\xfe"),
    "zh_Hant": ("big5", b"\xa1\x40", b"\xc6\x7e"),
    "zh": ("gb2312", b"\xa1\xa1", b"\xd7\xf9"),
}
RARE_LANGUAGES = {"is": 3, "et": 3, "ca": 2}
FOREIGN_WORD = 4  # In a file that is mainly in another language.
WORDS_PER_BYTE, MOST_WORDS, LONGEST_WORD = 8, 20_000, 60

_words = re.compile(rb"[0-9@-~\x80-\xff]+").findall
_IDEOGRAPHS = "\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff5e"
_LETTER = rf"(?:[^\W\d_ªºµƒˆˇⁿ¹²³¼½¾{_IDEOGRAPHS}]|[{MARKS}])"
_letters = re.compile(f"{_LETTER}+").findall
_signs = re.compile(rf"(?!{_LETTER})[^\0-\x7f]").finditer
# Where a sign is at home, and how surprising it is there. The first that fits counts.
_SIGNS = [
    (re.compile(pattern.replace("LETTER", _LETTER), re.IGNORECASE).match, surprise)
    for pattern, surprise in (
        (r"(?<=LETTER)’(?:s|t|d|m|ll|re|ve)\b|(?:(?<=\b[cdjlmnost])|(?<=qu|ll|un))’LETTER", 2),
        (r"(?<!LETTER)[£€](?!LETTER)|(?<!\w)©\d", 2),
        (r"(?<!LETTER)[–—\xa0§°•×½¼¾¥¢±”’№](?!LETTER)|(?<!\w)[©«»“‘](?![^\xa0\d])", 4),
        (r"(?<!\w)[“‘«¿¡\xa0]|[”’“»…®™\xa0](?!LETTER)", 5),
        (r"(?<=[\dn])[°ºª]|(?<=[\dm])[²³]|°[CF]\b|µ[gmls]\b|(?<=l)·l|(?<=US|GB)[£€]", 5),
        (f"[{_IDEOGRAPHS}]", 0),  # They are weighed by language.
        (r"[–—\xa0’´…\xad]|(?<!LETTER)[»©”„‹](?=\w)|(?<=LETTER)[«€†º](?!LETTER)", 8),
        (r"(?<!LETTER)[¡-¿÷†‡‰](?!LETTER)|[‘›](?!LETTER)", 11),
    )
]
STRAY_SIGN = 18


@dataclass
class Reading:
    encoding: str
    words: list[str]
    surprise: float


def readings(sample: bytes) -> list[Reading]:
    """The likeliest first. Of those that give the same text, only one is kept."""
    words = _telling_words(sample)
    in_language = functools.cache(lambda code, word: language(code).surprise(word))
    found: dict[str, Reading] = {}
    for encoding, (codes, rarity) in PAGES.items():
        text = sample.decode(encoding, "replace")
        # One stray byte must not hand a Western file to a code page that has a letter for every byte.
        if encoding == "cp1252" or not re.search("[\x80-\x9f\ufffd]", text):
            read = [
                unicodedata.normalize("NFC", word.decode(encoding, "replace" if encoding == "cp1252" else "ignore"))
                for word in words
            ]
            surprise = rarity + sum(map(_of_signs, read)) + _of_letters(read, codes.split(), in_language)
            if encoding in EAST_ASIAN:
                surprise += _of_ideographs(" ".join(read), EAST_ASIAN[encoding])
            same = found.setdefault(text, Reading(encoding, read, surprise))
            same.surprise = min(same.surprise, surprise)
    return sorted(found.values(), key=lambda reading: reading.surprise)


def _telling_words(sample: bytes) -> list[bytes]:
    """A few for each byte, as two code pages may differ in one letter."""
    seen: Counter[int] = Counter()
    chosen = []
    for word in list(dict.fromkeys(word[:LONGEST_WORD] for word in _words(sample)))[:MOST_WORDS]:
        if any(seen[byte] < WORDS_PER_BYTE for byte in word if byte > 127):
            seen.update(set(word))
            chosen.append(word)
    return chosen


def _of_signs(word: str) -> float:
    """Of its signs, and of its capitals and digits where a word has none."""
    total = sum(
        next((surprise for fits, surprise in _SIGNS if fits(word, sign.start())), STRAY_SIGN) for sign in _signs(word)
    )
    for letters in _letters(word):
        if letters[1:] != letters[1:].lower():
            total += 2 if letters.replace("ß", "").isupper() else 9
    return total + 4 * len(re.findall(rf"\d{_LETTER}|{_LETTER}\d", word))


def _of_ideographs(text: str, code: str) -> float:
    """There are too many for their runs to tell anything, so it only counts whether each is a common one."""
    known, (encoding, first, last) = language(code).runs, COMMON[code]
    each = (
        7 if ideograph in known else 8.5 if first <= ideograph.encode(encoding, "ignore") <= last else 14
        for ideograph in re.findall(f"[{_IDEOGRAPHS}]", text)
    )
    return sum(each) + 5 * len(re.findall(f"(?<=[A-Za-z])[{_IDEOGRAPHS}]|[{_IDEOGRAPHS}](?=[A-Za-z])", text))


def _of_letters(words: list[str], codes: list[str], in_language: Callable[[str, str], float]) -> float:
    """In the language that suits the words best, though any of them may be in another."""
    totals = {code: float(RARE_LANGUAGES.get(code, 0)) for code in codes}
    for letters in _letters(" ".join(words).replace("İ", "i").lower()):
        own = {code: in_language(code, letters) for code in codes}
        foreign = FOREIGN_WORD + min(own[code] + RARE_LANGUAGES.get(code, 0) for code in codes)
        for code in codes:
            totals[code] += min(own[code], foreign)
    return min(totals.values())
