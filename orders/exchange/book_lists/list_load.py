"""A list of books becomes orders. It is read twice: to place its rows on orders, and then to store them as lines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import rule_fault
from folio_storage.records.schema.documents import Document, value_at, with_value
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from folio_storage.transfer.load import name_lookup
from folio_storage.transfer.load.messages import runs_of
from folio_storage.transfer.load.source_load import chunks_of
from folio_storage.transfer.sheets.headings import fields_of
from folio_storage.transfer.sheets.units import currencies_meant
from folio_storage.transfer.source import Row, Unreadable
from orders.exchange.book_lists import books, differences, folio_cells, money
from orders.exchange.book_lists.baskets import Baskets
from orders.exchange.book_lists.books import ORDER, Book
from orders.exchange.book_lists.duplicates import Duplicates
from orders.exchange.book_lists.line_sheets import LINE_PRODUCT_IDS, DescribingLoad
from orders.exchange.book_lists.placement import placed_orders, store_orders
from orders.models import PurchaseOrder
from orders.resources import chain
from orders.workflow.lines import defaults, numbers, prices
from orders.workflow.lines.copies import ELECTRONIC, PHYSICAL
from orders.workflow.lines.defaults import CURRENCY
from orders.workflow.receiving import receipts
from orders.workflow.receiving.receipts import Arrival

COPIES_RECEIVED = ("copy received", "copies received")


class BookListLoad(DescribingLoad):
    product_ids = LINE_PRODUCT_IDS

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.source = replace(self.source, rows=partial(self._wanted, self.source.rows))
        self.unwanted: set[int] = set()
        declared = fields_of(self.resource)
        self.fields |= {path: declared[path] for path, _ in folio_cells.LISTS.values()}
        self.order_fields = {path: kind for path, kind in self.fields.items() if path.startswith(ORDER)}
        self.books: list[Book] = []  # One for each row.
        self.placed: dict[str, Book] = {}  # By their lines' ids.
        self.arrivals: dict[UUID, Arrival] = {}
        self.to_receive: dict[UUID, Arrival] = {}  # Those of the rows that were not refused.
        self.first_sign = ""
        self.defaults = defaults.blank_line()
        self.last_currency = ""

    def run(self) -> None:
        if not self.work.has_rules:
            raise Unreadable("it is a list of books, and inside FOLIO orders are placed through the Orders app")
        orders = placed_orders(list(self._baskets().by_key.values()), self.work)
        store_orders([order for order in orders if order.fields or order.is_new], self)
        numbers.lines_number_anew([book.line_id for book in self.books if book.line_id and book.moves], self.work)
        self.new_orders = [order.id for order in orders if order.is_new]
        self._unprepared = iter(self.books)
        self.duplicates = Duplicates(self.books, self.actor)
        super().run()
        if self.unwanted:
            rows = runs_of(sorted(self.unwanted))
            self.listener.warn(f"{self.source.name}: passed over, as no copies are wanted: row {rows}.")
        self.work.at_the_end(self._receive, self.to_receive)

    def _wanted(self, rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
        """On a vendor's order form, 0 stands beside the books that are not wanted."""
        for row in rows():
            counts = [row.document.get(f"cost.{quantity}") for quantity in (PHYSICAL, ELECTRONIC)]
            if str(counts[0]) == "0" and str(counts[1] or 0) == "0" and not row.document.get("poLineNumber"):
                self.unwanted.add(row.number)
            else:
                yield row

    # The first reading.

    def _baskets(self) -> Baskets:
        baskets = Baskets()
        for rows in chunks_of(self.source.rows()):
            arrivals = [books.read_book(row, self.source) for row in rows]
            vendors = [str(row.document.get(f"{ORDER}vendor") or "") for row in rows]
            asked = [Row(row.number, row.document) for row in rows]
            name_lookup.resolve(self.order_fields, asked, self.actor, self.add_names)
            for row, found, vendor, arrival in zip(rows, asked, vendors, arrivals, strict=True):
                order = books.take_order(row)
                book = Book(
                    row.number,
                    books.marks_of(row.document),
                    row.document.get("poLineNumber"),
                    found.faults,
                    found.notes,
                )
                book.is_misread = bool(row.faults)
                self.books.append(book)
                self.first_sign = self.first_sign or next(iter(money.signs_in(row).values()), "")
                if not (book.faults or any(fault.path.startswith("order") for fault in row.faults)):
                    baskets.add(book, order, vendor, arrival)
        return baskets

    # The second reading.

    def prepare(self, rows: list[Row]) -> None:
        for row in (row for row in rows if row.as_read is None):  # A row whose package comes later is tried twice.
            if (book := next(self._unprepared, None)) is None or book.row != row.number:
                raise Unreadable("it changed while it was being read")
            arrival = books.read_book(row, self.source)
            order = books.take_order(row)
            if (
                f"{ORDER}vendor" in self.source.paths
                and not order.keys() & {"vendor", "poNumber"}
                and not book.stored_on
            ):
                row.note("is empty, so the book goes on an order with no vendor", f"{ORDER}vendor")
            row.in_words = differences.progress_in_words(order, arrival)
            row.faults += book.faults
            row.notes += book.notes
            if book.order_id and not book.faults:
                row.document |= {"id": str(book.line_id), "purchaseOrderId": str(book.order_id)}
                self.placed[row.document["id"]] = book
                if arrival and book.line_id:
                    self.arrivals[book.line_id] = arrival
                if arrival and not chain.pieces.permits(self.actor, Operation.UPDATE):
                    row.faults.append(rule_fault("takes the permission to receive", path="received"))
            else:
                row.document = {}
        self.duplicates.point_out([(row, self.placed[row.document["id"]]) for row in rows if row.document])

    def complete(self, row: Row, document: Document, before: Document) -> Document:
        if not row.document:
            return document
        book = self.placed[row.document["id"]]
        if before:
            differences.tell_of_stored(row, book, before, self.source)
        if book.is_settled and before:
            return {name: value for name, value in before.items() if name != "metadata"}
        document = super().complete(row, document, before)
        document = money.in_its_currency(row, document, may_change=True)
        document = document if before else self._with_defaults(document)
        differences.tell_of_total(row, document)
        return document

    def accept(self, row: Row, change: Change[Any] | None) -> None:
        if (line_id := UUID(row.document["id"])) in self.arrivals:
            self.to_receive[line_id] = self.arrivals.pop(line_id)
        row.in_words = differences.row_in_words(row, change.record if change else None)
        for currency, amount in prices.totals([change.record] if change and change.is_new else []).items():
            self.summary.amounts[currency] += amount

    def _with_defaults(self, line: Document) -> Document:
        line = defaults.with_blanks_filled(line, self.defaults)
        if value_at(line, CURRENCY) is None:
            line = with_value(line, CURRENCY, self._currency_for_the_rest())
        return money.with_price_from_total(line)

    def _currency_for_the_rest(self) -> str:
        if not self.last_currency:
            self.last_currency = next(iter(currencies_meant(self.first_sign)), "") or defaults.latest_currency(
                self.actor
            )
            advice = 'Give the library its currency, or use --set "Currency=…"'
            self.listener.warn(
                f"{self.source.name}: lines with no currency are taken to be in {self.last_currency}. {advice}."
            )
        return self.last_currency

    # Afterwards.

    def tidy_up(self) -> None:
        new = PurchaseOrder.objects.filter(tables.among(self.new_orders))
        empty = list(new.filter(lines=None).values_list("id", flat=True))
        storage.delete(chain.orders, empty, self.actor.without_limits())
        self.summary.counts[chain.orders.name]["created"] -= len(empty)
        super().tidy_up()

    def _receive(self, line_ids: list[UUID], work: Work) -> None:
        self.summary.also[COPIES_RECEIVED] += receipts.copies_receive(
            {line_id: self.to_receive[line_id] for line_id in line_ids}, work
        )
