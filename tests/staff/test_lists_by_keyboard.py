"""A list in Chromium, without a mouse."""

import csv

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.staff.test_browser import CHROMIUM, needs_chromium
from tests.support.pages import url_of
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi

pytestmark = [needs_chromium, pytest.mark.slow]  # It starts a server of its own.


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("lists")).serving("--workers", 1) as server, server.signed_in() as client:
        yield RemoteApi(client)


@pytest.fixture(scope="module")
def page(api):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(base_url=str(api.client.base_url))
        page.goto("/")
        page.get_by_label("Username").fill("admin")
        page.get_by_label("Password").first.fill(PASSWORD)
        enter(page)
        yield page


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def tab_to(page, target, key="Tab", most=80):
    for _ in range(most):
        if target.evaluate("one => one === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"{key} does not reach {target}")


def test_an_order_is_found_sorted_and_exported(page, api):
    for number, title in ("10", "Gull counts"), ("2", "Gull nests"), ("3", "Terns"), ("11", "Gulls at sea"):
        add(api, "po-lines", titleOrPackage=title, purchaseOrderId=add(api, "purchase-orders", poNumber=number)["id"])
    page.goto(url_of("purchase-orders"))
    tab_to(page, page.locator("#searchbar"))
    page.keyboard.type("gull")
    enter(page)
    tab_to(page, page.locator("#result_list").get_by_role("link", name="Order number"))
    numbers = page.locator("#result_list tbody a")
    enter(page)
    expect(numbers).to_have_text(["2", "10", "11"])
    expect(page.locator("[aria-sort] a")).to_be_focused()
    enter(page)
    expect(numbers).to_have_text(["11", "10", "2"])

    tab_to(page, menu := page.locator(".folio-export summary"), "Shift+Tab", most=20)
    page.keyboard.press("Enter")
    found = Axe().run(page, context="#content").response["violations"]
    assert [one["id"] for one in found if one["impact"] != "minor"] == []
    tab_to(page, page.get_by_role("link", name="CSV, to read"), most=3)
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    with download.value.path().open(encoding="utf-8-sig") as file:
        assert [row["Title"] for row in csv.DictReader(file)] == ["Gulls at sea", "Gull counts", "Gull nests"]
    expect(menu).to_be_focused()

    tab_to(page, numbers.first, most=30)
    enter(page)
    expect(page.locator("#content")).to_contain_text("Gulls at sea")


def test_the_box_that_ticks_all_follows_the_rows(api, page):
    for _ in range(2):
        add(api, "units")
    page.goto(url_of("units"))
    head, row = page.get_by_label("Tick all"), page.locator("tbody [type=checkbox]").first
    head.press("Space")
    row.press("Space")
    expect(head).not_to_be_checked()
    row.press("Space")
    expect(head).to_be_checked()
