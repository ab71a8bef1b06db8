"""Reads from a real standby that lags or freezes."""

from types import SimpleNamespace

import pytest

from tests.access.test_protection import ALL_FLAGS, NO_FLAGS, chain_under
from tests.support.postgres import primary_server, standby_of
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi, eventually

pytestmark = pytest.mark.slow

MAKE_CLERK = f"""
from django.contrib.auth.models import Group
from folio_storage.accounts.models import User
User.objects.create_user("clerk", password={PASSWORD!r}).groups.add(Group.objects.get(name="Acquisitions"))
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with primary_server() as primary, standby_of(primary) as standby:
        variables = {"DB_HOST_READER": "127.0.0.1", "DB_PORT_READER": str(standby.port), "FOLIO_STATEMENT_SECONDS": "2"}
        installation = Installation(tmp_path_factory.mktemp("standby"), DATABASE_URL=primary.url, **variables)
        with installation.serving("--workers", 1) as server:
            installation.run("shell", "-c", MAKE_CLERK)
            with server.signed_in() as admin, server.signed_in(username="clerk") as clerk:
                yield SimpleNamespace(
                    primary=primary, standby=standby, server=server, api=RemoteApi(admin), clerk=RemoteApi(clerk)
                )


@pytest.fixture
def site(running):
    running.standby.catch_up_with(running.primary)
    with running.standby.lagging():
        eventually(lambda: reads_from_standby(running.api))
    return running


def reads_from_standby(api):
    """Tells only while the standby lags."""
    return api.send("GET", f"eresources/{api.create('eresources')['id']}").status_code == 404


def seen(api, records):
    """The ways in which any of a chain's records shows."""
    ways = {f"get {name}": api.send("GET", f"{name}/{one['id']}").status_code == 200 for name, one in records.items()}
    for name, record in records.items():
        ways[f"list {name}"] = api.rows(name, f"id=={record['id']}")
        ways[f"count {name}"] = list(api.get(name, query=f"id=={record['id']}", limit=0).values())[1]
    line = records["po-lines"]["id"]
    ways["stream"] = line in api.expect(200, "GET", "pieces", limit=5000).body
    ways["view"] = line in api.expect(200, "GET", "receiving-history", limit=5000).body
    ways["related"] = api.rows("purchase-orders", f"poLine.id=={line}")
    return {way: bool(shows) for way, shows in ways.items()}


def test_a_lagging_standby_shows_no_record_to_those_who_could_never_read_it(site):
    api, clerk = site.api, site.clerk
    clerk_id = clerk.get("/bl-users/by-username/clerk")["user"]["id"]
    api.create("pieces-batch", pieces=[add(api, "pieces") | {"id": None}] * 1001)
    deleted, loosened, joined, kept, final = (add(api, "units", **ALL_FLAGS) for _ in range(5))
    unprotected = add(api, "units", **NO_FLAGS)
    api.create("memberships", userId=clerk_id, acquisitionsUnitId=kept["id"])
    moved = [chain_of(site, unit) for unit in (deleted, loosened, joined)]
    own, shared = chain_of(site, kept), chain_of(site, final, unprotected)
    with site.standby.lagging():
        for records in moved:
            for name in "purchase-orders", "titles", "order-templates":
                record = api.get(f"{name}/{records[name]['id']}") | {"acqUnitIds": [final["id"]], "_version": None}
                api.expect(204, "PUT", f"{name}/{record['id']}", record)
        api.expect(204, "DELETE", f"units/{deleted['id']}")
        api.expect(204, "PUT", f"units/{loosened['id']}", loosened | NO_FLAGS)
        api.create("memberships", userId=clerk_id, acquisitionsUnitId=joined["id"])
        for records in moved:
            assert [way for way, shows in seen(clerk, records).items() if shows] == []
        for records in own, shared:
            assert all(seen(clerk, records).values())
        assert (reads_from_standby(clerk), reads_from_standby(api)) == (False, True)


def test_a_lagging_standby_shows_no_record_to_someone_who_has_left_its_unit(site):
    unit, clerk_id = add(site.api, "units", **ALL_FLAGS), site.clerk.get("/bl-users/by-username/clerk")["user"]["id"]
    membership = site.api.create("memberships", userId=clerk_id, acquisitionsUnitId=unit["id"])
    records = chain_of(site, unit)
    with site.standby.lagging():
        site.api.expect(204, "DELETE", f"memberships/{membership['id']}")
        assert [way for way, shows in seen(site.clerk, records).items() if shows] == []


def chain_of(site, *units):
    """Made through a client that lets the standby catch up before each call."""

    class Patient(RemoteApi):
        def send(self, *arguments, **options):
            site.standby.catch_up_with(site.primary)
            return super().send(*arguments, **options)

    records = chain_under(Patient(site.api.client), *units)
    site.standby.catch_up_with(site.primary)
    return records


def test_a_tenant_that_the_standby_lacks_or_has_an_earlier_one_of_is_read_from_the_primary(site):
    run = site.server.installation.run
    with site.standby.lagging():
        run("tenant", "add", "north")
        with site.server.signed_in("north") as client:
            earlier = RemoteApi(client).create("eresources")
            assert RemoteApi(client).rows("eresources") == [earlier]
        assert reads_from_standby(site.api)
    site.standby.catch_up_with(site.primary)
    with site.standby.lagging():
        site.primary.sql("DROP SCHEMA north_folio_storage CASCADE")
        run("tenant", "add", "north")
        with site.server.signed_in("north") as client:
            assert RemoteApi(client).rows("eresources") == []


def test_reads_go_to_the_primary_until_the_standby_has_replayed_a_migration(site):
    record = site.api.create("eresources")
    site.primary.sql("ALTER TABLE orders_eresource RENAME TO as_it_was")
    site.standby.catch_up_with(site.primary)
    with site.standby.lagging():
        site.primary.sql("ALTER TABLE as_it_was RENAME TO orders_eresource")
        assert site.api.get(f"eresources/{record['id']}") == record
    site.standby.catch_up_with(site.primary)
    with site.standby.lagging():
        # One that changes only data raises no error on the standby.
        site.primary.sql("INSERT INTO django_migrations (app, name, applied) VALUES ('orders', '0001_initial', now())")
        eventually(lambda: not reads_from_standby(site.api))


def test_reads_go_to_the_primary_while_the_standby_is_frozen(site):
    record = site.api.create("eresources")
    with site.standby.frozen():
        assert site.api.get(f"eresources/{record['id']}") == record
        assert site.api.rows("eresources", f"id=={record['id']}") == [record]
        site.api.expect(200, "GET", "/admin/health")
        assert "the standby is away. the database did not answer" in site.server.log.read_text()
    with site.standby.lagging():
        eventually(lambda: reads_from_standby(site.api))
