import csv
import io
from decimal import Decimal

import pytest

from tests.support.api import new_id
from tests.support.library import rows
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add


@pytest.mark.parametrize(
    ("cost", "price"),
    [
        ({"listUnitPrice": 35, "poLineEstimatedPrice": 20}, "35.00 USD"),
        ({"poLineEstimatedPrice": 20}, "20.00 USD"),
        ({"listUnitPrice": 35, "discount": 10, "additionalCost": 2, "fyroAdjustmentAmount": -5}, "28.50 USD"),
        ({"listUnitPrice": 35, "discount": 10, "discountType": "amount"}, "25.00 USD"),
        ({"listUnitPrice": 1999, "discount": 15, "currency": "JPY"}, "1,699 JPY"),
        ({"listUnitPrice": Decimal("12.345"), "currency": "KWD"}, "12.345 KWD"),
        ({"listUnitPrice": Decimal("4990.50"), "currency": "HUF"}, "4,990.50 HUF"),
        ({"listUnitPrice": Decimal("12.345"), "currency": "IQD"}, "12.345 IQD"),
    ],
)
def test_a_line_has_one_price_in_its_currencys_decimals(library, cost, price):
    line = library.line(cost={"currency": "USD", "quantityPhysical": 1} | cost)
    assert library.total(line) == price
    assert f"Total {price}" in library.read_order(line, "print")
    assert price in library.read("po-lines")
    exported = library.client.get(f"{url_of('po-lines')}lossless/csv/").getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(exported))
    amount = Decimal(price.split()[0].replace(",", ""))
    assert Decimal(row["cost.poLineEstimatedPrice"]) == amount
    assert (
        Decimal(library.client.get(url_of("po-lines", line)).context["edit"].form.initial["cost.poLineEstimatedPrice"])
        == amount
    )


def test_lines_sort_by_the_price_that_they_show(library):
    costs = [
        {"listUnitPrice": 10, "discount": 50, "poLineEstimatedPrice": 99},
        {"poLineEstimatedPrice": 6},
        {"listUnitPrice": 10, "discount": 3, "discountType": "amount", "poLineEstimatedPrice": 1},
    ]
    ids = [library.line(cost={"currency": "USD", "quantityPhysical": 1} | cost)["id"] for cost in costs]
    listing = library.client.get(url_of("po-lines"), {"o": "-cost.poLineEstimatedPrice"}).context["listing"]
    assert [str(line.id) for line in listing.page] == ids[::-1]


def test_a_loaded_price_is_worked_out_again(library, load):
    line = library.type_line({"cost.listUnitPrice": "20"})
    load("po-lines.csv", f"id,unit price,currency\n{line['id']},35,gbp\n")
    assert library.now(line)["cost"] == line["cost"] | {
        "listUnitPrice": 35,
        "poLineEstimatedPrice": 35,
        "currency": "GBP",
    }


def test_an_estimate_without_a_list_price_outlives_an_edit(library):
    line = library.line(cost={"currency": "USD", "quantityPhysical": 1, "poLineEstimatedPrice": 20})
    library.edit("po-lines", line, {"cost.quantityPhysical": "2"})
    assert library.total(line) == "20.00 USD"
    typed = library.type_line({})
    library.edit("po-lines", typed, {"cost.listUnitPrice": "", "cost.additionalCost": "3"})
    assert library.total(typed) == "3.00 USD"


def test_a_currency_is_a_code_and_only_a_code_is_the_next_default(library):
    assert library.type_line({"cost.currency": " gbp"})["cost"]["currency"] == "GBP"
    for typed in "GPB", "dollars":
        assert "Currency must be a currency's code" in library.type_line({"cost.currency": typed})
    library.line(cost={"currency": "GPB"})
    assert Form(library.client.get(url_of("po-lines", page="add"))).values["cost.currency"] == ["GBP"]


@pytest.mark.parametrize(
    ("shares", "says"),
    [
        (["60%", "40%"], None),
        (["70", "30"], None),
        (["25%", "75"], None),
        (["60%", "60%"], "add up to 100%, not 120%"),
        (["30%"], "add up to 100%, not 30%"),
        (["150%", "-50%"], "Funds, row 2: share must be more than 0"),
        (["500"], "add up to the price, 100.00 USD, not 500.00"),
    ],
)
def test_fund_shares_add_up(library, shares, says):
    kinds = [{"value": one.rstrip("%"), "distributionType": "percentage" if "%" in one else "amount"} for one in shares]
    result = library.type_line(rows("fundDistribution", *({"fundId": new_id()} | kind for kind in kinds)))
    assert says in result if says else len(result["fundDistribution"]) == len(shares)


def test_a_sole_fund_pays_all(library):
    blank = library.type_line(rows("fundDistribution", {"fundId": new_id(), "distributionType": "percentage"}))
    assert blank["fundDistribution"][0]["value"] == 100
    line = library.type_line(
        rows("fundDistribution", {"fundId": new_id(), "value": "100", "distributionType": "amount"})
    )
    library.edit("po-lines", line, {"cost.quantityPhysical": "3"})
    assert library.now(line)["fundDistribution"][0]["value"] == 300


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ({"cost.additionalCost": "-1"}, "Additional cost cannot be negative"),
        ({"cost.discount": "101", "cost.additionalCost": "50"}, "Discount is more than the list price"),
        ({"cost.discount": "100.01", "cost.discountType": "amount"}, "Discount is more than the list price"),
        ({"cost.listUnitPrice": "1,250"}, "could be read in two ways: write 1250 or 1.25"),
        ({"cost.listUnitPrice": "12.345"}, "could be read in two ways: write 12345 or 12.3450"),
        ({"cost.listUnitPrice": "twelve"}, "must be a number"),
        ({"cost.listUnitPrice": "9780306406157"}, "looks like an ISBN"),
        ({"cost.currency": "EUR", "cost.exchangeRate": "0"}, "Exchange rate must be more than 0, or empty"),
    ],
)
def test_a_wrong_or_doubtful_amount_is_refused(library, typed, says):
    assert says in library.type_line(typed)


@pytest.mark.parametrize(
    ("typed", "currency", "read"),
    [("12,50", "EUR", "12.5"), ("1,250.00", "USD", "1250"), ("£10", "GBP", "10"), ("12.345", "kwd", "12.345")],
)
def test_forms_read_amounts_as_people_write_them(library, typed, currency, read):
    line = library.type_line({"cost.listUnitPrice": typed, "cost.currency": currency})
    assert line["cost"]["listUnitPrice"] == line["cost"]["poLineEstimatedPrice"] == Decimal(read)


def test_a_sign_of_another_currency_is_pointed_out(library):
    assert "You typed £, but the line is in USD" in library.edit(
        "po-lines", library.line(), {"cost.listUnitPrice": "£9"}
    )


def test_a_problem_that_a_program_stored_is_listed_and_keeps_the_order_shut(library):
    line = library.line(fundDistribution=[{"fundId": new_id(), "value": 30}])
    assert "Saved" in library.edit("po-lines", line, {"publisher": "Quay"})  # This edit did not bring it.
    page = library.move(line, "open")
    assert "it has a problem to mend" in page
    assert "Funds must have shares that add up to 100%, not 30%" in page
    assert (library.order_of(line)["workflowStatus"], library.pieces(line)) == ("Pending", [])
    library.edit("po-lines", line, {"fundDistribution-0-value": "100"})
    assert "The order is open" in library.move(line, "open")


def test_behind_a_gateway_a_form_only_numbers_and_prices(library, settings):
    order = add(library.api, "purchase-orders", poNumber="7", workflowStatus="Open")
    settings.FOLIO_AUTH = "gateway"
    typed = {"purchaseOrderId": order["id"], "titleOrPackage": "Atlas", "cost.listUnitPrice": "4"}
    submit(
        library.client,
        url_of("po-lines", page="add"),
        typed | rows("fundDistribution", {"fundId": new_id(), "value": 30}),
    )
    settings.FOLIO_AUTH = "token"
    (line,) = library.api.rows("po-lines")
    assert (line["poLineNumber"], line["cost"]["poLineEstimatedPrice"]) == ("7-1", 4)
    assert (line["receiptStatus"], library.pieces(line)) == ("Pending", [])
