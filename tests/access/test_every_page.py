"""Every route and page, as visitors who may do little and with input that makes no sense."""

import re

import pytest
from django.contrib import admin
from django.db import transaction
from django.urls import URLResolver

from folio_storage.api.routes import all_calls
from folio_storage.records import registry
from folio_storage.records.schema import types
from tests.access.test_protection import chain_under
from tests.support.api import Api, new_id
from tests.support.pages import Form, url_of
from tests.support.samples import add, sample

UNKNOWN_ID = new_id()
MARKUP = "<x-mark>\"'</textarea><x-mark>"
ODD = ["\x00", "-1", "9" * 30, "0001-01-01", "9999-12-31", "a=(", "new:\x00", "1e999", MARKUP]
PARAMETERS = ["q", "p", "o", "show", "title", "vendor", "poLineId", "receiptDate-to", "acqUnitIds", "receivingStatus"]


def page_urls(records):
    """Every address under /admin/, about the given record of each resource."""
    ids = {registry.resources[name].model._meta.model_name: record["id"] for name, record in records.items()}
    for outer in admin.site.get_urls():
        for inner in outer.url_patterns if isinstance(outer, URLResolver) else [None]:
            route = f"{outer.pattern}{inner.pattern if inner else ''}"
            if "(" not in route and route not in ("logout/", "login/") and not route.endswith("<path:object_id>/"):
                known = ids.get(f"{route}/".split("/")[1], UNKNOWN_ID)
                route = route.replace("<str:file_format>", "csv").replace("<str:refers_to>", "orders.PoLine")
                if "content_type_id" not in route:
                    yield "/admin/" + re.sub("<[^>]+>", known, route)


@pytest.fixture
def marked(api):
    """One record of each resource, with markup in all its free text."""
    records = {}
    for name, resource in registry.served().items():
        texts = [
            key
            for key, kind in resource.layout.shape.members.items()
            if isinstance(kind, types.Text) and not kind.pattern
        ]
        records[name] = api.update(
            name,
            api.create(name, sample(api, name) | dict.fromkeys(texts, MARKUP)),
            **dict.fromkeys(texts, f"{MARKUP}2"),
        )
    return records


def test_an_anonymous_visitor_gets_nothing(client, marked):
    for url in [*page_urls(marked), "/admin/api/"]:
        for response in client.get(url), client.post(url):
            assert response["Location"].startswith("/admin/login/"), url
    for call in all_calls("token"):
        if not call.path.startswith("/authn"):
            Api().expect(401, call.method, call.path.format(id=new_id(), optId="opt_1", name="units"))


@pytest.mark.slow  # It renders every page.
def test_a_reader_changes_nothing(api, client, make_user, marked):
    reader = Api(make_user("reader", "Read only"))
    before = {name: api.rows(name) for name in marked}
    client.force_login(reader.user)
    every_id = [record["id"] for record in marked.values()]
    for url in page_urls(marked):
        posted = {"confirmed": "", "action": "delete_chosen", "step": "receive", "_selected_action": every_id}
        assert client.post(url, posted).status_code < 500
    for call in all_calls("token"):
        if call.resource and call.action not in ("list", "retrieve", "stats", "option_stats"):
            reader.expect(403, call.method, call.path.format(id=new_id(), optId="opt_1"), {})
    assert {name: api.rows(name) for name in marked} == before


@pytest.mark.slow  # It renders every page.
def test_markup_stays_text(api, admin_client, marked):
    piece = api.update("pieces", marked["pieces"], receivingStatus="Claim sent")
    api.update("titles", api.get(f"titles/{piece['titleId']}"), title=MARKUP, receivingNote=MARKUP)
    (order,) = api.rows("purchase-orders", f"pieces.id=={piece['id']}")
    urls = [*page_urls(marked), url_of("purchase-orders", {"id": marked["po-lines"]["purchaseOrderId"]}, "print")]
    urls += [
        f"{url_of('pieces', page='receive')}?title={piece['titleId']}",
        f"{url_of('pieces', page='letter')}?vendor={order['vendor']}",
    ]
    shown = 0
    for url in urls:
        response = admin_client.get(url)
        if "html" in response["Content-Type"]:
            assert "<x-mark>" not in response.text, url
            shown += "&lt;x-mark&gt;" in response.text
    assert shown > 30
    refused = api.expect(400, "POST", "units", {"name": "a", "isDeleted": MARKUP})
    assert (refused["Content-Type"], refused["X-Content-Type-Options"]) == ("text/plain; charset=utf-8", "nosniff")


@pytest.fixture
def records(api, settings):
    settings.TIME_ZONE = "Pacific/Kiritimati"
    return chain_under(api)


@pytest.mark.parametrize(
    ("resource", "page"),
    [("pieces", None), ("purchase-orders", None), ("titles", "deleted"), ("pieces", "add"), ("pieces", "receive")],
)
def test_an_odd_address_gives_no_500(admin_client, records, resource, page):
    for odd in ODD:
        for parameters in dict.fromkeys(PARAMETERS, odd), {"q": odd}:
            assert admin_client.get(url_of(resource, page=page), parameters).status_code < 500, parameters


def test_an_odd_form_gives_no_500(admin_client, records):
    urls = [url_of(name, records[name]) for name in ("purchase-orders", "po-lines", "pieces")]
    urls += [url_of("po-lines", page="add"), "/admin/accounts/token/add/", "/admin/login/?next=/"]
    urls += [f"{url_of('pieces', page='receive')}?title={records['titles']['id']}"]
    urls += [f"{url_of('pieces', page='claims')}?vendor={records['purchase-orders']['vendor']}"]
    for url in urls:
        shown = Form(admin_client.get(url, follow=True)).values
        for odd in ODD:
            typed = {name: values if name in ("_opened", "_selected_action") else odd for name, values in shown.items()}
            with transaction.atomic():
                assert admin_client.post(url, typed | {"step": "run", "username": odd}).status_code < 500, (url, odd)
                transaction.set_rollback(True)


def test_text_of_any_length_is_stored_and_found(api):
    long = " ".join(new_id() for _ in range(6000)) + " Ærø"
    line = add(
        api,
        "po-lines",
        titleOrPackage=long,
        physical={"volumes": [long]},
        details={"productIds": [{"productId": long}]},
    )
    add(api, "pieces", barcode=long, displaySummary=long)
    assert [
        one["id"] for one in api.rows("po-lines", "keyword=aero and titles.title==*aero sortBy titleOrPackage")
    ] == [line["id"]]
    assert len(api.rows("pieces", f'barcode=="{long[:3000]}*" and caption=aero')) == 1
