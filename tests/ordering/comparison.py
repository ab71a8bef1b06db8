"""Takes a step both in the product and in `model.py`, and compares the two."""

import copy
from collections import Counter, defaultdict
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone
from hypothesis.stateful import RuleBasedStateMachine

from folio_storage.records import timestamps
from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Refused
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from orders.models import Cancellation, Eresource, Piece, PoLine, PurchaseOrder, Title
from orders.workflow import work_lists
from orders.workflow.claiming import due_dates
from orders.workflow.lines import prices
from orders.workflow.ordering import life_cycle
from orders.workflow.receiving import settlement
from tests.ordering import model, model_records
from tests.ordering.model_records import CLAIMED

# At the start it is already tomorrow in the east, and still yesterday in the west.
EAST, WEST, START = "Pacific/Kiritimati", "Pacific/Pago_Pago", datetime(2027, 3, 10, 10, 30, tzinfo=UTC)
# For each kind of copy: its line's format, and the names of its quantity, price and date.
KINDS = {
    "Physical": ("Physical Resource", "quantityPhysical", "listUnitPrice", "physical.expectedReceiptDate"),
    "Electronic": (
        "Electronic Resource",
        "quantityElectronic",
        "listUnitPriceElectronic",
        "eresource.expectedActivation",
    ),
    "Other": ("Other", "quantityPhysical", "listUnitPrice", "physical.expectedReceiptDate"),
}


class Clock:
    """Moves on a millisecond whenever it is read, so no run meets midnight by chance."""

    def __init__(self, monkeypatch):
        self.now = START
        stopped = type("datetime", (datetime,), {"now": staticmethod(lambda zone: self.read())})
        monkeypatch.setattr(timestamps, "datetime", stopped)
        monkeypatch.setattr(timezone, "now", self.read)

    def read(self):
        self.now += timedelta(milliseconds=1)
        return self.now


def day_of(moment):
    if not moment:
        return None
    moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    return moment.astimezone(UTC if moment.time() == time() else ZoneInfo(settings.TIME_ZONE)).date()


def as_modelled(piece):
    is_claimed = piece.receiving_status == CLAIMED
    return model_records.Piece(
        piece.receiving_status,
        day_of(piece.receipt_date),
        piece.location_id and str(piece.location_id),
        piece.barcode,
        day_of(piece.received_date),
        day_of(piece.status_updated_date) + timedelta(piece.claiming_interval) if is_claimed else None,
        piece.claiming_interval is not None,
    )


def cells_of(terms):
    """By their paths, which a file can have as its headings."""
    order_format, quantity, price, due = KINDS[terms.kind]
    return {
        "orderFormat": order_format,
        "cost.currency": terms.currency,
        f"cost.{quantity}": terms.copies,
        f"cost.{price}": terms.unit_price,
        "cost.discount": terms.discount[0],
        "cost.discountType": terms.discount[1],
        due: terms.due and str(terms.due),
        "locations": [{"locationId": place} | ({quantity: n} if n else {}) for place, n in terms.locations],
        "claimingActive": terms.is_claimed,
        "claimingInterval": model_records.GRACE.days,
        "rush": terms.is_rush,
    }


def with_cells(document, cells):
    document = copy.deepcopy(document)
    for path, value in cells.items():
        part, _, name = path.rpartition(".")
        (document.setdefault(part, {}) if part else document)[name] = value
    return document


def everything_stored():
    """Where each row lies, which any write to it changes."""
    tables = [one._meta.db_table for one in (PurchaseOrder, PoLine, Title, Piece, Eresource, Cancellation)]
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(f"SELECT '{table}', ctid::text FROM {table}" for table in tables))
        return sorted(cursor.fetchall())


class Comparison(RuleBasedStateMachine):
    def __init__(self, clock, load):
        super().__init__()
        self.clock, self.load, self.outcomes = clock, load, Counter()
        self.current, self.ids, self.stored, clock.now = 0, {}, None, START
        self.model = model.Model(day_of(START), [])
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    # What the steps choose from.

    @property
    def order(self):
        return self.model.orders[self.current]

    @property
    def order_id(self):
        return self.orders[self.order.number].id

    def record_of(self, line):
        return self.lines[self.order.number, line.number]

    def pieces_that_are(self, *statuses):
        found = [(line, piece) for line in self.order.lines.values() for piece in line.pieces]
        return sorted((pair for pair in found if not statuses or pair[1].status in statuses), key=lambda p: repr(p[1]))

    def piece_record(self, line, piece):
        return next(one for one in self.pieces[self.order.number, line.number] if as_modelled(one) == piece)

    def day(self, offset):
        return None if offset is None else self.model.today + timedelta(offset)

    # Taking a step on both sides.

    def do(self, name, in_the_product, in_the_model):
        before, refusal = copy.deepcopy(self.model), None
        try:
            with steps.doing(Work(SYSTEM)) as work:
                in_the_product(work)
        except Refused as refused:
            refusal = refused
        in_the_model()
        assert bool(refusal) == bool(self.model.objections), (refusal, self.model.objections)
        self.count(name, "refused" if refusal else "done")
        if refusal:
            self.model = before
            assert everything_stored() == self.stored, "A refused step changed something"
        else:
            self.check()

    def load_row(self, name, resource, row, in_the_model):
        sheet = f"{','.join(row)}\n{','.join(map(str, row.values()))}\n"
        said = self.load(f"{resource}.csv", sheet, "--decimal-mark", ".")
        in_the_model()
        assert ("Warning" in said) == bool(self.model.objections), (said, self.model.objections)
        self.count(name, "warned of" if self.model.objections else "done")
        self.model.objections.clear()
        self.check()
        return sheet

    def count(self, name, outcome):
        self.outcomes[f"{name}: {outcome}"] += 1

    # What must hold after each.

    def check(self):
        self.read()
        self.model.settle({key: Counter(map(as_modelled, pieces)) for key, pieces in self.pieces.items()})
        assert set(self.lines) == {(order.number, line.number) for order, line in self.model.lines}
        for order, line in self.model.lines:
            self.check_line(line, self.lines[order.number, line.number], self.pieces[order.number, line.number])
        for order in self.model.orders:
            self.check_order(order, self.orders[order.number])
        assert self.work_lists() == self.model.work_lists()
        self.stored = everything_stored()
        with steps.doing(Work(SYSTEM)) as work:
            work.at_the_end(settlement.lines_settle, [line.id for line in self.lines.values()])
        assert everything_stored() == self.stored, "Settling again changed something"

    def read(self):
        self.orders = {order.po_number: order for order in PurchaseOrder.objects.all()}
        self.lines, self.pieces, self.keys = {}, defaultdict(list), {}
        for line in PoLine.objects.all():
            number, _, position = line.po_line_number.rpartition("-")
            key = self.keys[line.id] = number, int(position)
            self.lines[key], self.ids[key] = line, line.id
        for piece in Piece.objects.order_by("sequence_number", "created_date"):
            self.pieces[self.keys[piece.po_line_id]].append(piece)

    def check_line(self, line, record, pieces):
        assert (record.receipt_status, record.payment_status) == line.statuses
        assert Counter(map(as_modelled, pieces)) == Counter(line.pieces)
        assert {piece.format for piece in pieces} <= {line.terms.kind}
        assert prices.line_price(record) == record.cost["poLineEstimatedPrice"] == line.terms.price
        assert record.cost["currency"] == line.terms.currency.upper()
        part, name = KINDS[line.terms.kind][-1].split(".")
        assert day_of((getattr(record, part) or {}).get(name)) == line.terms.due
        held = [(place, count or line.terms.copies) for place, count in line.terms.locations]
        assert [(location["locationId"], location["quantity"]) for location in record.locations] == held

    def check_order(self, order, record):
        lines = [self.lines[order.number, number] for number in order.lines]
        reason = (record.close_reason or {}).get("reason")
        assert (record.workflow_status, reason) == (order.status, order.reason)
        assert day_of(record.date_ordered) == order.ordered
        assert prices.totals(lines) == order.totals
        assert life_cycle.is_complete(record) == order.offers_to_close

    def work_lists(self):
        of_pieces = {"late": due_dates.overdue, "week": work_lists.expected_this_week, "claimed": work_lists.claimed}
        pieces = {piece.id: (key, as_modelled(piece)) for key, own in self.pieces.items() for piece in own}
        found = {name: Piece.objects.filter(matches()).values_list("id") for name, matches in of_pieces.items()}
        found["rush"] = PoLine.objects.filter(work_lists.rush_lines()).values_list("id")
        found["activations"] = Eresource.objects.filter(work_lists.activations_due()).values_list("po_line_id")
        return {name: Counter((pieces | self.keys)[one] for (one,) in ids) for name, ids in found.items()}
