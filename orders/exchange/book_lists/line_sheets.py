"""Sheets of lines and of titles, whose everyday cells say more than one field does."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.errors import shown
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document, value_at, with_value
from folio_storage.transfer.load import name_lookup
from folio_storage.transfer.load.messages import runs_of
from folio_storage.transfer.load.source_load import SourceLoad
from folio_storage.transfer.sheets.headings import fields_of
from folio_storage.transfer.source import Row
from orders.exchange.book_lists import authors_and_numbers, money
from orders.resources import chain

ORDER, NUMBER = "purchaseOrderId", "poLineNumber"
LINE_PRODUCT_IDS = "details.productIds"


def read_line_cells(row: Row) -> None:
    authors_and_numbers.gather(row, LINE_PRODUCT_IDS)
    money.take_kinds(row)
    money.take_net_price(row)
    money.take_currency_sign(row)


class DescribingLoad(SourceLoad):
    """For rows that describe a book, with columns for its authors and its ISBNs or ISSNs."""

    product_ids: str  # The path of those numbers.

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        declared = fields_of(self.resource)
        self.fields |= {path: declared[path] for path in ("contributors", self.product_ids)}
        self.has_numbers = bool(authors_and_numbers.NUMBERS.keys() & set(self.source.paths))

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        if not (self.has_numbers and (stored := value_at(before, self.product_ids))):
            return document
        given = value_at(document, self.product_ids) or []
        return with_value(
            document, self.product_ids, authors_and_numbers.with_other_numbers(given, stored, set(self.source.paths))
        )


class TitlesLoad(DescribingLoad):
    product_ids = "productIds"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        if self.source.is_foreign:
            self.source = replace(self.source, rows=partial(self._each_once, self.source.rows))

    def _each_once(self, rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
        """KBART gives a journal a row for each run of years that it covers. Two journals may also share a name."""
        numbers_by_title: dict[int, set[object]] = {}  # By their hashes, as a package's list can be very long.
        repeats = []
        for row in rows():
            if _is_a_repeat(row, numbers_by_title):
                repeats.append(row.number)
            else:
                yield row
        if repeats:
            warning = f"these rows repeat an earlier row's title, and are passed over: {runs_of(repeats)}"
            self.listener.warn(f"{self.source.name}: {warning}.")

    def prepare(self, rows: list[Row]) -> None:
        for row in rows:
            authors_and_numbers.gather(row, self.product_ids)


class LinesLoad(DescribingLoad):
    product_ids = LINE_PRODUCT_IDS

    def prepare(self, rows: list[Row]) -> None:
        for row in rows:
            read_line_cells(row)
        self._number_in_full([row for row in rows if re.fullmatch(r"\d{1,3}", str(row.document.get(NUMBER)))])

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        document = super().complete(row, document, before)
        return money.in_its_currency(row, document, may_change=not before) if row.units else document

    def _number_in_full(self, rows: list[Row]) -> None:
        """Line `2` of order 2001 is `2001-2`."""
        asked = [Row(row.number, {ORDER: row.document.get(ORDER)}) for row in rows]
        name_lookup.resolve({ORDER: self.resource.layout.shape.members[ORDER]}, asked, self.actor)
        ids = [str(answer.document[ORDER]).lower() for answer in asked]
        orders = chain.orders.readable(self.actor).filter(
            tables.among([UUID(order_id) for order_id in ids if types.is_uuid(order_id)])
        )
        numbers = {str(order_id): number for order_id, number in orders.values_list("id", "po_number")} if ids else {}
        for row, order_id in zip(rows, ids, strict=True):
            if numbers.get(order_id):
                row.document[NUMBER] = f"{numbers[order_id]}-{int(row.document[NUMBER])}"


def _is_a_repeat(row: Row, numbers_by_title: dict[int, set[object]]) -> bool:
    """A row with an earlier row's title, but none of its numbers, is renamed. Its new name may be a repeat in turn."""
    cells = row.document
    if row.faults or not cells.get("title"):
        return False
    numbers = [cells[column] for column in authors_and_numbers.NUMBERS if cells.get(column)]
    while (key := hash((cells.get("poLineId"), cells["title"].casefold()))) in numbers_by_title:
        if not numbers or numbers_by_title[key].intersection(numbers):
            return True
        cells["title"] += f" ({numbers[0]})"
        row.note(f"another title has the same name, so this one is stored as {shown(cells['title'])}")
    numbers_by_title[key] = set(numbers)
    return False
