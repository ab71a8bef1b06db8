"""What happens when a person saves an order."""

from collections.abc import Sequence

from folio_storage.records.changes import Change
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Draft, Work, Workflow
from orders.models import PurchaseOrder
from orders.workflow import ordering


class OrderWorkflow(Workflow[PurchaseOrder]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for document, before in drafts:
            if not document.get("poNumber"):
                document["poNumber"] = before.get("poNumber") or ordering.new_po_number(document)

    def follow(self, changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
        for change in changes:
            if change.stored:
                ordering.order_pass_on(change.record, resource_for(PurchaseOrder).document(change.stored), work.actor)
