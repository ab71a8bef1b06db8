"""Sheets of lines and of titles, whose everyday cells say more than one field does."""

import re
from typing import Any
from uuid import UUID

from folio_storage.records import tables, types
from folio_storage.records.layout import Document
from folio_storage.records.paths import value_at, with_value
from folio_storage.transfer.files.headings import fields_of
from folio_storage.transfer.files.source import Row
from folio_storage.transfer.loading import references
from folio_storage.transfer.loading.loader import SourceLoad
from orders.files import describing, money
from orders.resources import chain

ORDER, NUMBER = "purchaseOrderId", "poLineNumber"
LINE_PRODUCT_IDS = "details.productIds"


def read_line_cells(row: Row) -> None:
    describing.gather(row, LINE_PRODUCT_IDS)
    money.take_kinds(row)
    money.take_currency_sign(row)


class DescribingLoad(SourceLoad):
    """For rows that describe a book, with columns for its authors and its ISBNs or ISSNs."""

    product_ids: str  # The path of those numbers.

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        declared = fields_of(self.resource)
        self.fields |= {path: declared[path] for path in ("contributors", self.product_ids)}
        self.has_numbers = bool(describing.NUMBERS.keys() & set(self.source.paths))

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        if not (self.has_numbers and (stored := value_at(before, self.product_ids))):
            return document
        given = value_at(document, self.product_ids) or []
        return with_value(
            document, self.product_ids, describing.with_other_numbers(given, stored, set(self.source.paths))
        )


class TitlesLoad(DescribingLoad):
    product_ids = "productIds"

    def prepare(self, rows: list[Row]) -> None:
        for row in rows:
            describing.gather(row, self.product_ids)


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
        references.resolve({ORDER: self.resource.layout.shape.members[ORDER]}, asked, self.actor)
        ids = [str(answer.document[ORDER]).lower() for answer in asked]
        orders = chain.orders.readable(self.actor).filter(
            tables.among([UUID(order_id) for order_id in ids if types.is_uuid(order_id)])
        )
        numbers = {str(order_id): number for order_id, number in orders.values_list("id", "po_number")} if ids else {}
        for row, order_id in zip(rows, ids, strict=True):
            if numbers.get(order_id):
                row.document[NUMBER] = f"{numbers[order_id]}-{int(row.document[NUMBER])}"
