"""What a person is shown when a page cannot be given, or a record cannot be deleted."""

import re

import pytest
from django.db import OperationalError
from django.test import Client

from folio_storage.server.gunicorn.request_slots import refusal
from tests.support.api import new_id
from tests.support.pages import submit, url_of
from tests.support.samples import add

BROWSER = {"Accept": "text/html,*/*"}


def test_a_hidden_record_looks_like_a_missing_one(api, client, make_user):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    client.force_login(make_user("outsider", "Read only"))
    hidden, missing = (client.get(url_of("purchase-orders", one)) for one in (order, {"id": new_id()}))
    assert (hidden.status_code, missing.status_code) == (404, 404)
    assert len({re.sub(r'value="\w{64}"', "", page.text) for page in (hidden, missing)}) == 1
    assert f'<a class="folio-button" href="{url_of("purchase-orders")}">Orders</a>' in hidden.text
    barred = client.get("/admin/accounts/user/")
    assert (barred.status_code, "You are not allowed" in barred.text, "Sign out" in barred.text) == (403, True, True)
    assert "<main" not in client.get("/orders-storage/nothing", headers=BROWSER).text


def test_a_stale_form_leads_back_to_its_page(api, admin_client, admin_user):
    url, strict = url_of("units", add(api, "units")), Client(enforce_csrf_checks=True)
    strict.force_login(admin_user)
    for client, status in (strict, 403), (admin_client, 400):
        page = client.post(url, {"_opened": "stale"}, headers={"Referer": f"http://testserver{url}"})
        assert (page.status_code, f'href="{url}">Open the page again' in page.text) == (status, True)


@pytest.mark.parametrize(
    ("fault", "status", "words"),
    [(KeyError("inner"), 500, "Something went wrong"), (OperationalError("inner"), 503, "Try again in a moment")],
)
def test_a_failure_is_a_page_only_for_a_browser(admin_client, monkeypatch, fault, status, words):
    def fail(*_):
        raise fault

    monkeypatch.setattr("orders.admin.home.actor_of", fail)
    monkeypatch.setattr("folio_storage.server.failure_responses.is_passing", lambda _: status == 503)
    monkeypatch.setattr("folio_storage.server.failure_responses.is_locked_out", lambda _: True)
    admin_client.raise_request_exception = False
    page, plain = admin_client.get("/admin/", headers=BROWSER), admin_client.get("/admin/")
    assert (page.status_code, words in page.text, "Retry-After" in page) == (status, True, status == 503)
    assert (plain.status_code, plain["Content-Type"]) == (status, "text/plain; charset=utf-8")


@pytest.mark.parametrize(("path", "is_a_page"), [("/admin/", True), ("/admin/health", False), ("/authn/login", False)])
def test_a_busy_server_needs_no_database_for_its_page(path, is_a_page):
    environ = {"PATH_INFO": path, "HTTP_ACCEPT": "text/html"}
    (body,) = refusal(lambda *_: None, "503 Service Unavailable", "too busy", environ)
    assert b"<p>Too busy.</p>" in body if is_a_page else body == b"too busy"


@pytest.mark.parametrize("auth", ["token", "gateway"])
def test_what_keeps_a_record_is_said_before_confirming(api, admin_client, settings, auth):
    line, budget = add(api, "po-lines"), add(api, "budgets")
    order = {"id": line["purchaseOrderId"]}
    add(api, "order-invoice-relns", purchaseOrderId=order["id"])
    settings.FOLIO_AUTH = auth
    said = "It has 1 order line" if auth == "gateway" else "1 order line will be deleted too"
    assert said in admin_client.get(url_of("purchase-orders", order, "delete")).text
    for name in "funds", "names":
        page = admin_client.get(url_of(name, {"id": budget["fundId"]}, "delete")).text
        assert ("1 budget" in page, 'name="confirmed"' in page) == (True, False)
    for name, record in ("po-lines", line), ("purchase-orders", order):
        assert "Deleted “" in admin_client.post(url_of(name, record, "delete"), {"confirmed": ""}, follow=True).text


def test_a_repeated_number_is_refused_in_the_pages_words(api, admin_client):
    first, second = add(api, "purchase-orders"), add(api, "purchase-orders")
    page = submit(admin_client, url_of("purchase-orders", second), {"poNumber": first["poNumber"]})
    assert ("already" in page.text, "purchase-orders" in page.text) == (True, False)
