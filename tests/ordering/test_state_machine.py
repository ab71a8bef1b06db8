"""Takes an order through random steps, and after each compares what is stored with the rules in `model.py`.

With `-s` it says how often each step was done, warned of and refused.
"""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import hypothesis
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import initialize, rule, run_state_machine_as_test

from folio_storage.records.actor import SYSTEM
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import restores, steps
from orders.models import Piece, PoLine, PurchaseOrder
from orders.services.late_pieces import pieces_mark_late
from orders.workflow.claiming import claims
from orders.workflow.ordering import cancellations, duplicates, life_cycle
from orders.workflow.receiving import receipts
from tests.ordering import model_records
from tests.ordering.comparison import (
    EAST,
    KINDS,
    WEST,
    Clock,
    Comparison,
    as_modelled,
    cells_of,
    everything_stored,
    with_cells,
)
from tests.ordering.model_records import (
    CANCELLED,
    CLAIMED,
    CLOSED,
    EXPECTED,
    OPEN,
    PENDING,
    RECEIVED,
    WRITTEN_OFF,
    Terms,
)
from tests.support.samples import LINE

VENDOR, HERE, THERE, YONDER = (f"00000000-0000-4000-8000-00000000000{n}" for n in range(4))
STEPS = {}
MOST_LINES = 3

picks = st.sampled_from(range(6))
rarely = st.sampled_from([False] * 5 + [True])
copies = st.sampled_from([2, 1, 3, 4])
currencies = st.sampled_from(["USD", "JPY", "KWD", "jpy"])
unit_prices = st.sampled_from(["10", "1999", "12.345", "0.5", "0.125", "1.0005", "0"]).map(Decimal)
discounts = st.sampled_from(
    [(Decimal(n), "percentage") for n in ("0", "15", "33.3", "100")] + [(Decimal(n), "amount") for n in ("0.25", "25")]
)
# Days from today, at the edges of the work lists.
offsets = st.sampled_from([None, -5, -4, -1, 0, 6, 7, 30, 31])
locations = st.sampled_from(
    [(), ((HERE, None),), ((THERE, None),), ((HERE, 1), (THERE, 1)), ((HERE, 2), (YONDER, 1)), ((THERE, 1), (HERE, 2))]
)
sound_terms = st.builds(
    Terms,
    kind=st.sampled_from(list(KINDS)),
    copies=copies,
    currency=currencies,
    unit_price=unit_prices,
    discount=discounts,
    locations=locations,
    is_claimed=st.booleans(),
    is_rush=st.booleans(),
).map(lambda terms: replace(terms, discount=Terms.discount, locations=()) if terms.problems else terms)
payments = st.sampled_from([PENDING, "Partially Paid", model_records.PAID])
reasons = st.sampled_from([CANCELLED, "Complete"])


def nth(things, pick):
    things = list(things)
    return things[pick % len(things)]


def step(weight, is_possible=lambda machine: True, **arguments):
    """A step is tried where it might work, and the more often the greater its weight."""

    def register(method):
        STEPS[method.__name__] = weight, is_possible, st.fixed_dictionaries(arguments)
        return method

    return register


class Ordering(Comparison):
    def __init__(self, clock, load):
        super().__init__(clock, load)
        self.taken = set()

    @initialize(is_ongoing=rarely, terms=sound_terms, offset=offsets, payment=payments, stays_pending=rarely)
    def begin(self, is_ongoing, terms, offset, payment, stays_pending):
        order = {"poNumber": "1", "vendor": VENDOR, "orderType": "Ongoing" if is_ongoing else "One-Time"}
        self.do(
            "begin",
            lambda work: steps.create(resource_for(PurchaseOrder), order, work),
            lambda: self.model.orders.append(model_records.Order("1", is_ongoing)),
        )
        self.add_line(terms, offset, payment)
        if not stays_pending:
            self.open()

    @rule(data=st.data())
    def take_a_step(self, data):
        """One rule for all: Hypothesis leaves out some rules in each run, and a few runs would then miss many steps."""
        names = [None]  # The first run takes the first of every choice, and would only repeat one step.
        for name, (weight, is_possible, _) in STEPS.items():
            names += [name] * (weight if name in self.taken else 2 * weight) if is_possible(self) else []
        if name := data.draw(st.sampled_from(names), "step"):
            self.taken.add(name)
            getattr(self, name)(**data.draw(STEPS[name][-1], "with"))

    # The order.

    @step(12, lambda self: self.order.status == PENDING)
    def open(self):
        self.do("open", lambda work: life_cycle.order_open(self.order_id, work), lambda: self.model.open(self.order))

    @step(2, lambda self: self.order.status == OPEN)
    def back_to_pending(self):
        self.do(
            "back to pending",
            lambda work: life_cycle.order_unopen(self.order_id, work),
            lambda: self.model.move(self.order, PENDING, only_from=[OPEN]),
        )

    @step(3, lambda self: self.order.status != CLOSED, reason=reasons)
    def close(self, reason):
        self.do(
            "close",
            lambda work: life_cycle.order_close(self.order_id, reason, "", work),
            lambda: self.model.move(self.order, CLOSED, reason, only_from=[PENDING, OPEN]),
        )

    @step(8, lambda self: self.order.status == CLOSED)
    def reopen(self):
        self.do(
            "reopen",
            lambda work: life_cycle.order_reopen(self.order_id, work),
            lambda: self.model.move(self.order, self.order.before_closing or OPEN, only_from=[CLOSED]),
        )

    @step(2, button=st.sampled_from(["open", "back_to_pending", "reopen", "cancel", "reinstate"]), pick=picks)
    def anyhow(self, button, pick):
        if button not in ("cancel", "reinstate"):
            getattr(self, button)()
        elif self.order.lines:
            getattr(self, button)(pick, among=self.order.lines.values())

    @step(2, lambda self: len(self.model.orders) == 1, goes_on_with_it=rarely)
    def duplicate(self, goes_on_with_it):
        made = []
        self.do(
            "duplicate",
            lambda work: made.append(duplicates.order_duplicate(self.orders[self.order.number], work)),
            lambda: self.model.duplicate(self.order, made[0].po_number),
        )
        self.current = int(goes_on_with_it)

    @step(2, status=st.sampled_from([OPEN, PENDING, CLOSED]), reason=reasons)
    def load_order(self, status, reason):
        row = {"po number": self.order.number, "status": status}
        row |= {"reason for closing": reason} if status == CLOSED else {}
        moved = self.order, status, row.get("reason for closing")
        self.load_row("load an order", "orders", row, lambda: self.model.load_order(*moved))

    @step(2, days=st.sampled_from([1, 3, 5, 35]), job_runs=st.booleans())
    def wait(self, days, job_runs):
        self.clock.now += timedelta(days)
        self.model.today += timedelta(days)
        if job_runs:
            pieces_mark_late(SYSTEM)
            self.model.run_claiming_job()
        self.count("wait", "done")
        self.check()

    # Its lines.

    @step(2, lambda self: len(self.order.lines) < MOST_LINES, terms=sound_terms, offset=offsets, payment=payments)
    def add_line(self, terms, offset, payment):
        terms = replace(terms, due=self.day(offset))
        line = with_cells(LINE | {"purchaseOrderId": str(self.order_id), "paymentStatus": payment}, cells_of(terms))
        self.do(
            "add a line",
            lambda work: steps.create(resource_for(PoLine), line, work),
            lambda: self.model.add_line(self.order, terms, payment),
        )

    def edit(self, name, pick, *, is_loaded=False, **typed):
        line = nth(self.order.lines.values(), pick)
        record, terms = self.record_of(line), replace(line.terms, **typed)
        cells = {path: value for path, value in cells_of(terms).items() if value != cells_of(line.terms)[path]}
        if is_loaded:
            row = {"id": record.id, "rush": terms.is_rush} | cells
            self.load_row(name, "po-lines", row, lambda: self.model.edit(self.order, line, terms))
        else:
            fields = with_cells(resource_for(PoLine).document(record), cells)
            self.do(
                name,
                lambda work: steps.amend([record], fields, work),
                lambda: self.model.edit(self.order, line, terms),
            )

    @step(4, lambda self: self.order.lines, pick=picks, count=st.sampled_from([1, 2, 3, 4, 5, 0]))
    def edit_copies(self, pick, count):
        self.edit("edit copies", pick, copies=count)

    @step(2, lambda self: self.order.lines, pick=picks, price=unit_prices, currency=currencies, is_negative=rarely)
    def edit_price(self, pick, price, currency, is_negative):
        self.edit("edit the price", pick, unit_price=-price if is_negative else price, currency=currency)

    @step(2, lambda self: self.order.lines, pick=picks, discount=discounts | st.just((Decimal(101), "percentage")))
    def edit_discount(self, pick, discount):
        self.edit("edit the discount", pick, discount=discount)

    @step(3, lambda self: self.order.lines, pick=picks, offset=offsets)
    def edit_date(self, pick, offset):
        self.edit("edit the date", pick, due=self.day(offset))

    @step(4, lambda self: self.order.lines, pick=picks, places=locations)
    def edit_locations(self, pick, places):
        self.edit("edit locations", pick, locations=places)

    @step(2, lambda self: self.order.lines, pick=picks, count=copies, price=unit_prices, offset=offsets)
    def load_line(self, pick, count, price, offset):
        due = {} if offset is None else {"due": self.day(offset)}
        self.edit("load a line", pick, is_loaded=True, copies=count, unit_price=price, **due)

    @step(2, lambda self: self.order.live_lines, pick=picks)
    def cancel(self, pick, among=()):
        line = nth(among or self.order.live_lines, pick)
        self.do(
            "cancel a line",
            lambda work: cancellations.line_cancel(self.record_of(line).id, "Out of print", "", work),
            lambda: self.model.cancel(line),
        )

    @step(5, lambda self: len(self.order.live_lines) < len(self.order.lines), pick=picks)
    def reinstate(self, pick, among=()):
        line = nth(among or [line for line in self.order.lines.values() if not line.is_live], pick)
        self.do(
            "reinstate a line",
            lambda work: cancellations.line_reinstate(self.record_of(line).id, work),
            lambda: self.model.reinstate(self.order, line),
        )

    @step(2, lambda self: self.order.lines and not self.order.deleted_lines, pick=picks)
    def delete_line(self, pick):
        line = nth(self.order.lines.values(), pick)
        self.do(
            "delete a line",
            lambda work: steps.delete(resource_for(PoLine), [self.record_of(line)], work),
            lambda: self.model.delete_line(self.order, line),
        )

    @step(4, lambda self: self.order.deleted_lines)
    def restore_line(self):
        (number,) = self.order.deleted_lines
        self.do(
            "restore a line",
            lambda work: self.bring_back(PoLine, self.ids[self.order.number, number], work),
            lambda: self.model.restore_line(self.order, number),
        )

    def bring_back(self, kind, record_id, work):
        event = restores.deleted_records(resource_for(kind), SYSTEM).get(id=record_id)
        restores.bring_back(resource_for(kind), [event], work)

    # Their pieces.

    def mark(self, name, line, piece, status, barcode=None):
        record = self.piece_record(line, piece)
        self.do(
            name,
            lambda work: receipts.pieces_set_status([record], status, work, barcode and {record.id: barcode}),
            lambda: self.model.mark(line, piece, status, barcode),
        )

    def awaited(self):
        return self.pieces_that_are(EXPECTED, model_records.LATE, CLAIMED)

    @step(4, awaited, pick=picks, barcode=st.sampled_from([None, "B1", "b1", "B2"]))
    def receive(self, pick, barcode):
        self.mark("receive", *nth(self.awaited(), pick), RECEIVED, barcode)

    @step(2, awaited, pick=picks, status=st.sampled_from([RECEIVED, WRITTEN_OFF]))
    def finish_line(self, pick, status):
        line, _ = nth(self.awaited(), pick)
        pieces = [piece for piece in line.pieces if piece.is_to_come]
        records = [one for one in self.pieces[self.order.number, line.number] if as_modelled(one).is_to_come]
        self.do(
            "finish a line",
            lambda work: receipts.pieces_set_status(records, status, work),
            lambda: [self.model.mark(line, piece, status) for piece in pieces],
        )

    @step(2, awaited, pick=picks)
    def write_off(self, pick):
        self.mark("write off", *nth(self.awaited(), pick), WRITTEN_OFF)

    @step(3, lambda self: self.pieces_that_are(RECEIVED, WRITTEN_OFF), pick=picks)
    def unreceive(self, pick):
        self.mark("unreceive", *nth(self.pieces_that_are(RECEIVED, WRITTEN_OFF), pick), EXPECTED)

    @step(2, awaited, pick=picks)
    def claim(self, pick):
        line, piece = nth(self.awaited(), pick)
        self.do(
            "claim",
            lambda work: claims.pieces_claim([self.piece_record(line, piece)], CLAIMED, model_records.CLAIM.days, work),
            lambda: self.model.mark(line, piece, CLAIMED),
        )

    @step(2, lambda self: self.order.lines, pick=picks, offset=st.sampled_from([0, -1]))
    def load_piece(self, pick, offset):
        line, barcode, day = nth(self.order.lines.values(), pick), f"L{self.clock.read():%j%f}", self.day(offset)
        row = {"order line": self.record_of(line).id, "format": line.terms.kind, "barcode": barcode, "received": day}
        came = self.order, line, barcode, day
        sheet = self.load_row("load a piece", "pieces", row, lambda: self.model.load_piece(*came))
        self.load("pieces.csv", sheet)
        assert everything_stored() == self.stored, "Loading it again changed something"

    @step(2, Comparison.pieces_that_are, pick=picks)
    def delete_piece(self, pick):
        line, piece = nth(reversed(self.pieces_that_are()), pick)
        record = self.piece_record(line, piece)
        self.do(
            "delete a piece",
            lambda work: steps.delete(resource_for(Piece), [record], work),
            lambda: self.model.delete_piece(self.order, line, piece, record.id),
        )

    @step(3, lambda self: self.order.deleted_pieces, pick=picks)
    def restore_piece(self, pick):
        piece_id = nth(reversed(self.order.deleted_pieces), pick)
        self.do(
            "restore a piece",
            lambda work: self.bring_back(Piece, piece_id, work),
            lambda: self.model.restore_piece(self.order, piece_id),
        )


@pytest.mark.slow
def test_any_steps_keep_the_rules_east_and_west_of_utc(settings, monkeypatch, load):
    profile, clock, runs = hypothesis.settings(), Clock(monkeypatch), []
    length = hypothesis.settings(
        max_examples=profile.max_examples // 6,
        stateful_step_count=50,
        phases=[hypothesis.Phase.generate] if profile.derandomize else profile.phases,  # Shrinking takes minutes.
        report_multiple_bugs=False,
    )

    def new_machine():
        hypothesis.note(f"TIME_ZONE = {settings.TIME_ZONE}")
        runs.append(Ordering(clock, load))
        return runs[-1]

    for zone in EAST, WEST:
        settings.TIME_ZONE = zone
        if profile.derandomize:
            hypothesis.seed(zone)(new_machine)  # Or both zones would take the same steps.
        run_state_machine_as_test(new_machine, settings=length)

    outcomes = sum((run.outcomes for run in runs), Counter())
    print(*(f"{count:5} {outcome}" for outcome, count in sorted(outcomes.items())), sep="\n")
    assert {name for run in runs for name in run.taken} == set(STEPS), "Some steps were never taken"
