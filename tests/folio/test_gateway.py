"""Behind Okapi, with a local stand-in for the gateway."""

import base64
import json
import re
import time

import pytest
from django.core.management import call_command

from folio_storage.api.routes import all_calls
from orders.models import Piece
from tests.support.api import new_id
from tests.support.samples import add, piece_on, title_of
from tests.support.servers import Installation, RemoteApi, stand_in

INSTANCE, SLOW, KIND = new_id(), new_id(), new_id()
asked = []


def inventory(request):
    asked.append(request.headers)
    if SLOW in request.path:
        time.sleep(2)
    instance = {
        "title": "Sea charts",
        "publication": [{"publisher": "Quay", "dateOfPublication": "1999"}],
        "contributors": [{"name": "Admiralty", "contributorNameTypeId": KIND}],
        "identifiers": [{"value": "123", "identifierTypeId": KIND}],
    }
    return (200, instance) if request.path == f"/instance-storage/instances/{INSTANCE}" else (404, {})


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with stand_in(inventory) as okapi:
        variables = {"FOLIO_AUTH": "gateway", "OKAPI_URL": okapi, "OKAPI_SECONDS": "1"}
        with Installation(tmp_path_factory.mktemp("gateway"), **variables).serving("--workers", 1) as running:
            yield running


@pytest.fixture
def module(gateway):
    with gateway.client(headers={"X-Okapi-Tenant": "diku"}) as client:
        yield RemoteApi(client)


@pytest.mark.slow
def test_the_api_trusts_headers_but_the_pages_do_not(gateway, module):
    assert "Only the gateway may reach" in gateway.log.read_text()
    user = new_id()
    claims = base64.urlsafe_b64encode(json.dumps({"sub": "ruth", "user_id": user}).encode()).decode().rstrip("=")
    for headers, who in [
        ({"X-Okapi-User-Id": user}, (user, None)),
        ({"X-Okapi-Token": f"x.{claims}.y"}, (user, "ruth")),
        ({}, ("06c3485f-631c-427e-bade-5e763636c470", "system")),
    ]:
        metadata = module.expect(201, "POST", "units", {"name": new_id()}, headers).data["metadata"]
        assert (metadata["createdByUserId"], metadata.get("createdByUsername")) == who
    module.expect(302, "GET", "/admin/", headers={"X-Okapi-User-Id": user})
    module.expect(404, "POST", "/authn/login", {})


@pytest.mark.slow
def test_a_call_that_names_no_tenant_is_refused(gateway):
    with gateway.client(follow_redirects=True) as client:
        for call in all_calls("gateway"):
            answer = client.request(call.method, re.sub(r"{\w+}", new_id(), call.path), json={})
            assert (answer.status_code, "Tenant must be set" in answer.text) == (400, True), call.path
        assert [client.get(path).status_code for path in ("/", "/admin/health", "/openapi.json")] == [200] * 3


@pytest.mark.slow
def test_a_tenants_life(module):
    def post(status, **attributes):
        return module.expect(status, "POST", "/_/tenant", attributes)

    del module.client.headers["X-Okapi-Tenant"]
    assert "X-Okapi-Tenant" in post(400, purge=True).body
    module.client.headers["X-Okapi-Tenant"] = "WEST"
    job = post(201, module_to="m-1", parameters=[{"key": "loadSample", "value": "true"}]).headers["Location"]
    assert module.get(job, wait=100)["complete"] is True
    module.expect(204, "DELETE", job)
    assert "Job not found" in module.expect(404, "GET", job).body
    orders, methods = module.rows("purchase-orders"), module.rows("acquisition-methods")
    assert (len(orders), len(methods), module.rows("instance-relationship-types")) == (36, 13, [])

    module.expect(204, "DELETE", f"acquisition-methods/{methods[0]['id']}")
    post(201, module_from="m-1", module_to="m-2", parameters=[{"key": "loadReference", "value": "true"}])
    post(204, module_from="m-2")
    assert (module.rows("acquisition-methods"), len(module.rows("instance-relationship-types"))) == (methods[1:], 3)
    post(204, module_from="m-2", purge=True)
    module.expect(400, "GET", "purchase-orders")
    assert "Tenant not found" in module.expect(404, "GET", job).body


@pytest.mark.slow
def test_patch_moves_a_line_to_another_instance(module):
    old, new = new_id(), new_id()
    places = [{"holdingId": old, "quantity": 1}, {"holdingId": new, "quantity": 2}]
    line = add(module, "po-lines", locations=places, physical={"createInventory": "Instance, Holding"})
    piece = module.create("pieces", piece_on(module, line, holdingId=old))
    own = {"claimingActive": True, "claimingInterval": 9, "receivingNote": "Unfold", "edition": "2nd"}
    module.update("titles", title_of(module, line), **own)

    def patch(status, instance, holdings=({"fromHoldingId": old, "toHoldingId": new},)):
        body = {
            "operation": "Replace Instance Ref",
            "replaceInstanceRef": {"newInstanceId": instance, "holdings": holdings},
        }
        with stand_in(lambda request: (200, {"title": "From the wrong place"})) as elsewhere:
            headers = {"X-Okapi-Url": elsewhere, "X-Okapi-Token": "theirs"}
            return module.expect(status, "PATCH", f"po-lines/{line['id']}", body, headers).body

    assert "names no instance" in patch(400, new_id())
    assert "timed out" in patch(502, SLOW)
    assert "Holdings is not present" in patch(400, INSTANCE, [])
    assert module.get(f"po-lines/{line['id']}") == line
    patch(204, INSTANCE)
    assert (asked[-1]["X-Okapi-Tenant"], asked[-1]["X-Okapi-Token"]) == ("diku", "theirs")
    assert module.get(f"po-lines/{line['id']}")["locations"] == [{"holdingId": new, "quantity": 3}]
    assert module.get(f"pieces/{piece['id']}")["holdingId"] == new
    title = title_of(module, line)
    assert (title["title"], title["instanceId"], title["publishedDate"]) == ("Sea charts", INSTANCE, "1999")
    assert (title["productIds"][0]["productId"], title["contributors"][0]["contributor"]) == ("123", "Admiralty")
    assert {name: title[name] for name in own} == own


@pytest.mark.parametrize("auth", ["token", "gateway"])
def test_the_receiving_history_gives_mod_orders_only_the_statuses_that_it_takes(api, settings, auth):
    line = add(api, "po-lines")
    for status in Piece.Status.values:
        api.create("pieces", piece_on(api, line, receivingStatus=status, comment=status))
    settings.FOLIO_AUTH = auth
    shown = ["Received", "Expected"] if auth == "gateway" else Piece.Status.values
    rows = {row["comment"]: row.get("receivingStatus", "absent") for row in api.rows("receiving-history")}
    assert rows == {status: status if status in shown else "absent" for status in Piece.Status.values}
    assert [row["comment"] for row in api.rows("receiving-history", "receivingStatus==Late")] == ["Late"]


def test_those_calls_are_absent_without_a_gateway(api):
    api.expect(404, "POST", "/_/tenant", {"purge": True}, {"X-Okapi-Tenant": "diku"})
    api.expect(405, "PATCH", f"po-lines/{new_id()}", {})


@pytest.mark.slow
def test_the_descriptor_lists_what_works(module, capsys):
    call_command("module_descriptor")
    descriptor = json.loads(capsys.readouterr().out)
    provided = {interface["id"]: interface for interface in descriptor["provides"]}
    versions = {
        name: provided[f"orders-storage.{name}"]["version"]
        for name in ("pieces", "po-lines", "order-invoice-relationships")
    }
    assert versions == {"pieces": "5.0", "po-lines": "13.0", "order-invoice-relationships": "1.0"}
    hours = {timer["pathPattern"]: timer["delay"] for timer in provided.pop("_timer")["handlers"]}
    assert (hours["/orders-storage/claiming/process"], hours["/orders-storage/batch-tracking/cleanup"]) == ("6", "24")
    handlers = [handler for interface in provided.values() for handler in interface["handlers"]]
    assert len(handlers) == len(all_calls("gateway"))
    defined = {one["permissionName"] for one in descriptor["permissionSets"]}
    assert "orders-storage.acquisition-method.item.post" in defined
    for handler in handlers:
        assert set(handler["permissionsRequired"]) <= defined
        response = module.send(handler["methods"][0], re.sub(r"{\w+}", new_id(), handler["pathPattern"]))
        assert response.status_code in (200, 204, 400) or "not found" in response.body, handler
        assert "<html" not in response.body
