"""What a term's stars, question marks and backslashes mean."""

import enum
import re
import unicodedata
from typing import NamedTuple

from folio_storage.cql.tree import QueryError
from folio_storage.records.errors import shown

_PIECES = re.compile(r"(\*+|\?)|((?:\\[*?^\\]|[^*?])+)")
_MARKS = re.compile(r"[\u02b9-\u02bf\u0621\u0640]")  # Letters to Python, but no words: ayn, hamza and the like.


class Wildcard(enum.Enum):
    """A `*` or a `?` in a term. The values are SQL's."""

    ANY_RUN = "%"
    ONE = "_"


Pattern = list[str | Wildcard]


class Chunk(NamedTuple):
    """A run of a term without spaces. Its words must follow one another."""

    text: str
    is_prefix: bool


def pattern(term: str) -> Pattern:
    r"""Splits a term into its texts and wildcards.

    >>> pattern(r"C\* alg*")
    ['C* alg', <Wildcard.ANY_RUN: '%'>]
    """
    wildcards = {"?": Wildcard.ONE, "*": Wildcard.ANY_RUN}
    return [unescaped(text) if text else wildcards[signs[0]] for signs, text in _PIECES.findall(term)]


def unescaped(term: str) -> str:
    return re.sub(r"\\([*?^\\])", r"\1", term)


def escaped(text: str) -> str:
    return re.sub(r"([*?^\\])", r"\\\1", text)


def tidied(term: str) -> str:
    """A word term without the lone stars that search boxes append."""
    return " ".join(re.sub(r"(?<!\s)\s+\*", "", term).split())


def chunks(term: str) -> list[Chunk]:
    """Splits a term at its spaces, and leaves out the runs without any word."""
    found = []
    for text in term.split():
        if re.search(r"\?|\*.", re.sub(r"\\[*?^\\]", "x", text)):
            raise QueryError(f"in {shown(term)}, a word can only end in *; use == for other wildcards")
        if any(letter.isalnum() for letter in unicodedata.normalize("NFKD", _MARKS.sub("", text))):
            found.append(Chunk(text, text.endswith("*")))
    return found
