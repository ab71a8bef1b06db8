"""The wire rules that only some resources show."""

import itertools
import json

import pytest

from folio_storage.api import paging
from folio_storage.records.read import queries
from tests.support.api import new_id, without
from tests.support.samples import add


@pytest.mark.parametrize(
    ("field", "sent", "stored"),
    [
        ("user_limit", " 10 ", 10),
        ("user_limit", 3.0, 3),
        ("user_limit", "", None),
        ("trial", "TRUE", True),
        ("trial", 0, False),
        ("expected_activation", "2026-03-01", "2026-03-01T00:00:00.000Z"),
        ("expected_activation", "2026-03-01T23:30:00.123999999-0500", "2026-03-02T04:30:00.123Z"),
        ("expected_activation", "Sun, 01 Mar 2026 08:00:00 GMT", "2026-03-01T08:00:00.000Z"),
        ("expected_activation", 1772352000000, "2026-03-01T08:00:00.000Z"),
    ],
)
def test_harmless_coercions(api, field, sent, stored):
    record = api.create("eresources", {field: sent})
    assert api.get(f"eresources/{record['id']}").get(field) == stored


@pytest.mark.parametrize(
    ("field", "sent"),
    [
        ("user_limit", 1.5),
        ("user_limit", 2**31),
        ("user_limit", True),
        ("trial", "yes"),
        ("expected_activation", "2026-13-01"),
        ("expected_activation", "2026"),
        ("expected_activation", "0001-01-01T00:00+05:00"),
    ],
)
def test_coercions_that_lose_data_are_refused(api, field, sent):
    assert field in api.expect(400, "POST", "eresources", {field: sent}).body


@pytest.mark.parametrize("text", ["a\x00b", "\ud800"])
def test_text_that_cannot_be_stored_is_refused_anywhere(api, text):
    for document in {"name": text}, {"name": "a", "more": [{"deep": text}]}, {"name": "a", text: 1}:
        api.expect(400, "POST", "instance-relationship-types", json.dumps(document).encode())


def test_newer_fields_are_returned_only_if_sent(api):
    unit, method = api.create("units", name="Law"), api.create("acquisition-methods", value="Loan")
    assert without(unit, "id", "metadata") == {
        "name": "Law",
        "isDeleted": False,
        "protectCreate": True,
        "protectRead": False,
        "protectUpdate": True,
        "protectDelete": True,
    }
    assert "deprecated" not in method
    assert api.rows("acquisition-methods", "deprecated==false") == [method]


@pytest.mark.parametrize(
    ("name", "field", "on_post", "on_put", "says"),
    [
        ("units", "name", 400, 422, "uniqueFieldAcquisitionsUnitNameError"),
        ("acquisition-methods", "value", 400, 400, "uniqueFieldAcquisitionMethodvalueError"),
        ("instance-relationship-types", "name", 422, 400, "name value already exists"),
    ],
)
def test_names_are_unique_whatever_their_case_accents_or_length(api, name, field, on_post, on_put, says):
    long = "".join(new_id() for _ in range(500))
    api.create(name, {field: f"Café {long}"})
    assert says in api.expect(on_post, "POST", name, {field: f"CAFE {long}"}).body
    api.expect(on_put, "PUT", f"{name}/{add(api, name)['id']}", {field: f"cafe {long}"})


def test_a_unit_with_members_stays(api):
    unit_id = add(api, "memberships")["acquisitionsUnitId"]
    refused = api.expect(400, "DELETE", f"units/{unit_id}")
    assert refused.body == "unable to delete unit -- constraint violation: 1 membership refers to it"
    missing = new_id()
    refused = api.expect(400, "POST", "memberships", {"userId": new_id(), "acquisitionsUnitId": missing})
    assert f"acquisitionsUnitId {missing}" in refused.body


def test_only_methods_follow_accept(api):
    only_json = {"Accept": "application/json"}
    refused = api.expect(404, "GET", f"acquisition-methods/{new_id()}", headers=only_json)
    assert refused.data["errors"][0]["message"] == "acquisition-method not found"
    assert api.expect(404, "GET", f"units/{new_id()}", headers=only_json).body == "unit not found"
    api.expect(200, "GET", "units", headers={"Accept": "image/png"})


def test_wrong_methods_and_paths(api):
    assert "POST" in api.expect(405, "PATCH", "units")["Allow"]
    api.expect(405, "OPTIONS", "units")
    api.expect(404, "GET", "/consortia")


def test_long_lists_are_streamed_whole(api, monkeypatch):
    monkeypatch.setattr(queries, "BATCH", 2)
    ids = sorted(add(api, "eresources")["id"] for _ in range(7))
    response = api.expect(200, "GET", "eresources", offset=1, limit=2**31 - 1)
    assert response.streaming
    assert ([row["id"] for row in response.data["eresources"]], response.data["total_records"]) == (ids[1:], 7)


def test_every_page_has_its_rows_and_the_whole_count(api, monkeypatch):
    monkeypatch.setattr(queries, "BATCH", 2)
    ids = sorted(add(api, "eresources")["id"] for _ in range(4))
    for offset, limit in itertools.product(range(6), repeat=2):
        page = api.expect(200, "GET", "eresources", offset=offset, limit=limit).data
        assert ([row["id"] for row in page["eresources"]], page["total_records"]) == (ids[offset:][:limit], 4)


def test_a_count_is_an_estimate_only_on_request_and_says_so(api, monkeypatch):
    monkeypatch.setattr(paging, "EXACT_UP_TO", 2)
    for _ in range(4):
        add(api, "units")
    for parameters in {"limit": 1}, {"limit": 0, "totalRecords": "estimated"}:
        response = api.expect(200, "GET", "units", **parameters)
        assert (response.data["totalRecords"], response.get("X-Total-Estimated")) == (4, None)
    assert api.expect(200, "GET", "units", limit=1, totalRecords="auto")["X-Total-Estimated"] == "true"
