import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError, call_command

from folio_storage.tenants import schemas
from tests.support.servers import PASSWORD, RemoteApi, eventually


@pytest.mark.parametrize("name", ["public", "pg_temp", "9lives", 'a"; DROP', "x" * 32, ""])
def test_names_are_validated(db, name):
    with pytest.raises(CommandError, match="cannot name a tenant"):
        call_command("tenant", "add", name)


def test_a_host_name_with_an_underscore_is_told_how_to_spell_it(client):
    assert "as hyphens" in client.get("/admin/login/", headers={"Host": "my_lib.localhost"}).text


def test_among_several_tenants_a_mistyped_host_name_is_refused(db, client):
    def answer(host, **headers):
        return client.get("/admin/login/", headers={"Host": host} | headers).status_code

    assert answer("nroth.localhost") == 200
    schemas.create_schema("north")
    try:
        assert [answer(host) for host in ("nroth.localhost", "NROTH.localhost.:8000", "www.north.localhost")] == [
            400
        ] * 3
        assert [answer(host) for host in ("localhost", "127.0.0.1:8000", "diku.localhost")] == [200] * 3
        assert answer("nroth.localhost", **{"X-Okapi-Tenant": "diku"}) == 200
    finally:
        schemas.drop_schema("north")


@pytest.mark.slow
def test_tenants_stay_apart_from_adding_to_removal(server):
    run = server.installation.run
    assert "starts `north-end.`" in run("tenant", "add", "north_end")
    assert {"diku", "north_end"} <= set(run("tenant", "list").split())
    with server.signed_in("diku") as diku, server.signed_in("north_end") as north:
        clients = {"diku": diku, "north_end": north}
        for tenant, client in clients.items():
            RemoteApi(client).create("settings", key="whose", value=tenant)

        def visit(turn):
            tenant, other = ("diku", "north_end") if turn % 2 else ("north_end", "diku")
            api = RemoteApi(clients[tenant])
            api.expect(400, "POST", "settings", {"key": "whose", "value": "rolled back"})
            api.expect(401, "GET", "settings", headers={"X-Okapi-Tenant": other})
            return [row["value"] for row in api.rows("settings", "key==whose")] == [tenant]

        with ThreadPoolExecutor(8) as pool:
            assert all(pool.map(visit, range(120)))

        with server.client(headers={"Host": "north-end.localhost"}) as browser:
            csrf = re.search(r'csrfmiddlewaretoken" value="(\w+)', browser.get("/admin/login/").text)[1]
            browser.post("/admin/login/", data={"username": "admin", "password": PASSWORD, "csrfmiddlewaretoken": csrf})
            session = {"Cookie": f"sessionid={browser.cookies['sessionid']}"}
            assert browser.get("/admin/", headers=session).status_code == 200
            assert browser.get("/admin/", headers=session | {"Host": "diku.localhost"}).status_code == 302

        assert "Nothing was removed" in run("tenant", "remove", "north_end", typed="yes\n", status=1)
        run("tenant", "remove", "north_end", typed="north_end\n")
        assert "unknown tenant" in north.get("/orders-storage/settings").text
        assert eventually(lambda: diku.get("/orders-storage/settings").status_code == 200)
