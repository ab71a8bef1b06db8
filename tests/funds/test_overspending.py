import json
import re

import pytest

from orders.workflow.funds import overspending
from tests.support.api import new_id
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import LINE, add
from tests.support.workflow import WorkflowClient, asked, codes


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


def test_opening_and_reopening_ask(library, workflow, books):
    library.opened(5, **books.pays)  # To the last cent.
    line = library.line(3, **books.pays)
    question, agree = step(library, line, "open")
    assert re.search("“Books” .* 0.00 USD .* FY1.* 30.00 USD.* 30.00 USD", question)
    assert (library.order_of(line)["workflowStatus"], library.pieces(line)) == ("Pending", [])
    agree()
    assert library.order_of(line)["workflowStatus"] == "Open"

    workflow.close(line, "Cancelled")
    question, agree = step(library, line, "reopen")
    assert "by 30.00 USD" in question
    library.api.update("po-lines", library.line(1, **books.pays), purchaseOrderId=line["purchaseOrderId"])
    assert "by 40.00 USD" in agree()
    assert library.order_of(line)["workflowStatus"] == "Closed"


def test_a_line_asks_only_if_it_makes_things_worse(library, workflow, books):
    line = library.opened(4, **books.pays)
    with asked("fundOverspent") as question:
        workflow.add_line(books.pays, library.order_of(line))
    assert "by 90.00 USD" in str(question.value)
    with asked("fundOverspent") as question:
        workflow.edit("po-lines", line, {"cost.listUnitPrice": 20})
    workflow.agree_to(question)
    workflow.edit("po-lines", line, {"cost.listUnitPrice": 20})
    with asked("fundOverspent") as question:
        workflow.edit("po-lines", line, {"cost.quantityPhysical": 5})
    assert "by 30.00 USD" in str(question.value)
    workflow.edit("po-lines", line, {"cost.listUnitPrice": 19})
    assert books.figures == ("76.00", "0.00")

    workflow.cancel(line)
    workflow.reinstate(line)
    assert (codes(workflow.notes), "by 26.00 USD" in workflow.told) == (["fundOverspent"], True)
    workflow.delete("po-lines", line)
    workflow.restore("po-lines", line)
    assert (codes(workflow.notes), "by 26.00 USD" in workflow.told) == (["fundOverspent"], True)


def test_a_lines_form_asks_and_then_saves(library, books):
    line = library.opened(4, **books.pays)
    page = submit(library.client, url := url_of("po-lines", line), {"cost.listUnitPrice": "20"})
    assert ("by 30.00 USD" in words(page), books.figures) == (True, ("40.00", "0.00"))
    library.client.post(url, Form(page).values)
    assert books.figures == ("80.00", "0.00")


def test_the_desk_is_only_told(library, workflow, books):
    workflow.receive(library.pieces(library.opened(5, **books.pays)), physical="11")
    assert (codes(workflow.notes), "by 5.00 USD" in workflow.told) == (["fundOverspent"], True)
    assert books.figures == ("0.00", "55.00")


def test_a_renewal_asks_about_the_year_of_its_new_term(api, library, books):
    next_year = Purse(api, 5, year_of_days(api, 101, 400, "FY2"), "Journals")
    order = add(api, "purchase-orders", orderType="Ongoing", ongoing={"renewalDate": f"{day(100)}T00:00:00Z"})
    line = library.opened(1, order, **next_year.pays)
    question, agree = step(library, line, "renew", {f"{line['id']}-listUnitPrice": "12"})
    assert re.search("5.00 USD .* FY2.* 12.00 USD", question)
    assert next_year.figures == ("0.00", "0.00")
    agree()
    assert next_year.figures == ("12.00", "0.00")


def test_a_load_warns_once(library, books, load, sums, monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.load.source_load.CHUNK", 2)
    orders = [{"id": new_id(), "vendor": new_id(), "workflowStatus": "Open"} for _ in range(6)]
    cost = {"cost": {"currency": "USD", "listUnitPrice": 10, "quantityPhysical": 1}}
    lines = [
        LINE | cost | {"purchaseOrderId": order["id"], "fundDistribution": [{"fundId": books.fund["id"]}]}
        for order in orders
    ]
    said = load("dump.json", json.dumps({"purchaseOrders": orders, "poLines": lines}))
    assert (said.count("“Books”"), "by 10.00 USD" in said, len(sums)) == (1, True, 2)


def test_no_allocation_no_question(api, library, books, sums):
    library.opened(9, **Purse(api, year=books.year, name="Maps").pays)
    assert sums == []


def test_an_allocation_that_units_keep_is_not_given_away(api, library, make_user):
    kept = Purse(api, 5, acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    outsider = WorkflowClient(make_user("outsider", "Acquisitions"))
    assert (outsider.open(library.line(**kept.pays)), outsider.notes) == (2, [])
