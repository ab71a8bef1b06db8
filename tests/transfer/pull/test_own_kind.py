"""`pull` from an earlier release of this product, and from the very tenant that it runs in."""

import httpx
import pytest

from folio_storage.records import registry
from folio_storage.transfer.pull import protocol
from tests.support.api import new_id

USER = new_id()


@pytest.fixture
def release_2(folio):
    def answer(request):
        match request.url.path:
            case "/openapi.json":
                paths = dict.fromkeys(["/authn/login", *(one.path for one in registry.served().values())])
                return httpx.Response(200, json={"info": {"title": "FOLIO Storage"}, "paths": paths})
            case "/bl-users/by-username/admin":
                return httpx.Response(200, json={"user": {"id": USER}})
            case "/orders-storage/audit-outbox/process":
                return httpx.Response(400 if folio.is_superuser else 403)
        return None

    folio.lists = {name: [] for name in registry.served()}
    folio.interruption, folio.is_superuser = answer, False
    return folio


def test_what_an_earlier_release_cannot_give_is_named(release_2, pull):
    release_2.add("funds", name="Maps", code="M", fundStatus="Active")
    for said in pull(), pull("--verify", fails=True):
        assert "cannot give these: names, library-details, carryovers, " in said
        assert "dispatches" in said
    assert "funds: 1 the same" in said
    assert "None differs" not in said


def test_a_user_whom_units_hold_back_is_refused(release_2, pull):
    unit = release_2.add("units", name="Law", protectRead=True, isDeleted=False)
    for options in [], ["--verify"], ["--resource", "pieces"]:
        assert "Units may hide records from admin there: Law" in pull(*options, fails=True)
    release_2.is_superuser = True
    pull()
    release_2.is_superuser = False
    release_2.add("memberships", userId=USER, acquisitionsUnitId=unit["id"])
    pull()


def test_a_later_release_with_more_tables_is_refused(folio, pull):
    contents = httpx.Response(200, json={protocol.CONTENTS: ["units", "parcels"]})
    folio.interruption = lambda request: request.url.path == protocol.PATH and contents
    assert "a later release, which has parcels" in pull(fails=True)


def test_a_tenant_knows_a_pull_that_runs_in_itself(api):
    for fingerprint, status in (protocol.fingerprint(), 409), ("another tenant's", 200):
        api.expect(status, "GET", "purchase-orders", headers={protocol.FINGERPRINT_HEADER: fingerprint})


def test_a_gateway_that_leads_back_here_is_refused(folio, pull):
    def lead_here(request):
        is_ours = "-storage/" in request.url.path and request.headers[protocol.FINGERPRINT_HEADER] == fingerprint
        return is_ours and httpx.Response(409, text=f"unable to list -- {protocol.IS_ITSELF}")

    fingerprint, folio.interruption = protocol.fingerprint(), lead_here
    assert "it still leads to FOLIO Storage" in pull("--verify", fails=True)
