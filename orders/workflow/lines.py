"""What happens when a person saves a line."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.directory.reference import PERSONAL_NAME
from folio_storage.records import types, writing
from folio_storage.records.actor import Operation
from folio_storage.records.changes import Change
from folio_storage.records.errors import Invalid, rule_fault
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Draft, Work, Workflow
from orders.models import PoLine, PurchaseOrder
from orders.workflow import ordering, prices

AMOUNTS = (
    "listUnitPrice",
    "listUnitPriceElectronic",
    "quantityPhysical",
    "quantityElectronic",
    "additionalCost",
    "discount",
)


class LineWorkflow(Workflow[PoLine]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for document, before in drafts:
            contributors = document.get("contributors", [])
            document["contributors"] = [{"contributorNameTypeId": PERSONAL_NAME} | one for one in contributors]
            if not before and document.get("orderFormat") == PoLine.Format.ELECTRONIC:
                locations = [_as_electronic(place) for place in document.get("locations", [])]
                document |= {"cost": _as_electronic(document.get("cost", {})), "locations": locations}
            order_id = document.get("purchaseOrderId", "")
            if types.is_uuid(order_id) and not before and not document.get("poLineNumber"):
                order = writing.lock(resource_for(PurchaseOrder), UUID(order_id), work.actor, Operation.CREATE)
                document["poLineNumber"] = ordering.new_line_number(order, work.actor)

    def complete(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        for change in changes:
            line = change.record
            if change.alters("cost"):
                _refuse_negatives(line.cost)
                line.cost["poLineEstimatedPrice"] = prices.estimated_price(line.cost)
            for place in line.locations if change.alters("locations") else ():
                place["quantity"] = place.get("quantityPhysical", 0) + place.get("quantityElectronic", 0)

    def follow(self, changes: Sequence[Change[PoLine]], work: Work) -> None:
        for change in changes if work.has_rules else ():
            line = change.record
            if change.stored:
                ordering.line_pass_on(line, resource_for(PoLine).document(change.stored), work.actor)
            elif line.purchase_order.workflow_status == PurchaseOrder.Status.OPEN:
                ordering.lines_open(line.purchase_order, [line], work.actor)


def _as_electronic(amounts: Document) -> Document:
    """An online resource has no physical copies, whichever inputs its price and quantity were typed in."""
    moved = {"quantityPhysical": "quantityElectronic", "listUnitPrice": "listUnitPriceElectronic"}
    kept = {name: value for name, value in amounts.items() if name not in moved}
    return {moved[name]: value for name, value in amounts.items() if name in moved} | kept


def _refuse_negatives(cost: Document) -> None:
    negative = [name for name in AMOUNTS if cost.get(name, 0) < 0]
    if faults := [rule_fault("cannot be negative", path=f"cost.{name}") for name in negative]:
        raise Invalid(*faults)
    if prices.estimated_price(cost) < 0:
        raise Invalid(rule_fault("is more than the price", path="cost.discount"))
