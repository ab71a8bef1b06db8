"""A backup's file: its checksum, and what `backup` and `export` may replace or leave behind."""

import fcntl
import gc
import gzip
import re
import signal
import subprocess
import sys

import pytest
import xlsxwriter

from folio_storage.database.embedded import cluster
from folio_storage.records import registry
from folio_storage.transfer.backups import backup_files, dump_and_restore
from folio_storage.transfer.export.writers import WRITERS
from tests.releases.support import Recording
from tests.support.api import new_id
from tests.support.samples import add
from tests.support.servers import Installation, eventually

WITHOUT_CHECKSUM = gzip.decompress(Recording(1).backup.read_bytes())


def flipped(content, position, bit=1):
    return content[:position] + bytes([content[position] ^ bit]) + content[position:][1:]


def test_any_damage_to_a_backup_is_refused(run, tmp_path):
    run("backup", path := tmp_path / "all.backup")
    whole = path.read_bytes()
    assert dump_and_restore.tenants_in(path) == ["diku"]
    script = subprocess.check_output([cluster.programs() / "pg_restore", "--file=-", path], text=True)
    assert "COPY diku_folio_storage.orders_piece (" in script

    places = [
        *range(0, len(whole), len(whole) // 20),
        whole.index(backup_files.PROMISE),
        -backup_files.TRAILER_SIZE,
        -2,
    ]
    cut = [whole[:-lost] for lost in (1, backup_files.TRAILER_SIZE, len(whole) // 2)]
    for damaged in *(flipped(whole, place) for place in places), *cut, whole + b"\n":
        path.write_bytes(damaged)
        assert "does not match its checksum" in run("restore", "--overwrite", path, fails=True)


@pytest.mark.slow
def test_a_backup_without_a_checksum_restores_only_with_every_tables_data(tmp_path):
    installation, path = Installation(tmp_path), tmp_path / "old.backup"
    entry = re.search(rb"(?s)COPY diku_folio_storage.orders_piece \(.*?FROM stdin;.*?(diku)", WITHOUT_CHECKSUM)
    has_data = WITHOUT_CHECKSUM.rindex(b"\x00\x01\x00\x00\x00\x00\x01\x00\x00\x000", 0, entry.start()) + 1
    for place in entry.start(1), has_data:
        path.write_bytes(flipped(WITHOUT_CHECKSUM, place))
        assert "the backup is damaged" in installation.run("restore", "--overwrite", path, status=1)
    assert installation.run("tenant", "list").split() == ["diku"]


@pytest.mark.parametrize("content", [b"Minutes of the meeting", b"PGDMP of another database"])
def test_a_backup_replaces_only_a_backup(run, tmp_path, content):
    (path := tmp_path / "notes").write_bytes(content)
    assert "is not a backup" in run("backup", path, fails=True)
    assert path.read_bytes() == content
    path.write_bytes(WITHOUT_CHECKSUM)
    run("backup", path)
    assert dump_and_restore.tenants_in(path) == ["diku"]


@pytest.mark.parametrize("file_format", WRITERS)
def test_an_export_replaces_only_an_export_of_the_same_records(api, run, tmp_path, file_format):
    for name in registry.served():
        add(api, name)
    api.create("pieces", id="00000000" + new_id()[8:], format="Other", poLineId=new_id())
    for _ in range(2):
        run("export", "--format", file_format, "--output", "all")
    units = tmp_path / "all" / f"units.{file_format}"
    before = units.read_bytes()
    for other in "acquisition-methods", "purchase-orders", "organizations":
        assert "is not an export of" in run("export", "--resource", other, "--output", units, fails=True)
    assert units.read_bytes() == before


@pytest.mark.parametrize("content", ["id,name\n1,Law\n", '{"id": 1}', "{ not JSON", "\x00\x01", "workbook"])
def test_an_export_leaves_a_file_that_is_something_else(run, tmp_path, content):
    (path := tmp_path / "units.jsonl").write_text(content)
    if content == "workbook":
        with xlsxwriter.Workbook(path) as workbook:
            workbook.add_worksheet("units").write_row(0, 0, ["Name", "Budget"])
    before = path.read_bytes()
    assert "is not an export of units" in run("export", "--resource", "units", "--output", path, fails=True)
    assert "is not an export of units" in run("export", "--output", tmp_path, fails=True)
    assert [(one, one.read_bytes()) for one in tmp_path.iterdir()] == [(path, before)]


@pytest.mark.parametrize(
    "command", ["backup", *(f"export --resource units --format {one} --output" for one in WRITERS)]
)
def test_a_full_disk_is_named(api, run, command, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    api.create("units", name="Law")
    assert "the disk is full" in run(*command.split(), "/dev/full", fails=True)
    assert list(tmp_path.iterdir()) == []
    gc.collect()  # What was left of the workbook.


def test_what_a_killed_command_left_is_cleared_away(run, tmp_path):
    abandoned, in_use = tmp_path / ".unfinished-a1b2c3d4", tmp_path / ".unfinished-e5f6g7h8"
    abandoned.write_text("half")
    with in_use.open("wb", buffering=0) as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.write(b"half")
        run("export", "--resource", "units", "--output", "units.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == [in_use.name, "units.csv"]


@pytest.mark.slow
def test_a_stopped_backup_leaves_nothing(server, tmp_path):
    installation = server.installation
    with installation.connect() as holder:
        holder.cursor().execute("LOCK TABLE orders_suffix")
        command = installation.command("backup", tmp_path / "all.backup")
        with subprocess.Popen(command, env=installation.environment) as backup:
            eventually(lambda: list(tmp_path.iterdir()))
            backup.terminate()
    holder.close()
    assert (backup.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [])
