"""What a vendor's page says of its orders."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.library import CLAIMED, day, words
from tests.support.pages import Form, url_of
from tests.support.samples import add, piece_on


@pytest.fixture
def vendor(api):
    return api.create("organizations", name="Mole", code="MOLE", status="Active", expectedReceiptInterval=10)


def ordered(library, vendor, days_ago, took=(), late=0, line=None, **fields):
    """An open order, with copies that took so many days, and others that are late."""
    fields = {"vendor": vendor["id"], "workflowStatus": "Open", "dateOrdered": f"{day(-days_ago)}T00:00:00Z"} | fields
    line = library.line(order=add(library.api, "purchase-orders", **fields), **CLAIMED, **line or {})
    received = [{"receivingStatus": "Received", "receivedDate": f"{day(days - days_ago)}T12:00:00Z"} for days in took]
    for piece in *received, *[{"receiptDate": f"{day(-20)}T00:00:00Z"}] * late:
        library.api.create("pieces", piece_on(library.api, line, **piece))


def test_it_shows_open_orders_late_pieces_and_the_real_delivery_time(library, vendor):
    page = library.client.get(url_of("organizations", vendor))
    start = next(button.url for button in page.context["buttons"] if button.label == "New order")
    assert (Form(library.client.get(start)).values["vendor"], "Open orders" in words(page)) == ([vendor["id"]], False)

    ordered(library, vendor, 60, took=[4, 10, 13, 30, -3], late=1, poNumber="NOW")
    ordered(library, vendor, 900, took=[100], late=1, poNumber="THEN", workflowStatus="Closed")
    ordered(library, vendor, 60, took=[50], orderType="Ongoing")
    ordered(library, vendor, 60, took=[50], line={"checkinItems": True})
    ordered(library, add(library.api, "organizations"), 60, took=[50], late=1, poNumber="OTHER")
    page = library.client.get(url_of("organizations", vendor))
    orders, late, times = page.context["panels"]
    assert (len(orders.rows), f"NOW {day(-60)}" in words(page), "THEN" in words(page)) == (3, True, False)
    assert [row[-2:] for row in late.rows] == [[day(-20), "20 days"]]
    assert "Claims: Mole" in words(library.client.get(late.buttons[0].url))
    assert times.rows == [
        ["In the last year", "4", "11.5 days", "30 days", "10 days", "50%"],
        ["At any time", "5", "13 days", "100 days", "10 days", "40%"],
    ]


def test_rights_and_units_hold(library, vendor, make_user, client):
    unit = add(library.api, "units", protectRead=True)
    ordered(library, vendor, 60, took=[5])
    ordered(library, vendor, 60, took=[40], late=1, acqUnitIds=[unit["id"]])

    def seen_with(*models):
        client.force_login(make_user("-".join(models), *(f"view_{model}" for model in models)))
        context = client.get(url_of("organizations", vendor)).context
        assert "New order" not in [button.label for button in context["buttons"]]
        return [panel.rows for panel in context["panels"]]

    assert seen_with("vendor") == []
    assert [[len(row) for row in rows] for rows in seen_with("vendor", "purchaseorder")] == [[3]]
    orders, late, times = seen_with("vendor", "purchaseorder", "poline", "title", "piece")
    assert (len(orders), late, times[0][1:3]) == (1, [], ["1", "5 days"])


def test_its_queries_do_not_grow_with_its_rows(library, vendor):
    counts = []
    for more in 1, 11:
        for _ in range(more):
            ordered(library, vendor, 60, took=[5], late=1)
        with CaptureQueriesContext(connection) as captured:
            page = library.read("organizations", vendor)
        counts.append(len(captured))
    assert (counts[0], "The latest 10 of 12" in page, "The oldest 10 of 12" in page) == (counts[1], True, True)


def test_a_discount_may_be_typed_with_its_sign(library, vendor):
    for typed, stored in {"10%": 10, "12,5 %": 12.5, "7.125%": 7.125}.items():
        library.edit("organizations", vendor, {"discountPercent": typed})
        assert library.api.rows("organizations")[0]["discountPercent"] == stored
    assert "must be a number, not '%'" in library.edit("organizations", vendor, {"discountPercent": "%"})
    assert library.type_line({"cost.discount": "10%"})["cost"]["poLineEstimatedPrice"] == 90
    assert "must be a number" in library.type_line({"cost.discount": "10%", "cost.discountType": "amount"})
