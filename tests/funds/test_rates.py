import re
from decimal import Decimal

import pytest

from tests.funds.test_pages import FUNDS, links_of
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day
from tests.support.pages import submit, url_of
from tests.support.samples import add
from tests.support.workflow import refused

EUROS = {"currency": "EUR", "listUnitPrice": 100, "quantityPhysical": 1}
RATED = EUROS | {"exchangeRate": Decimal("0.85")}


@pytest.fixture
def books(api):
    return Purse(api, 1000)


def test_funds_leads_to_the_box_for_a_missing_rate_even_on_a_closed_order(library, workflow, books):
    line = library.opened(cost=EUROS, **books.pays)
    workflow.receive(library.pieces(line))
    workflow.close(line, "Complete")
    url = next(url for url, text in links_of(library.client.get(FUNDS)) if text == "Type the rates")
    assert f'href="{url_of("po-lines", line)}#id_cost.exchangeRate"' in library.client.get(url).text
    assert "What 1 EUR costs in USD. Without it, the line is not counted" in library.read("po-lines", line)
    assert "1085 or 1.085" in library.edit("po-lines", line, {"cost.exchangeRate": "1,085"})
    library.edit("po-lines", line, {"cost.exchangeRate": "1.085"})
    assert books.figures == ("0.00", "108.50")
    assert "1 EUR costs 1.085 USD, so 100.00 EUR counts as 108.50 USD" in library.read("po-lines", line)
    with refused("protectedFieldChanging in cost.exchangeRate"):
        workflow.edit("po-lines", line, {"cost.exchangeRate": 2})


def test_a_rate_goes_with_its_currency(library, workflow, books, load):
    typed, loaded, retyped, respelled = (library.opened(cost=RATED, **books.pays) for _ in range(4))
    workflow.edit("po-lines", typed, {"cost.currency": "jpy"})
    cleared, uncounted = map(str, workflow.notes)
    assert ("0.85" in cleared, "JPY" in uncounted) == (True, True)
    assert "0.85" in load("po-lines.csv", f"id,cost.currency\n{loaded['id']},JPY\n")
    assert ["exchangeRate" in library.now(line)["cost"] for line in (typed, loaded)] == [False, False]
    workflow.edit("po-lines", retyped, {"cost.currency": "JPY", "cost.exchangeRate": Decimal("0.01")})
    workflow.edit("po-lines", respelled, {"cost.currency": "eur"})
    assert books.figures == ("86.00", "0.00")


def test_opening_and_adding_tell_of_lines_that_are_not_counted(api, library, workflow, books, load):
    order = add(api, "purchase-orders")
    for number, cost in enumerate([EUROS, RATED, EUROS | {"currency": "USD"}, EUROS], 1):
        line = library.line(order=order, cost=cost, poLineNumber=f"77-{number}", **books.pays)
    workflow.edit("po-lines", line, {"cost.currency": "GBP"})
    assert workflow.notes == []
    workflow.edit("po-lines", line, {"cost.currency": "EUR"})
    workflow.open(line)
    assert re.fullmatch("Lines 77-1, 77-4 .*EUR.*FY1.*USD.*", workflow.told, re.IGNORECASE)
    workflow.edit("po-lines", line, {"publisher": "Quay"})
    assert workflow.notes == []
    headings = "purchaseOrderId,Title,Acquisition method,Format,Source,cost.currency,fundDistribution.1.fundId\n"
    rows = [
        f"{order['id']},Atlas {n},{line['acquisitionMethod']},Other,User,CHF,{books.fund['id']}\n" for n in range(7)
    ]
    said = load("po-lines.csv", headings + "".join(rows))
    assert said.count("and 2 more are in CHF with no exchange rate") == 1, said


def test_the_help_names_the_currency_of_the_year_that_a_line_was_carried_into(api, library):
    books = Purse(api, 100, year_of_days(api, -400, -10, "Old"))
    line = library.opened(3, add(api, "purchase-orders", dateOrdered=f"{day(-50)}T00:00:00Z"), **books.pays)
    assert "If 1 EUR costs 1.25 USD, type 1.25" in library.read("po-lines", line)
    submit(library.client, url_of("funds", page="new-year"), {"name": "New", "currency": "GBP"})
    assert "What 1 USD costs in GBP" in library.read("po-lines", line)
