"""`pull` stores a whole copy or nothing, whatever the source does meanwhile."""

import re
from types import SimpleNamespace

import httpx
import pytest

from folio_storage.tenants.models import TenantState
from tests.support.api import new_id
from tests.support.samples import LINE
from tests.transfer.pull.test_custom_fields import Okapi

CHAIN = ("purchase-orders", "po-lines", "titles", "pieces")


def place_order(folio, **fields):
    order = folio.add("purchase-orders", **fields)
    line = folio.add("po-lines", **LINE, purchaseOrderId=order["id"])
    title = folio.add("titles", title="Tides", poLineId=line["id"])
    return order, line, title, folio.add("pieces", format="Physical", poLineId=line["id"], titleId=title["id"])


def when_first_asked(folio, **actions):
    """Runs each action just before its list is first read."""
    earlier = folio.interruption

    def interruption(request):
        actions.pop(request.url.path.rpartition("/")[2].replace("-", "_"), list)()
        return earlier(request)

    folio.interruption = interruption


def ids(records):
    return sorted(record["id"] for record in records)


def assert_copied(api, folio):
    assert {name: ids(api.rows(name)) for name in CHAIN} == {name: ids(folio.lists[name]) for name in CHAIN}


@pytest.mark.parametrize(
    ("when", "answer", "said"),
    [
        ("/", httpx.Response(404), "not served there"),
        ("/modules", httpx.Response(404), "--module-id"),
        ("/routing-lists", httpx.Response(404), "--without routing-lists"),
        ("/settings", httpx.Response(404), "--without settings"),
        ("/order-template-categories", httpx.Response(404), "--without order-template-categories"),
        ("/funds", httpx.Response(503), "it answered 503"),
        ("/users", httpx.Response(503), "it answered 503"),
        ("/pieces", httpx.Response(404), "--without pieces"),
        ("/pieces", httpx.Response(403), "it answered 403"),
        ("/settings", httpx.Response(403), "it answered 403"),
        ("prefixes.*id%3E", httpx.Response(404), "after 4 records, it answered 404"),
        ("prefixes.*id%3E", httpx.Response(200, json={"prefixes": [], "totalRecords": 1}), "but gave none"),
        ("prefixes", httpx.Response(200, json={"prefixes": [], "resultInfo": {"diagnostics": [1]}}), "broke off"),
        ("prefixes", httpx.Response(200, json={"prefixes": [{"id": "b"}, {"id": "a"}]}), "order of their ids"),
        ("prefixes", httpx.Response(503), "it answered 503"),
        (r"/users\?query=cql", httpx.Response(200, json={"users": [{"id": new_id()}]}), "/users: after 1 records"),
    ],
)
def test_part_of_a_copy_is_a_failure(folio, pull, api, when, answer, said):
    place_order(folio)
    for number in range(5):
        folio.add("prefixes", name=f"P{number}")
    folio.interruption = lambda request: re.search(when, str(request.url)) and answer
    assert said in pull(fails=True)
    assert api.rows("purchase-orders") == []
    assert not TenantState.objects.exclude(pulled=None)


def test_a_list_is_left_out_only_on_request(folio, pull):
    del folio.lists["export-history"]
    assert "--without export-history" in pull("--verify", fails=True)
    pull("--without", "export-history")
    pull("--without", "export-history", "--verify")
    assert "not served" in pull("--resource", "eresources", "--resource", "units", fails=True)
    folio.lists.clear()
    assert "Nothing that was asked for" in pull("--resource", "names", fails=True)


def test_a_source_that_caps_its_pages_is_read_to_the_end(folio, pull, api):
    def one_definition_at_a_time(request):
        if request.url.path == "/custom-fields":
            page = fields[int(request.url.params.get("offset", 0)) :][:1]
            return httpx.Response(200, json={"customFields": page, "totalRecords": len(fields)})
        return None

    fields, folio.longest_page, folio.interruption = Okapi().fields, 1, one_definition_at_a_time
    for _ in range(3):
        place_order(folio)
    assert "custom-fields: 6 created" in pull()
    assert_copied(api, folio)


@pytest.mark.parametrize("before", ["po_lines", "titles", "pieces"])
def test_an_order_placed_meanwhile_comes_with_all_that_it_needs(folio, pull, api, before):
    def work():
        okapi.fields.append(field)
        place_order(folio, customFields={field["refId"]: "Grant"}, acqUnitIds=[folio.add("units", name="Law")["id"]])

    okapi = folio.interruption = Okapi()
    field = okapi.fields.pop(0)
    when_first_asked(folio, **{before: work})
    pull()
    assert_copied(api, folio)
    assert "None differs" in pull("--verify")


def test_a_line_that_is_fetched_late_brings_its_title(folio, pull, api):
    when_first_asked(
        folio, routing_lists=lambda: folio.add("routing-lists", name="Law", poLineId=place_order(folio)[1]["id"])
    )
    pull()
    assert ids(api.rows("titles")) == ids(folio.lists["titles"]) != []


@pytest.mark.parametrize(("placed", "deleted"), [("po_lines", "titles"), ("titles", "pieces"), ("pieces", "prefixes")])
def test_an_order_placed_and_deleted_meanwhile_is_left_out(folio, pull, api, placed, deleted):
    place_order(folio)
    actions = {placed: lambda: place_order(folio), deleted: lambda: [folio.lists[name].pop() for name in CHAIN]}
    when_first_asked(folio, **actions)
    pull()
    assert_copied(api, folio)


def test_a_child_that_moved_from_a_deleted_parent_is_taken_as_it_is_now(folio, pull, api):
    order, line, _, _ = place_order(folio)
    line["purchaseOrderId"] = new_id()
    when_first_asked(folio, pieces=lambda: line.update(purchaseOrderId=order["id"]))
    pull()
    assert_copied(api, folio)


def test_a_child_that_really_has_no_parent_is_refused(folio, pull):
    place_order(folio)
    folio.lists["purchase-orders"].clear()
    assert "names no stored" in pull(fails=True)


def test_a_module_that_goes_away_is_not_taken_for_deletions(folio, pull):
    def go_away():
        folio.interruption = lambda request: re.search("po-lines|purchase-orders", request.url.path) and gone

    gone = httpx.Response(404)
    when_first_asked(folio, po_lines=lambda: place_order(folio), prefixes=go_away)
    assert "it answered 404" in pull(fails=True)


@pytest.mark.parametrize("failure", [429, 502, 503, httpx.ReadError("reset"), httpx.RemoteProtocolError("closed")])
def test_a_passing_failure_is_tried_again(folio, pull, api, failure):
    def fail_twice(request):
        asked.append(request.url)
        if asked.count(request.url) > 2 or "pieces" not in request.url.path:
            return None
        if isinstance(failure, Exception):
            raise failure
        return httpx.Response(failure)

    place_order(folio)
    asked, folio.interruption = [], fail_twice
    assert "Trying again" in pull()
    assert_copied(api, folio)
    asked.clear()
    assert "Trying again" in pull("--verify")


def test_it_pauses_as_it_is_asked_to_and_gives_up(folio, pull, monkeypatch):
    pauses = []
    monkeypatch.setattr("tenacity.nap.time", SimpleNamespace(sleep=pauses.append))  # Other threads sleep too.
    monkeypatch.setattr("folio_storage.transfer.pull.retries.FIRST_PAUSE", 1)
    asked = iter(["", "7", "9999", "soon", "", ""])
    folio.interruption = lambda request: (
        "units" in request.url.path and httpx.Response(429, headers={"Retry-After": next(asked)})
    )
    assert "it answered 429" in pull(fails=True)
    assert pauses == [1, 7, 60, 8, 16]


def test_vendors_and_funds_come_whole_if_their_modules_are_open(folio, pull, api):
    folio.add("organizations", name="Quay", code="Q", status="Active", edi={"ediFtp": {"password": "hush"}})
    fund = folio.add("funds", name="Maps", code="M", fundStatus="Frozen", ledgerId=new_id())
    year = folio.add("fiscal-years", name="2026", code="FY2026")
    folio.add("budgets", name="M-FY2026", budgetStatus="Active", fundId=fund["id"], fiscalYearId=year["id"])
    folio.interruption = lambda request: request.url.path.endswith("/funds") and httpx.Response(403)
    assert "Nothing was copied from /finance-storage/budgets: they need /finance-storage/funds" in pull()
    assert "403" in pull("--resource", "funds", fails=True)
    assert api.rows("organizations")[0]["edi"] == {"ediFtp": {}}
    folio.interruption = lambda request: None
    assert "None differs" in pull("--verify", "--resource", "organizations", "--resource", "fiscal-years")
    assert "budgets: 1 created" in pull()
    assert api.get(f"funds/{fund['id']}")["ledgerId"] == fund["ledgerId"]
