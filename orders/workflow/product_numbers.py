"""What makes a text an ISBN or an ISSN, wherever it came from.

Finding the number in a text differs on purpose. A search (`cql/standard_numbers.py`) forgives a wrong check digit, a
form (`typed_numbers.py`) points it out, and a cell (`files/describing.py`) may have been damaged by a spreadsheet.
"""

import re

from stdnum import isbn


def compact(number: object) -> str:
    return re.sub(r"[\s‐‑–-]", "", str(number)).upper()


def is_isbn(text: str) -> bool:
    """With a right check digit. `stdnum` alone would also take nine digits."""
    return len(compact(text)) in (10, 13) and isbn.is_valid(text)


def is_isbn_10(digits: str) -> bool:
    return len(digits) == 10 and isbn.is_valid(digits)
