"""Finds the order that each of a list's books goes on."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from uuid import UUID, uuid4

from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.transfer.load.outcome import Listener, Summary
from folio_storage.transfer.load.source_load import SourceLoad
from folio_storage.transfer.source import Row, Source
from orders.exchange.book_lists.baskets import Basket
from orders.exchange.book_lists.books import ORDER, Book
from orders.exchange.book_lists.stored_books import Stock
from orders.models import PurchaseOrder
from orders.resources import chain
from orders.workflow.lines import numbers
from orders.workflow.lines.numbers import LAST_LINE_NUMBER
from orders.workflow.ordering import life_cycle
from orders.workflow.statuses import Status


@dataclass
class Placed:
    """An order that the list adds to, opens or makes."""

    id: UUID
    fields: Document  # What is to be stored, by path.
    room: int
    is_new: bool = False
    books: list[Book] = field(default_factory=list)


class _LinesSpokenFor(set[UUID]):
    """The lines that a load's earlier lists mean."""


def placed_orders(baskets: Sequence[Basket], work: Work) -> list[Placed]:
    """A book on two sheets of one load is ordered twice, as it is on two rows. A line's number means that line."""
    spoken_for = work.memo.of(_LinesSpokenFor)
    stock = Stock(baskets, work.actor, spoken_for)
    stock.recognise()
    unnumbered = [book for basket in baskets for book in basket.books if not book.line_number]
    spoken_for.update(book.line_id for book in unnumbered if book.line_id)
    return [order for basket in baskets for order in _orders_for(basket, stock)]


def _orders_for(basket: Basket, stock: Stock) -> list[Placed]:
    named = stock.orders.get(stock.numbered[basket.number]) if basket.number in stock.numbered else None
    if fault := _against(basket, named):
        for book in basket.books:
            book.faults.append(fault)
        return []
    homes = _homes_kept(basket, named, stock)
    stored = {order.id: _stored(basket, order, stock) for order in (*homes, *([named] if named else []))}
    joinable = (
        [named] if named else [order for order in homes if life_cycle.can_join(order, is_ordered=basket.is_ordered)]
    )
    growing = [stored[order.id] for order in joinable]
    for book in basket.books:
        if book.stored_on in stored:
            stored[book.stored_on].books.append(book)
        else:
            _add_to_last(growing, book, basket, stock)
    return [*stored.values(), *(order for order in growing if order.is_new)]


def _homes_kept(basket: Basket, named: PurchaseOrder | None, stock: Stock) -> list[PurchaseOrder]:
    """The stored orders that keep the books they have of this basket.

    A pending order is opened whole, so books that are ordered before the rest of it leave for an order of their own.
    """
    counts = Counter(book.stored_on for book in basket.books)
    return [
        order
        for order in (stock.orders[order_id] for order_id in counts if order_id)
        if order is named
        or order.workflow_status != Status.PENDING
        or not (basket.is_ordered or basket.number or ("vendor" in basket.order and not order.vendor))
        or (not named and stock.lines_left[order.id] == counts[order.id])
    ]


def _add_to_last(orders: list[Placed], book: Book, basket: Basket, stock: Stock) -> None:
    """Starts another order if there is none or the last is full, unless the list gives the order's number."""
    is_full = bool(orders) and orders[-1].room <= 0
    if is_full and basket.number:
        book.faults.append(rule_fault(f"is more than the {LAST_LINE_NUMBER} lines that an order can have"))
        return
    if is_full:
        book.notes += (rule_fault(f"starts another order, as one has at most {LAST_LINE_NUMBER} lines"),)
    if is_full or not orders:
        orders.append(Placed(uuid4(), basket.order | basket.status(), LAST_LINE_NUMBER, is_new=True))
    if book.stored_on:
        stock.lines_left[book.stored_on] -= 1
    order = orders[-1]
    book.order_id = order.id
    order.books.append(book)
    order.room -= 1


def _against(basket: Basket, named: PurchaseOrder | None) -> Fault | None:
    if types.is_uuid(basket.number) and not named:
        return rule_fault("is the id of no order", path=f"{ORDER}poNumber")
    if named and named.vendor and str(basket.order.get("vendor", named.vendor)).lower() != str(named.vendor):
        return rule_fault(f"is not that of order {named}, which is here already", path=f"{ORDER}vendor")
    return None


def _stored(basket: Basket, order: PurchaseOrder, stock: Stock) -> Placed:
    """A list only takes a stored order forward."""
    fields: Document = {}
    if all(book.is_misread for book in basket.books):
        return Placed(order.id, fields, LAST_LINE_NUMBER)
    if order.workflow_status == Status.PENDING:
        fields = basket.status()
        if basket.number and basket.number not in stock.numbered and any(book.has_moved_on for book in basket.books):
            fields["poNumber"] = basket.number
        if not order.vendor and "vendor" in basket.order:
            fields["vendor"] = basket.order["vendor"]
    elif basket.day and basket.day != days.day_or_none(order.date_ordered):
        problem = f"is not the date of order {order}, which is left as it is, as it is no longer pending"
        for book in (book for book in basket.books if book.stored_on == order.id):
            book.notes += (rule_fault(problem, path="ordered"),)
    return Placed(order.id, fields, LAST_LINE_NUMBER - numbers.line_numbers_used(order, stock.lines_left[order.id]))


def store_orders(orders: Sequence[Placed], load: SourceLoad) -> None:
    """As a sheet of orders would be. An order's faults are those of each of its rows."""
    by_id = {str(order.id): order for order in orders}

    def rows() -> Iterator[Row]:
        for order in orders:
            usual = {"orderType": PurchaseOrder.Type.ONE_TIME.value} if order.is_new else {}
            yield Row(order.books[0].row, usual | order.fields | {"id": str(order.id)})

    def refused(source: Source, row: Row) -> None:
        for book in by_id[row.document["id"]].books:
            book.faults += [replace(fault, path=fault.path and ORDER + fault.path) for fault in row.faults]

    paths = [path.removeprefix(ORDER) if path.startswith(ORDER) else "" for path in load.source.paths]
    source = Source(load.source.name, chain.orders, rows, load.source.headings, paths, load.source.kinds)
    listener, counted = Listener(load.listener.warn, refused), Summary()
    SourceLoad(source, load.actor, listener, counted, load.models, load.work).run()
    counts = load.summary.counts.pop(load.resource.name)  # Orders are listed before their lines.
    load.summary.counts[chain.orders.name].update(counted.counts[chain.orders.name] - Counter(refused=len(orders)))
    load.summary.counts[load.resource.name] = counts
