import json

import pytest

from orders.workflow import overspending
from tests.support.api import new_id
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day, rows, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import LINE, add


@pytest.fixture
def books(api):
    return Purse(api, 50)


@pytest.fixture
def sums(monkeypatch):
    """The years that were summed."""
    summed, balances_of = [], overspending.balances_of
    monkeypatch.setattr(
        overspending, "balances_of", lambda year, *a, **k: summed.append(year) or balances_of(year, *a, **k)
    )
    return summed


def step(library, line, name, typed=None):
    """The page that asks, and a function that answers yes."""
    url = url_of("purchase-orders", {"id": line["purchaseOrderId"]}, name)
    page = submit(library.client, url, typed) if typed else library.client.post(url, follow=True)
    return words(page), lambda: words(library.client.post(url, Form(page).values, follow=True))


def test_opening_and_reopening_ask(library, books):
    library.opened(5, **books.pays)  # To the last cent.
    line = library.line(3, **books.pays)
    asked, agree = step(library, line, "open")
    assert "“Books” has 0.00 USD left in FY1. This takes 30.00 USD, so it goes over by 30.00 USD" in asked
    assert "The order is open" not in asked
    assert (library.order_of(line)["workflowStatus"], library.pieces(line)) == ("Pending", [])
    assert "The order is open" in agree()

    library.close(line, "Cancelled")
    asked, agree = step(library, line, "reopen")
    assert ("goes over by 30.00 USD" in asked, "no longer closed" in asked) == (True, False)
    library.api.update("po-lines", library.line(1, **books.pays), purchaseOrderId=line["purchaseOrderId"])
    assert "goes over by 40.00 USD" in agree()
    assert library.order_of(line)["workflowStatus"] == "Closed"


def test_a_line_asks_only_if_it_makes_things_worse(library, books):
    line = library.opened(4, **books.pays)
    order, funded = library.order_of(line), rows("fundDistribution", {"fundId": books.fund["id"]})
    assert "This takes 100.00 USD, so it goes over by 90.00 USD" in library.type_line(funded, order)
    page = submit(library.client, url := url_of("po-lines", line), {"cost.listUnitPrice": "20"})
    assert "goes over by 30.00 USD" in words(page)
    assert "Saved" in words(submit(library.client, url, opened=page))
    assert "is already over by 30.00 USD" in library.edit("po-lines", line, {"cost.quantityPhysical": "5"})
    assert "Saved" in library.edit("po-lines", line, {"cost.listUnitPrice": "19"})
    assert books.figures == ("76.00", "0.00")

    library.cancel(line)
    assert "is now over by 26.00 USD" in library.press("po-lines", line, "reinstate")
    library.delete("po-lines", line)
    assert "is now over by 26.00 USD" in library.restore("po-lines", line)


def test_the_desk_is_only_told(library, books):
    line = library.opened(5, **books.pays)
    said = library.desk(line, "receive", library.pieces(line), **{"paid-physical": "11"})
    assert ("is now over by 5.00 USD" in said, books.figures) == (True, ("0.00", "55.00"))


def test_a_renewal_asks_about_the_year_of_its_new_term(api, library, books):
    next_year = Purse(api, 5, year_of_days(api, 101, 400, "FY2"), "Journals")
    order = add(api, "purchase-orders", orderType="Ongoing", ongoing={"renewalDate": f"{day(100)}T00:00:00Z"})
    line = library.opened(1, order, **next_year.pays)
    asked, agree = step(library, line, "renew", {f"{line['id']}-listUnitPrice": "12"})
    assert "has 5.00 USD left in FY2. This takes 12.00 USD" in asked
    assert next_year.figures == ("0.00", "0.00")
    assert "is renewed" in agree()
    assert next_year.figures == ("12.00", "0.00")


def test_a_load_warns_once(library, books, load, sums, monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.loading.source_load.CHUNK", 2)
    orders = [{"id": new_id(), "vendor": new_id(), "workflowStatus": "Open"} for _ in range(6)]
    cost = {"cost": {"currency": "USD", "listUnitPrice": 10, "quantityPhysical": 1}}
    lines = [
        LINE | cost | {"purchaseOrderId": order["id"], "fundDistribution": [{"fundId": books.fund["id"]}]}
        for order in orders
    ]
    said = load("dump.json", json.dumps({"purchaseOrders": orders, "poLines": lines}))
    assert (said.count("“Books”"), "is now over by 10.00 USD" in said, len(sums)) == (1, True, 2)


def test_no_allocation_no_question(api, library, books, sums):
    library.opened(9, **Purse(api, year=books.year, name="Maps").pays)
    assert sums == []


def test_an_allocation_that_units_keep_is_not_given_away(api, library, client, make_user):
    kept = Purse(api, 5, acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    line = library.line(**kept.pays)
    client.force_login(make_user("outsider", "Acquisitions"))
    library.client = client
    assert "The order is open" in (said := library.move(line, "open"))
    assert "over by" not in said
