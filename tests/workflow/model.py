"""The library's ordering rules in plain Python. It shares no code with the product, so that each checks the other.

A step makes its change and notes what speaks against it: a form is then refused, and a load warns. Where the rules
leave a choice, such as which untouched piece goes, the model keeps every outcome that they allow until it is settled.
"""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

DECIMALS = {"JPY": 0, "USD": 2, "KWD": 3}
DELIVERY, GRACE, CLAIM, WEEK = timedelta(30), timedelta(5), timedelta(3), timedelta(7)
PENDING, OPEN, CLOSED, CANCELLED, ONGOING = "Pending", "Open", "Closed", "Cancelled", "Ongoing"
AWAITING, PARTLY, FULLY = "Awaiting Receipt", "Partially Received", "Fully Received"
UNPAID, PAID = "Awaiting Payment", "Fully Paid"
EXPECTED, LATE, CLAIMED, RECEIVED, WRITTEN_OFF = "Expected", "Late", "Claim sent", "Received", "Unreceivable"


@dataclass(frozen=True)
class Piece:
    """It has no id: pieces that say the same can stand for each other."""

    status: str = EXPECTED
    due: date | None = None
    place: str | None = None
    barcode: str | None = None
    received: date | None = None
    back_on: date | None = None  # The day on which a claim that stands comes back.
    was_claimed: bool = False

    @property
    def is_to_come(self):
        return self.status not in (RECEIVED, WRITTEN_OFF)

    def is_back(self, today):
        return self.status == LATE or (self.status == CLAIMED and self.back_on <= today)

    def redated(self, due, today):
        if self.is_back(today):
            return replace(self, due=due, status=EXPECTED, back_on=None)
        if self.status == CLAIMED and due:
            return replace(self, due=due, back_on=max(self.back_on, due + timedelta(1)))
        return replace(self, due=due)


def swapped(pieces, old, *new):
    position = pieces.index(old)
    return [*pieces[:position], *new, *pieces[position + 1 :]]


def distinct(outcomes):
    return list({frozenset(Counter(pieces).items()): pieces for pieces in outcomes}.values())


@dataclass(frozen=True)
class Terms:
    """What is typed on a line."""

    kind: str = "Physical"
    copies: int = 2
    currency: str = "USD"
    unit_price: Decimal = Decimal(10)
    discount: tuple = (Decimal(0), "percentage")
    due: date | None = None
    locations: tuple = ()  # Each a place and its copies, which a sole one leaves unsaid.
    is_claimed: bool = False
    is_rush: bool = False

    @property
    def cost(self):
        return self.copies, self.currency.upper(), self.unit_price, self.discount

    @property
    def list_price(self):
        return Fraction(self.unit_price) * self.copies

    @property
    def reduction(self):
        amount, kind = self.discount
        return Fraction(amount) * (1 if kind == "amount" else self.list_price / 100)

    @property
    def price(self):
        exact, decimals = self.list_price - self.reduction, DECIMALS[self.currency.upper()]
        units = math.floor(abs(exact) * 10**decimals + Fraction(1, 2))
        return Decimal(units if exact > 0 else -units).scaleb(-decimals)

    @property
    def places(self):
        """The copies for each place, and for None those that have no place."""
        places, left = Counter(), self.copies
        for place, count in (*self.locations, (None, None)):
            places[place] = min(count or left, left)
            left -= places[place]
        return +places

    @property
    def problems(self):
        held = sum(count or 0 for _, count in self.locations)
        amount, kind = self.discount
        broken = {
            "no copies": self.copies < 1,
            "a negative price": self.unit_price < 0,
            "too great a discount": self.unit_price >= 0 and amount > (self.list_price if kind == "amount" else 100),
            f"{held} of {self.copies} copies in locations": held > self.copies,
        }
        return {problem for problem, is_so in broken.items() if is_so}


@dataclass
class Line:
    number: int
    terms: Terms
    receipt: str = PENDING
    payment: str = PENDING
    cancelled_by: str | None = None  # "itself" or "its order".
    struck: tuple = (False, False)  # Which of the two statuses read Cancelled for now.
    outcomes: list = field(default_factory=lambda: [[]])

    @property
    def pieces(self):
        return self.outcomes[0]

    @property
    def statuses(self):
        pairs = zip((self.receipt, self.payment), self.struck, strict=True)
        return tuple(CANCELLED if is_struck else status for status, is_struck in pairs)

    @property
    def is_live(self):
        return not self.cancelled_by

    @property
    def has_received(self):
        return any(piece.status == RECEIVED for piece in self.pieces)

    @property
    def is_finished(self):
        return (self.receipt, self.payment) == (FULLY, PAID)

    def is_untouched(self, piece):
        places = [place for place, _ in self.terms.locations]
        is_blank = piece.status in (EXPECTED, LATE) and not (piece.barcode or piece.was_claimed)
        return is_blank and piece.due in (None, self.terms.due) and piece.place in (None, *places)

    def is_out_of_time(self, piece, today):
        is_watched = self.terms.is_claimed and piece.status == EXPECTED and piece.due
        return piece.is_back(today) or bool(is_watched and piece.due + GRACE <= today)

    def dated(self, piece):
        """A piece that is to be claimed needs a date."""
        needs_one = self.terms.is_claimed and self.is_live and piece.is_to_come and not piece.due
        return replace(piece, due=self.terms.due) if needs_one else piece

    def change_each(self, change):
        self.outcomes = [[change(piece) for piece in pieces] for pieces in self.outcomes]

    def cancel(self, by):
        self.cancelled_by, self.struck = by, (self.receipt != FULLY, self.payment != PAID)

    def reinstate(self):
        self.cancelled_by, self.struck = None, (False, False)

    def lose_what_opening_gave(self):
        if (self.receipt == ONGOING or not self.has_received) and not self.struck[0]:
            self.receipt = PENDING
        if self.payment in (UNPAID, ONGOING) and not self.struck[1]:
            self.payment = PENDING

    def unopen(self):
        self.outcomes = [[piece for piece in self.pieces if not self.is_untouched(piece)]]
        self.lose_what_opening_gave()

    def take_terms(self, terms, today):
        """A new date or location reaches the pieces that are still to come, and had the old one."""
        old, self.terms = self.terms, terms
        if terms.due != old.due:
            self.change_each(
                lambda one: one.redated(terms.due, today) if one.is_to_come and one.due == old.due else one
            )
        self.outcomes = distinct(moved for pieces in self.outcomes for moved in self._moved(pieces, old.places))

    def _moved(self, pieces, had):
        has, held = self.terms.places, Counter(piece.place for piece in pieces)
        moves = [
            swapped(pieces, piece, replace(piece, place=place))
            for piece in dict.fromkeys(pieces)
            if piece.is_to_come and has[piece.place] < min(had[piece.place], held[piece.place])
            for place in has - held or (() if has[piece.place] else has)
        ]
        return distinct(outcome for move in moves for outcome in self._moved(move, had)) or [pieces]

    def match_copies(self):
        self.outcomes = distinct(outcome for pieces in self.outcomes for outcome in self._matched(pieces))

    def _matched(self, pieces):
        """Pieces are added where there are too few, and go first from where there are too many."""
        has, held, steps = self.terms.places, Counter(piece.place for piece in pieces), []
        if len(pieces) < self.terms.copies:
            steps = [[*pieces, Piece(due=self.terms.due, place=place)] for place in has - held]
        elif len(pieces) > self.terms.copies:
            untouched = [piece for piece in dict.fromkeys(pieces) if self.is_untouched(piece)]
            spare = [piece for piece in untouched if piece.place in held - has]
            steps = [swapped(pieces, piece) for piece in spare or untouched]
        return distinct(outcome for step in steps for outcome in self._matched(step)) or [pieces]

    def follow_pieces(self):
        is_short = self.is_live and len(self.pieces) < self.terms.copies
        if self.receipt == ONGOING or self.struck[0]:
            return
        if not self.has_received and self.receipt == PENDING:
            return
        if self.pieces and not is_short and not any(piece.is_to_come for piece in self.pieces):
            self.receipt = FULLY
        else:
            self.receipt = PARTLY if self.has_received else AWAITING


@dataclass
class Order:
    number: str
    is_ongoing: bool = False
    status: str = PENDING
    before_closing: str | None = None
    reason: str | None = None
    ordered: date | None = None
    lines: dict = field(default_factory=dict)  # By their numbers, as are the deleted ones.
    deleted_lines: dict = field(default_factory=dict)
    deleted_pieces: dict = field(default_factory=dict)  # By any key: the line's number, and the piece.

    @property
    def live_lines(self):
        return [line for line in self.lines.values() if line.is_live]

    @property
    def has_received(self):
        return any(line.has_received for line in self.lines.values())

    @property
    def offers_to_close(self):
        is_done = all(line.receipt == FULLY for line in self.live_lines)
        return self.status == OPEN and not self.is_ongoing and bool(self.lines) and is_done

    @property
    def totals(self):
        totals = Counter()
        for line in self.live_lines:
            totals[line.terms.currency.upper()] += line.terms.price
        return dict(totals)

    def counts(self, line):
        return self.status == OPEN and line.is_live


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
