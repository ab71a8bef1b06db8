"""Set up by hand, as Django's own habits go, and served without `serve`."""

import socket
import subprocess
import sys

import httpx
import pytest
from django.core.management import call_command

from tests.support.postgres import primary_server
from tests.support.servers import PASSWORD, ROOT, Installation, eventually, free_port


@pytest.mark.slow
def test_it_is_healthy_and_has_its_standard_records_once_migrated(tmp_path):
    with primary_server(is_new=True) as database:
        installation, port = Installation(tmp_path, DATABASE_URL=database.url), free_port()
        command = [sys.executable, "-m", "gunicorn", f"--bind=127.0.0.1:{port}", "--no-control-socket"]
        options = {"cwd": ROOT, "env": installation.environment, "stderr": subprocess.PIPE, "text": True}
        with (
            subprocess.Popen([*command, "folio_storage.wsgi"], **options) as server,
            httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as client,
        ):
            try:
                early = eventually(lambda: client.get("/admin/health"))
                assert (early.status_code, early.text) == (503, "there is no tenant yet; run `migrate`")
                installation.run("migrate")
                user = ["--noinput", "--username=ruth", "--email="]
                installation.run("createsuperuser", *user, DJANGO_SUPERUSER_PASSWORD=PASSWORD)
                assert client.get("/admin/health").status_code == 200
                client.post("/authn/login-with-expiry", json={"username": "ruth", "password": PASSWORD})
                assert client.get("/orders-storage/acquisition-methods").json()["totalRecords"] == 13
                assert (
                    "Secure" not in client.get("/admin/login/", headers={"X-Forwarded-Ssl": "on"}).headers["Set-Cookie"]
                )

                for ending in b"Transfer-Encoding: chunked\r\n\r\nhush-hush\r\n", b"X-Okapi-Token hush-hush\r\n\r\n":
                    with socket.create_connection(("127.0.0.1", port), 30) as link:
                        link.sendall(b"POST /authn/login HTTP/1.1\r\nHost: localhost\r\n" + ending)
                        assert link.recv(100).startswith(b"HTTP/1.1 400 ")

                database.sql("DELETE FROM diku_folio_storage.django_migrations WHERE app = 'orders'")
                assert "older than this release" in client.get("/admin/health").text
            finally:
                server.terminate()
            assert "hush" not in server.stderr.read().lower()


@pytest.mark.slow
def test_it_does_not_start_where_there_is_no_data(tmp_path):
    command = [sys.executable, "-m", "gunicorn", "--bind=127.0.0.1:0", "--no-control-socket", "folio_storage.wsgi"]
    environment = Installation(tmp_path, is_new=True).environment
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=60)
    assert (done.returncode > 0, "There is no data in" in done.stderr, list(tmp_path.iterdir())) == (True, True, [])


def test_collectstatic_copies_only_if_told_where(settings, tmp_path, capsys):
    call_command("collectstatic", "--noinput")
    assert "nothing to collect" in capsys.readouterr().out
    settings.STATIC_ROOT = tmp_path
    call_command("collectstatic", "--noinput")
    assert (tmp_path / "staff" / "staff.css").read_bytes() == (ROOT / "static" / "staff" / "staff.css").read_bytes()
