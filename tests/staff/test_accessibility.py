"""The pages by keyboard, and under axe."""

import contextlib

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.staff import test_browser
from tests.support.pages import url_of
from tests.support.servers import PASSWORD

pytestmark = test_browser.pytestmark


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
    page.wait_for_url("**/logout/")
