"""Finds which of a list's books are stored already."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from uuid import UUID, uuid5

from django.db.models import Count, F, Q

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.schema import days, types
from orders.exchange.book_lists.baskets import Basket
from orders.exchange.book_lists.books import Book, Marks, marks_of_line
from orders.models import PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow.statuses import Status

# A line's id is made from its row, so that the row is known again whatever staff have since done to the line.
NAMESPACE = UUID("0b6f5a1e-7d0c-4c55-9a43-5e1f0c7b2d61")
MARKED_BY = ("purchase_order", "po_line_number", "title_or_package", "contributors", "details", "vendor_detail")


class Stock:
    """The stored orders and lines that a list could mean."""

    def __init__(self, baskets: Sequence[Basket], actor: Actor, spoken_for: Collection[UUID] = ()) -> None:
        """`spoken_for` are the lines that the load's earlier sheets mean."""
        self.baskets, self.actor = baskets, actor
        self.taken: set[UUID] = set(spoken_for)
        self.orders: dict[UUID, PurchaseOrder] = {}
        self.lines_left: Counter[UUID] = Counter()  # Of each order, less those that leave it.
        found = by_folded_text(
            chain.orders.readable(actor), "po_number", [basket.number for basket in baskets if basket.number]
        )
        self.numbered = {number: matches[0][0] for number, matches in found.items()}
        self.numbered |= {basket.number: UUID(basket.number) for basket in baskets if types.is_uuid(basket.number)}
        self._fetch(Q(tables.among(list(self.numbered.values()))))

    def recognise(self) -> None:
        """Each test is tried on all books before the next, and no line is meant twice."""
        while self._by_ids(own=True):  # A line that is taken sends its book's namesakes on to their next turn.
            pass
        self._by_marks()
        self._by_ids(own=False)
        for basket in self.baskets:
            for book, ids in self._free_ids(basket, basket.keys()[0]):
                book.line_id = ids[0]
                self.taken.add(book.line_id)

    def _free_ids(self, basket: Basket, key: str) -> Iterator[tuple[Book, list[UUID]]]:
        """For each book without a line yet. One that is listed again has the ids of its next turn."""
        turns: Counter[str] = Counter()
        for book in (book for book in basket.books if not book.line_id):
            marks = _marks_in_ids(book)
            turns[marks[0]] += 1
            while not self.taken.isdisjoint(ids := _ids(key, marks, turns[marks[0]])):
                turns[marks[0]] += 1
            yield book, ids

    def _by_ids(self, *, own: bool) -> bool:
        """Whether any book was found."""
        wanted = [
            (basket, key, book, ids)
            for basket in self.baskets
            for key in (basket.keys()[:1] if own else basket.keys()[1:])
            for book, ids in self._free_ids(basket, key)
        ]
        lines = chain.lines.readable(self.actor).filter(
            tables.among([line_id for *_, ids in wanted for line_id in ids])
        )
        homes = dict(lines.values_list("id", "purchase_order")) if wanted else {}
        self._fetch(Q(tables.among(set(homes.values()))))
        for basket, key, book, ids in wanted:
            for line_id in (candidate for candidate in ids if candidate in homes and candidate not in self.taken):
                if not book.stored_on and (own or _may_have_moved_on(basket, key, self.orders[homes[line_id]])):
                    self._take(book, line_id, homes[line_id])
                    book.has_moved_on = not own
        return any(book.stored_on for _, _, book, _ in wanted)

    def _by_marks(self) -> None:
        """Someone may have typed the same order in, or the list may spell its vendor another way."""
        unplaced = [basket for basket in self.baskets if not all(book.stored_on for book in basket.books)]
        by_day = self._orders_by_vendor_and_day([basket for basket in unplaced if not basket.number and basket.day])
        for basket in unplaced:
            dated = by_day.get((basket.order.get("vendor"), basket.day), [])
            order_ids = (
                [self.numbered[basket.number]] if basket.number in self.numbered else [] if basket.number else dated
            )
            lines = (
                PoLine.objects.filter(tables.among(order_ids, "purchase_order")).only(*MARKED_BY) if order_ids else ()
            )
            shelves = defaultdict(list)
            for line in lines:
                marks = marks_of_line(line)
                for mark in line.po_line_number, marks.number, marks.title:
                    shelves[mark].append((line, marks))
            for book in basket.books:
                near = (shelved for mark in (book.line_number, *book.marks[:2]) if mark for shelved in shelves[mark])
                for line, marks in near:
                    if not book.stored_on and line.id not in self.taken and _is_same(book, line, marks):
                        self._take(book, line.id, line.purchase_order_id)

    def _orders_by_vendor_and_day(self, baskets: Sequence[Basket]) -> dict[object, list[UUID]]:
        by_day: dict[object, list[UUID]] = defaultdict(list)
        if wanted := {
            (str(basket.order["vendor"]).lower(), basket.day) for basket in baskets if "vendor" in basket.order
        }:
            orders = chain.orders.readable(self.actor).annotate(day=days.sql_day(F("date_ordered")))
            near = orders.filter(vendor__in={vendor for vendor, _ in wanted}, day__in={day for _, day in wanted})
            for order_id, vendor, day in near.values_list("id", "vendor", "day"):
                if (str(vendor), day) in wanted:
                    by_day[str(vendor), day].append(order_id)
            self._fetch(Q(tables.among([order_id for ids in by_day.values() for order_id in ids])))
        return by_day

    def _fetch(self, which: Q) -> None:
        for order in chain.orders.readable(self.actor).filter(which).annotate(line_count=Count("lines")):
            self.orders[order.id], self.lines_left[order.id] = order, order.line_count

    def _take(self, book: Book, line_id: UUID, order_id: UUID) -> None:
        self.taken.add(line_id)
        book.line_id, book.stored_on, book.order_id = line_id, order_id, order_id
        book.is_settled = self.orders[order_id].workflow_status != Status.PENDING


def _marks_in_ids(book: Book) -> list[str]:
    """Its number and its title, as the ISBN may have been added since."""
    number, title, reference = book.marks
    return [book.line_number] if book.line_number else [f"{reference}/{mark}" for mark in (number, title) if mark]


def _ids(key: str, marks: Sequence[str], turn: int) -> list[UUID]:
    return [uuid5(NAMESPACE, f"{key}/{mark}/{turn}".encode(errors="replace").hex()) for mark in marks]


def _may_have_moved_on(basket: Basket, key: str, order: PurchaseOrder) -> bool:
    """Whether a line that came from a row with no number or date could be this row, which now has one."""
    is_same_day = basket.day is None or basket.day == days.day_or_none(order.date_ordered)
    if order.vendor and str(order.vendor) != str(basket.order.get("vendor", order.vendor)).lower():
        return False
    is_under_way = not basket.number and (is_same_day or key.endswith("/ordered"))
    return order.workflow_status == Status.PENDING or (is_under_way and order.workflow_status == Status.OPEN)


def _is_same(book: Book, line: PoLine, marks: Marks) -> bool:
    if book.line_number:
        return book.line_number == line.po_line_number
    agrees = (own == other or not (own and other) for own, other in zip(book.marks[::2], marks[::2], strict=True))
    return all(agrees)
