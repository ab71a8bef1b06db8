"""An order starts its counter of lines, and takes its links to invoices along when it goes."""

from collections.abc import Sequence

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change
from folio_storage.records.write import storage
from orders.models import OrderInvoiceRelationship, PurchaseOrder


def orders_prepare(changes: Sequence[Change[PurchaseOrder]], actor: Actor) -> None:
    for change in changes:
        if change.is_new and not change.is_exact and change.record.next_pol_number is None:
            change.record.next_pol_number = 1


def orders_unlink_invoices(orders: Sequence[PurchaseOrder], actor: Actor) -> None:
    storage.delete_dependents(OrderInvoiceRelationship.objects.filter(purchase_order__in=orders), actor)
