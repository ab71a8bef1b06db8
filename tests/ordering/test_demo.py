"""The demo library keeps the rules that it shows."""

from acquisitions.models import Membership
from folio_storage.accounts.models import User
from folio_storage.records.actor import SYSTEM
from folio_storage.records.schema import days
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.transfer.demo import load_demo
from orders.demo import add_demo_records
from orders.models import Eresource, Piece, PoLine, PurchaseOrder, Title
from orders.workflow.funds.balances import balances_of
from orders.workflow.funds.fiscal_years import year_on
from orders.workflow.ordering import life_cycle
from orders.workflow.receiving.settlement import lines_settle
from tests.support.samples import add


def versions():
    return [dict(model.objects.values_list("id", "version")) for model in (PoLine, Title, Piece, Eresource)]


def test_it_has_no_problems_and_is_settled(db):
    add_demo_records()
    orders, before = list(PurchaseOrder.objects.all()), versions()
    assert (len(orders), len(before[0])) == (36, 61)
    assert [
        found for order in orders for found in life_cycle.order_problems(order, life_cycle.lines_in_order(order))
    ] == []
    with steps.doing(Work(SYSTEM)) as work:
        lines_settle(list(before[0]), work)
    assert versions() == before
    funds = balances_of(year_on(days.from_today())).by_fund.values()
    assert [balance.fund.name for balance in funds if balance.is_overspent] == ["Friends' endowment"]
    assert all(balance.allocated and balance.spent for balance in funds)
    assert Membership.objects.count() == 6
    assert not any(user.has_usable_password() for user in User.objects.all())


def test_each_tile_counts_what_its_list_shows_and_a_second_start_adds_nothing(api, admin_client):
    load_demo()
    for tile in admin_client.get("/admin/").context["tiles"]:
        assert tile.count == admin_client.get(tile.url).context["listing"].page.paginator.count > 0
    add(api, "purchase-orders")
    load_demo()
    assert len(api.rows("purchase-orders")) == 37
