"""Authors, ISBNs and ISSNs in cells: several in one, and numbers that a spreadsheet has damaged."""

import re
from collections.abc import Iterator

from stdnum import isbn, issn

from folio_storage.directory.reference_data import CORPORATE_NAME, ISBN, ISSN, PERSONAL_NAME
from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.schema.documents import Document
from folio_storage.transfer.formats.escaping import is_rounded_off
from folio_storage.transfer.source import Row
from orders.workflow.lines.product_numbers import compact, is_isbn

NAMES = {"authors": PERSONAL_NAME, "editors": PERSONAL_NAME, "bodies": CORPORATE_NAME}
NUMBERS = {"isbn": ISBN, "issn": ISSN, "printNumber": None, "onlineNumber": None}
QUALIFIERS = {"printNumber": "print", "onlineNumber": "online"}
MOST_ITEMS = 1000

_qualified = re.compile(
    r"(?:IS[BS]N(?:-?1[03])?[: ]\s*)?([\d\s‐‑–-]*[\dXx])(?:\.0)?\s*(?:\((.*)\)|([^\W\d].*))?", re.IGNORECASE
)
_between_numbers = re.compile(r"[;|\n]|(?<=[\dXx)])\s*[,/]\s*(?=\d)|(?<=\d{10})\s+(?=\d{9})")


def gather(row: Row, product_ids: str) -> None:
    """Turns its columns of names and numbers into lists. `product_ids` is the path of the second."""
    _gather_contributors(row)
    _gather_numbers(row, product_ids)


def _gather_contributors(row: Row) -> None:
    cells = row.document
    given = {path: cells.pop(path) for path in NAMES if path in cells}
    if given or ";" in str(cells.get("contributors.1.contributor")):
        found = [
            item | {"contributor": name}
            for item in _taken_items(cells, "contributors")
            for name in _names_in(str(item.get("contributor", "")))
        ]
        for path, cell in given.items():
            found += [{"contributor": name, "contributorNameTypeId": NAMES[path]} for name in _names_in(cell or "")]
        cells["contributors"] = found or None


def _gather_numbers(row: Row, path: str) -> None:
    cells, first = row.document, f"{path}.1.productId"
    given = {name: cells.pop(name) for name in NUMBERS if name in cells}
    typed = list(_numbers_in(row, first, cells[first], None)) if cells.get(first) else []
    if not given and len(typed) < 2:
        for member, value in typed[0].items() if typed else ():
            if member == "productId" or not cells.get(f"{path}.1.{member}"):
                cells[f"{path}.1.{member}"] = value
        return
    items = _taken_items(cells, path)
    found = [number | items[0] | {"productId": number["productId"]} for number in typed] + items[bool(typed) :]
    for name, cell in given.items():
        qualifier = {"qualifier": QUALIFIERS[name]} if name in QUALIFIERS else {}
        found += [qualifier | number for number in _numbers_in(row, name, cell or "", NUMBERS[name])]
    cells[path] = found or None


def with_other_numbers(numbers: list[Document], stored: list[Document], columns: set[str]) -> list[Document]:
    """A column of ISBNs leaves a stored ISSN alone, and a number that stays keeps what is known about it."""
    kinds = {NUMBERS[name] for name in columns & NUMBERS.keys()}
    kinds = {ISBN, ISSN} if None in kinds else kinds
    known = {compact(number.get("productId", "")): number for number in stored}
    kept = [known.pop(compact(number.get("productId", "")), number) for number in numbers]
    return kept + [number for number in known.values() if number.get("productIdType") not in kinds]


def _names_in(cell: str) -> list[str]:
    return [name.strip() for name in re.split(r"[;\n]", cell, maxsplit=MOST_ITEMS) if name.strip()]


def _taken_items(cells: Document, path: str) -> list[Document]:
    """The items that a row gives as JSON or in numbered columns, which leave the row."""
    whole = cells.pop(path, None)
    items = dict(enumerate((item for item in whole if isinstance(item, dict)), 1)) if isinstance(whole, list) else {}
    for own in [own for own in cells if own.startswith(f"{path}.")]:
        position, _, member = own.removeprefix(f"{path}.").partition(".")
        if (value := cells.pop(own)) is not None:
            items.setdefault(int(position), {})[member] = value
    return [items[position] for position in sorted(items)]


def _numbers_in(row: Row, path: str, cell: str, kind: str | None) -> Iterator[Document]:
    for text in filter(None, map(str.strip, _between_numbers.split(cell, MOST_ITEMS) if kind else cell.split(";"))):
        if is_rounded_off(text):
            row.faults.append(rule_fault(f"has {shown(text)}: a spreadsheet has rounded off its digits", path=path))
        elif kind:
            yield _stated_number(row, path, text, kind)
        else:
            yield _any_number(row, path, text)


def _stated_number(row: Row, path: str, text: str, kind: str) -> Document:
    """Its column says what it is."""
    parts = _qualified.fullmatch(text[:200])
    digits, qualifier = (compact(parts[1]), parts[2] or parts[3]) if parts else ("", None)
    if kind == ISBN and len(digits) == 8 and issn.is_valid(digits) and "-" in text:  # A journal in a list of books.
        kind = ISSN
    rules, length = (isbn, 10) if kind == ISBN else (issn, 8)
    whole = digits.zfill(length) if len(digits) >= length - 3 else digits  # A spreadsheet drops leading zeros.
    if rules.is_valid(whole):
        number = whole if kind == ISBN else issn.format(whole)
        return {"productId": number, "productIdType": kind} | ({"qualifier": qualifier} if qualifier else {})
    row.note(f"{shown(text)} is no valid {'ISBN' if kind == ISBN else 'ISSN'}, and is kept as it is", path)
    return {"productId": text, "productIdType": kind}


def _any_number(row: Row, path: str, text: str) -> Document:
    """It could be a publisher's own number, so it stays as it is unless it is plainly more."""
    text = text.removesuffix(".0") if re.fullmatch(r"\d{7,}\.0", text) else text
    if re.fullmatch(r"\d{8}[\dXx]", text) and isbn.is_valid(f"0{text}"):
        row.note(f"{shown(text)} is taken for an ISBN that has lost its first zero", path)
        text = f"0{text}"
    if is_isbn(text):
        return {"productId": text, "productIdType": ISBN}
    is_issn = re.fullmatch(r"\d{4}-\d{3}[\dXx]", text) and issn.is_valid(text)
    return {"productId": text} | ({"productIdType": ISSN} if is_issn else {})
