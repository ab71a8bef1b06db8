"""The library's ordering rules in plain Python. It shares no code with the product, so that each checks the other.

A step makes its change and notes what speaks against it: a form is then refused, and a load warns. Where the rules
leave a choice, such as which untouched piece goes, the model keeps every outcome that they allow until it is settled.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from tests.ordering.model_records import (
    AWAITING,
    CANCELLED,
    CLAIM,
    CLAIMED,
    CLOSED,
    DELIVERY,
    EXPECTED,
    FULLY,
    LATE,
    ONGOING,
    OPEN,
    PARTLY,
    PENDING,
    RECEIVED,
    UNPAID,
    WEEK,
    WRITTEN_OFF,
    Line,
    Order,
    Piece,
    swapped,
)


@dataclass
class Model:
    today: date
    orders: list
    objections: list = field(default_factory=list)

    @property
    def lines(self):
        return [(order, line) for order in self.orders for line in order.lines.values()]

    def object_if(self, is_so, objection):
        if is_so:
            self.objections.append(objection)

    def move(self, order, status, reason=None, *, only_from=(PENDING, OPEN, CLOSED)):
        """Closing is no way round the rules of opening, or of going back to pending."""
        self.object_if(order.status not in only_from, f"it is {order.status}")
        was = order.before_closing or order.status
        if (was, status) == (PENDING, OPEN):
            self.object_if(any(line.terms.problems for line in order.live_lines), "it has problems")
            order.ordered = self.today
        if order.reason == CANCELLED != reason:
            for line in (line for line in order.lines.values() if line.cancelled_by == "its order"):
                line.reinstate()
        if status == PENDING != order.status:
            self.object_if(was == OPEN and order.has_received, "something has been received")
            for line in order.lines.values():
                line.unopen()
                if line.terms.is_claimed and order.ordered and line.terms.due == order.ordered + DELIVERY:
                    line.take_terms(replace(line.terms, due=None), self.today)
            order.ordered = None
        order.status, order.reason, order.before_closing = status, reason, was if status == CLOSED else None

    def load_order(self, order, status, reason):
        self.object_if(order.status == CLOSED != status, "the row reopens it")
        self.move(order, status, reason)

    def open(self, order):
        self.object_if(not order.live_lines, "it has no line")
        self.move(order, OPEN, only_from=[PENDING])

    def duplicate(self, order, number):
        originals = [order.lines[number].terms for number in sorted(order.lines)]
        lines = {n: Line(n, replace(terms, due=None)) for n, terms in enumerate(originals, 1)}
        self.orders.append(Order(number, order.is_ongoing, lines=lines))

    def add_line(self, order, terms, payment=PENDING):
        self.object_if(order.status == CLOSED, "the order is closed")
        self.objections += terms.problems
        number = len(order.lines) + len(order.deleted_lines) + 1
        order.lines[number] = Line(number, terms, payment=payment)

    def edit(self, order, line, terms):
        self.objections += terms.problems - line.terms.problems
        self.object_if(order.status == CLOSED and terms.cost != line.terms.cost, "the order is closed")
        kept = sum(piece.status != WRITTEN_OFF and not line.is_untouched(piece) for piece in line.pieces)
        is_lowered = order.counts(line) and terms.copies < line.terms.copies
        self.object_if(is_lowered and terms.copies < kept, "more are received, claimed or described")
        line.take_terms(terms, self.today)

    def cancel(self, line):
        self.object_if(not line.is_live, "it is cancelled")
        self.object_if(line.is_finished, "it is finished")
        line.cancel("itself")

    def reinstate(self, order, line):
        self.object_if(line.is_live, "it is not cancelled")
        self.object_if(order.reason == CANCELLED, "its order is cancelled")
        line.reinstate()
        if not line.pieces and line.receipt in (PARTLY, FULLY):
            line.receipt = AWAITING
        if PENDING in (order.status, order.before_closing):
            line.lose_what_opening_gave()

    def delete_line(self, order, line):
        order.deleted_lines[line.number] = order.lines.pop(line.number)

    def restore_line(self, order, number):
        """It takes up with its order as that is now."""
        self.object_if(order.status == CLOSED, "the order is closed")
        line = order.deleted_lines.pop(number)
        for piece in line.pieces:
            self._check_barcode(piece.barcode)
        order.lines[number] = line
        line.change_each(line.dated)
        if line.cancelled_by == "its order":
            line.reinstate()
        if order.status == PENDING != line.statuses[0]:
            line.unopen()

    def mark(self, line, piece, status, barcode=None):
        if barcode and barcode.upper() != (piece.barcode or "").upper():
            self._check_barcode(barcode)
        received = self.today if status == RECEIVED else None
        back_on = self.today + CLAIM if status == CLAIMED else None
        new = replace(piece, status=status, received=received, back_on=back_on, barcode=barcode or piece.barcode)
        new = replace(new, was_claimed=piece.was_claimed or status == CLAIMED)
        line.outcomes = [swapped(line.pieces, piece, line.dated(new))]

    def load_piece(self, order, line, barcode, day):
        self.object_if(order.status == PENDING, "the order is still pending")
        self.object_if(not line.is_live, "the line is cancelled")
        came = {"status": RECEIVED, "barcode": barcode, "received": day}
        untouched = [piece for piece in line.pieces if line.is_live and line.is_untouched(piece)]
        in_its_place = [swapped(line.pieces, piece, replace(piece, **came)) for piece in untouched]
        line.outcomes = in_its_place or [[*line.pieces, Piece(**came)]]
        received = sum(piece.status == RECEIVED for piece in line.pieces)
        self.object_if(0 < line.terms.copies < received, "more copies have come than were ordered")

    def delete_piece(self, order, line, piece, key):
        line.outcomes, order.deleted_pieces[key] = [swapped(line.pieces, piece)], (line.number, piece)

    def restore_piece(self, order, key):
        number, piece = order.deleted_pieces.pop(key)
        self.object_if(number not in order.lines, "its line is deleted")
        if line := order.lines.get(number):
            self._check_barcode(piece.barcode)
            self.object_if(order.counts(line) and line.is_untouched(piece), "a blank piece is not kept")
            line.outcomes = [[*line.pieces, line.dated(piece)]]

    def _check_barcode(self, barcode):
        taken = [piece.barcode.upper() for _, line in self.lines for piece in line.pieces if piece.barcode]
        self.object_if(barcode and barcode.upper() in taken, "the barcode is on another piece")

    def run_claiming_job(self):
        for line in (line for _, line in self.lines if line.terms.is_claimed):
            late = [piece for piece in line.pieces if line.is_out_of_time(piece, self.today)]
            line.outcomes = [[replace(one, status=LATE, back_on=None) if one in late else one for one in line.pieces]]

    def settle(self, stored_pieces):
        """Of the outcomes that the rules allow, each line takes the one that is stored, if that is among them."""
        for order, line in self.lines:
            if order.counts(line):
                if line.receipt == PENDING:
                    line.receipt = ONGOING if order.is_ongoing else AWAITING
                if line.payment == PENDING:
                    line.payment = ONGOING if order.is_ongoing else UNPAID
                line.match_copies()
            line.follow_pieces()
            if order.counts(line) and line.terms.is_claimed and not line.terms.due and line.receipt != FULLY:
                line.take_terms(replace(line.terms, due=order.ordered + DELIVERY), self.today)
            stored = stored_pieces.get((order.number, line.number))
            line.outcomes = [next((pieces for pieces in line.outcomes if Counter(pieces) == stored), line.pieces)]
            line.follow_pieces()
            if order.reason == CANCELLED and line.is_live and not line.is_finished:
                line.cancel("its order")

    def work_lists(self):
        """Only what a vendor owes."""
        lists = {name: Counter() for name in ("late", "week", "claimed", "rush", "activations")}
        for order, line in (pair for pair in self.lines if pair[0].counts(pair[1])):
            key, terms = (order.number, line.number), line.terms
            lists["rush"][key] += terms.is_rush and line.receipt in (AWAITING, PARTLY)
            if terms.kind == "Electronic" and terms.due:
                lists["activations"][key] += terms.due <= self.today + timedelta(30)
            for piece in line.pieces:
                is_this_week = piece.due is not None and self.today <= piece.due < self.today + WEEK
                lists["late"][key, piece] += line.is_out_of_time(piece, self.today)
                lists["week"][key, piece] += piece.status == EXPECTED and is_this_week
                lists["claimed"][key, piece] += piece.status == CLAIMED
        return {name: +found for name, found in lists.items()}
