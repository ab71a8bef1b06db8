"""Walks every resource, page, count and export as someone outside a unit, who must learn nothing of its records.

Pages and calls are found from the routes, so a new one is walked without being named here.
"""

import difflib
import re

import pytest

from folio_storage.api.routes import all_calls
from folio_storage.records import registry
from tests.access.test_every_page import page_urls
from tests.access.test_protection import ALL_FLAGS
from tests.support.api import Api
from tests.support.budgets import year_of_days
from tests.support.custom_fields import define
from tests.support.library import CLAIMED, Library, day, words
from tests.support.pages import submit, url_of
from tests.support.samples import add, title_of

pytestmark = pytest.mark.slow

# Nothing in these comes from an order, a vendor or a fund. Any other resource needs a `protection`.
OPEN_TO_ALL = {
    *("units", "memberships", "acquisition-methods", "instance-relationship-types", "locations", "material-types"),
    *("library-details", "custom-fields", "prefixes", "suffixes", "reasons-for-closure", "settings"),
    *("order-template-categories", "names"),
}
SECRET = "Secret"
# The Funds page must say that its figures count hidden lines, and that its total leaves hidden funds out.
FUND_NOTES = re.compile(r"\* Includes lines of .*? not listed\.|Funds of acquisitions units .*? known fund\.|(?<= )\* ")


def test_every_resource_is_protected_or_known_to_be_open():
    assert {name for name, resource in registry.resources.items() if not resource.protection} == OPEN_TO_ALL


def shared_lists(api):
    names = [name for name in registry.served() if name in OPEN_TO_ALL - {"custom-fields"}]
    return {name: add(api, name) for name in names} | {
        "custom-fields": define(api, "Grant"),
        "organizations": add(api, "organizations"),
        "funds": add(api, "funds"),
        "fiscal-years": year_of_days(api),
    }


def orders_using(library, lists, word, units=()):
    """One record of each resource that hangs on an order, on every work list, and naming everything in the lists."""
    api, ids = library.api, {name: record["id"] for name, record in lists.items()}
    order = add(
        api,
        "purchase-orders",
        poNumber=word,
        poNumberPrefix=lists["prefixes"]["name"],
        vendor=ids["organizations"],
        fiscalYearId=ids["fiscal-years"],
        notes=[word],
        customFields={"grant": word},
        ongoing={"renewalDate": day(3)},
    )
    line = library.line(
        order=order,
        titleOrPackage=word,
        orderFormat="P/E Mix",
        cost={"currency": "EUR", "listUnitPrice": 0, "quantityPhysical": 2, "quantityElectronic": 1},
        acquisitionMethod=ids["acquisition-methods"],
        details={"productIds": [{"productId": "9780141439518"}]},
        fundDistribution=[{"fundId": ids["funds"], "value": 100}],
        locations=[{"locationId": ids["locations"], "quantityPhysical": 2, "quantityElectronic": 1}],
        physical={"materialType": ids["material-types"], "expectedReceiptDate": day(-30)},
        eresource={"trial": True, "expectedActivation": day(2)},
        rush=True,
        **CLAIMED,
    )
    api.update("purchase-orders", order, workflowStatus="Open", dateOrdered=day(-40))
    library.edit("po-lines", line, {"description": word})
    received, late, _ = sorted(library.pieces(line), key=lambda piece: piece["format"], reverse=True)
    library.desk(line, "receive", [received], **{f"barcode-{received['id']}": word})
    for resource in "po-lines", "purchase-orders":
        gone = library.line(order=order, titleOrPackage=word) if resource == "po-lines" else add(api, resource)
        api.update(resource, gone, **{} if resource == "po-lines" else {"acqUnitIds": list(units)})
        api.expect(204, "DELETE", f"{resource}/{gone['id']}")

    order = api.update("purchase-orders", library.order_of(line), acqUnitIds=list(units))
    submit(library.client, url_of("purchase-orders", order, "template"), {"templateName": word})
    (template,) = api.rows("order-templates", f"templateName=={word}")
    return {
        "purchase-orders": order,
        "po-lines": line,
        "titles": title_of(api, line),
        "pieces": late,
        "eresources": api.rows("eresources", f"po_line_id=={line['id']}")[0],
        "order-templates": api.update("order-templates", template, categoryIds=[ids["order-template-categories"]]),
        "routing-lists": add(api, "routing-lists", poLineId=line["id"], name=word),
        "order-invoice-relns": add(api, "order-invoice-relns", purchaseOrderId=order["id"]),
        "export-history": add(api, "export-history", exportedPoLineIds=[line["id"]], jobName=word),
        "batch-tracking": add(api, "batch-tracking", id=line["id"]),
    }


def hidden_lists(api, unit):
    kept = {"acqUnitIds": [unit["id"]], "name": SECRET}
    api.expect(204, "DELETE", f"organizations/{add(api, 'organizations', **kept)['id']}")
    lists = {
        "organizations": add(api, "organizations", **kept, emails=[{"value": "secret@quay.example"}]),
        "funds": add(api, "funds", **kept),
        "fiscal-years": add(api, "fiscal-years", **kept, periodStart=day(-900), periodEnd=day(-600), currency="USD"),
    }
    ids = {"fundId": lists["funds"]["id"], "fiscalYearId": lists["fiscal-years"]["id"]}
    return lists | {"budgets": add(api, "budgets", name=SECRET, **ids)}


def everything_seen(outsider, client, records):
    """By address: the text of each page, export and call about these records."""
    asked = {"title": records["titles"]["id"], "vendor": records["purchase-orders"]["vendor"]}
    urls = [url for url in page_urls(records) if "sample" not in url]
    urls += [f"{url}?title={asked['title']}&vendor={asked['vendor']}" for url in urls if "/piece/" in url]
    urls += [f"{url_of('pieces', page='receive')}?order={records['purchase-orders']['id']}"]
    urls += [f"{url_of(name)}?q={text}" for name in records for text in ("sec", "9780141439518")]
    urls += [f"{url_of('funds', page=page)}?year={records['fiscal-years']['id']}" for page in (None, "allocate")]
    kinds = [resource.kind or resource.model._meta.label for resource in registry.resources.values()]
    urls += [f"/admin/suggestions/{kind}/?retired=1" for kind in kinds]

    seen = {}
    for url in urls:
        page = client.get(url)
        seen[url] = words(page) if "html" in page.get("Content-Type", "") else page.getvalue().decode()
        if "?" not in url and (listing := (page.context or {}).get("listing")):
            urls += [f"{url}?show={key}" for key in listing.shortlists]
    for call in all_calls("token"):
        if call.method == "GET" and call.resource and not call.path.endswith(("-number", "-numbers")):
            record = records.get(call.resource.name, records["pieces"])
            seen[call.path] = outsider.send("GET", call.path.format(id=record["id"], optId="opt_1"), limit=100).body
    return seen


def words_changed(before, after):
    before, after = (FUND_NOTES.sub("", text) for text in (before, after))
    return [word for word in difflib.ndiff(before.split(), after.split()) if word[0] in "+-"] if before != after else []


@pytest.fixture
def outsider(make_user, client):
    client.force_login(user := make_user("outsider", "Acquisitions"))
    return Api(user)


def test_nothing_that_an_outsider_sees_changes_when_a_unit_gets_records(api, library, outsider, client):
    """Their prices are zero, as a fund's figures do count hidden lines."""
    lists, unit = shared_lists(api), add(api, "units", **ALL_FLAGS)
    visible = lists | orders_using(library, lists, "Public")
    before = everything_seen(outsider, client, visible)
    assert any("show=late" in url for url in before)

    hidden = orders_using(library, lists, SECRET, [unit["id"]]) | hidden_lists(api, unit)
    assert set(hidden) == set(registry.served()) - OPEN_TO_ALL
    after = everything_seen(outsider, client, visible)
    refusal = url_of("custom-fields", lists["custom-fields"], "delete")
    assert "You cannot delete" in after[refusal]
    del before[refusal]
    changes = {url: changed for url in before if (changed := words_changed(before[url], after[url]))}
    assert not changes, str(changes)

    about_hidden = everything_seen(outsider, client, lists | hidden)
    assert [url for url, text in about_hidden.items() if SECRET.lower() in text.lower()] == []


def test_a_hidden_vendor_fund_or_year_is_not_named_by_the_orders_that_have_it(api, library, outsider, client):
    lists = shared_lists(api) | hidden_lists(api, add(api, "units", **ALL_FLAGS))
    records = lists | orders_using(library, lists, "Public")
    seen = everything_seen(outsider, client, records)
    assert [url for url, text in seen.items() if SECRET.lower() in text.lower()] == []
    assert "Hidden vendor" in seen[url_of("purchase-orders")]

    api.update("funds", lists["funds"], fundStatus="Inactive")
    api.update("organizations", lists["organizations"], status="Inactive")
    assert SECRET not in Library(api, client).move(records["po-lines"], "duplicate")


def test_what_only_hidden_records_use_is_kept_without_a_count(api, library, outsider, client):
    lists = shared_lists(api)
    orders_using(library, lists, SECRET, [add(api, "units", **ALL_FLAGS)["id"]])
    for name in "organizations", "locations", "prefixes":
        assert "Used by records that you may not see" in Library(api, client).delete(name, lists[name])
    category = f"order-template-categories/{lists['order-template-categories']['id']}"
    assert SECRET not in outsider.expect(422, "DELETE", category).body
