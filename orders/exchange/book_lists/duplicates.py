"""Points out the books of a list that seem to be on order already, or to be in it twice."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.transfer.source import Row
from orders.exchange.book_lists.books import Book, marks_of_line
from orders.models import PoLine
from orders.resources import chain
from orders.workflow.lines import on_order

LEAST_LIKENESS = 0.85
MOST_COMPARED = 50  # On one order. Likeness is slow to work out.


class Duplicates:
    def __init__(self, books: Sequence[Book], actor: Actor) -> None:
        self.actor, self.own = actor, {book.line_id for book in books}
        self.first_rows: dict[str, int] = {}  # By ISBN.
        # A corrected title makes a new book, and leaves the old line without a row.
        joined = {book.order_id for book in books if not book.stored_on}
        lines = chain.lines.readable(actor).filter(
            tables.among([order_id for order_id in joined if order_id], "purchase_order")
        )
        self.without_a_row: dict[UUID | None, list[PoLine]] = defaultdict(list)
        for line in lines.exclude(tables.among([line_id for line_id in self.own if line_id])):
            self.without_a_row[line.purchase_order_id].append(line)

    def point_out(self, placed: Sequence[tuple[Row, Book]]) -> None:
        new = [(row, book) for row, book in placed if not book.stored_on]
        by_number = on_order.lines_with([book.marks.number for _, book in new], self.actor)
        by_title = on_order.lines_called([str(row.document.get("titleOrPackage")) for row, _ in new], self.actor)
        for row, book in new:
            number = book.marks.number
            namesakes = [
                line for line in by_title.get(str(row.document.get("titleOrPackage")), ()) if _may_be(book, line)
            ]
            first = self.first_rows.setdefault(number, book.row) if number else book.row
            if lines := [line for line in by_number.get(number, ()) if line.id not in self.own]:
                row.note(f"{number} is already on order: {on_order.in_words(lines)}")
            elif lines := [line for line in namesakes if line.id not in self.own]:
                row.note(f"a book with this title is already on order: {on_order.in_words(lines)}")
            elif first != book.row:
                row.note(f"{number} is in row {first} too")
            elif like := next(
                (line for line in self.without_a_row[book.order_id][:MOST_COMPARED] if _is_like(book, line)), None
            ):
                row.note(f"added as a new book, but looks like “{like.title_or_package}”, {on_order.in_words([like])}")


def _may_be(book: Book, line: PoLine) -> bool:
    return not (book.marks.number and marks_of_line(line).number)


def _is_like(book: Book, line: PoLine) -> bool:
    """Volumes differ only by their numbers, and are not meant."""
    own, other = book.marks.title, marks_of_line(line).title
    is_close = difflib.SequenceMatcher(None, own[:200], other[:200]).ratio() >= LEAST_LIKENESS
    return is_close and re.findall(r"\d+", own) == re.findall(r"\d+", other)
