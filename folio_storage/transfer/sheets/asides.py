"""Tells totals, section headings and notes from the records among which they stand."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from folio_storage.transfer.sheets.habits import holds_numbers
from folio_storage.transfer.sheets.matching import Column
from folio_storage.transfer.sheets.units import split_unit

LONGEST_ROW = 300
TOTAL, NOTE, STRAY, ALONE = "a total", "a heading or a note", "a stray line", "a heading or a footer"
_WORD = "(?:grand |sub[ -]?)?totals?|sum|summe|gesamt(?:summe)?|zwischensumme|totaal|totale|sous-total"
_mentions_total = re.compile("tota|sum|gesamt", re.IGNORECASE).search
_is_label = re.compile(
    rf"(?:{_WORD})(?: (?:cost|price|spent|spend|amount|copies|ordered|for .*|\(.*))? ?:?", re.IGNORECASE
)
_ends_as_label = re.compile(r".* (?:sub)?total:?", re.IGNORECASE)  # As Excel's subtotals do, and some titles.
_is_a_sum_in_a_list = re.compile(
    r"(?:\S+ ){0,2}(?:sub-?)?total:?|(?:budget|balance|amount|money)(?: (?:remaining|left|spent|available))?:?"
    r"|remaining:?|(?:carried|brought) forward"
    r"|postage(?: (?:and|&) \w+)?|shipping(?: (?:and|&) \w+)?|p ?& ?p|vat|sales tax|porto",
    re.IGNORECASE,
)
_is_figure = re.compile(r"[-+(]?[\d.,'’ ]*\d\)?").fullmatch
_is_fence = re.compile(r"`{3,}[a-z]{0,12}").fullmatch
_is_rule = re.compile(r"[\s:]*([-=~_])\1\1[-=~_:\s]*").fullmatch
ADVICE = {NOTE: " If it is a book, give it a quantity too.", ALONE: " If it belongs, fill in another of its cells."}


def is_fence(cells: Sequence[Any], text: str) -> bool:
    """Markdown has one above and one below a table, and they get copied with it."""
    return bool(_is_fence(text[:LONGEST_ROW].strip())) and count_filled(cells) == 1


def is_rule(cells: Sequence[Any], text: str) -> bool:
    """A row of dashes, such as Markdown has under its headings. `text` is that of all its cells."""
    return bool(_is_rule(text[:LONGEST_ROW])) and all(_is_rule(str(cell)[:LONGEST_ROW]) for cell in _filled(cells))


def count_filled(cells: Sequence[Any]) -> int:
    return sum(1 for _ in _filled(cells))


def is_total(cells: Sequence[Any], text: str, columns: Sequence[Column]) -> bool:
    """One cell says so, and the others are figures. `text` is that of all its cells."""
    if len(columns) < 2 or len(text) > LONGEST_ROW or not _mentions_total(text):
        return False
    match _words_among(cells):
        case [(position, word)]:
            is_title = position < len(columns) and columns[position].path.startswith("title")
            return bool(_is_label.fullmatch(word) or (not is_title and _ends_as_label.fullmatch(word)))
    return False


def aside_in_a_list(cells: Sequence[Any], columns: Sequence[Column], needed: str, *, is_full: bool) -> str:
    """What the row looks like, if it is no book. `is_full` says that most rows have several cells."""
    filled = [column for cell, column in zip(cells, columns, strict=False) if column.path and str(cell).strip()]
    words, has_title = _words_among(cells), any(column.path == needed for column in filled)
    if filled and not words and all(holds_numbers(column.kind) for column in filled):
        return TOTAL
    if (
        len(words) == 1
        and (len(filled) > 1 or not has_title)
        and _is_a_sum_in_a_list.fullmatch(words[0][1][:LONGEST_ROW])
    ):
        return TOTAL
    is_alone = count_filled(cells) == 1
    return NOTE if not filled or (is_alone and is_full) else ""


def _filled(cells: Sequence[Any]) -> Iterator[Any]:
    return (cell for cell in cells if str(cell).strip())


def _words_among(cells: Sequence[Any]) -> list[tuple[int, str]]:
    texts = enumerate(str(cell).strip() for cell in cells)
    return [(position, text) for position, text in texts if text and not _is_figure(split_unit(text)[0])]
