"""What holds for every registered resource."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from folio_storage.records import registry
from folio_storage.records.schema import types
from tests.support.api import Api, new_id, without
from tests.support.samples import add, sample

pytestmark = pytest.mark.parametrize("r", registry.served().values(), ids=registry.served())

# Statements to create, replace and delete, not counting the transaction's own.
WRITE_QUERIES = {
    "custom-fields": (4, 5, 16),
    "units": (1, 2, 11),
    "organizations": (2, 2, 2),
    "funds": (3, 3, 3),
    "fiscal-years": (2, 2, 3),
    "budgets": (4, 5, 4),
    "locations": (5, 2, 2),
    "material-types": (5, 2, 2),
    "memberships": (3, 4, 3),
    "purchase-orders": (2, 3, 5),
    "po-lines": (5, 5, 15),
    "titles": (4, 3, 4),
    "pieces": (3, 4, 4),
    "order-invoice-relns": (2, 3, 3),
    "routing-lists": (2, 3, 3),
    "order-template-categories": (1, 2, 3),
}


def test_a_record_comes_back_as_it_was_sent(api, r):
    sent = sample(api, r.name)
    created = api.expect(201, "POST", r.name, sent)
    record = created.data
    assert record | sent == record
    assert (created["Location"], created["ETag"]) == (f"{r.path}/{record['id']}", '"1"')
    assert api.get(f"{r.name}/{record['id'].upper()}/") == record
    assert list(api.get(r.name, query=f"id=={record['id']}").items()) == [(r.key, [record]), (r.wire.count_key, 1)]


def test_put_replaces_and_counts_versions(api, r):
    record = add(api, r.name)
    replacement = sample(api, r.name)
    url = f"{r.name}/{record['id']}"
    api.expect(204, "PUT", url, replacement | {"id": new_id(), "_version": 1})
    stored = api.expect(200, "GET", url)
    assert stored.data | replacement | {"id": record["id"]} == stored.data
    assert stored["ETag"] == '"2"'
    assert ("_version" in stored.data) == r.wire.requires_version


def test_a_stale_version_changes_nothing(api, r):
    record = api.update(r.name, add(api, r.name))
    url, body = f"{r.name}/{record['id']}", without(record, "_version")
    assert api.expect(409, "PUT", url, body | {"_version": 1}).body.startswith("version conflict")
    api.expect(409, "PUT", url, body, {"If-Match": '"1"'})
    api.expect(409, "DELETE", url, headers={"If-Match": '"1"'})
    assert api.get(url) == record
    api.expect(409 if r.wire.requires_version else 204, "PUT", url, body)


def test_unknown_and_malformed_ids(api, r):
    record = add(api, r.name)
    api.expect(204, "DELETE", f"{r.name}/{record['id']}")
    not_found = f"CustomField not found by id: {record['id']}" if r.name == "custom-fields" else f"{r.noun} not found"
    for method, malformed in ("GET", 404), ("PUT", 400), ("DELETE", 400):
        assert api.expect(404, method, f"{r.name}/{record['id']}", record).body == not_found
        api.expect(malformed, method, f"{r.name}/nope", record)


def test_a_duplicate_id_is_named(api, r):
    record = add(api, r.name)
    refused = api.expect(r.errors.conflict_status[0], "POST", r.name, sample(api, r.name, id=record["id"]))
    assert "id value already exists" in refused.body
    assert api.get(f"{r.name}/{record['id']}") == record


def test_unreadable_bodies(api, r):
    assert api.expect(400, "POST", r.name, b'{\n "a": }').body == f"unable to add {r.noun} -- malformed JSON at 2:7"
    for body in b"", b"null", b"[]", b"\xff", b'{"a": 1e99999999999999999999}', b'{"a": ' + b"9" * 5000 + b"}":
        api.expect(400, "POST", r.name, body)
    assert "64 deep" in api.expect(400, "POST", r.name, b'{"a":' * 65 + b"1" + b"}" * 65).body


def test_every_fault_is_listed_by_its_field(api, r):
    shape = r.layout.shape
    errors = api.expect(422, "POST", r.name, {"id": "7", "colour": "teal"}).data["errors"]
    assert {error["parameters"][0]["key"] for error in errors} >= {"id", *([] if shape.open else ["colour"])}
    assert len(errors) > 1 or not shape.required


def test_wrong_types_name_their_field(api, r):
    record = sample(api, r.name)
    for name, kind in r.layout.shape.members.items():
        if name in record:
            wrong = "text" if isinstance(kind, types.List | types.Object) else ["list"]
            assert f"{name} must be {kind.takes}" in api.expect(400, "POST", r.name, record | {name: wrong}).body


def test_pages_follow_ids(api, r):
    for _ in range(3):
        add(api, r.name)
    everything = api.rows(r.name, limit=2**31 - 1)
    assert everything == sorted(
        everything, key=lambda row: [row[r.wire_name(one)] for one in (*r.search.ordered_by, "id")]
    )
    assert api.get(r.name, offset=1, limit=1, perPage=9) == {r.key: everything[1:2], r.wire.count_key: len(everything)}
    assert api.get(r.name, offset=99) == api.get(r.name, limit=0) == {r.key: [], r.wire.count_key: len(everything)}
    assert api.get(r.name, totalRecords="none") == {r.key: everything}


def test_bad_parameters_are_named(api, r):
    for name, value in {"limit": -1, "offset": 2**31, "lang": "eng", "totalRecords": "some", "query": "a=b)"}.items():
        refused = api.expect(400, "GET", r.name, **{name: value})
        assert refused.body.startswith(f"unable to list {r.plural} -- malformed parameter '{name}'")


def test_each_method_takes_its_permission(api, r, make_user):
    record = add(api, r.name)
    url = f"{r.name}/{record['id']}"
    calls = {
        "view": (200, "GET", url),
        "add": (201, "POST", r.name, sample(api, r.name)),
        "change": (204, "PUT", url, record),
        "delete": (204, "DELETE", url),
    }
    assert f"unable to list {r.plural} -- unauthorized" in Api().expect(401, "GET", r.name).body
    for verb, (status, *call) in calls.items():
        others = [f"{other}_{r.model._meta.model_name}" for other in calls if other != verb]
        Api().expect(401, *call)
        Api(make_user(f"all but {verb}", *others)).expect(403, *call)
        Api(make_user(verb, f"{verb}_{r.model._meta.model_name}")).expect(status, *call)


def test_metadata_is_the_servers(api, r, make_user):
    if not r.wire.has_metadata:
        assert "metadata" not in add(api, r.name)
        return
    record = add(api, r.name, metadata={"createdDate": "2001-01-01"})
    assert record["metadata"]["createdByUserId"] == str(api.user.id)
    updated = Api(make_user("ruth", is_superuser=True)).update(r.name, record)["metadata"]
    assert (updated["createdDate"], updated["createdByUsername"]) == (record["metadata"]["createdDate"], "admin")
    assert updated["updatedByUsername"] == "ruth"


def test_query_counts(api, r, monkeypatch):
    def count(*call, **parameters):
        with CaptureQueriesContext(connection) as captured:
            assert api.send(*call, **parameters).status_code < 300
        return sum("SAVEPOINT" not in query["sql"] and "pg_namespace" not in query["sql"] for query in captured)

    monkeypatch.setattr("folio_storage.accounts.tokens.TRUSTED_SECONDS", 600)
    record = add(api, r.name)
    url = f"{r.name}/{record['id']}"
    assert (count("GET", url), count("GET", r.name), count("GET", r.name, limit=len(api.rows(r.name)))) == (1, 1, 1)
    posting = count("POST", r.name, sample(api, r.name))
    assert count("GET", r.name, limit=1) == 2  # Only a page that has more after it needs a count.
    writes = posting, count("PUT", url, record), count("DELETE", url)
    assert writes == WRITE_QUERIES.get(r.name, (1, 2, 2))
