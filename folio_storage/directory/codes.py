"""Codes for vendors, funds and the like that were given only a name. A migration relies on this module."""

import itertools
import re
import unicodedata

LONGEST = 12


def code_from(name: str) -> str:
    """Makes a code of a name: `Häfen & Co.` gives `HAFENCO`."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if letter.isalnum())
    return unicodedata.normalize("NFC", letters).upper()[:LONGEST] or "CODE"


def is_made_up(code: str, name: str) -> bool:
    return bool(re.fullmatch(rf"{re.escape(code_from(name))}(-[0-9]+)?", code))


class Codes:
    """The codes in use for one kind of record, from which new ones are told apart."""

    def __init__(self, taken: list[str]) -> None:
        self.taken = set(map(_plain, taken))

    def reserve(self, code: str) -> None:
        self.taken.add(_plain(code))

    def new_for(self, name: str) -> str:
        stem = code_from(name)
        offers = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        code = next(offer for offer in offers if _plain(offer) not in self.taken)
        self.reserve(code)
        return code


def _plain(code: str) -> str:
    """Folds a code at least as much as the database does, so that one that is free here is free there."""
    letters = unicodedata.normalize("NFKD", code.casefold().translate(_WITH_STROKES))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_WITH_STROKES = str.maketrans(
    {"ø": "o", "đ": "d", "ð": "d", "ł": "l", "ħ": "h", "ŧ": "t", "æ": "ae", "œ": "oe", "þ": "th"}
)
