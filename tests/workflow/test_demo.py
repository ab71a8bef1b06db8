"""The demo library keeps the rules that it shows."""

from folio_storage.records import working
from folio_storage.records.actor import SYSTEM
from folio_storage.records.workflow import Work
from orders.demo import add_demo_records
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, Title
from orders.workflow import ordering
from orders.workflow.settling import lines_settle


def versions():
    return [dict(model.objects.values_list("id", "version")) for model in (PoLine, Title, Piece, Eresource)]


def test_it_has_no_problems_and_is_settled(db):
    add_demo_records()
    orders, before = list(PurchaseOrder.objects.all()), versions()
    assert len(orders) == 61
    assert [found for order in orders for found in ordering.order_problems(order, ordering.lines_in_order(order))] == []
    with working.doing(Work(SYSTEM)) as work:
        lines_settle(list(before[0]), work)
    assert versions() == before
