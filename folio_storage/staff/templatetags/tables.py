"""The template filter that tells which columns of a table hold figures."""

import re
from collections.abc import Sequence

from django import template
from django.utils.html import strip_tags

register = template.Library()

# Thousands are always grouped, which tells an amount from a barcode or a year.
_is_figure = re.compile(r"[-−]?\d{1,3}(,\d{3})*(\.\d+)?(%| days?| [A-Z]{3}\b.*)?").fullmatch


@register.filter
def figures(rows: Sequence[Sequence[object]]) -> set[int]:
    """The positions of the columns that hold only amounts or counts. The first column names the row."""
    found = set()
    for position, cells in enumerate(zip(*rows, strict=False)):
        stripped = (strip_tags(str(cell)).strip(" –") for cell in cells if cell is not None)
        texts = list(filter(None, stripped))
        if position and texts and all(map(_is_figure, texts)):
            found.add(position)
    return found
