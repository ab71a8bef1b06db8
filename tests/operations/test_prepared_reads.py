"""A get by id is prepared once on each connection, and must never outlive what it was planned for."""

import contextlib

import pytest
from django.db import connection, transaction

from tests.support.postgres import PGBOUNCER, pooler, primary_server
from tests.support.samples import add
from tests.support.servers import Installation, RemoteApi, eventually

UNIT = "0ebb1f7d-983f-4026-8a4c-5318e0ebc041"


def test_it_is_prepared_once_and_outlasts_a_rollback(api):
    unit = add(api, "units")
    with transaction.atomic():
        api.get(f"units/{unit['id']}")
        transaction.set_rollback(True)
    assert api.update("units", unit, name="Law")["name"] == "Law"
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_prepared_statements WHERE statement ~ 'FROM .acquisitions_unit. '")
        assert cursor.fetchone() == (1,)


@pytest.mark.slow
@pytest.mark.parametrize(
    "is_pooled", [False, pytest.param(True, marks=pytest.mark.skipif(not PGBOUNCER, reason="no pooler"))]
)
def test_it_follows_the_tenant_the_schema_and_the_connection(tmp_path, is_pooled):
    with contextlib.ExitStack() as running:
        primary = running.enter_context(primary_server())
        url = running.enter_context(pooler(primary)) if is_pooled else primary.url
        installation = Installation(tmp_path, DATABASE_URL=url)
        server = running.enter_context(installation.serving("--workers", 1))
        primary.run_script(new_north := primary.tenant_as_sql("north"))
        apis = {tenant: RemoteApi(running.enter_context(server.signed_in(tenant))) for tenant in ("diku", "north")}

        def names():
            # PostgreSQL settles on a plan after five runs.
            return [{api.send("GET", f"units/{UNIT}").text for _ in range(8)} for api in apis.values()]

        for tenant, api in apis.items():
            api.create("units", id=UNIT, name=f"Law at {tenant}")
        first = names()
        assert [[f"Law at {tenant}" in text for text in texts] for tenant, texts in zip(apis, first, strict=True)] == [
            [True]
        ] * 2

        primary.sql("ALTER TABLE north_folio_storage.acquisitions_unit ADD later int, ALTER name TYPE varchar(99)")
        assert names() == first
        with primary.stopped():
            pass
        eventually(lambda: names() == first)

        installation.run("tenant", "remove", "north", "--yes")
        primary.run_script(new_north)
        apis["north"] = RemoteApi(running.enter_context(server.signed_in("north")))
        assert names() == [first[0], {"unit not found"}]
