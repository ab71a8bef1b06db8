"""An order's and a line's pages agree with Funds on what was spent."""

import pytest

from tests.funds.test_pages import FUNDS, exported, figures, links_of
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day, words
from tests.support.pages import submit, url_of
from tests.support.samples import add
from tests.workflow.test_paying import pay


@pytest.fixture
def books(api):
    return Purse(api, 1000, year_of_days(api, -400, -10, "Old"))


@pytest.fixture
def order(api):
    return add(api, "purchase-orders", dateOrdered=f"{day(-50)}T00:00:00Z")


def take_over(library):
    assert "Took over 1 line" in words(submit(library.client, url_of("funds", page="new-year"), {"name": "New"}))


def test_copies_of_an_earlier_year_keep_their_price(library, books, order):
    line = library.opened(3, order, price=30, **books.pays)
    first, second, third = library.pieces(line)
    pay(library, line, "receive", [first], physical="35.00")
    pay(library, line, "receive", [second], physical="30.01")
    take_over(library)
    pay(library, line, "receive", [third], physical="40.00")
    assert library.total(line) == "105.01 USD"
    page = library.read("po-lines", line)
    assert "comes to 105.01 USD: 65.01 USD for 2 copies before it was carried over, and 40.00 USD for 1 copy" in page
    assert "Estimated price" not in page
    assert "105.01 USD" in library.read("po-lines")
    spent = next(url for url, text in links_of(library.client.get(FUNDS)) if text == "40.00")
    assert exported(library.client, spent)[1][-4:] == ["105.01", "USD", "USD", "40.00"]
    assert "3 30.00 90.00 USD Total 90.00 USD" in library.read_order(line, "print")


def test_a_cancelled_line_keeps_what_came(library, books, order):
    line, untouched, _ = (library.line(copies, order, **books.pays) for copies in (10, 4, 1))
    library.move(line, "open")
    library.desk(line, "receive", library.pieces(line)[:2])
    for cancelled in line, untouched:
        library.cancel(cancelled)
    page = library.read_order(line)
    assert ("100.00 USD 20.00 USD spent" in page, "Total 30.00 USD · 2 of 3 pieces received" in page) == (True, True)
    assert books.figures == ("10.00", "20.00")
    library.close(line, "Cancelled")
    assert "Total 20.00 USD · 2 of 2 pieces received" in library.read_order(line)


def test_a_mixed_line_that_is_carried_over_repriced_and_cancelled(library, books, order):
    cost = {"currency": "USD", "listUnitPrice": 30, "quantityPhysical": 3}
    cost |= {"listUnitPriceElectronic": 100, "quantityElectronic": 1}
    line = library.opened(order=order, orderFormat="P/E Mix", cost=cost, **books.pays)
    printed = [piece for piece in library.pieces(line) if piece["format"] == "Physical"]
    library.desk(line, "receive", printed[:1])
    take_over(library)
    assert "the line comes to 200.00 USD" in pay(library, line, "receive", printed[1:2], physical="35")
    library.cancel(line)
    assert library.total(line) == "65.00 USD"
    assert (books.figures[1], figures(library.client)["Books", "USD"][2]) == ("30.00", "35.00")


@pytest.mark.parametrize("how", ["form", "delete"])
def test_a_copy_that_an_earlier_year_paid_for_stays_spent_and_says_so(library, books, order, how):
    def undo(piece):
        if how == "delete":
            return library.delete("pieces", piece)
        return library.edit("pieces", piece, {"receivingStatus": "Expected", "receivedDate": ""})

    line = library.opened(3, order, **books.pays)
    first, second, _ = library.pieces(line)
    library.desk(line, "receive", [first])
    take_over(library)
    library.desk(line, "receive", [second])
    assert ["stay spent in the earlier year" in undo(piece) for piece in (second, first)] == [False, True]
    assert books.figures == ("0.00", "10.00")
