"""A disk with no room left."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from django.db import connection

from folio_storage.database import disks
from tests.support.api import new_id
from tests.support.pages import url_of
from tests.support.servers import Installation, RemoteApi, eventually

NO_ROOM = """
    CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
    CREATE TRIGGER no_room BEFORE INSERT ON orders_eresource EXECUTE FUNCTION no_room()
"""


def test_the_api_says_that_the_databases_disk_is_full(api):
    connection.cursor().execute(NO_ROOM)
    api.client.raise_request_exception = False
    assert disks.OF_DATABASE in api.expect(507, "POST", "eresources", {}).body


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no device that is always full")
def test_a_page_says_that_a_disk_is_full(admin_client, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: Path("/dev/full").open("wb", 0))  # noqa: SIM115
    admin_client.raise_request_exception = False
    page = admin_client.get(url_of("purchase-orders") + "export/csv/", headers={"Accept": "text/html"})
    assert (page.status_code, "<p>A disk is full" in page.text) == (507, True)


def test_the_health_check_looks_at_the_disk(api, monkeypatch):
    monkeypatch.setattr(disks, "LEAST_FOR_TEMPORARY_FILES", 2**70)
    assert api.expect(503, "GET", "/admin/health").body == disks.OF_TEMPORARY_FILES


@contextlib.contextmanager
def small_disk(folder, size):
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={size}", "none", folder], capture_output=True).returncode:
        pytest.skip("this user may not mount a file system")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextlib.contextmanager
def filled(folder):
    disk = os.statvfs(folder)
    (filler := folder / "filler").write_bytes(bytes(disk.f_bavail * disk.f_frsize))
    try:
        yield
    finally:
        filler.unlink()


@pytest.mark.slow
def test_real_disks_fill_up_and_are_cleared(tmp_path):
    (lines := tmp_path / "eresources.csv").write_text("trial\n" + "yes\n" * 5000)
    large = {"pieces": [{"format": "Other", "poLineId": new_id(), "comment": "x" * 1000}] * 500}
    with small_disk(tmp_path / "data", "200m") as data, small_disk(tmp_path / "temporary", "8m") as temporary:
        installation = Installation(data, TMPDIR=str(temporary))
        with installation.serving("--workers", 1) as server, server.signed_in() as client:
            api = RemoteApi(client)
            for disk, words in (temporary, disks.OF_TEMPORARY_FILES), (data, disks.OF_DATABASE):
                with filled(disk):
                    assert words in api.expect(507, "POST", "pieces-batch", large).body
                    assert api.expect(503, "GET", "/admin/health").body == words
                    assert disk is temporary or words in installation.run("load", lines, status=1)
                eventually(lambda: client.get("/admin/health").status_code == 200)
            api.create("pieces-batch", large)
            assert shutil.disk_usage(temporary).used < 100_000  # No body is left there.
            assert [len(api.rows(name)) for name in ("pieces", "eresources")] == [500, 0]
