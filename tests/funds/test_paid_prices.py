import random
from decimal import Decimal

import pytest

from orders.workflow.funds.bills import Bill, Count
from orders.workflow.lines.copies import ELECTRONIC, PHYSICAL
from tests.support.budgets import Purse
from tests.support.library import words
from tests.support.pages import Form, submit
from tests.support.samples import add, title_of
from tests.support.workflow import WorkflowClient, asked, refused


@pytest.fixture
def books(api):
    return Purse(api, 1000)


def pay(library, line, step, pieces=(), together=False, **amounts):
    typed = {f"paid-{kind}": amount for kind, amount in amounts.items()} | {"paid-for": "all" if together else "each"}
    return library.desk(line, step, pieces, **typed)


def test_each_delivery_adds_what_was_paid_for_it(api, library, books, make_user):
    cost = {"currency": "USD", "listUnitPrice": 20, "quantityPhysical": 7, "discount": 14, "discountType": "amount"}
    line = library.opened(cost=cost | {"additionalCost": 7}, **books.pays)
    title, pieces = api.update("titles", title_of(api, line), title="Edited on its own"), library.pieces(line)
    desk = WorkflowClient(make_user("desk", "Receiving"))
    desk.receive(pieces[:2], physical="17.50")
    assert books.figures == ("87.50", "35.00")
    assert library.now(line)["cost"]["listUnitPrice"] == Decimal("17.50")
    desk.receive(pieces[2:5], together=True, physical="50.01")
    assert books.figures == ("34.00", "85.01")
    desk.correct_price(line, together=True, physical="90")
    desk.receive(pieces[5:6])
    desk.receive(pieces[6:], physical="19.99")
    assert books.figures == ("0.00", "127.99")
    assert (library.statuses(line)[0], title_of(api, line)) == ("Fully Received", title)


def test_the_desk_takes_a_price_with_a_delivery_and_corrects_it(library, books, client, make_user):
    line = library.opened(7, price=20, **books.pays)
    client.force_login(make_user("desk", "Receiving"))
    library.client = client
    assert "7 copies 20.00 USD 0 0.00 USD" in words(client.get(library.desk_url(line)))
    assert "35.00 USD" in pay(library, line, "receive", library.pieces(line)[:2], physical="17,50")
    assert books.figures == ("87.50", "35.00")
    pay(library, line, "correct", together=True, physical="$50")
    assert books.figures == ("125.00", "50.00")
    assert "by desk through the receiving desk" in (history := library.read("po-lines", line, "history"))
    assert "Unit price 20 17.50" in history
    assert "200.00 USD" in pay(library, line, "correct", physical="200")
    assert books.figures == ("125.00", "50.00")


def test_a_mixed_line_keeps_the_price_of_its_other_kind(library, workflow, books):
    cost = {"currency": "USD", "listUnitPrice": 30, "quantityPhysical": 2, "discount": 10}
    cost |= {"listUnitPriceElectronic": 100, "quantityElectronic": 1}
    line = library.opened(orderFormat="P/E Mix", cost=cost, **books.pays)
    printed, _, online = sorted(library.pieces(line), key=lambda piece: piece["format"], reverse=True)
    with refused("pricePaidInvalid"):
        workflow.receive([printed], electronic="90")
    assert set(library.pieces(line, "receivingStatus")) == {"Expected"}
    workflow.receive([printed], physical="25.55")
    assert books.figures == ("115.55", "25.55")
    pay(library, line, "receive", [online], electronic="95.01")
    assert books.figures == ("25.55", "120.56")


def test_an_estimate_in_another_currency_with_shares_as_amounts(api, library, workflow, books):
    maps = Purse(api, year=books.year, name="Maps")
    cost = {"currency": "EUR", "poLineEstimatedPrice": 30, "quantityPhysical": 3, "exchangeRate": 2}
    line = library.opened(cost=cost, fundDistribution=[books.share(10, "amount"), maps.share(20, "amount")])
    assert "Paid in EUR" in words(library.client.get(library.desk_url(line)))
    workflow.receive(library.pieces(line), together=True, physical="31.00")
    assert (books.figures, maps.figures) == (("0.00", "20.66"), ("0.00", "41.34"))

    with asked("surprisingPrice") as question:
        workflow.correct_price(line, physical="0")
    assert "10.33 EUR" in str(question.value)
    workflow.agree_to(question)
    workflow.correct_price(line, physical="0")
    assert (books.figures, maps.figures) == (("0.00", "0.00"), ("0.00", "0.00"))


def test_what_is_no_price_receives_nothing(library, workflow, books):
    line = library.opened(**books.pays)
    pieces = library.pieces(line)
    for amount in "-4", "9.9999":
        with refused("pricePaidInvalid"):
            workflow.receive(pieces, physical=amount)
    with refused("pricePaidInvalid"):  # Nothing has come to pay for.
        workflow.correct_price(line, physical="9")
    with asked("surprisingPrice"):
        workflow.receive(pieces, physical="123456")
    for typed, says in {
        "31234000123456": "barcode",
        "B0012": "'B0012'",
        "1,250": "1250 or 1.25",
        "€9": "is in USD",
        "-4": "negative",
    }.items():
        assert says in pay(library, line, "receive", pieces, physical=typed)
    assert (library.now(line), library.pieces(line)) == (line, pieces)


def test_a_stale_page_corrects_nothing(library, workflow, books):
    line = library.opened(**books.pays)
    first, second = library.pieces(line)
    workflow.receive([first])
    page = library.client.get(url := library.desk_url(line))
    workflow.receive([second])
    typed = {"step": "correct", "paid-physical": "12", "paid-for": "all"}
    again = submit(library.client, url, typed, opened=page)
    assert ("have just changed" in words(again), books.figures) == (True, ("0.00", "20.00"))
    assert "12" in Form(again).values["paid-physical"]


def test_a_closed_order_and_a_units_line_keep_their_price(api, library, workflow, books, client, make_user):
    unit = add(api, "units", protectRead=False, protectUpdate=True)
    kept = library.opened(order=add(api, "purchase-orders", acqUnitIds=[unit["id"]]), **books.pays)
    api.update("titles", title_of(api, kept), acqUnitIds=[])
    closed = library.opened(**books.pays)
    workflow.receive(library.pieces(closed))
    workflow.close(closed, "Complete")
    with refused("protectedFieldChanging in cost.listUnitPrice"):
        workflow.correct_price(closed, physical="11")

    client.force_login(make_user("desk", "Receiving"))
    assert "Paid in USD" not in client.get(url := library.desk_url(kept)).text
    sent = {"step": "receive", "_selected_action": library.pieces(kept, "id"), "paid-physical": "11"}
    assert client.post(url, sent).status_code == 403
    assert books.figures == ("20.00", "20.00")


def test_any_payment_is_met_to_the_cent():
    chance = random.Random(1)
    for _ in range(300):
        counts = {}
        for kind in chance.choice([[PHYSICAL], [PHYSICAL, ELECTRONIC]]):
            ordered = chance.choice([1, 3, 7, 30, 999])
            earlier = chance.choice([0, chance.randrange(ordered)])
            counts[kind] = Count(ordered, earlier, chance.randint(earlier + 1, ordered))
        currency, places = chance.choice([("USD", 2), ("JPY", 0), ("KWD", 3)])
        totals = {kind: Decimal(chance.randrange(100_000)).scaleb(-places) for kind in counts}
        assert Bill({"currency": currency}, counts).paid_with(totals).spent == sum(totals.values())


def test_a_duplicate_has_the_price_that_was_ordered(api, library, workflow, books):
    cost = {"currency": "USD", "listUnitPrice": 20, "quantityPhysical": 3, "discount": 10}
    line = library.opened(cost=cost, fundDistribution=[books.share(54, "amount")])
    workflow.receive(library.pieces(line), together=True, physical="50")
    (again,) = workflow.duplicate(line)
    assert (again["cost"]["listUnitPrice"], again["cost"]["discount"]) == (20, 10)
    assert again["fundDistribution"][0]["value"] == again["cost"]["poLineEstimatedPrice"] == 54
