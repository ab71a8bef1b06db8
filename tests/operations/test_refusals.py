"""Data that must not be served or written."""

import pytest
from django.core.management import CommandError, call_command
from django.db.migrations.recorder import MigrationRecorder

from folio_storage.events import messages
from folio_storage.server import first_start
from folio_storage.server.api import TenantViewSet
from folio_storage.tenants import releases
from tests.support.samples import add
from tests.support.servers import Installation, free_port

FROM_THE_FUTURE = "INSERT INTO django_migrations (app, name, applied) VALUES ('orders', '9999_later', now())"


@pytest.fixture
def newer(api, monkeypatch):
    MigrationRecorder.Migration.objects.create(app="orders", name="9999_later")
    monkeypatch.setattr(releases, "_trusted_until", {})
    api.client.raise_request_exception = False


@pytest.mark.parametrize(
    "command",
    [
        "migrate",
        "load list.csv",
        "export",
        "load_reference_data",
        "mark_late_pieces",
        "token create admin",
        "createsuperuser --noinput",
        "changepassword admin",
        "tenant add north",
        "failed_messages forget --all",
    ],
)
def test_a_command_refuses_a_newer_releases_data(newer, command):
    with pytest.raises(releases.NewerData, match=r"diku \(orders.9999_later\)"):
        call_command(*command.split())


def test_a_server_that_is_running_stops_using_it(newer, api):
    for call in ("POST", "units", {"name": "Law"}), ("GET", "/admin/login/"), ("GET", "/admin/health"):
        assert "newer release" in api.expect(503, *call).body
    with pytest.raises(releases.NewerData), messages.in_tenant("diku"):
        pass


@pytest.mark.slow
def test_serve_refuses_it_and_a_backup_is_the_way_back(tmp_path):
    installation = Installation(tmp_path)
    installation.run("backup", tmp_path / "before")
    installation.run("dbshell", "--", "-c", FROM_THE_FUTURE)
    [said] = installation.run("serve", "--port", free_port(), status=1).splitlines()
    assert said.startswith("A newer release has migrated")
    installation.run("backup", tmp_path / "after")
    installation.run("restore", "--overwrite", tmp_path / "before")
    installation.run("migrate")


@pytest.mark.parametrize("own", ["a record", "a colleague"])
def test_the_demo_stays_out_of_a_real_library(api, make_user, rf, monkeypatch, settings, own):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS]  # The command adds to it.
    monkeypatch.setattr(first_start, "call_command", lambda *arguments, **options: None)  # It is migrated already.
    add(api, "organizations") if own == "a record" else make_user("ruth")
    with pytest.raises(CommandError, match="Leave out --demo"):
        call_command("serve", "--demo", "--port", free_port())
    sample = {"module_to": "m-1", "parameters": [{"key": "loadSample", "value": "true"}]}
    request = rf.post("/_/tenant", sample, "application/json", headers={"X-Okapi-Tenant": "diku"})
    assert TenantViewSet.as_view({"post": "install"})(request).status_code == 201
    assert api.rows("purchase-orders") == []
