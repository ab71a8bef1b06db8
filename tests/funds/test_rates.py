from decimal import Decimal

import pytest

from folio_storage.records import working
from folio_storage.records.actor import SYSTEM
from folio_storage.records.workflow import Work
from orders.models import PoLine
from tests.funds.test_pages import FUNDS, links_of
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day
from tests.support.pages import submit, url_of
from tests.support.samples import add

EUROS = {"currency": "EUR", "listUnitPrice": 100, "quantityPhysical": 1}
RATED = EUROS | {"exchangeRate": Decimal("0.85")}
CLEARED = "exchange rate 0.85 was for EUR, so it is cleared now that the line is in JPY"


@pytest.fixture
def books(api):
    return Purse(api, 1000)


def test_funds_leads_to_the_box_for_a_missing_rate_even_on_a_closed_order(library, books):
    line = library.opened(cost=EUROS, **books.pays)
    library.desk(line, "receive", library.pieces(line))
    library.close(line, "Complete")
    url = next(url for url, text in links_of(library.client.get(FUNDS)) if text == "Type the rates")
    assert f'href="{url_of("po-lines", line)}#id_cost.exchangeRate"' in library.client.get(url).text
    assert "What 1 EUR costs in USD. Without it, the line is not counted" in library.read("po-lines", line)
    assert "two ways" in library.edit("po-lines", line, {"cost.exchangeRate": "1,085"})
    library.edit("po-lines", line, {"cost.exchangeRate": "1.085"})
    assert books.figures == ("0.00", "108.50")
    assert "1 EUR costs 1.085 USD, so 100.00 EUR counts as 108.50 USD" in library.read("po-lines", line)
    assert "until the order is reopened" in library.edit("po-lines", line, {"cost.exchangeRate": "2"})


def test_a_rate_goes_with_its_currency(library, books, load):
    typed, loaded, amended, retyped, respelled = (library.opened(cost=RATED, **books.pays) for _ in range(5))
    said = library.edit("po-lines", typed, {"cost.currency": "jpy"})
    assert (CLEARED in said, "is in JPY with no exchange rate" in said) == (True, True)
    assert CLEARED in load("po-lines.csv", f"id,cost.currency\n{loaded['id']},JPY\n")
    with working.doing(Work(SYSTEM)) as work:
        working.amend([PoLine.objects.get(id=amended["id"])], {"cost": RATED | {"currency": "JPY"}}, work)
    assert CLEARED in str(work.notes[0])
    library.edit("po-lines", retyped, {"cost.currency": "JPY", "cost.exchangeRate": "0.01"})
    library.edit("po-lines", respelled, {"cost.currency": "eur"})
    assert books.figures == ("86.00", "0.00")


def test_opening_and_adding_tell_of_lines_that_are_not_counted(api, library, books, load):
    order = add(api, "purchase-orders")
    for number, cost in enumerate([EUROS, RATED, EUROS | {"currency": "USD"}, EUROS], 1):
        line = library.line(order=order, cost=cost, poLineNumber=f"77-{number}", **books.pays)
    assert "no exchange rate" not in library.edit("po-lines", line, {"cost.currency": "GBP"})
    library.edit("po-lines", line, {"cost.currency": "EUR"})
    assert (
        "Lines 77-1, 77-4 are in EUR with no exchange rate, so they are not counted against their funds in FY1. "
        "Give a rate to USD on each line."
    ) in library.move(line, "open")
    assert "no exchange rate" not in library.edit("po-lines", line, {"publisher": "Quay"})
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
