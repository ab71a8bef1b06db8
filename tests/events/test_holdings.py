"""A line follows its holdings records."""

import pytest

from folio_storage.api.okapi import GatewayError
from folio_storage.events.messages import Unusable
from tests.events.conftest import told
from tests.events.other_modules import HOLDINGS, SHELF, Stock, held, tell, updated
from tests.support.api import new_id
from tests.support.samples import title_of

pytestmark = pytest.mark.usefixtures("modules")


@pytest.fixture
def pair(api, modules):
    """A line with a second holdings record."""
    stock = Stock(api)
    stock.other = stock.holding | {"id": new_id(), "_version": 1}
    stock.line = api.update("po-lines", stock.line, locations=[*stock.line["locations"], held(stock.other["id"])])
    modules.holdings[stock.other["id"]] = stock.other
    return stock


def test_a_new_location_becomes_searchable(api, queued, modules):
    stock, other, annex = Stock(api), Stock(api), new_id()
    queued()
    tell(HOLDINGS, tell(HOLDINGS, updated(stock.holding, permanentLocationId=annex)))
    assert (stock.line_now()["searchLocationIds"], told(queued())) == ([SHELF, annex], [("Edit", stock.line["id"])])
    assert (other.is_untouched(), modules.asked) == (True, [])


def test_a_new_instance_reaches_the_line_its_title_and_its_other_holdings(api, pair, modules, queued):
    api.update("titles", title_of(api, pair.line), receivingNote="Count the maps")
    instance = new_id()
    queued()
    tell(HOLDINGS, tell(HOLDINGS, updated(pair.holding, instanceId=instance), token="theirs"))
    line, title = pair.line_now(), title_of(api, pair.line)
    assert (line["instanceId"], line["titleOrPackage"], line["publisher"]) == (instance, "Sea charts", "Quay")
    assert (title["instanceId"], title["title"], title["receivingNote"]) == (instance, "Sea charts", "Count the maps")
    assert modules.holdings == {pair.other["id"]: pair.other | {"instanceId": instance}}
    assert [request.headers["X-Okapi-Token"] for request in modules.asked] == ["theirs"] * 3
    tell(HOLDINGS, updated(pair.other, instanceId=instance))
    assert (len(modules.asked), told(queued())) == (3, [("Edit", line["id"])])


def test_a_packages_other_holdings_stay_where_they_are(api, pair, modules):
    api.update("po-lines", pair.line, isPackage=True)
    tell(HOLDINGS, updated(pair.holding, instanceId=new_id()))
    assert modules.holdings == {pair.other["id"]: pair.other}


def test_a_move_that_has_been_undone_is_not_followed(pair, modules):
    modules.holdings[pair.holding["id"]] = pair.holding | {"_version": 3}
    tell(HOLDINGS, updated(pair.holding, instanceId=new_id(), _version=2))
    assert (pair.is_untouched(), modules.holdings[pair.other["id"]]) == (True, pair.other)


@pytest.mark.parametrize("failing", ["/instance-storage", "/holdings-storage/holdings", "/holdings-storage/batch"])
def test_another_try_does_all_that_an_outage_prevented(pair, modules, failing):
    moved, modules.statuses[failing] = updated(pair.holding, instanceId=new_id()), 503
    with pytest.raises(GatewayError) as raised:
        tell(HOLDINGS, moved)
    assert (raised.value.may_pass, pair.is_untouched()) == (True, True)
    modules.statuses.clear()
    tell(HOLDINGS, moved)
    assert (
        pair.line_now()["instanceId"] == modules.holdings[pair.other["id"]]["instanceId"] == moved["new"]["instanceId"]
    )


def test_the_line_follows_even_if_inventory_will_not_move_the_other_holdings(pair, modules):
    modules.statuses["/holdings-storage/batch"] = 403
    moved = updated(pair.holding, instanceId=new_id())
    with pytest.raises(Unusable, match=f"the holdings {pair.other['id']} were not moved .* answered 403"):
        tell(HOLDINGS, moved)
    assert pair.line_now()["titleOrPackage"] == "Sea charts"
    with pytest.raises(GatewayError):
        tell(HOLDINGS, moved, is_retry=True)
    modules.statuses.clear()
    tell(HOLDINGS, moved, is_retry=True)
    assert modules.holdings[pair.other["id"]]["instanceId"] == moved["new"]["instanceId"]
