"""The order in which people count: 1, 2, 10."""

import re
import unicodedata

from django.db.models.expressions import Combinable

from folio_storage.database.expressions import Sql

DIGITS = 15  # Longer numbers sort as text.
_PADDED = rf"""regexp_replace(
    regexp_replace({{}}, '[0-9]+', 'X{"0" * DIGITS}\&', 'g'), 'X0+(?={"[0-9]" * DIGITS})', '', 'g')"""

# Order and line numbers are the usual case, and are padded far quicker without a replacement by pattern.
_NUMBER = "split_part(ltrim(t, 'abcdefghijklmnopqrstuvwxyz'), '-', {})"
_NATURAL = rf"""(SELECT CASE
    WHEN t !~ '[0-9]' THEN t
    WHEN length(t) <= {DIGITS} AND t ~ '^[a-z]*[0-9]+(?:-[0-9]+)?$'
        THEN rtrim(t, '0123456789-') || lpad({_NUMBER.format(1)}, {DIGITS}, '0')
            || CASE WHEN strpos(t, '-') > 0 THEN '-' || lpad({_NUMBER.format(2)}, {DIGITS}, '0') ELSE '' END
    ELSE {_PADDED.format("t")}
    END FROM (SELECT folio_fold(left(nullif({{}}, ''), 200)) COLLATE "C" OFFSET 0) folded (t)) COLLATE "C"
"""


def natural(text: Combinable) -> Sql:
    """Returns SQL to order by: the text without case and accents, and with each number padded to one length."""
    return Sql(_NATURAL, text)


def natural_for_index(text: Combinable) -> Sql:
    """As `natural`, in a form that an index can hold: without a subquery, and short enough for its rows."""
    padded = Sql(_PADDED, Sql("folio_fold(left(nullif({}, ''), 200)) COLLATE \"C\"", text))
    return Sql('left({}, 600) COLLATE "C"', padded)


def natural_key(text: str) -> str:
    """As `natural`, for `sorted`."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter))
    return re.sub("[0-9]+", lambda number: number[0].zfill(DIGITS), "".join(letters))
