"""Tells a row of sums from a record."""

import re
from collections.abc import Sequence
from typing import Any

from folio_storage.transfer.files.habits import holds_numbers
from folio_storage.transfer.files.matching import Column
from folio_storage.transfer.files.units import split_unit

LONGEST_ROW = 300
_WORD = "(?:grand |sub[ -]?)?totals?|sum|summe|gesamt|zwischensumme|totaal|totale|sous-total"
_mentions_total = re.compile("tota|sum|gesamt", re.IGNORECASE).search
_is_label = re.compile(
    rf"(?:{_WORD})(?: (?:cost|price|spent|spend|amount|copies|ordered|for .*|\(.*))? ?:?", re.IGNORECASE
)
_ends_as_label = re.compile(r".* (?:sub)?total:?", re.IGNORECASE)  # As Excel's subtotals do, and some titles.
_is_figure = re.compile(r"[-+(]?[\d.,'’ ]*\d\)?").fullmatch


def is_total(cells: Sequence[Any], text: str, columns: Sequence[Column], title_path: str) -> bool:
    """One cell says so, and the others are figures. `text` is that of all its cells."""
    if len(columns) < 2 or len(text) > LONGEST_ROW or not _mentions_total(text):
        return False
    match _words_among(cells):
        case [(position, word)]:
            is_title = position < len(columns) and columns[position].path == title_path
            return bool(_is_label.fullmatch(word) or (not is_title and _ends_as_label.fullmatch(word)))
    return False


def has_only_sums(cells: Sequence[Any], columns: Sequence[Column]) -> bool:
    filled = [column for cell, column in zip(cells, columns, strict=False) if str(cell).strip()]
    return not _words_among(cells) and all(holds_numbers(column.kind) or not column.path for column in filled)


def _words_among(cells: Sequence[Any]) -> list[tuple[int, str]]:
    texts = enumerate(str(cell).strip() for cell in cells)
    return [(position, text) for position, text in texts if text and not _is_figure(split_unit(text)[0])]
