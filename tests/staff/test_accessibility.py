"""The pages by keyboard, and under axe."""

import contextlib

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.staff import test_browser
from tests.support.api import new_id
from tests.support.pages import url_of
from tests.support.servers import PASSWORD, Installation, RemoteApi

pytestmark = [test_browser.needs_chromium, pytest.mark.slow]  # It waits on a browser and a server.

AXE_OPTIONS = {"resultTypes": ["violations"], "rules": {"label-content-name-mismatch": {"enabled": True}}}
COLOUR_OPTIONS = {"resultTypes": ["violations"], "runOnly": ["color-contrast", "link-in-text-block"]}
LIST_OF_BOOKS = b"Title,Vendor,Price,Copies,Whim\nHarbours,Tern Academic,12.50,2,x\nTides,Mole End,dear,1,y\n"


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=test_browser.CHROMIUM) as browser:
        yield browser


@contextlib.contextmanager
def signed_in(chromium, server):
    with server.signed_in() as client:
        address = str(client.base_url)
    with chromium.new_context(base_url=address, viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.goto("/")
        expect(page.get_by_label("Username")).to_be_focused()
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").first.fill(PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        yield page


@pytest.fixture
def page(chromium, server):
    with signed_in(chromium, server) as page:
        yield page


def tab_to(page, name):
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent.trim()") == name:
            assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
            return
    pytest.fail(f"Tab does not reach {name}")


def use(page, *names):
    for name in names:
        tab_to(page, name)
        page.keyboard.press("Enter")


def test_a_keyboard_reaches_everything(page):
    use(page, "Skip to the page")
    expect(page.get_by_role("main")).to_be_focused()
    expect(page.get_by_role("link", name="Orders", exact=True)).to_be_visible()

    page.set_viewport_size({"width": 820, "height": 1100})
    page.goto(url_of("prefixes"))
    use(page, "Menu")
    expect(page.get_by_label("Close the menu")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("navigation", name="Site")).to_be_hidden()
    page.keyboard.press("Enter")
    expect(page.get_by_label("Close the menu")).to_be_focused()
    use(page, "People")
    tab_to(page, "Users")
    use(page, "admin", "Dark")
    expect(page.locator("html")).to_have_class("dark")
    use(page, "Sign out")
    expect(page.get_by_text("You have signed out")).to_be_visible()
    expect(page.get_by_label("Menu")).to_have_count(0)


def faults_on(page):
    """In light, and then in dark, where only the colours differ."""
    found = Axe().run(page, options=AXE_OPTIONS).response["violations"]
    page.emulate_media(color_scheme="dark")
    page.evaluate("document.documentElement.classList.add('dark')")
    found += Axe().run(page, options=COLOUR_OPTIONS).response["violations"]
    page.emulate_media(color_scheme="light")
    faults = [f"{fault['id']}: {fault['nodes'][0]['html'][:160]}" for fault in found if fault["impact"] != "minor"]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("is wider than the window")
    if page.evaluate("[...document.querySelectorAll('.sr-only')].some((words) => words.offsetWidth > 1)"):
        faults.append("shows words that are meant for a screen reader")
    return [f"{page.url} {fault}" for fault in faults]


def test_axe_finds_nothing_on_a_few_pages(page):
    faults = []
    for url in "/admin/accounts/user/", url_of("purchase-orders", page="add"):
        page.goto(url)
        faults += faults_on(page)
    assert not faults, "\n".join(faults)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("sweep")).serving("--demo", "--workers", 1) as server:
        yield server


def addresses(library):
    (line,), (title,) = library.rows("po-lines", "titleOrPackage=estuary"), library.rows("titles", "title=estuary")
    order = library.get(f"purchase-orders/{line['purchaseOrderId']}")
    (piece, *_) = library.rows("pieces", f"titleId=={title['id']}")
    library.update("pieces", piece, receivingStatus="Claim sent")  # So that there is a letter.
    user = library.client.get("/bl-users/by-username/admin").json()["user"]["id"]
    library.expect(204, "DELETE", f"prefixes/{library.create('prefixes', name=new_id()[:8])['id']}")
    yield from ("/admin/", "/admin/import/", "/admin/password_change/", "/admin/password_change/done/")
    yield from (f"/admin/accounts/user/{kind}" for kind in ("", "add/", f"{user}/password/"))
    yield from (f"/admin/accounts/token/{kind}" for kind in ("", "add/"))
    yield from (f"/admin/auth/group/{kind}" for kind in ("", "add/"))
    for kind in "change", "history", "delete":
        yield from (f"/admin/accounts/user/{user}/{kind}/", f"/admin/auth/group/1/{kind}/")
    yield from (
        url_of(name) for name in ("purchase-orders", "po-lines", "titles", "eresources", "organizations", "funds")
    )
    yield f"{url_of('pieces')}?receivingStatus=Late"
    for kind in "change", "history", "print", "close", "delete", "send":
        yield url_of("purchase-orders", order, kind)
    yield from (url_of("po-lines", line), url_of("po-lines", line, "delete"), url_of("titles", title))
    yield from (url_of("pieces", piece), url_of("prefixes", page="deleted"), url_of("units", page="add"))
    yield from (url_of("organizations", {"id": order["vendor"]}, kind) for kind in ("change", "merge"))
    yield from (url_of("funds", page=kind) for kind in ("new-year", "allocate"))
    yield from (url_of("pieces", page=kind) for kind in ("receive", "claims"))
    yield f"{url_of('pieces', page='receive')}?title={title['id']}"
    yield from (f"{url_of('pieces', page=kind)}?vendor={order['vendor']}" for kind in ("claims", "letter"))


def every_kind_of_page(page, library):
    """Stops on each."""
    for url in list(addresses(library)):
        assert page.goto(url).ok, f"{url}: {page.locator('body').inner_text()[-300:]}"
        yield
    for url in "/admin/nowhere/", "/admin/logout/":
        assert not page.goto(url).ok
        yield
    page.goto("/admin/accounts/user/add/")
    test_browser.press(page, "Save")
    yield
    page.goto("/admin/accounts/token/add/")
    page.get_by_label("What it is for").fill("Nightly report")
    test_browser.press(page, "Create")
    yield
    page.goto("/admin/accounts/token/")
    yield
    page.goto(url_of("po-lines", page="import"))
    page.locator("[type=file]").set_input_files({"name": "books.csv", "mimeType": "text/csv", "buffer": LIST_OF_BOOKS})
    test_browser.press(page, "Preview")
    yield
    page.locator(".account summary").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Sign out").click()
    yield
    page.goto("/admin/login/")
    yield


def test_axe_finds_nothing_on_any_kind_of_page(chromium, demo):
    with signed_in(chromium, demo) as page, demo.signed_in() as client:
        faults = [fault for _ in every_kind_of_page(page, RemoteApi(client)) for fault in faults_on(page)]
    assert not faults, "\n".join(faults)
