"""Real pages in Chromium, on the demo library."""

import os
import re
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.pages import url_of
from tests.support.samples import add, piece_on
from tests.support.servers import PASSWORD, Installation, RemoteApi

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
needs_chromium = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="there is no Chromium on PATH")
pytestmark = [needs_chromium, pytest.mark.slow]  # It starts a server of its own.


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    with (
        Installation(tmp_path_factory.mktemp("pages")).serving("--demo", "--workers", 1) as server,
        server.signed_in() as client,
    ):
        yield RemoteApi(client)


@pytest.fixture(scope="module")
def browser(library):
    assert CHROMIUM, "CI must have Chromium"
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=CHROMIUM).new_context(
            base_url=str(library.client.base_url)
        )
        page = context.new_page()
        page.goto("/")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").first.fill(PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        yield context
        context.browser.close()


@pytest.fixture
def page(browser, library):
    page, troubles = browser.new_page(), []
    page.on("pageerror", troubles.append)
    page.on(
        "request",
        lambda request: (
            request.url.startswith((str(library.client.base_url), "data:", "blob:", "mailto:"))
            or troubles.append(request)
        ),
    )
    yield page
    page.close()
    assert troubles == []


def press(page, name):
    page.locator("#content").get_by_role("button", name=name, exact=True).or_(
        page.locator("#content").get_by_role("link", name=name, exact=True)
    ).click()
    page.wait_for_load_state()  # Keys typed before a page's script has run go nowhere.


def pick(page, box, typed, option):
    box.fill(typed)
    page.get_by_role("option", name=option).click()


def test_ordering(page, library):
    page.goto(url_of("purchase-orders", page="add"))
    pick(page, page.get_by_label("Vendor"), "Mole End Books", "as a new vendor")
    press(page, "Save")
    press(page, "Add a line")
    page.get_by_label("Title", exact=True).fill("The Wind in the Willows")
    page.get_by_label("Price", exact=True).fill("12.50")
    page.get_by_label("Copies", exact=True).fill("2")
    press(page, "Several funds")
    funds = page.get_by_role("group", name="Funds")
    pick(page, funds.get_by_label("Fund", exact=True).first, "human", "Humanities books")
    funds.get_by_label("Share").first.fill("100")
    press(page, "Save")
    press(page, "Open order")
    expect(page.get_by_text("Total 25.00 USD · 0 of 2 pieces received")).to_be_visible()
    press(page, "Print")
    expect(page.get_by_text("Mole End Books")).to_be_visible()
    assert len(library.rows("pieces", "titles.title=willows and poLine.fundDistribution=100")) == 2


def test_with_unsaved_typing_leaving_asks_and_a_button_saves_first(page, library):
    order, asked = add(library, "purchase-orders"), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.goto(url_of("purchase-orders", order))
    page.get_by_label("Order number").click()
    page.keyboard.type("X")
    press(page, "Back to the list")
    press(page, "Open order")
    expect(page.get_by_text("it needs a line first")).to_be_visible()
    page.get_by_label("Order number").press_sequentially("Y")
    press(page, "Add a line")
    expect(page.get_by_label("Title", exact=True)).to_be_focused()
    assert (asked, {"X", "Y"} <= set(library.get(f"purchase-orders/{order['id']}")["poNumber"])) == (["confirm"], True)


def test_choosing_a_file_fills_no_other_box(page):
    page.goto(url_of("units", page="import"))
    press(page, "Preview")
    page.locator("[type=file]").set_input_files({"name": "units.csv", "mimeType": "text/csv", "buffer": b"name"})
    expect(page.get_by_label("Give every row")).to_have_value("")


def test_a_demo_order_goes_from_its_first_line_to_its_last_piece(page, library):
    (order, *_) = library.rows("purchase-orders", "workflowStatus==Pending sortBy metadata.createdDate poNumber")
    line, other = library.rows("po-lines", f"purchaseOrderId=={order['id']} sortBy poLineNumber")
    library.expect(204, "DELETE", f"po-lines/{other['id']}")
    page.goto(url_of("purchase-orders", order))
    press(page, "Open order")
    page.get_by_role("link", name=line["titleOrPackage"]).click()
    page.get_by_label("Copies", exact=True).fill("4")
    press(page, "Save")
    page.goto(url_of("po-lines", line))
    press(page, "Receive")
    page.keyboard.type("7001\n7002\n7003\n\n")
    expect(page.get_by_text("3 pieces are now received")).to_be_visible()
    assert library.get(f"po-lines/{line['id']}")["receiptStatus"] == "Partially Received"
    page.get_by_label("Barcode of").fill("7004")
    press(page, "Receive")
    press(page, "Close the order as complete")
    press(page, "Close order")
    expect(page.get_by_text("4 of 4 pieces received")).to_be_visible()
    assert library.rows("po-lines", f"id=={line['id']} and receiptStatus=fully and purchaseOrder.closeReason=complete")


def test_receiving_by_keyboard(page, library):
    details = {"productIds": [{"productId": "978-0-306-40615-7"}], "receivingNote": "Goes to the map room"}
    line = add(library, "po-lines", details=details, receiptStatus="Awaiting Receipt")
    for number in 1, 2, 3:
        library.create("pieces", piece_on(library, line, sequenceNumber=number))
    page.goto(url_of("pieces", page="receive"))
    with page.expect_navigation():
        page.keyboard.type("9780306406157\n")
    expect(page.get_by_text("Goes to the map room")).to_be_visible()
    page.keyboard.type("0011\n0012\n\n")
    expect(page.get_by_text("2 pieces are now received")).to_be_visible()
    expect(page.get_by_label("Find a title")).to_be_focused()
    pieces = library.rows("pieces", f"poLineId=={line['id']} and poLine.receiptStatus=partially sortBy sequenceNumber")
    assert [(one["receivingStatus"], one.get("barcode")) for one in pieces] == [
        ("Received", "0011"),
        ("Received", "0012"),
        ("Expected", None),
    ]


def test_claiming(page, library):
    page.goto(url_of("pieces", page="claims"))
    press(page, "Alder & Finch Booksellers")
    overdue = page.locator("tbody tr").count()
    page.get_by_label("Tick row 1", exact=True).uncheck()
    page.get_by_label("Note to the vendor").fill("Needed for the spring term")
    press(page, "Mark claims sent")
    expect(page.locator("tbody tr")).to_have_count(1)
    press(page, "Print the letter for today's claims")
    claimed = page.get_by_role("row").filter(has_text="Needed for the spring term").all_inner_texts()
    assert sum(int(re.search(r"(\d+) cop(y|ies)", row)[1]) for row in claimed) == overdue - 1
    assert len(library.rows("pieces", 'receivingStatus=="Claim sent" and externalNote=spring')) == overdue - 1 > 0


def test_the_page_that_opens_a_mail_program_can_be_used(page, library):
    (order, *_) = library.rows("purchase-orders", "workflowStatus==Open sortBy metadata.createdDate")
    page.goto(url_of("purchase-orders", order, "send"))
    with page.expect_request(lambda request: request.url.startswith("mailto:")):
        page.get_by_role("button", name="in my mail program").click(no_wait_after=True)
    # A locator would wait for the mail program, as if that were the next page.
    page.wait_for_function("document.querySelector('button[value=went]')?.checkVisibility()", timeout=5000)


def test_a_day_is_written_as_on_the_pages_and_has_a_calendar(page):
    page.goto(url_of("purchase-orders") + "?dateOrdered-from=2026-03-04")
    box = page.get_by_label("Date ordered from")
    expect(box).to_have_attribute("type", "text")
    expect(box).to_have_value("2026-03-04")
    page.locator(".folio-day [type=date]").first.fill("2026-05-06")
    expect(box).to_have_value("2026-05-06")


def test_importing(page, library):
    page.goto(url_of("prefixes"))
    press(page, "Import")
    page.get_by_label("File").set_input_files(
        {"name": "list.csv", "mimeType": "text/csv", "buffer": b"Name;Deprecated\nlaw;no\nold;often\n"}
    )
    press(page, "Preview")
    expect(page.get_by_text("must be yes or no, not 'often'")).to_be_visible()
    assert library.rows("prefixes") == []
    press(page, "Import the good rows only")
    expect(page.get_by_role("link", name="law")).to_be_visible()


def test_an_edit_conflict(page, library):
    piece = add(library, "pieces", comment="First")
    page.goto(url_of("pieces", piece))
    page.get_by_label("Comment").fill("Mine")
    library.update("pieces", piece, comment="Theirs", barcode="42")
    press(page, "Save")
    expect(page.get_by_role("row", name="Comment First Theirs Mine")).to_be_visible()
    assert library.get(f"pieces/{piece['id']}")["comment"] == "Theirs"
    press(page, "Save")
    expect(page.get_by_text("Saved “")).to_be_visible()
    assert library.rows("pieces", "comment==Mine and barcode==42")


def test_swagger_calls_the_api_as_the_signed_in_user(page):
    page.goto("/admin/api/")
    page.get_by_text("acquisition-methods", exact=True).click()
    page.get_by_text("List acquisition-methods").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"totalRecords": 13')


def test_a_custom_field_is_defined_filled_in_and_filtered_by(page, library):
    page.goto(url_of("custom-fields", page="add"))
    page.get_by_label("Name", exact=True).fill("Binding")
    expect(page.get_by_role("group", name="Options")).to_be_hidden()
    page.get_by_label("Kind").select_option(label="Several choices from a list")
    expect(page.get_by_label("Must hold")).to_be_hidden()
    for option in "Paper", "Cloth":
        press(page, "Add")
        page.keyboard.type(option)
    page.get_by_role("button", name="Up").last.click()
    assert Axe().run(page, "#content").violations_count == 0
    press(page, "Save")
    (field,) = library.rows("custom-fields")

    order = add(library, "purchase-orders")
    page.goto(url_of("purchase-orders", order))
    expect(page.get_by_role("group", name="Binding").locator("label")).to_have_text(["Cloth", "Paper"])
    page.get_by_label("Paper").check()
    press(page, "Save")
    page.goto(url_of("purchase-orders"))
    page.get_by_text("Filters").click()
    page.get_by_label("Binding").select_option(label="Paper")
    press(page, "Apply")
    expect(page.locator("#result_list tbody a")).to_have_text([order["poNumber"]])
    library.expect(204, "DELETE", f"custom-fields/{field['id']}")
