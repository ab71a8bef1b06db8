from decimal import Decimal

import pytest

from tests.support.api import new_id
from tests.support.library import words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add, piece_on, title_of

HERE, THERE = new_id(), new_id()
RUN = {"first": "2031-06-30", "frequency": "Monthly", "count": 3, "first_number": 6}


@pytest.fixture
def serial(library):
    order = add(
        library.api, "purchase-orders", orderType="Ongoing", ongoing={"renewalDate": "2031-12-01", "interval": 365}
    )
    return library.opened(
        3,
        order,
        checkinItems=True,
        locations=[{"locationId": HERE, "quantityPhysical": 2}, {"locationId": THERE, "quantityPhysical": 1}],
        details={"subscriptionFrom": "2030-03-01", "subscriptionTo": "2031-02-28"},
        fundDistribution=[{"fundId": new_id(), "value": n, "distributionType": "amount"} for n in (10, 20)],
    )


def test_a_run_is_previewed_and_has_a_piece_for_each_copy_and_location(library, serial):
    assert "no. 7/8 Jul/Aug 2031 2031-07-30 3" in library.desk(serial, "preview", **RUN, combined="july-aug")
    assert library.pieces(serial) == []
    assert "Added 3 issues, with 3 pieces for each" in library.desk(serial, "run", **RUN)
    assert library.pieces(serial, "enumeration", "locationId")[:4] == [
        ("no. 6", HERE),
        ("no. 6", HERE),
        ("no. 6", THERE),
        ("no. 7", HERE),
    ]


def test_a_run_keeps_to_the_ends_of_months(library, workflow):
    workflow.add_run(line := library.line(1), "2026-01-31", "Monthly", 3, first_number=7)
    issues = [(due[:10], number) for due, number in library.pieces(line, "receiptDate", "enumeration")]
    assert issues == [("2026-01-31", "no. 7"), ("2026-02-28", "no. 8"), ("2026-03-31", "no. 9")]


def test_a_run_passes_over_issues_that_exist(library, workflow, serial):
    library.api.create("pieces", piece_on(library.api, serial, enumeration="No 7"))
    assert workflow.add_run(serial, **RUN) == 2
    assert "Passed over 3" in library.desk(serial, "run", **RUN)
    assert workflow.add_run(serial, **RUN | {"first": "2032-06-30"}) == 2  # No 7 has no date.
    assert len(library.pieces(serial)) == 1 + 4 * 3


def test_the_next_run_carries_on_with_the_same_pattern(library, workflow, serial):
    library.desk(
        serial, "run", **RUN | {"count": 5, "first_volume": 4, "restarts": "on", "combined": "Jul/Aug", "skipped": "12"}
    )
    workflow.edit("pieces", library.pieces(serial)[-1], {"receiptDate": "2032-03-01"})  # It is delayed.
    submit(library.client, library.desk_url(serial), {"step": "run"})
    issues = library.pieces(serial, "enumeration", "chronology")[::3]
    assert issues[4:6] == [("v. 4, no. 11", "Nov 2031"), ("v. 5, no. 1", "Jan 2032")]
    assert (issues[-1], ("v. 5, no. 7/8", "Jul/Aug 2032") in issues) == (("v. 5, no. 11", "Nov 2032"), True)


def test_the_next_run_carries_on_from_issues_that_a_program_stored(library, serial):
    for number, due in (2, "2031-04-01"), (3, "2031-07-01"):
        library.api.create("pieces", piece_on(library.api, serial, enumeration=f"vol. 9 no. {number}", receiptDate=due))
    offered = Form(library.client.get(library.desk_url(serial))).values
    names = ("first", "frequency", "first_volume", "first_number", "count")
    assert [offered[name][0] for name in names] == ["2031-10-01", "Quarterly", "9", "4", "4"]


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ({"skipped": "Smarch"}, "“smarch” is not a month"),
        ({"combined": "Jul"}, "with a slash"),
        ({"combined": "Jun-Aug, Aug/Sep"}, "only one combined issue"),
        ({"frequency": "So many a year"}, "Say how many"),
        ({"frequency": "Yearly", "skipped": "Jun"}, "gives only 0 issues"),
        ({"first": "0031-01-01"}, "Check the year"),
    ],
)
def test_a_pattern_that_makes_no_sense_says_why(library, serial, typed, says):
    assert all(says in library.desk(serial, step, **RUN | typed) for step in ("preview", "run"))
    assert library.pieces(serial) == []


def test_renewing_moves_the_dates_takes_the_price_and_offers_the_next_run(library, workflow, serial):
    workflow.add_run(serial, **RUN)
    url = url_of("purchase-orders", library.order_of(serial), "renew")
    colleagues_form = library.client.get(url)
    form, price = library.client.get(url), {f"{serial['id']}-listUnitPrice": "11,11"}
    page = submit(library.client, url, price, opened=form)
    assert "This carries on from the last issue" in words(page)
    assert page.context["run_is_open"]
    assert "just renewed it" in words(submit(library.client, url, price, opened=colleagues_form))
    line = library.now(serial)
    assert library.order_of(line)["ongoing"]["renewalDate"][:10] == "2032-12-01"
    assert [title_of(library.api, line)[name][:10] for name in ("subscriptionFrom", "subscriptionTo")] == [
        "2031-03-01",
        "2032-02-29",
    ]
    assert [share["value"] for share in line["fundDistribution"]] == [Decimal("11.11"), Decimal("22.22")]
    assert library.total(line) == "33.33 USD"


@pytest.mark.parametrize(("typed", "says"), [("-4", "unit price cannot be negative"), ("1,250", "two ways")])
def test_a_wrong_price_renews_nothing(library, serial, typed, says):
    order = library.order_of(serial)
    page = submit(library.client, url_of("purchase-orders", order, "renew"), {f"{serial['id']}-listUnitPrice": typed})
    assert (says in words(page), library.order_of(serial)) == (True, order)


def test_renewing_says_when_it_assumes_the_end_of_the_term(library, serial):
    assert "present term ends on 2031-12-01" in library.read_order(serial, "renew")
    undated = library.opened(order=add(library.api, "purchase-orders", orderType="Ongoing"))
    assert "no renewal date, so its present term is taken to end today" in library.read_order(undated, "renew")
