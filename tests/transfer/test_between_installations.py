"""Pull, backup and restore, from a running demo into other installations."""

import gzip
from decimal import Decimal

import httpx
import pytest

from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.tenants.models import TenantState
from folio_storage.transfer.loading.loader import load
from folio_storage.transfer.loading.outcome import Listener
from folio_storage.transfer.pulling import Remote
from tests.support.api import new_id
from tests.support.samples import add
from tests.support.servers import PASSWORD, Installation, RemoteApi, stand_in


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with (
        Installation(tmp_path_factory.mktemp("demo")).serving("--demo", "--workers", 1) as server,
        server.signed_in() as client,
    ):
        api = RemoteApi(client)
        api.server = server
        add(api, "po-lines", cost={"currency": "EUR", "discount": Decimal("0.10000000000000000001")})
        yield api


def everything(api):
    return {name: api.rows(name) for name in registry.served()}


@pytest.mark.slow
def test_the_demo_has_pieces_in_every_status(demo):
    assert len({piece["receivingStatus"] for piece in demo.rows("pieces")}) == 6
    demo.create("units", name="main")


@pytest.mark.slow
def test_pull_copies_and_catches_up(demo, run, api, monkeypatch):
    monkeypatch.setattr("folio_storage.transfer.pulling.PAGE", 50)
    monkeypatch.setenv("FOLIO_PULL_PASSWORD", "wrong")
    assert "the username or password is wrong" in run("pull", demo.server.url, fails=True)
    monkeypatch.setenv("FOLIO_PULL_PASSWORD", PASSWORD)
    run("pull", demo.server.url)
    assert TenantState.objects.get().pulled
    demo.update("po-lines", demo.rows("po-lines")[0], edition="Revised")
    assert 'edition is "Revised" there' in run("pull", demo.server.url, "--verify", fails=True)
    assert "titles: 0 created, 1 updated" in run("pull", demo.server.url)
    assert everything(api) == everything(demo)
    assert "None differs" in run("pull", demo.server.url, "--verify")


@pytest.mark.slow
@pytest.mark.slow
def test_restore_into_an_empty_installation(demo, tmp_path):
    installation = Installation(tmp_path, is_new=True)
    backup, broken = tmp_path / "all.backup", tmp_path / "broken.backup"
    demo.server.installation.run("backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    assert backup.read_bytes().count(b"CREATE TABLE diku_folio_storage.accounts_user ") == 1
    for damaged, reason in (backup.read_bytes()[:-1000], "restored"), (gzip.compress(b"PGDMP"), "unpack it first"):
        broken.write_bytes(damaged)
        assert reason in installation.run("restore", broken, status=1)
    assert "nothing to back up" in installation.run("backup", tmp_path / "empty.backup", status=1)
    installation.run("restore", backup)
    with installation.serving("--workers", 1) as server, server.signed_in() as client:
        restored = RemoteApi(client)
        assert everything(restored) == everything(demo)
        later = add(restored, "pieces")
        assert "--overwrite" in installation.run("restore", backup, status=1)
        broken.write_bytes(backup.read_bytes()[: backup.stat().st_size // 2])
        assert "Nothing was restored" in installation.run("restore", broken, "--overwrite", status=1)
        assert restored.get(f"pieces/{later['id']}") == later
        installation.run("restore", backup, "--overwrite")
        client.headers["X-Okapi-Token"] = server.token()
        assert everything(restored) == everything(demo)


def test_pull_takes_names_from_the_modules_that_answer(db):
    person, licence, warnings = new_id(), new_id(), []

    def folio(request):
        is_first = "id%3E" not in request.path and "offset=1" not in request.path
        lists = {
            "/users": {"users": [{"id": person, "username": "ruth", "personal": {"lastName": "Reader"}}] * is_first},
            "/licenses/licenses": {"results": [{"id": licence, "name": "Campus"}] * is_first},
        }
        found = lists.get(request.path.partition("?")[0])
        return (200, found) if found else (403, {})

    with stand_in(folio) as url, httpx.Client(base_url=url, trust_env=False) as client:
        load(Remote(client, warnings.append).sources(["names"]), SYSTEM, Listener())
    assert dict(Name.objects.values_list("kind", "name")) == {"person": "Reader", "licence": "Campus"}
    assert "Names were not copied from /locations" in " ".join(warnings)
