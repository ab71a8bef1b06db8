"""The text of MARC records, whose leaders often name the wrong encoding."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

from folio_storage.transfer.source import Options, Unreadable, squashed

ADVICE = "name its encoding with --encoding, such as cp1252 or marc-8"
UNKNOWN_ENCODING = f"its text is neither UTF-8 nor MARC-8; {ADVICE}"

# pymarc drops these without a word: bytes that MARC-8 lacks, and an accent with no letter after it.
_dropped = re.compile(rb"[\x80-\x87\x8a-\x8c\x8f-\x9f]|[\xe0-\xfe](?:[ ,.;:)]|\Z)").search
# What MARC-8 makes of Latin-1's letters: a common accent on a consonant that never has it.
_misplaced = re.compile("[b-df-hj-np-tv-z][\u0300-\u0303\u0308\u030c\u0315]").search


def tidied(text: str) -> str:
    """Composed, on one line, and without the marks around an article that does not sort."""
    return " ".join(unicodedata.normalize("NFC", re.sub("[\x88\x89\x98\x9c]", "", text)).split())


class Decoder:
    def __init__(self, file_name: str, options: Options) -> None:
        self.file_name, self.options, self.has_warned = file_name, options, False

    def for_record(self, content: bytes) -> Callable[[Any], str]:
        """Text in another encoding is hardly ever valid UTF-8, so that counts for more than the leader."""
        if b"\x1b" not in content and _is_utf_8(content):
            return partial(_in_encoding, "utf-8")
        if squashed(self.options.encoding) == "marc8":
            return _in_marc_8
        if self.options.encoding or content[9:10] == b"a":
            return partial(_in_encoding, self.options.encoding or "utf-8")
        return self._taken_for_marc_8

    def _taken_for_marc_8(self, data: bytes) -> str:
        if not data.isascii() and b"\x1b" not in data and _is_utf_8(data):
            return _in_encoding("utf-8", data)
        text = _in_marc_8(data)
        if b"\x1b" not in data and (_dropped(data) or _misplaced(text)):
            raise ValueError(UNKNOWN_ENCODING)
        if not (data.isascii() or self.has_warned):
            self.has_warned = True
            self.options.warn(f"{self.file_name} was read as MARC-8. If {text[:60]!r} looks wrong, use --encoding.")
        return text


def _is_utf_8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _in_encoding(encoding: str, data: bytes) -> str:
    try:
        return _with_references(data.decode(encoding))
    except LookupError:
        raise Unreadable(f"{encoding!r} is not a known encoding") from None
    except UnicodeError:
        raise ValueError(f"its text is not {encoding}; {ADVICE}") from None


def _in_marc_8(data: bytes) -> str:
    from pymarc.marc8 import marc8_to_unicode  # Few loads need it, and it takes memory.

    try:
        text = marc8_to_unicode(data, hide_utf8_warnings=True)
    except UnicodeError:
        text = None
    if text is None or text.count(" ") > data.count(b" "):  # pymarc puts a space for a character that it lacks.
        raise ValueError(UNKNOWN_ENCODING)
    return _with_references(text)


def _with_references(text: str) -> str:
    """MARC 21 writes a character that MARC-8 lacks as `&#x20AC;`."""
    return tidied(re.sub(r"&#x(?!000|[Dd][89A-Fa-f])([0-9A-Fa-f]{4});", lambda found: chr(int(found[1], 16)), text))
