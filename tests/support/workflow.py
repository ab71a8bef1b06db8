"""What a librarian does, by calling the workflow. No page is rendered, so this is how rules are set up and tested.

Records are given and returned as the API's documents. An order's steps take any of its lines.
"""

import contextlib
from datetime import date
from decimal import Decimal
from uuid import UUID

import pytest

from folio_storage.accounts.tokens import actor_for_user
from folio_storage.records import registry
from folio_storage.records.errors import Refused, Unseen
from folio_storage.records.schema.documents import with_values
from folio_storage.records.workflow import merges, restores, steps
from folio_storage.records.workflow.hooks import Draft, Work, workflow_of
from orders.models import Dispatch, Piece, Title
from orders.workflow.funds import carryovers, paid_prices
from orders.workflow.lines import copies, defaults
from orders.workflow.ordering import cancellations, dispatches, duplicates, life_cycle, new_lines, order_changes
from orders.workflow.receiving import receipts, serials
from orders.workflow.receiving.patterns import Pattern
from tests.support.api import new_id

KINDS = {"physical": copies.PHYSICAL, "electronic": copies.ELECTRONIC}


def stored(resource, record):
    """The model instance for a document."""
    return registry.resources[resource].model.objects.get(id=record["id"])


def codes(faults):
    """Each as `code`, or as `code in field`."""
    return sorted(f"{fault.code} in {fault.path}" if fault.path else fault.code for fault in faults)


@contextlib.contextmanager
def refused(*expected):
    """The step must be refused with just these faults, written as `codes` gives them."""
    with pytest.raises(Refused) as refusal:
        yield refusal
    assert (codes(refusal.value.faults), refusal.type is Unseen) == (sorted(expected), False), refusal.value


@contextlib.contextmanager
def asked(*expected):
    """The step must stop at just these cautions. `agree_to` lets it go on."""
    with pytest.raises(Unseen) as question:
        yield question
    assert codes(question.value.faults) == sorted(expected), question.value


def _order_id(line):
    return UUID(line["purchaseOrderId"])


def _payment(amounts, together):
    return paid_prices.Payment(
        {KINDS[kind]: Decimal(amount) for kind, amount in amounts.items()}, is_for_each=not together
    )


class WorkflowClient:
    def __init__(self, user):
        self.user, self.seen = user, []
        self.notes = []  # Those of the last step.

    @property
    def told(self):
        """The last step's notes as text, for the figures and names in them."""
        return "\n".join(map(str, self.notes))

    def agree_to(self, question):
        self.seen += map(str, question.value.faults)

    @contextlib.contextmanager
    def step(self):
        """One piece of work, as a click is."""
        work = Work(actor_for_user(self.user, via="a staff page"), seen=self.seen)
        self.notes = work.notes
        with steps.doing(work):
            yield work

    # Any record. What is typed goes by dotted path, and None clears it.

    def add(self, resource, typed):
        with self.step() as work:
            record = steps.create(registry.resources[resource], with_values({}, typed), work)
        return registry.resources[resource].document(record)

    def edit(self, resource, record, typed):
        """Starts from the record as it is stored now, as its form would."""
        declared, current = registry.resources[resource], stored(resource, record)
        before = declared.document(current)
        document = declared.in_its_generation(with_values(workflow_of(declared).as_shown(before), typed))
        with self.step() as work:
            steps.save_document(declared, Draft(document, before), current.version, work)

    def delete(self, resource, record):
        with self.step() as work:
            steps.delete(registry.resources[resource], [stored(resource, record)], work)

    def restore(self, resource, record):
        declared = registry.resources[resource]
        with self.step() as work:
            event = restores.deleted_records(declared, work.actor).get(id=record["id"])
            restores.bring_back(declared, [event], work)

    def merge(self, resource, staying, leaving):
        with self.step() as work:
            merges.merge(registry.resources[resource], UUID(staying["id"]), UUID(leaving["id"]), work)

    # Lines.

    def add_line(self, typed=None, order=None):
        """Starts from what a new line's form shows, with a price of 100."""
        lines, order = registry.resources["po-lines"], order or self.add("purchase-orders", {"vendor": new_id()})
        usual = {"purchaseOrderId": order["id"], "titleOrPackage": new_id(), "cost.listUnitPrice": 100}
        with self.step() as work:
            shown = new_lines.form_document(stored("purchase-orders", order), None, work)
            draft = Draft(with_values(shown, usual | (typed or {})), {}, defaults.PATHS)
            return lines.document(steps.save_document(lines, draft, None, work))

    def cancel(self, line, reason="Out of print"):
        with self.step() as work:
            cancellations.line_cancel(UUID(line["id"]), reason, "", work)

    def reinstate(self, line):
        with self.step() as work:
            cancellations.line_reinstate(UUID(line["id"]), work)

    # Orders.

    def open(self, line):
        """Returns how many pieces are expected."""
        with self.step() as work:
            return life_cycle.order_open(_order_id(line), work)

    def unopen(self, line):
        with self.step() as work:
            life_cycle.order_unopen(_order_id(line), work)

    def close(self, line, reason):
        with self.step() as work:
            life_cycle.order_close(_order_id(line), reason, "", work)

    def reopen(self, line):
        with self.step() as work:
            life_cycle.order_reopen(_order_id(line), work)

    def duplicate(self, line):
        """Returns the lines of the copy."""
        with self.step() as work:
            copy = duplicates.order_duplicate(stored("purchase-orders", {"id": _order_id(line)}), work)
        return [registry.resources["po-lines"].document(one) for one in life_cycle.lines_in_order(copy)]

    def mark_sent(self, line):
        """Records that the vendor has a letter with the order as it is now."""
        order = stored("purchase-orders", {"id": _order_id(line)})
        contents = order_changes.contents_of([order.id])[order.id]
        envelope = dispatches.Envelope("", Dispatch.Way.SERVER, vendor_id=order.vendor, contents=contents)
        with self.step() as work:
            dispatches.dispatches_confirm(dispatches.order_begin(order.id, envelope, work))

    def take_over(self, old_year, new_year):
        """Returns how many lines moved."""
        with self.step() as work:
            return carryovers.take_over(stored("fiscal-years", old_year), stored("fiscal-years", new_year), work)

    # Pieces.

    def receive(self, pieces, *, barcodes=(), together=False, **paid):
        """`physical` and `electronic` are the price paid for each copy, or for all of them together."""
        records = [stored("pieces", piece) for piece in pieces]
        labels = {record.id: barcode for record, barcode in zip(records, barcodes, strict=False)}
        payments = {records[0].po_line_id: _payment(paid, together)} if paid else {}
        with self.step() as work:
            paid_prices.box_receive(records, labels, payments, work)

    def correct_price(self, line, *, together=False, **paid):
        with self.step() as work:
            paid_prices.price_correct(UUID(line["id"]), _payment(paid, together), work)

    def unreceive(self, pieces):
        self._set_status(pieces, Piece.Status.EXPECTED)

    def write_off(self, pieces):
        self._set_status(pieces, Piece.Status.UNRECEIVABLE)

    def _set_status(self, pieces, status):
        with self.step() as work:
            receipts.pieces_set_status([stored("pieces", piece) for piece in pieces], status, work)

    def add_run(self, line, first, frequency, count, **pattern):
        """Returns how many of the issues were new."""
        title, pattern = Title.objects.get(po_line=line["id"]), Pattern(date.fromisoformat(first), frequency, **pattern)
        with self.step() as work:
            return sum(not exists for _, exists in serials.run_add(title, pattern, count, work))
