"""A record that was read earlier, and is written back whole."""

import pytest

from folio_storage.records import timestamps
from tests.support.api import Api, without
from tests.support.samples import add, title_of


@pytest.fixture
def colleague(make_user):
    return Api(make_user("colleague", "Acquisitions"))


@pytest.fixture(autouse=True)
def stopped_clock(monkeypatch):
    """Every write falls in the same millisecond."""
    now = timestamps.now()
    monkeypatch.setattr(timestamps, "now", lambda: now)


def test_it_cannot_undo_another_users_write(api, colleague):
    order = add(api, "purchase-orders")
    url = f"purchase-orders/{order['id']}"
    for note in "First", "Second":
        api.update("purchase-orders", order, notes=[note])
    assert colleague.expect(409, "PUT", url, order | {"manualPo": True}).body.startswith("version conflict")
    assert api.get(url)["notes"] == ["Second"]
    colleague.expect(204, "PUT", url, without(order, "metadata"))


def test_a_later_write_of_ones_own_does_not_hide_the_other_users(api, colleague):
    order = add(api, "purchase-orders")
    api.update("purchase-orders", colleague.update("purchase-orders", order, notes=["Theirs"]), manualPo=True)
    api.expect(409, "PUT", f"purchase-orders/{order['id']}", order)


@pytest.mark.parametrize(
    ("resource", "key", "field"), [("pieces", "pieces", "comment"), ("po-lines", "poLines", "donor")]
)
def test_a_batch_with_one_is_refused_whole(api, colleague, resource, key, field):
    fresh, stale = add(api, resource), add(api, resource)
    colleague.update(resource, stale, **{field: "Theirs"})
    batch = {key: [fresh | {field: "Mine"}, stale], "totalRecords": 2}
    assert stale["id"] in api.expect(409, "PUT", f"{resource}-batch", batch).body
    assert {row.get(field) for row in api.rows(resource)} == {None, "Theirs"}


def test_it_takes_no_counter_back(api):
    line = add(api, "po-lines")
    order, title = api.get(f"purchase-orders/{line['purchaseOrderId']}"), title_of(api, line)
    for resource, record, counter, path, asked in (
        ("purchase-orders", order, "nextPolNumber", "po-line-number", {"purchaseOrderId": order["id"]}),
        ("titles", title, "nextSequenceNumber", f"titles/{title['id']}/sequence-numbers", {}),
    ):
        taken = []
        for sent in record, without(record, counter), record | {counter: 50}:
            taken += api.get(path, **asked)["sequenceNumbers"]
            api.update(resource, sent)
        assert (taken, api.get(f"{resource}/{record['id']}")[counter]) == (["1", "2", "3"], 50)


def test_behind_a_gateway_an_order_without_its_counter_loses_it(api, settings):
    order = add(api, "purchase-orders", nextPolNumber=7)
    settings.FOLIO_AUTH = "gateway"
    assert "nextPolNumber" not in Api().update("purchase-orders", without(order, "nextPolNumber"))
