"""A form that is sent twice, too late, or for a record that has gone."""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from folio_storage.accounts.models import User
from folio_storage.staff.forms import submissions
from tests.access.test_every_page import page_urls
from tests.releases.support import staff_pages
from tests.support.api import new_id
from tests.support.library import rows, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add
from tests.support.servers import PASSWORD, RemoteApi

NEW_ORDER = "/admin/orders/purchaseorder/add/"


def filled(client, url, **typed):
    return Form(client.get(url)).values | typed


def test_the_second_answer_is_the_first_ones_whichever_button_is_pressed(api, admin_client):
    form = filled(admin_client, NEW_ORDER)
    first, second = (admin_client.post(NEW_ORDER, form | {button: ""}, follow=True) for button in ("_save", "_addline"))
    assert (second.redirect_chain, words(second)) == (first.redirect_chain, words(first))
    assert words(second).count("Saved “10000”") == 1
    assert len(api.rows("purchase-orders")) == 1


def test_a_form_that_is_changed_or_opened_afresh_is_another(api, admin_client):
    form = filled(admin_client, NEW_ORDER)
    for sent in form, form | rows("notes", {"value": "Another"}), filled(admin_client, NEW_ORDER):
        admin_client.post(NEW_ORDER, sent)
    assert len(api.rows("purchase-orders")) == 3


def test_a_form_that_was_refused_can_be_sent_again(api, admin_client):
    form = filled(admin_client, NEW_ORDER, vendor="Quay")
    assert admin_client.post(NEW_ORDER, form).status_code == 200
    vendor = add(api, "organizations", name="Quay")
    admin_client.post(NEW_ORDER, form)
    assert [order["vendor"] for order in api.rows("purchase-orders")] == [vendor["id"]]


def test_a_button_and_an_import_are_taken_once(api, admin_client):
    order = add(api, "purchase-orders")
    token = {submissions.TOKEN: filled(admin_client, url_of("purchase-orders", order))[submissions.TOKEN]}
    books = SimpleUploadedFile("books.csv", b"Title,Price,Currency\nEmma,5,USD\n")
    previewed = Form(admin_client.post("/admin/import/", {"file": books})).values | {"step": "import"}
    for url, form in (url_of("purchase-orders", order, "duplicate"), token), ("/admin/import/", previewed):
        assert len({admin_client.post(url, form)["Location"] for _ in range(2)}) == 1
    assert (len(api.rows("purchase-orders")), len(api.rows("po-lines"))) == (3, 1)


@pytest.mark.slow  # It renders every page.
def test_every_page_has_the_check(admin_client, monkeypatch):
    monkeypatch.setattr(submissions, "WAIT_SECONDS", 0)
    for url in page_urls({}):
        assert admin_client.post(url, {submissions.TOKEN: "x"}).context["title"] == submissions.STILL_SAVING[0], url


def test_while_the_first_is_still_being_saved_the_second_waits_with_what_was_typed(api, admin_client, monkeypatch):
    form = filled(admin_client, NEW_ORDER, poNumber="WAITED")
    first = connection.copy()
    with first.cursor() as cursor, monkeypatch.context() as patched:
        patched.setattr(submissions, "WAIT_SECONDS", 0.1)
        cursor.execute("BEGIN")
        cursor.execute(submissions.TRY_LOCK, [repr(form[submissions.TOKEN][-1])])
        waiting = admin_client.post(NEW_ORDER, form)
        cursor.execute("ROLLBACK")
    first.close()
    assert api.rows("purchase-orders") == []
    submit(admin_client, NEW_ORDER, opened=waiting)
    assert [order["poNumber"] for order in api.rows("purchase-orders")] == ["WAITED"]


@pytest.mark.slow
def test_presses_at_the_same_moment_store_one_line(server):
    with server.signed_in() as client, staff_pages(server, "admin", PASSWORD) as pages, ThreadPoolExecutor(4) as pool:
        api = RemoteApi(client)
        url = f"{url_of('po-lines', page='add')}?purchaseOrderId={add(api, 'purchase-orders')['id']}"
        form = filled(pages, url, titleOrPackage=(title := new_id()), **{"cost.currency": "USD"})
        answers = list(pool.map(lambda _: pages.post(url, form, follow=True), range(4)))
        assert len({answer.url for answer in answers}) == len(api.rows("po-lines", f'titleOrPackage=="{title}"')) == 1


class Browser(Client):
    def post(self, url, data, **options):
        return super().post(url, urlencode(data, doseq=True), "application/x-www-form-urlencoded", **options)


@pytest.fixture
def browser(make_user):
    """It checks each form's token, and says where the form comes from, as a real one does."""
    client = Browser(enforce_csrf_checks=True, headers={"Origin": "http://testserver"})
    client.force_login(make_user("ruth", "Acquisitions"))
    return client


def test_a_sign_in_that_has_ended_loses_nothing(api, browser):
    form = filled(browser, NEW_ORDER, **rows("notes", {"value": "Side door. " * 4000}))
    del browser.cookies["sessionid"]
    asked = browser.post(NEW_ORDER, form)
    asked = submit(browser, NEW_ORDER, {"username": "ruth", "password": "mistyped"}, opened=asked)
    assert ("mistyped" in asked.text, "Side door" in words(asked), api.rows("purchase-orders")) == (False, True, [])
    submit(browser, NEW_ORDER, {"username": "ruth", "password": "secret"}, opened=asked)
    (order,) = api.rows("purchase-orders")
    assert (order["notes"][0][:10], order["metadata"]["createdByUsername"]) == ("Side door.", "ruth")


def test_signing_in_again_elsewhere_loses_nothing_and_another_site_is_offered_nothing(api, browser):
    form = filled(browser, NEW_ORDER, poNumber="KEPT")
    browser.cookies["csrftoken"] = "a" * 32
    assert "KEPT" not in browser.post(NEW_ORDER, form, headers={"Origin": "http://elsewhere.example"}).text
    submit(browser, NEW_ORDER, opened=browser.post(NEW_ORDER, form))
    assert [order["poNumber"] for order in api.rows("purchase-orders")] == ["KEPT"]


@pytest.mark.parametrize("deleted", ["order line", "order"])
def test_a_record_that_a_colleague_has_deleted_is_restored_with_the_changes(library, workflow, browser, deleted):
    line = library.line()
    form = filled(browser, url := url_of("po-lines", line), publisher="Quay Press")
    workflow.delete("po-lines", line)
    if deleted == "order":
        workflow.delete("purchase-orders", {"id": line["purchaseOrderId"]})
    asked = browser.post(url, form)
    assert f"admin deleted this {deleted} while" in words(asked)
    submit(browser, url, opened=asked)
    assert library.now(line)["publisher"] == "Quay Press"


def test_any_other_refusal_shows_what_was_typed(library, workflow, browser):
    line = library.line()
    form = filled(browser, url := url_of("po-lines", line), publisher="Quay Press")
    unit = add(library.api, "units", protectRead=True)
    library.api.update("purchase-orders", library.order_of(line), acqUnitIds=[unit["id"]])
    User.objects.update(is_superuser=False)
    for user in User.objects.all():
        user.groups.add(Group.objects.get(name="Acquisitions"))
    refused = browser.post(url, form)
    assert (refused.status_code, "Publisher Quay Press" in words(refused)) == (404, True)
    User.objects.update(is_superuser=True)
    submit(browser, url, opened=refused)
    assert library.now(line)["publisher"] == "Quay Press"
