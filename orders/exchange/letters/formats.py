"""A letter as the text of a mail, and its items as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby

from django.utils.text import slugify

from folio_storage.records.schema import days
from folio_storage.transfer.formats.escaping import escaped
from orders.exchange.letters.contents import Alteration, Copies, Item, Letter, pieces_in_words
from orders.workflow.lines import prices

Cell = str | int | Decimal | None


def subject_of(letter: Letter) -> str:
    return f"{letter.title} from {letter.library.name}"


def greeting_of(letter: Letter) -> str:
    return f"Dear {letter.vendor_name}," if letter.vendor else "Dear Sir or Madam,"


def text_of(letter: Letter, note: str) -> str:
    return _paragraphs(greeting_of(letter), note, text_after_note(letter))


def text_after_note(letter: Letter) -> str:
    items = []
    for heading, entries in groupby(letter.entries, key=lambda entry: entry[0].heading):
        items += [heading.upper(), *(_item_text(letter, item, pieces) for item, pieces in entries)]
    return _paragraphs(letter.opening, _heading(letter), *items, _total(letter), _signature(letter))


def short_text_of(letter: Letter, note: str) -> str:
    """Returns the text of a mail that leaves the items to its attachment."""
    pointer = f"The items are in the attached file, {csv_name_of(letter)}."
    parts = (letter.opening, _heading(letter), pointer, _total(letter), _signature(letter))
    return _paragraphs(greeting_of(letter), note, *parts)


def csv_name_of(letter: Letter) -> str:
    return f"claim-{days.from_today()}.csv" if letter.is_claim else f"{slugify(letter.title)}.csv"


def csv_of(letter: Letter) -> str:
    has_changes = any(item.change for item in letter.items)
    rows = [row | (_change(item) if has_changes else {}) for item in letter.items for row in _rows(item)]
    text = io.StringIO()
    text.write("\ufeff")  # Without it, Excel assumes the local code page.
    csv.writer(text).writerows([list(rows[0]) if rows else [], *(map(_cell, row.values()) for row in rows)])
    return text.getvalue()


def _change(item: Item) -> dict[str, Cell]:
    return {"Change": (item.change or Alteration.NEW).name.capitalize(), "What changed": item.change_in_words}


def _total(letter: Letter) -> str:
    return letter.total and f"{letter.total_label}: {letter.total}"


def _heading(letter: Letter) -> str:
    address = ", ".join(letter.vendor.address_lines) if letter.vendor else ""
    facts = ({"To": f"{letter.vendor_name}, {address}"} if address else {}) | letter.all_facts
    return _lines([letter.title, *(f"{label}: {fact}" for label, fact in facts.items())])


def _signature(letter: Letter) -> str:
    library = letter.library
    return _lines(["Yours faithfully,", letter.signer, library.name, library.address, library.email, library.phone])


def _item_text(letter: Letter, item: Item, pieces: Sequence[str]) -> str:
    account = f"Our account {item.account}" if item.account and not letter.shared_account else ""
    details = [*pieces, *item.particulars, *item.product_ids, account, item.lateness, item.instructions]
    details.append(item.change_in_words)
    if not item.is_cancelled:
        details.append(_unit_price(item) if pieces else _sum(item))
    indented = (f"    {line}" for line in _lines(details).splitlines())
    return _lines([f"{item.line.po_line_number or ''}  {item.title}".strip(), *indented])


def _unit_price(item: Item) -> str:
    price = item.copies[0].price_in_words
    discount = f", with a discount of {item.discount} on the line" if item.discount else ""
    return price and f"Unit price {price} {item.currency}{discount}"


def _sum(item: Item) -> str:
    """Returns a sum such as `2 x 10.00 USD, less 10%, plus 1.50 USD = 19.50 USD`."""
    terms = [" + ".join(_copies_text(item, copies) for copies in item.copies)]
    if item.discount:
        terms.append(f"less {item.discount}")
    if item.extra:
        terms.append(f"{'plus' if item.extra > 0 else 'less'} {prices.in_currency(abs(item.extra), item.currency)}")
    return f"{', '.join(terms)} = {item.amount}"


def _copies_text(item: Item, copies: Copies) -> str:
    is_plain = len(item.copies) == 1 and copies.format != "electronic"
    count = str(copies.quantity) if is_plain else f"{copies.quantity} {copies.format}"
    return f"Quantity {count}" if copies.unit_price is None else f"{count} x {copies.price_in_words} {item.currency}"


def _rows(item: Item) -> Iterable[dict[str, Cell]]:
    """Yields a row for each format. What belongs to the whole line is on the first, so columns can be summed."""
    line, cost = item.line, item.line.cost
    is_amount = cost.get("discountType") == "amount"
    discount = cost["discount"] if item.discount else None
    for copies in item.copies:
        is_first = copies is item.copies[0]
        row: dict[str, Cell] = {
            "Order": line.purchase_order.po_number,
            "Line": line.po_line_number,
            "Account": item.account,
            "Title": item.title,
            "Contributors": "; ".join(filter(None, (person.get("contributor") for person in line.contributors))),
            "Edition": line.edition,
            "Publisher": line.publisher,
            "Published": line.publication_date,
            "Product ids": "; ".join(item.product_ids),
            "Format": copies.format,
            "Quantity": copies.quantity,
            "Currency": item.currency,
            "Unit price": copies.unit_price,
            "Discount %": None if is_amount else discount,
            "Discount on the line": discount if is_amount and is_first else None,
        }
        if piece := item.piece:
            (row["Item"],) = pieces_in_words([piece])
            row["Ordered"] = str(days.day_or_none(line.purchase_order.date_ordered) or "")
            row["Expected"] = str(days.day_or_none(piece.receipt_date) or "")
        else:
            row["Additional cost"] = item.extra if is_first else None
            row["Amount"] = prices.line_price(line) if is_first and not item.is_cancelled else None
        yield row | {"Instructions": item.instructions}


def _cell(value: Cell) -> Cell:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return escaped(value) if value and isinstance(value, str) else value


def _lines(lines: Iterable[str | None]) -> str:
    return "\n".join(filter(None, lines))


def _paragraphs(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
