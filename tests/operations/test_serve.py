"""`serve` and the embedded database, as real processes."""

import re
import stat
import subprocess

import pytest

from folio_storage.accounts.models import User
from folio_storage.server import first_start
from tests.support.servers import Installation, eventually, free_port

PROXY_HEADERS = [
    ("X-Forwarded-Ssl", "on"),
    ("X-Forwarded-Proto", "https"),
    ("X-Forwarded-Protocol", "ssl"),
    ("SCRIPT_NAME", "/admin"),
]


@pytest.mark.slow
def test_a_first_start_in_an_awkward_place(tmp_path):
    installation = Installation(
        tmp_path / ("a long, spaced name " * 6), is_new=True, LANG="C", LC_ALL="C", FOLIO_ADMIN_PASSWORD=""
    )
    running = installation.data / "postgres" / "postmaster.pid"
    with installation.serving(at_terminal=True) as server:
        greeting = server.log.read_text()
        assert f"{server.url}/admin/" in greeting
        assert str(installation.data) in greeting
        curl = re.search("curl .*", greeting)[0]
        assert '"totalRecords":13' in subprocess.run(curl, shell=True, capture_output=True, text=True).stdout
        with server.signed_in(password=re.search(r"password (\S+)", greeting)[1]) as client:
            client.post("/instance-relationship-types", json={"name": "Перевод"})
            assert client.get("/instance-relationship-types?query=name==ПЕРЕВОД").json()["totalRecords"] == 1
        assert "0 added" in installation.run("load_reference_data")
        assert running.exists()
        assert server.stop() == 0
    eventually(lambda: not running.exists())
    with installation.serving() as server:
        assert "password" not in server.log.read_text()


@pytest.mark.slow
def test_a_log_gets_the_first_password_and_no_token(tmp_path):
    installation = Installation(tmp_path, FOLIO_ADMIN_PASSWORD="")
    with installation.serving("--workers", 1) as server:
        greeting = server.log.read_text()
        assert ("X-Okapi-Token" in greeting, "token create" in greeting) == (False, True)
        assert installation.run("token", "list") == ""
        assert server.token(password=re.search(r"password (\S+)", greeting)[1])


def test_the_first_password_is_the_default_tenants_alone(db, monkeypatch):
    monkeypatch.delenv("FOLIO_ADMIN_PASSWORD", raising=False)
    monkeypatch.setenv("FOLIO_FIRST_PASSWORD", "only-for-diku")
    monkeypatch.setattr(first_start, "call_command", lambda *arguments, **options: None)  # It is migrated already.
    assert first_start.prepare(demo=False, with_token=False).password == ""
    assert User.objects.get().check_password("only-for-diku")
    User.objects.all().delete()
    assert first_start.create_first_user() not in ("", "only-for-diku")


def test_pages_and_their_styles_are_served(server):
    with server.client(follow_redirects=True) as client:
        page = client.get("/")
        assert page.url.path == "/admin/login/"
        assert all(client.get(path).status_code == 200 for path in re.findall('"(/static/[^"]+)"', page.text))
    assert stat.S_IMODE((server.installation.data / "secret-key").stat().st_mode) == 0o600


def test_a_body_may_come_in_chunks_but_not_without_end(server):
    with server.signed_in() as client:
        created = client.post("/orders-storage/eresources", content=iter([b'{"trial"', b": true}"]))
        assert created.json()["trial"] is True
        refused = client.post("/orders-storage/eresources", content=iter([b" " * 2**20] * 32 + [b"{}"]))
        assert (refused.status_code, "32 MiB" in refused.text) == (413, True)


@pytest.mark.parametrize("header", PROXY_HEADERS)
def test_a_proxys_headers_count_for_nothing_without_the_setting(server, header):
    with server.client(headers=[header]) as client:
        page = client.get("/admin/login/")
    assert (page.status_code, "Secure" in page.headers["Set-Cookie"]) == (200, False)


@pytest.mark.slow
def test_a_port_in_use_is_named(server):
    assert "--port" in server.installation.run("serve", "--port", server.port, status=1)


@pytest.mark.slow
def test_an_unreachable_database_gets_one_line(tmp_path):
    installation = Installation(tmp_path, is_new=True)
    said = installation.run("migrate", status=1, DATABASE_URL=f"postgresql://me:hunter2@127.0.0.1:{free_port()}/folio")
    assert re.fullmatch("Cannot reach the database: .*refused\n", said)
    assert not (installation.data / "postgres").exists()


@pytest.mark.slow
def test_an_unsuitable_database_gets_one_line(server):
    sql = "CREATE DATABASE ascii TEMPLATE template0 LOCALE_PROVIDER libc LOCALE 'C'"
    server.installation.run("shell", "-c", f"from django.db import connection; connection.cursor().execute({sql!r})")
    said = server.installation.run("migrate", status=1, DB_DATABASE="ascii", **server.installation.database_variables())
    assert re.fullmatch("Cannot use the database ascii: its locale .*\n", said)
