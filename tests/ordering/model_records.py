"""Pieces, lines and orders as `model.py` has them, each with the rules that concern it alone."""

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
