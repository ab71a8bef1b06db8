"""Ordering in Chromium without a mouse, and what a page's buttons do with unsaved typing."""

import pytest
from playwright.sync_api import expect

from folio_storage.directory.reference_data import ISBN
from tests.staff import test_browser
from tests.support.pages import url_of
from tests.support.samples import add
from tests.support.servers import Installation, RemoteApi

browser, page = test_browser.browser, test_browser.page
pytestmark = [test_browser.needs_chromium, pytest.mark.slow]  # It starts a server of its own.


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("keys")).serving("--workers", 1) as server, server.signed_in() as client:
        yield RemoteApi(client)


def send(page, keys):
    with page.expect_navigation():
        page.keyboard.press(keys)


def test_two_books_are_ordered_by_keyboard_alone(page, library):
    vendor = library.create("organizations", name="Quayside Books", code="ITH", status="Active")
    fund, place = add(library, "funds", name="Tides", code="TID"), add(library, "locations", name="Wharf room")
    page.goto(url_of("purchase-orders", page="add"))
    expect(page.locator("#content .primary")).to_have_count(1)
    held = []
    page.route("**/suggestions/vendor/**", lambda route: held.append(route))
    page.keyboard.type("ITH")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_timeout(300)
    with page.expect_navigation():  # The form has waited for the suggestions.
        for route in reversed(held):
            route.continue_()

    expect(page.get_by_label("Title", exact=True)).to_be_focused()
    page.keyboard.type("Harbours\nQuay, Ann\n9780306406157\n12.50\n2\nTID\nwhar\n")
    expect(page.get_by_role("button", name="Save", exact=True)).to_be_focused()
    page.keyboard.type("9780306406157\n")
    assert library.rows("po-lines", "titleOrPackage==Harbours") == []
    send(page, "Control+Shift+Enter")

    page.keyboard.type("9780306406157\n")
    expect(page.locator(".folio-advice").get_by_role("link", name="Harbours")).to_be_visible()
    page.keyboard.type("Harbours again\n\n\n8")
    send(page, "Control+Enter")

    (order,) = library.rows("purchase-orders", f"vendor=={vendor['id']}")
    lines = library.rows("po-lines", f"purchaseOrderId=={order['id']} sortBy poLineNumber")
    assert [(one["titleOrPackage"], one["cost"]["poLineEstimatedPrice"]) for one in lines] == [
        ("Harbours", 25),
        ("Harbours again", 8),
    ]
    assert lines[0]["contributors"][0]["contributor"] == "Quay, Ann"
    for line in lines:
        assert line["details"]["productIds"] == [{"productId": "9780306406157", "productIdType": ISBN}]
        assert (line["fundDistribution"][0]["fundId"], line["locations"][0]["locationId"]) == (fund["id"], place["id"])


def test_no_key_adds_a_name_by_accident(page, library):
    page.goto(url_of("purchase-orders", page="add"))
    page.keyboard.type("Zzyzx")
    expect(page.get_by_role("option", name="Add “Zzyzx”")).to_be_visible()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    send(page, "Enter")
    expect(page.get_by_label("Vendor")).to_be_focused()
    assert library.rows("organizations", "name==Zzyzx") == []


@pytest.mark.parametrize(("typed", "presses", "meant"), [("Gannet", 1, "Gannet Books"), ("Petrel", 2, "Petrel")])
def test_one_press_down_takes_the_only_match_and_two_add_the_name(page, library, typed, presses, meant):
    library.create("organizations", name=f"{typed} Books", code=typed[:2], status="Active")
    page.goto(url_of("purchase-orders", page="add"))
    page.keyboard.insert_text(typed)
    expect(page.get_by_role("option", name=f"{typed} Books", selected=True)).to_be_visible()
    for _ in range(presses):
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    send(page, "Enter")
    (vendor,) = library.rows("organizations", f'name=="{meant}"')
    assert len(library.rows("purchase-orders", f"vendor=={vendor['id']}")) == 1


def test_a_change_of_format_takes_the_price_along_and_no_field_is_covered(page, library):
    page.goto(f"{url_of('po-lines', page='add')}?purchaseOrderId={add(library, 'purchase-orders')['id']}")
    page.get_by_label("Price", exact=True).fill("30")
    page.evaluate("document.querySelectorAll('#record details').forEach((one) => (one.open = true))")
    page.get_by_label("Format").select_option("Electronic Resource")
    expect(page.get_by_label("Price", exact=True)).to_be_hidden()
    expect(page.get_by_label("Price, electronic")).to_have_value("30")
    top = "document.querySelector('.folio-save').getBoundingClientRect().top"
    gap = f"{top} - document.activeElement.getBoundingClientRect().bottom"
    for _ in range(25):
        page.keyboard.press("Tab")
        assert page.evaluate(gap) >= 0


def test_the_cursor_goes_to_the_faulty_box_among_rows(page, library):
    shares = [{"fundId": add(library, "funds")["id"], "value": 50} for _ in range(2)]
    page.goto(url_of("po-lines", add(library, "po-lines", fundDistribution=shares)))
    (share := page.locator("[name^=fundDistribution][name$=value]").last).fill("")
    send(page, "Control+Enter")
    expect(share).to_be_focused()


def test_a_template_that_is_chosen_is_not_passed_over(page, library):
    library.create("order-templates", templateName="Standing", orderType="Ongoing")
    page.goto(url_of("purchase-orders", page="add"))
    choice = page.get_by_label("Start from a template")
    choice.select_option(label="Standing")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(choice).to_be_focused()
    assert "Use it" in choice.evaluate("choice => choice.validationMessage")
    with page.expect_navigation():
        page.get_by_role("button", name="Use it").click()
    expect(page.locator("[name=orderType]")).to_have_value("Ongoing")


def test_back_and_save_again_asks_before_adding_a_second(page, library):
    page.goto(url_of("order-template-categories", page="add"))
    for name in "Maps", "Scores":  # The second is on a new form, at the same address.
        page.get_by_label("Name").fill(name)
        send(page, "Control+Shift+Enter")
    page.go_back()
    page.get_by_label("Name").fill("Films")
    send(page, "Control+Enter")
    assert len(library.rows("order-template-categories")) == 2
    test_browser.press(page, "Save it as another one")
    assert len(library.rows("order-template-categories")) == 3
