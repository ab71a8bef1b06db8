import csv
import io
from decimal import Decimal

import pytest

from tests.support.api import new_id
from tests.support.library import rows
from tests.support.pages import submit, url_of
from tests.support.samples import add
from tests.support.workflow import refused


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
    exported = library.client.get(f"{url_of('po-lines')}lossless/csv/").getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(exported))
    assert Decimal(row["cost.poLineEstimatedPrice"]) == Decimal(price.split()[0].replace(",", ""))


def test_the_pages_show_that_price_and_not_a_stored_estimate(library):
    cost = {"currency": "KWD", "quantityPhysical": 1, "listUnitPrice": Decimal("12.345"), "poLineEstimatedPrice": 20}
    line = library.line(cost=cost)
    assert "Total 12.345 KWD" in library.read_order(line)
    assert "12.345 KWD" in library.read("po-lines")
    form = library.client.get(url_of("po-lines", line)).context["edit"].form
    assert Decimal(form.initial["cost.poLineEstimatedPrice"]) == Decimal("12.345")


def test_lines_sort_by_the_price_that_they_show(library):
    costs = [
        {"listUnitPrice": 10, "discount": 50, "poLineEstimatedPrice": 99},
        {"poLineEstimatedPrice": 6},
        {"listUnitPrice": 10, "discount": 3, "discountType": "amount", "poLineEstimatedPrice": 1},
    ]
    ids = [library.line(cost={"currency": "USD", "quantityPhysical": 1} | cost)["id"] for cost in costs]
    listing = library.client.get(url_of("po-lines"), {"o": "-cost.poLineEstimatedPrice"}).context["listing"]
    assert [str(line.id) for line in listing.page] == ids[::-1]


def test_a_loaded_price_is_worked_out_again(library, workflow, load):
    line = workflow.add_line({"cost.listUnitPrice": 20})
    load("po-lines.csv", f"id,unit price,currency\n{line['id']},35,gbp\n")
    assert library.now(line)["cost"] == line["cost"] | {
        "listUnitPrice": 35,
        "poLineEstimatedPrice": 35,
        "currency": "GBP",
    }


def test_an_estimate_without_a_list_price_outlives_an_edit(library, workflow):
    line = library.line(cost={"currency": "USD", "quantityPhysical": 1, "poLineEstimatedPrice": 20})
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 2})
    assert library.total(line) == "20.00 USD"
    typed = workflow.add_line()
    workflow.edit("po-lines", typed, {"cost.listUnitPrice": None, "cost.additionalCost": 3})
    assert library.total(typed) == "3.00 USD"


def test_a_currency_is_a_code_and_only_a_code_is_the_next_default(library, workflow):
    assert workflow.add_line({"cost.currency": " gbp"})["cost"]["currency"] == "GBP"
    for typed in "GPB", "dollars":
        with refused("unknownCurrency in cost.currency"):
            workflow.add_line({"cost.currency": typed})
    library.line(cost={"currency": "GPB"})
    assert workflow.add_line()["cost"]["currency"] == "GBP"


def shared(*shares):
    """Each is an amount, or a percentage with its sign."""
    kinds = ["percentage" if "%" in one else "amount" for one in shares]
    return {
        "fundDistribution": [
            {"fundId": new_id(), "value": Decimal(one.rstrip("%")), "distributionType": kind}
            for one, kind in zip(shares, kinds, strict=True)
        ]
    }


@pytest.mark.parametrize("shares", [["60%", "40%"], ["70", "30"], ["25%", "75"]])
def test_fund_shares_that_add_up_are_kept(workflow, shares):
    typed = shared(*shares)
    assert workflow.add_line(typed)["fundDistribution"] == typed["fundDistribution"]


def test_a_sole_fund_pays_all(library, workflow):
    blank = workflow.add_line({"fundDistribution": [{"fundId": new_id(), "distributionType": "percentage"}]})
    assert blank["fundDistribution"][0]["value"] == 100
    line = workflow.add_line(shared("100"))
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 3})
    assert library.now(line)["fundDistribution"][0]["value"] == 300


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        (shared("60%", "60%"), "sharesMismatch in fundDistribution"),
        (shared("30%"), "sharesMismatch in fundDistribution"),
        (shared("500"), "sharesMismatch in fundDistribution"),
        (shared("150%", "-50%"), "notPositive in fundDistribution[1].value"),
        ({"cost.listUnitPrice": -1}, "costUnitPriceInvalid in cost.listUnitPrice"),
        ({"cost.additionalCost": -1}, "negative in cost.additionalCost"),
        ({"cost.discount": 101, "cost.additionalCost": 50}, "discountTooLarge in cost.discount"),
        ({"cost.discount": Decimal("100.01"), "cost.discountType": "amount"}, "discountTooLarge in cost.discount"),
        ({"cost.listUnitPrice": 9780306406157}, "productNumber in cost.listUnitPrice"),
        ({"cost.currency": "EUR", "cost.exchangeRate": 0}, "notPositive in cost.exchangeRate"),
    ],
)
def test_a_wrong_amount_is_refused(workflow, typed, fault):
    with refused(fault):
        workflow.add_line(typed)


@pytest.mark.parametrize(
    ("typed", "advice"), [("1,250", "1250 or 1.25"), ("12.345", "12345 or 12.3450"), ("twelve", "'twelve'")]
)
def test_a_form_refuses_an_amount_that_it_cannot_be_sure_of(library, typed, advice):
    assert advice in library.type_line({"cost.listUnitPrice": typed})
    assert library.api.rows("po-lines") == []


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


def test_a_problem_that_a_program_stored_keeps_the_order_shut(library, workflow):
    line = library.line(**shared("30%"))
    workflow.edit("po-lines", line, {"publisher": "Quay"})  # This edit did not bring it.
    with refused("orderHasProblems"):
        workflow.open(line)
    assert (library.order_of(line)["workflowStatus"], library.pieces(line)) == ("Pending", [])
    workflow.edit("po-lines", line, shared("100%"))
    assert workflow.open(line) == 2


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
