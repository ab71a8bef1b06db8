import random
from decimal import Decimal

import pytest

from orders.workflow.bills import Bill, Count
from orders.workflow.copies import ELECTRONIC, PHYSICAL
from tests.support.budgets import Purse
from tests.support.library import words
from tests.support.pages import Form, submit
from tests.support.samples import add, title_of


@pytest.fixture
def books(api):
    return Purse(api, 1000)


def pay(library, line, step, pieces=(), together=False, **amounts):
    typed = {f"paid-{kind}": amount for kind, amount in amounts.items()} | {"paid-for": "all" if together else "each"}
    return library.desk(line, step, pieces, **typed)


def test_each_delivery_adds_what_was_paid_for_it(api, library, books, client, make_user):
    cost = {"currency": "USD", "listUnitPrice": 20, "quantityPhysical": 7, "discount": 14, "discountType": "amount"}
    line = library.opened(cost=cost | {"additionalCost": 7}, **books.pays)
    title, pieces = api.update("titles", title_of(api, line), title="Edited on its own"), library.pieces(line)
    client.force_login(make_user("desk", "Receiving"))
    library.client = client
    assert "7 copies 19.00 USD 0 0.00 USD" in words(client.get(library.desk_url(line)))

    assert "35.00 USD is spent on 2 copies" in pay(library, line, "receive", pieces[:2], physical="17,50")
    assert books.figures == ("87.50", "35.00")
    assert library.now(line)["cost"]["listUnitPrice"] == Decimal("17.50")
    pay(library, line, "receive", pieces[2:5], together=True, physical="$50.01")
    assert books.figures == ("34.00", "85.01")
    pay(library, line, "correct", together=True, physical="90")
    library.desk(line, "receive", pieces[5:6])
    pay(library, line, "receive", pieces[6:], physical="19.99")
    assert books.figures == ("0.00", "127.99")
    assert (library.statuses(line)[0], title_of(api, line)) == ("Fully Received", title)
    assert "by desk through the receiving desk" in (history := library.read("po-lines", line, "history"))
    assert "Unit price 20 17.50" in history


def test_a_mixed_line_keeps_the_price_of_its_other_kind(library, books):
    cost = {"currency": "USD", "listUnitPrice": 30, "quantityPhysical": 2, "discount": 10}
    cost |= {"listUnitPriceElectronic": 100, "quantityElectronic": 1}
    line = library.opened(orderFormat="P/E Mix", cost=cost, **books.pays)
    printed, _, online = sorted(library.pieces(line), key=lambda piece: piece["format"], reverse=True)
    assert "no electronic copy for that price" in pay(library, line, "receive", [printed], electronic="90")
    assert set(library.pieces(line, "receivingStatus")) == {"Expected"}
    pay(library, line, "receive", [printed], physical="25.55")
    assert books.figures == ("115.55", "25.55")
    pay(library, line, "receive", [online], electronic="95.01")
    assert books.figures == ("25.55", "120.56")


def test_an_estimate_in_another_currency_with_shares_as_amounts(api, library, books):
    maps = Purse(api, year=books.year, name="Maps")
    cost = {"currency": "EUR", "poLineEstimatedPrice": 30, "quantityPhysical": 3, "exchangeRate": 2}
    line = library.opened(cost=cost, fundDistribution=[books.share(10, "amount"), maps.share(20, "amount")])
    assert "Paid in EUR" in words(library.client.get(library.desk_url(line)))
    pay(library, line, "receive", library.pieces(line), together=True, physical="31.00")
    assert (books.figures, maps.figures) == (("0.00", "20.66"), ("0.00", "41.34"))

    assert "That is 0.00 EUR for each copy" in pay(library, line, "correct", physical="0")
    gift = {"paid-physical": "0", "_seen": "That is 0.00 EUR for each copy, where the line has 10.33 EUR"}
    library.desk(line, "correct", **gift)
    assert (books.figures, maps.figures) == (("0.00", "0.00"), ("0.00", "0.00"))


def test_what_is_no_price_receives_nothing(library, books):
    line = library.opened(**books.pays)
    pieces = library.pieces(line)
    for typed, says in {
        "31234000123456": "looks like a barcode",
        "123456": "That is 123,456.00 USD for each copy, where the line has 10.00 USD",
        "B0012": "must be a number",
        "1,250": "two ways",
        "-4": "cannot be negative",
        "9.9999": "more decimals than USD",
        "€9": "the line is in USD",
    }.items():
        assert says in pay(library, line, "receive", pieces, physical=typed)
    assert "no copy for that price" in pay(library, line, "correct", physical="9")
    assert (library.now(line), library.pieces(line)) == (line, pieces)


def test_a_stale_page_corrects_nothing(library, books):
    line = library.opened(**books.pays)
    first, second = library.pieces(line)
    library.desk(line, "receive", [first])
    page = library.client.get(url := library.desk_url(line))
    library.desk(line, "receive", [second])
    typed = {"step": "correct", "paid-physical": "12", "paid-for": "all"}
    again = submit(library.client, url, typed, opened=page)
    assert ("have just changed" in words(again), books.figures) == (True, ("0.00", "20.00"))
    assert "12" in Form(again).values["paid-physical"]


def test_a_closed_order_and_a_units_line_keep_their_price(api, library, books, client, make_user):
    unit = add(api, "units", protectRead=False, protectUpdate=True)
    kept = library.opened(order=add(api, "purchase-orders", acqUnitIds=[unit["id"]]), **books.pays)
    api.update("titles", title_of(api, kept), acqUnitIds=[])
    closed = library.opened(**books.pays)
    library.desk(closed, "receive", library.pieces(closed))
    library.close(closed, "Complete")
    assert "until the order is reopened" in pay(library, closed, "correct", physical="11")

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


def test_a_duplicate_has_the_price_that_was_ordered(api, library, books):
    cost = {"currency": "USD", "listUnitPrice": 20, "quantityPhysical": 3, "discount": 10}
    line = library.opened(cost=cost, fundDistribution=[books.share(54, "amount")])
    pay(library, line, "receive", library.pieces(line), together=True, physical="50")
    library.move(line, "duplicate")
    (again,) = api.rows("po-lines", f"id<>{line['id']}")
    assert (again["cost"]["listUnitPrice"], again["cost"]["discount"]) == (20, 10)
    assert again["fundDistribution"][0]["value"] == again["cost"]["poLineEstimatedPrice"] == 54
