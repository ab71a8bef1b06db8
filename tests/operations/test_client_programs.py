"""What PostgreSQL's own programs are told."""

import os
import shlex
from pathlib import Path

import pytest
import trustme
from cryptography.hazmat.primitives import serialization

from tests.support.servers import Installation
from tests.transfer.backups.test_backups import system_programs, tls_server


@pytest.mark.slow
def test_no_secret_is_on_a_command_line_and_a_locked_key_still_opens(tmp_path):
    programs, spies, seen = system_programs(), tmp_path / "bin", tmp_path / "arguments"
    spies.mkdir()
    for name in "psql", "pg_dump", "pg_restore":
        real = shlex.quote(str(programs / name))
        (spies / name).write_text(f'#!/bin/sh\necho "$0 $* $PGSERVICEFILE" >> {seen}\nexec {real} "$@"\n')
        (spies / name).chmod(0o755)
    client = trustme.CA().issue_cert("folio")
    key = serialization.load_pem_private_key(client.private_key_pem.bytes(), None)
    lock = serialization.BestAvailableEncryption(b"hush #1")
    (tmp_path / "key").write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, lock)
    )
    (tmp_path / "key").chmod(0o600)
    client.cert_chain_pems[0].write_to_path(tmp_path / "cert")
    with tls_server(programs) as url:
        url += f"&sslcert={tmp_path}/cert&sslkey={tmp_path}/key&sslpassword=hush%20%231"
        installation = Installation(tmp_path / "here", DATABASE_URL=url, PATH=f"{spies}:{os.environ['PATH']}")
        installation.run("migrate")
        installation.run("backup", tmp_path / "backup")
        assert installation.run("dbshell", "--", "-XAtc", "SELECT current_user") == "folio\n"
    told = seen.read_text()
    assert ("pg_dump --format" in told, "hush" in told, "hunter2" in told) == (True, False, False)
    assert not Path(told.split()[-1]).exists()
