"""PostgreSQL servers and a pooler of a test's own, on loopback."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg2

from folio_storage.database import embedded
from tests.support.servers import eventually, free_port

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


class Postgres:
    def __init__(self, folder):
        self.folder, self.port, self.process = folder / str(port := free_port()), port, None
        self.owner = embedded.as_owner(folder)
        self.folder.mkdir(mode=0o700)
        if self.owner:
            os.chown(self.folder, self.owner["user"], self.owner["group"])

    def tool(self, name, *arguments):
        subprocess.run(
            [embedded.programs() / name, *map(str, arguments)], cwd="/", check=True, capture_output=True, **self.owner
        )

    def start(self):
        command = [
            embedded.programs() / "postgres",
            "-D",
            self.folder,
            "-p",
            str(self.port),
            "-h",
            "127.0.0.1",
            "-k",
            "",
        ]
        self.process = subprocess.Popen([*command, "--fsync=off"], cwd="/", stderr=subprocess.DEVNULL, **self.owner)
        eventually(self._answers)
        return self

    def _answers(self):
        with contextlib.suppress(psycopg2.OperationalError):
            return self.sql("SELECT 1")

    def sql(self, statement):
        with contextlib.closing(psycopg2.connect(host="127.0.0.1", port=self.port, user="postgres")) as link:
            link.autocommit = True
            cursor = link.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def crash(self):
        if self.process.poll() is None:
            self.tool("pg_ctl", "stop", "-D", self.folder, "--mode=immediate")
            self.process.wait()

    @property
    def url(self):
        return f"postgresql://postgres@127.0.0.1:{self.port}/postgres"


@contextlib.contextmanager
def primary_server():
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder))
        locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
        server.tool("initdb", "-D", server.folder, "--username=postgres", "--auth=trust", "--no-sync", *locale)
        try:
            yield server.start()
        finally:
            server.crash()


@contextlib.contextmanager
def synchronous_standby(primary):
    server = Postgres(primary.folder.parent)
    source = ["-h", "127.0.0.1", "-p", primary.port, "-U", "postgres"]
    server.tool(
        "pg_basebackup", *source, "-D", server.folder, "--write-recovery-conf", "--checkpoint=fast", "--no-sync"
    )
    try:
        server.start()
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.sql("ALTER SYSTEM SET synchronous_commit = remote_apply")
        primary.sql("SELECT pg_reload_conf()")
        eventually(lambda: primary.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))
        yield server
    finally:
        server.crash()


@contextlib.contextmanager
def pooler(primary):
    """Transaction pooling over so few connections that every client shares them. Yields its URL."""
    port, settings = free_port(), primary.folder.parent / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\npostgres = host=127.0.0.1 port={primary.port} user=postgres\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = any\npool_mode = transaction\ndefault_pool_size = 2\n"
    )
    settings.chmod(0o644)
    with subprocess.Popen(
        [PGBOUNCER, settings], cwd="/", stderr=subprocess.PIPE, text=True, **primary.owner
    ) as process:
        try:
            assert any("process up" in line for line in process.stderr)
            yield f"postgresql://postgres@127.0.0.1:{port}/postgres"
        finally:
            process.terminate()
