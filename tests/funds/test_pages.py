import csv
import io
import re
from html import unescape

import openpyxl
import pytest

from tests.support.api import new_id
from tests.support.budgets import Purse, year_of_days
from tests.support.library import day, words
from tests.support.pages import submit, url_of
from tests.support.samples import add

FUNDS = url_of("funds")


@pytest.fixture
def books(api):
    return Purse(api, 100)


def exported(client, url=f"{FUNDS}?year=", file_format="csv"):
    content = b"".join(client.get(f"{url}&format={file_format}").streaming_content)
    if file_format == "csv":
        return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    return list(openpyxl.load_workbook(io.BytesIO(content)).active.values)


def figures(client, year=""):
    """Allocated, committed, spent and left, by fund and currency."""
    return {(row[1], row[3]): row[4:8] for row in exported(client, f"{FUNDS}?year={year}")[1:]}


def links_of(page):
    return [(unescape(url), text) for url, text in re.findall(r'href="([^"]*/lines/[^"]*)"[^>]*>([^<]*)<', page.text)]


def test_a_first_day_from_no_year_to_a_balance(api, library, workflow, admin_client):
    assert "There are no funds yet" in library.read("funds")
    page = submit(admin_client, url_of("funds", page="new-year"), {"currency": "usd"})
    typed = {"new0-name": "Books", "new0-amount": "1,000.00", "new1-name": "Maps", "new1-amount": "50"}
    assert "Saved the allocations" in words(submit(admin_client, page.redirect_chain[-1][0], typed))
    books, maps = (fund["id"] for fund in api.rows("funds", "cql.allRecords=1 sortBy name"))
    shares = [{"fundId": books, "value": 75}, {"fundId": maps, "value": 25}]
    line = library.opened(4, fundDistribution=shares)
    workflow.receive(library.pieces(line)[:1])
    assert figures(admin_client) == {
        ("Books", "USD"): ["1000.00", "22.50", "7.50", "970.00"],
        ("Maps", "USD"): ["50.00", "7.50", "2.50", "40.00"],
        ("Total", "USD"): ["1050.00", "30.00", "10.00", "1010.00"],
    }
    assert "5% spent, 15% committed" in library.read("funds")


def test_without_a_year_it_shows_committed_and_spent(api, library, admin_client):
    unknown = new_id()
    library.opened(2, fundDistribution=[{"fundId": add(api, "funds", name="Books")["id"], "value": 100}])
    library.opened(3, fundDistribution=[{"fundId": unknown, "value": 100}])
    library.opened(1)
    assert {fund: row[:2] for (fund, _), row in figures(admin_client).items()} == {
        "Books": ["", "20.00"],
        unknown: ["", "30.00"],
        "No fund": ["", "10.00"],
        "Total": ["", "60.00"],
    }


def test_every_figure_opens_lines_that_add_up_to_it(library, workflow, books, admin_client):
    line = library.opened(3, **books.pays)
    workflow.receive(library.pieces(line)[:1])
    library.opened(
        cost={"currency": "EUR", "listUnitPrice": 10, "quantityPhysical": 1, "exchangeRate": 1.5}, **books.pays
    )
    library.opened(cost={"currency": "GBP", "listUnitPrice": 7, "quantityPhysical": 1}, **books.pays)
    assert figures(admin_client)["Books", "USD"] == ["100.00", "35.00", "10.00", "55.00"]
    assert figures(admin_client)["Books", "GBP"] == ["", "7.00", "0.00", ""]
    links = [(url, text) for url, text in links_of(admin_client.get(FUNDS)) if text != "Type the rates"]
    assert len(links) == 10
    for url, text in links:
        page, amount = words(admin_client.get(url)), text.split()[0]
        expected = f"= {amount} USD left" if "figure=left" in url else f"Total {amount}"
        assert expected in page or (amount == "0.00" and "No line counts" in page), url
    assert [row[-1] for row in exported(admin_client, links[0][0])] == ["Committed", "20.00", "15.00"]


def test_a_funds_name_stays_text(api, admin_client):
    Purse(api, 5, name="=1+1<b>")
    assert "=1+1&lt;b&gt;" in admin_client.get(FUNDS).text
    assert exported(admin_client)[1][1] == "'=1+1<b>"
    assert exported(admin_client, file_format="xlsx")[1][1::3] == ("=1+1<b>", 5, 5)


@pytest.mark.parametrize(
    ("typed", "said"), [("-1", "cannot be negative"), ("1.2345", "more decimals"), ("lots", "The allocation")]
)
def test_a_bad_allocation_saves_nothing(api, books, admin_client, typed, said):
    url = f"{url_of('funds', page='allocate')}?year={books.year['id']}"
    assert said in words(submit(admin_client, url, {books.fund["id"]: typed, "new0-name": "Maps"}))
    assert list(figures(admin_client).values()) == [["100.00", "0.00", "0.00", "100.00"]] * 2


def test_only_the_allocations_that_were_typed_are_saved(api, books, admin_client):
    maps = Purse(api, 10, books.year, "Maps")
    stale = admin_client.get(url := f"{url_of('funds', page='allocate')}?year={books.year['id']}")
    submit(admin_client, url, {books.fund["id"]: "200"})
    submit(admin_client, url, {maps.fund["id"]: ""}, opened=stale)
    assert [row[0] for row in figures(admin_client).values()] == ["200.00", "", "200.00"]


def test_a_new_year_takes_over_what_is_still_on_order(api, library, workflow, admin_client):
    books = Purse(api, 100, year_of_days(api, -400, -10, "Old"))
    line = library.opened(3, add(api, "purchase-orders", dateOrdered=f"{day(-50)}T00:00:00Z"), **books.pays)
    workflow.receive(library.pieces(line)[:1])
    said = words(submit(admin_client, url_of("funds", page="new-year"), {"name": "New"}))
    assert "Copied 1 allocation from Old. Took over 1 line" in said
    assert "Copied no allocations from Old. Took over no lines" in words(
        submit(admin_client, url_of("funds", page="carry-over"))
    )
    workflow.receive(library.pieces(line)[1:2])
    assert figures(admin_client, books.year["id"])["Books", "USD"] == ["100.00", "0.00", "10.00", "90.00"]
    assert figures(admin_client)["Books", "USD"] == ["100.00", "10.00", "10.00", "80.00"]


def test_another_units_lines_count_and_are_not_listed(api, library, books, client, make_user):
    unit = add(api, "units", protectRead=True)
    order = add(api, "purchase-orders", acqUnitIds=[unit["id"]])
    library.opened(2, order, titleOrPackage="Kept atlas", **books.pays)
    Purse(api, 7, books.year, "Kept fund", acqUnitIds=[unit["id"]])
    client.force_login(make_user("reader", "Read only"))
    assert figures(client)["Books", "USD"] == ["100.00", "20.00", "0.00", "80.00"]
    assert figures(client)["Kept fund", "USD"][0] == ""
    behind = words(client.get(links_of(client.get(FUNDS))[0][0]))
    assert ("Lines of units that you are not in 20.00" in behind, "Kept atlas" in behind) == (True, False)
    for page in "allocate", "new-year", "carry-over":
        assert client.post(url_of("funds", page=page)).status_code == 403


@pytest.mark.parametrize("asked", ["?year=x", "?year=&format=pdf", "lines/?fund=x", "lines/?figure=x"])
def test_a_made_up_address_is_not_found(admin_client, asked):
    assert admin_client.get(FUNDS + asked).status_code == 404


def test_home_leads_the_way_that_the_funds_page_does(admin_client):
    def step():
        return admin_client.get("/admin/").context["first_steps"]["steps"][2]

    assert step().label == "Set up a fiscal year"
    submit(admin_client, step().url)
    assert (step().label, step().is_done) == ("Allocate", False)
    submit(admin_client, step().url, {"new0-name": "Books", "new0-amount": "100"})
    assert step().is_done


def test_taking_over_from_a_year_that_still_runs_says_what_stays_in_it(library, books, admin_client):
    library.opened(**books.pays)
    said = words(submit(admin_client, url_of("funds", page="new-year"), {"name": "New", "orders": "on"}))
    assert f"{books.year['name']} has not ended" in said


def test_a_years_currency_changes_only_once_that_is_confirmed(api, books, admin_client):
    url, year = url_of("fiscal-years", books.year), f"fiscal-years/{books.year['id']}"
    (caution,) = submit(admin_client, url, {"currency": "EUR"}).context["edit"].cautions
    assert ("from USD to EUR" in caution, api.get(year)["currency"]) == (True, "USD")
    submit(admin_client, url, {"currency": "EUR", "_seen": caution})
    assert api.get(year)["currency"] == "EUR"
