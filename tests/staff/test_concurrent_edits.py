"""Two people have the same record's form open."""

import pytest

from folio_storage.staff.records.concurrent_edits import joined
from tests.support.api import new_id
from tests.support.library import rows
from tests.support.pages import submit, url_of
from tests.support.samples import add


@pytest.mark.parametrize(
    ("original", "ours", "theirs", "value", "has_clash"),
    [
        (None, ["b"], ["a"], ["a", "b"], False),
        (["a"], ["a", "b"], ["a", "b"], ["a", "b"], False),
        (["a", "b"], ["A", "b"], ["a", "B"], ["A", "B"], False),
        (["a", "b", "c"], ["b", "c"], ["a", "b", "C"], ["b", "C"], False),
        (["a", "b"], ["b", "x"], ["b", "y"], ["b", "y", "x"], False),
        ([{"n": 1, "m": 1}], [{"n": 2, "m": 1}], [{"n": 1}], [{"n": 2}], False),
        (["a"], ["A"], ["Á"], ["A"], True),
        ([{"n": 1}, "b"], ["b"], [{"n": 2}, "b"], ["b"], True),
        ([{"n": 1}, "b"], [{"n": 2}, "b"], ["b"], [{"n": 2}, "b"], True),
        ({"price": 1}, {"price": 2}, {"price": 3, "rush": True}, {"price": 2, "rush": True}, True),
    ],
)
def test_what_two_changes_come_to(original, ours, theirs, value, has_clash):
    assert joined(original, ours, theirs) == (value, has_clash)


def save_after(client, url, theirs, ours):
    """The page that the second person gets, who opened the form first."""
    opened = client.get(url)
    submit(client, url, theirs)
    return submit(client, url, ours, opened=opened)


def test_both_notes_are_kept(api, admin_client):
    order = add(api, "purchase-orders", notes=[])
    url = url_of("purchase-orders", order)
    asked = save_after(admin_client, url, rows("notes", {"value": "Side door"}), rows("notes", {"value": "By Friday"}))
    assert asked.context["edit"].clashes == []
    submit(admin_client, url, opened=asked)
    assert api.get(f"purchase-orders/{order['id']}")["notes"] == ["Side door", "By Friday"]


def test_a_row_keeps_what_the_form_does_not_show_when_the_one_before_it_goes(api, admin_client):
    places = [{"holdingId": new_id(), "quantityPhysical": count} for count in (1, 2)]
    line = add(api, "po-lines", locations=places, cost={"currency": "USD", "quantityPhysical": 3})
    url = url_of("po-lines", line)
    ours = {"locations": ["1"], "cost.quantityPhysical": "2"}
    submit(admin_client, url, opened=save_after(admin_client, url, {"publisher": "Quay"}, ours))
    stored = api.get(f"po-lines/{line['id']}")
    assert (stored["publisher"], [place["holdingId"] for place in stored["locations"]]) == (
        "Quay",
        [places[1]["holdingId"]],
    )


def test_a_clash_is_named(api, admin_client):
    url = url_of("po-lines", add(api, "po-lines"))
    asked = save_after(admin_client, url, {"publisher": "Quay", "edition": "2nd"}, {"publisher": "Gull"})
    assert [(clash.label, clash.after, clash.yours) for clash in asked.context["edit"].clashes] == [
        ("Publisher", "Quay", "Gull")
    ]


def test_a_line_that_is_added_meanwhile_does_not_stop_its_orders_form(api, admin_client):
    order = add(api, "purchase-orders")
    opened = admin_client.get(url := url_of("purchase-orders", order))
    api.get("po-line-number", purchaseOrderId=order["id"])
    submit(admin_client, url, {"poNumber": "NEW"}, opened=opened)
    stored = api.get(f"purchase-orders/{order['id']}")
    assert (stored["poNumber"], stored["nextPolNumber"]) == ("NEW", 2)
