"""`pull` and `pull --verify`, from a stand-in that answers as FOLIO does behind Okapi."""

import re
from decimal import Decimal

import httpx
import pytest

from folio_storage.records import registry
from folio_storage.transfer.pull.verification import differences
from tests.support.api import new_id, without
from tests.support.samples import LINE, add

ID, USER = new_id(), new_id()
WRITTEN = {"createdDate": "2024-02-01T09:00:00.000+0000", "updatedDate": "2024-03-01T09:00:00.000+0000"}


def stock(folio, **common):
    order = folio.add("purchase-orders", poNumber="10007", vendor=USER.upper(), dateOrdered="2024-02-01", **common)
    cost = {"currency": "EUR", "listUnitPrice": Decimal("12.0")}
    line = folio.add("po-lines", **LINE | {"cost": cost}, purchaseOrderId=order["id"], poLineNumber="10007-1", **common)
    title = folio.add("titles", title="Tides", poLineId=line["id"], claimingActive=True, claimingInterval=9, **common)
    folio.add("pieces", format="Physical", poLineId=line["id"], titleId=title["id"], **common)
    folio.add("pieces", format="Other", poLineId=line["id"], caption="v. 1")
    return order, line, title


@pytest.mark.parametrize("common", [{"metadata": WRITTEN}, {}], ids=["with metadata", "without"])
def test_a_copy_is_verified_and_a_second_finds_nothing_to_do(folio, pull, api, common):
    stock(folio, **common)
    assert "pieces: 0 the same, 0 different, 2 only there, 0 only here" in pull("--verify", fails=True)
    assert api.rows("purchase-orders") == []
    pull()
    assert "None differs" in pull("--verify")
    assert not re.search(r"[1-9] (created|updated)", pull())
    assert api.get("po-number") == {"sequenceNumber": "10008"}


def test_each_difference_is_named(folio, pull, api):
    order, line, title = stock(folio, metadata=WRITTEN)
    pull()
    line["cost"]["listUnitPrice"] = Decimal("12.01")
    api.get(f"titles/{title['id']}/sequence-numbers")
    theirs, ours = folio.add("prefixes", name="MAP"), add(api, "units", name="Maps")
    eresource = add(api, "eresources")
    said = pull("--verify", fails=True)
    assert [text for text in said.splitlines() if re.search("[0-9a-f]{12}", text)] == [
        f'units {ours["id"]} "Maps": only here',
        f'po-lines {line["id"]} "10007-1": cost.listUnitPrice is 12.01 there, 12.0 here',
        f'titles {title["id"]} "Tides": nextSequenceNumber is 1 there, 2 here',
        f"eresources {eresource['id']}: only here",
        f'prefixes {theirs["id"]} "MAP": only there',
    ]
    assert "Records that differ: 5 of " in said

    api.update("purchase-orders", without(order, "metadata"))
    assert "metadata.updatedDate is" in pull("--verify", "--resource", "purchase-orders", fails=True)
    assert "Records compared: 1." in pull("--verify", "--resource", "purchase-orders", "--ignore-metadata")


def test_standard_records_count_only_where_the_source_has_their_list(run, pull):
    run("load_reference_data")
    said = pull("--verify", fails=True)
    assert "acquisition-methods: 0 the same, 0 different, 0 only there, 13 only here" in said
    assert "instance-relationship-types: 0 the same, 0 different, 0 only there, 0 only here" in said


def test_records_are_paired_across_pages(folio, pull):
    prefixes = [folio.add("prefixes", id=new_id().upper(), name=f"P{number}") for number in range(20)]
    pull()
    folio.lists["prefixes"] = prefixes[7:]
    for number in range(5):
        prefixes[-number - 1]["description"] = "Changed"
        folio.add("prefixes", name=f"Q{number}")
    assert "prefixes: 8 the same, 5 different, 5 only there, 7 only here" in pull("--verify", fails=True)


@pytest.mark.parametrize(
    ("when", "answer", "said"),
    [
        ("id%3E", httpx.Response(404), "after 4 records, it answered 404"),
        ("prefixes", httpx.Response(403, text="Access requires permission"), "it answered 403"),
        ("prefixes", httpx.Response(200, text="<html>"), "not a list of prefixes"),
        ("prefixes", httpx.Response(200, json={"prefixes": [{"id": "b"}, {"id": "a"}]}), "order of their ids"),
        ("settings", httpx.Response(404), "--without settings"),
        ("routing-lists", httpx.Response(404), "--without routing-lists"),
        ("/", httpx.Response(404), "units: it is not served there"),
    ],
)
def test_a_source_that_cannot_be_read_in_full_is_not_verified(folio, pull, when, answer, said):
    for number in range(5):
        folio.add("prefixes", name=f"P{number}")
    folio.interruption = lambda request: when in str(request.url) and answer
    output = pull("--verify", fails=True)
    assert said in output
    assert "not complete" in output


@pytest.mark.parametrize(
    "options",
    [
        "--verify --dry-run",
        "--verify --skip-invalid",
        "--verify --resource=names",
        "--ignore-metadata",
        "--module-id=é",
    ],
)
def test_options_that_make_no_sense_are_refused(pull, options):
    assert "FAILED --" in pull(*options.split(), fails=True)


@pytest.mark.parametrize(
    ("name", "there", "here"),
    [
        ("purchase-orders", {"acqUnitIds": [ID.upper()]}, {"acqUnitIds": [ID]}),
        ("purchase-orders", {"dateOrdered": "2026-01-05T01:00:00+0100"}, {"dateOrdered": "2026-01-05T00:00:00.000Z"}),
        ("purchase-orders", {"vendor": None}, {"approved": False, "workflowStatus": "Pending", "notes": []}),
        ("purchase-orders", {"tags": {"tagList": []}, "customFields": {}}, {}),
        ("purchase-orders", {"customFields": {"a": Decimal("1.0"), "b": 0}}, {"customFields": {"b": 0, "a": 1}}),
        ("po-lines", {"cost": {"discount": Decimal("1E+1")}}, {"cost": {"discount": 10, "discountType": "percentage"}}),
        ("po-lines", {"locations": [{"holdingId": ID.upper()}]}, {"locations": [{"holdingId": ID}]}),
        ("pieces", {"caption": "v. 1"}, {"displaySummary": "v. 1"}),
        ("settings", {"_version": 7}, {"_version": 2}),
        ("units", {}, {"metadata": WRITTEN}),
        ("units", {"metadata": WRITTEN}, {"metadata": WRITTEN | {"updatedByUsername": "ruth"}}),
    ],
)
def test_spelling_is_no_difference(name, there, here):
    assert differences(registry.resources[name], there, here) == []


@pytest.mark.parametrize(
    ("name", "there", "here", "path"),
    [
        ("purchase-orders", {"poNumber": "a1"}, {"poNumber": "A1"}, "poNumber"),
        ("purchase-orders", {"notes": [ID]}, {"notes": [ID.upper()]}, "notes[0]"),
        ("purchase-orders", {"notes": ["a", "b"]}, {"notes": ["a"]}, "notes"),
        ("purchase-orders", {"notes": ["a", "a", "b"]}, {"notes": ["a", "b", "a"]}, "notes[1] notes[2]"),
        ("purchase-orders", {"approved": True}, {}, "approved"),
        ("purchase-orders", {"manualPo": False}, {}, "manualPo"),
        ("purchase-orders", {}, {"nextPolNumber": 1}, "nextPolNumber"),
        ("purchase-orders", {"dateOrdered": "2026-01-05T00:00:00.001Z"}, {"dateOrdered": "2026-01-05"}, "dateOrdered"),
        ("purchase-orders", {"vendor": "Quay Books"}, {}, "vendor"),
        ("purchase-orders", {"colour": "red"}, {}, "colour"),
        ("purchase-orders", {"customFields": {"a": True}}, {"customFields": {"a": 1}}, "customFields.a"),
        ("purchase-orders", {"customFields": {"a": "1"}}, {"customFields": {"a": 1}}, "customFields.a"),
        ("po-lines", {"edition": ""}, {}, "edition"),
        ("po-lines", {"cost": {"discount": 0}}, {"cost": {}}, "cost.discount"),
        ("order-templates", {"hiddenFields": {"rush": True}}, {"hiddenFields": {"rush": False}}, "hiddenFields.rush"),
        ("units", {"metadata": WRITTEN | {"createdByUserId": USER}}, {"metadata": WRITTEN}, "metadata.createdByUserId"),
    ],
)
def test_meaning_is_a_difference(name, there, here, path):
    for sides in (there, here), (here, there):
        assert [one.path for one in differences(registry.resources[name], *sides)] == path.split()
