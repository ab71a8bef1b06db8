"""Pull, backup and restore, from a running demo into other installations."""

import gzip
import re
from decimal import Decimal

import httpx
import pytest

from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.tenants.models import TenantState
from folio_storage.transfer.load.loader import load
from folio_storage.transfer.load.outcome import Listener
from folio_storage.transfer.pull.remote import Remote
from tests.releases.support import staff_pages
from tests.support.api import new_id
from tests.support.library import Library
from tests.support.pages import submit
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
    monkeypatch.setattr("folio_storage.transfer.pull.remote.PAGE", 50)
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
def test_pull_carries_what_the_api_has_no_place_for(library, demo, run, api, monkeypatch, tmp_path):
    def exported(folder):
        """Without `_version`, which each installation counts for itself, and in any order."""
        texts = {path.name: re.sub(r',"_version":\d+', "", path.read_text()) for path in folder.iterdir()}
        return {name: sorted(text.splitlines()) for name, text in texts.items()}

    monkeypatch.setenv("FOLIO_PULL_PASSWORD", PASSWORD)
    source = demo.server.installation
    with staff_pages(demo.server, "admin", PASSWORD) as pages:
        library = Library(demo, pages)
        library.move(line := library.line(), "open")
        library.cancel(line)
        submit(pages, "/admin/acquisitions/fund/new-year/", {"allocations": "on", "orders": "on"})
    said = run("pull", demo.server.url)
    for name in "dispatches", "cancellations", "order-number-counter", "carryovers", "names", "library-details":
        assert re.search(rf"{name}: [1-9]\d* created", said)
    assert not re.search(r"[1-9] (created|updated)", run("pull", demo.server.url))
    source.run("export", "--output", tmp_path / "there")
    run("export", "--output", "here")
    assert exported(tmp_path / "here") == exported(tmp_path / "there")

    changes = "DELETE FROM orders_cancellation; UPDATE orders_dispatch SET recipient = 'new@example.org'"
    source.run("dbshell", "--", "-c", f"{changes}; UPDATE orders_carryover SET copies = copies + 1")
    demo.get("po-number")
    said = run("pull", demo.server.url, "--verify", fails=True)
    for found in "cancellations .*: only here", 'recipient is "new@', "carryovers .*: copies is", "next_number is":
        assert re.search(found, said)
    run("pull", demo.server.url)
    assert "None differs" in run("pull", demo.server.url, "--verify")


@pytest.mark.slow
def test_pull_refuses_an_ordinary_user_and_its_own_tenant(demo, run, monkeypatch):
    source = demo.server.installation
    source.run("shell", "-c", f"u = User.objects.get(username='curator'); u.set_password({PASSWORD!r}); u.save()")
    monkeypatch.setenv("FOLIO_PULL_PASSWORD", PASSWORD)
    for options in [], ["--verify"]:
        assert "only to a superuser" in run("pull", demo.server.url, "--username", "curator", *options, fails=True)
    assert "the very tenant" in source.run("pull", demo.server.url, "--verify", status=1, FOLIO_PULL_PASSWORD=PASSWORD)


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
    assert not installation.data.exists()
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
