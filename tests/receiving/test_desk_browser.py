"""The desk in Chromium, with only a keyboard and a scanner."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.staff.test_browser import CHROMIUM, needs_chromium
from tests.support.pages import url_of
from tests.support.samples import add, piece_on
from tests.support.servers import PASSWORD, RemoteApi

pytestmark = [needs_chromium, pytest.mark.slow]  # It waits on a browser and a server.
ATLAS, NOTED, TIDES, STRANGER = "9789990004175", "9789990004182", "9789990004199", "9780306406157"


@pytest.fixture(scope="module")
def library(server):
    with server.signed_in() as client:
        yield RemoteApi(client)


@pytest.fixture(scope="module")
def page(library):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(base_url=str(library.client.base_url))
        troubles = []
        page.on("pageerror", lambda error: troubles.append(error))
        page.goto("/")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").first.fill(PASSWORD)
        send(page, "\n")
        yield page
        assert troubles == []


def send(page, keys):
    with page.expect_navigation():
        page.keyboard.type(keys)


def ordered(library, order, number, isbn, copies, **details):
    line = add(
        library,
        "po-lines",
        purchaseOrderId=order["id"],
        poLineNumber=f"{order['poNumber']}-{number}",
        cost={"currency": "USD", "listUnitPrice": 10, "quantityPhysical": copies},
        details={"productIds": [{"productId": isbn}]} | details,
    )
    for place in range(1, copies + 1):
        library.create("pieces", piece_on(library, line, sequenceNumber=place))
    return line


def barcodes(library, line):
    pieces = library.rows("pieces", f"poLineId=={line['id']} sortBy sequenceNumber")
    return [piece.get("barcode") for piece in pieces if piece["receivingStatus"] == "Received"]


def test_a_box_is_received_by_keyboard_alone(page, library):
    order = add(library, "purchase-orders", workflowStatus="Open")
    atlas = ordered(library, order, 1, ATLAS, 2)
    noted = ordered(library, order, 2, NOTED, 1, receivingNote="Do not stamp", isAcknowledged=True)
    tides = ordered(library, order, 10, TIDES, 2)
    add(library, "pieces", barcode="BOX-USED")
    page.goto(url_of("pieces", page="receive"))
    send(page, f"{order['poNumber']}\n")
    page.keyboard.type(f"{TIDES}\nBOX-T1\n{STRANGER}\nBOX-STRAY\n")
    expect(page.get_by_text("BOX-STRAY is not the ISBN of a title")).to_be_visible()
    page.keyboard.type(f"{NOTED}\nBOX-EARLY\n")
    expect(page.get_by_text("Read the note and press Space")).to_be_visible()
    page.keyboard.type(" BOX-USED\nBOX-SPARE\n")
    expect(page.get_by_text("BOX-SPARE is not the ISBN of a title")).to_be_visible()
    page.keyboard.type(f"{NOTED}\n")
    expect(page.get_by_text("No more copies of")).to_be_visible()
    page.keyboard.type(f"{ATLAS}\n")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("BOX-A2\n")
    page.keyboard.type(f"{ATLAS}\nBOX-A1\n")
    send(page, "\n")
    expect(page.locator(":focus")).to_have_value("BOX-USED")
    page.keyboard.type("BOX-N1\n")
    send(page, "\n")
    expect(page.get_by_text("4 pieces are now received")).to_be_visible()
    expect(page.get_by_label("Find a title")).to_be_focused()
    assert [barcodes(library, line) for line in (atlas, noted, tides)] == [["BOX-A1", "BOX-A2"], ["BOX-N1"], ["BOX-T1"]]


def test_a_used_barcode_loses_no_other_label(page, library):
    line = ordered(library, add(library, "purchase-orders", workflowStatus="Open"), 1, "9789990004205", 3)
    add(library, "pieces", barcode="ONE-USED")
    page.goto(url_of("pieces", page="receive"))
    send(page, "9789990004205\n")
    page.keyboard.type(f"ONE-1\n{STRANGER}\n")
    expect(page.get_by_text("That looks like an ISBN")).to_be_visible()
    send(page, "ONE-2\nONE-USED\n")
    send(page, "ONE-3\n")
    assert barcodes(library, line) == ["ONE-1", "ONE-2", "ONE-3"]


def test_an_isbn_may_be_that_of_a_title_which_has_none(page, library):
    order = add(library, "purchase-orders", workflowStatus="Open")
    line = ordered(library, order, 1, None, 1, productIds=[])
    page.goto(f"{url_of('pieces', page='receive')}?order={order['id']}")
    page.keyboard.type(f"{STRANGER}\n")
    expect(page.get_by_text("an ISBN that is not on this order")).to_be_visible()
    send(page, "BARE-1\n\n")
    assert barcodes(library, line) == ["BARE-1"]


def test_a_scan_that_begins_in_the_call_number_ends_as_a_barcode(page, library):
    line = ordered(library, add(library, "purchase-orders", workflowStatus="Open"), 1, "9789990004236", 1)
    page.goto(f"{url_of('pieces', page='receive')}?q=9789990004236")
    page.get_by_label("Call number").focus()
    send(page, "9789990004236\nCALL-1\n")
    (piece,) = library.rows("pieces", f"poLineId=={line['id']}")
    assert (piece["barcode"], piece.get("callNumber")) == ("CALL-1", None)


def test_a_call_number_and_a_price_stay_with_their_title(page, library):
    order = add(library, "purchase-orders", workflowStatus="Open")
    line, other = ordered(library, order, 1, "9789990004212", 1), ordered(library, order, 2, "9789990004229", 1)
    page.goto(f"{url_of('pieces', page='receive')}?order={order['id']}")
    page.keyboard.type("OWN-1\n")
    page.get_by_label("Call number").first.focus()
    page.keyboard.type(f"{STRANGER}\n")
    expect(page.get_by_text(f"{STRANGER} is not on this order")).to_be_visible()
    expect(page.get_by_label("The next book's ISBN")).to_be_focused()
    page.get_by_label("Call number").first.focus()
    page.keyboard.type("QA 7\n12,10\n")
    send(page, "\n")
    assert (barcodes(library, line), barcodes(library, other)) == (["OWN-1"], [])
    assert str(library.get(f"po-lines/{line['id']}")["cost"]["listUnitPrice"]).startswith("12.1")
