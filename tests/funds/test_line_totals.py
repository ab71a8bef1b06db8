"""An order's and a line's pages agree with Funds on what was spent."""

import pytest

from tests.funds.test_pages import FUNDS, exported, figures, links_of
from tests.funds.test_paid_prices import pay
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day
from tests.support.samples import add


@pytest.fixture
def books(api):
    return Purse(api, 1000, year_of_days(api, -400, -10, "Old"))


@pytest.fixture
def order(api):
    return add(api, "purchase-orders", dateOrdered=f"{day(-50)}T00:00:00Z")


@pytest.fixture
def take_over(api, workflow, books):
    new_year = year_of_days(api, -9, 300, "New")

    def take_over():
        assert workflow.take_over(books.year, new_year) == 1

    return take_over


def test_copies_of_an_earlier_year_keep_their_price(library, workflow, books, order, take_over):
    line = library.opened(3, order, price=30, **books.pays)
    first, second, third = library.pieces(line)
    workflow.receive([first], physical="35.00")
    workflow.receive([second], physical="30.01")
    take_over()
    workflow.receive([third], physical="40.00")
    assert library.total(line) == "105.01 USD"
    page = library.read("po-lines", line)
    assert "comes to 105.01 USD: 65.01 USD for 2 copies before it was carried over, and 40.00 USD for 1 copy" in page
    assert "Estimated price" not in page
    assert "105.01 USD" in library.read("po-lines")
    spent = next(url for url, text in links_of(library.client.get(FUNDS)) if text == "40.00")
    assert exported(library.client, spent)[1][-4:] == ["105.01", "USD", "USD", "40.00"]
    assert "3 30.00 90.00 USD Total 90.00 USD" in library.read_order(line, "print")


def test_a_cancelled_line_keeps_what_came(library, workflow, books, order):
    line, untouched, _ = (library.line(copies, order, **books.pays) for copies in (10, 4, 1))
    workflow.open(line)
    workflow.receive(library.pieces(line)[:2])
    for cancelled in line, untouched:
        workflow.cancel(cancelled)
    page = library.read_order(line)
    assert ("100.00 USD 20.00 USD spent" in page, "Total 30.00 USD · 2 of 3 pieces received" in page) == (True, True)
    assert books.figures == ("10.00", "20.00")
    workflow.close(line, "Cancelled")
    assert "Total 20.00 USD · 2 of 2 pieces received" in library.read_order(line)


def test_a_mixed_line_that_is_carried_over_repriced_and_cancelled(library, workflow, books, order, take_over):
    cost = {"currency": "USD", "listUnitPrice": 30, "quantityPhysical": 3}
    cost |= {"listUnitPriceElectronic": 100, "quantityElectronic": 1}
    line = library.opened(order=order, orderFormat="P/E Mix", cost=cost, **books.pays)
    printed = [piece for piece in library.pieces(line) if piece["format"] == "Physical"]
    workflow.receive(printed[:1])
    take_over()
    assert "the line comes to 200.00 USD" in pay(library, line, "receive", printed[1:2], physical="35")
    workflow.cancel(line)
    assert library.total(line) == "65.00 USD"
    assert (books.figures[1], figures(library.client)["Books", "USD"][2]) == ("30.00", "35.00")


@pytest.mark.parametrize("how", ["edit", "delete"])
def test_a_copy_that_an_earlier_year_paid_for_stays_spent_and_says_so(library, workflow, books, order, take_over, how):
    def undo(piece):
        if how == "delete":
            workflow.delete("pieces", piece)
        else:
            workflow.edit("pieces", piece, {"receivingStatus": "Expected", "receivedDate": None})
        return workflow.told

    line = library.opened(3, order, **books.pays)
    first, second, _ = library.pieces(line)
    workflow.receive([first])
    take_over()
    workflow.receive([second])
    assert ["earlier year" in undo(piece) for piece in (second, first)] == [False, True]
    assert books.figures == ("0.00", "10.00")
