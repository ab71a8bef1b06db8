"""PostgreSQL servers and a pooler of a test's own, on loopback."""

import contextlib
import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psutil
import psycopg2

from folio_storage.database.embedded import cluster
from tests.support.servers import copy_folder, eventually, free_port, migrated_data

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


class Postgres:
    def __init__(self, folder, database, **variables):
        self.database, self.environment = database, os.environ | variables
        self.folder, self.port, self.process = folder / str(port := free_port()), port, None
        self.owner = cluster.as_owner(folder)
        self.folder.mkdir(mode=0o700)
        if self.owner:
            os.chown(self.folder, self.owner["user"], self.owner["group"])

    def tool(self, name, *arguments, typed=None):
        command = [cluster.programs() / name, *map(str, arguments)]
        return subprocess.run(
            command, input=typed, cwd="/", check=True, capture_output=True, text=True, **self.owner
        ).stdout

    def tenant_as_sql(self, name):
        """A script that copies the default tenant as it is now, which is quicker than migrating another."""
        script = self.tool("pg_dump", "--schema=diku_folio_storage", self.url)
        return script.replace("diku_folio_storage", f"{name}_folio_storage")

    def run_script(self, script):
        self.tool("psql", "-Xq", "--single-transaction", "--set=ON_ERROR_STOP=1", self.url, typed=script)

    def start(self):
        command = [
            cluster.programs() / "postgres",
            "-D",
            self.folder,
            "-p",
            str(self.port),
            "-h",
            "127.0.0.1",
            "-k",
            "",
        ]
        self.process = subprocess.Popen(
            [*command, "--fsync=off"], env=self.environment, cwd="/", stderr=subprocess.DEVNULL, **self.owner
        )
        eventually(self._answers)
        return self

    def _answers(self):
        with contextlib.suppress(psycopg2.OperationalError):
            return self.sql("SELECT 1")

    def connect(self, database=None):
        database = database or self.database
        options = "-c search_path=diku_folio_storage"
        link = psycopg2.connect(host="127.0.0.1", port=self.port, user="postgres", dbname=database, options=options)
        return contextlib.closing(link)

    def sql(self, statement, database=None):
        with self.connect(database) as link:
            link.autocommit = True
            cursor = link.cursor()
            cursor.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def crash(self):
        if self.process.poll() is None:
            self.tool("pg_ctl", "stop", "-D", self.folder, "--mode=immediate")
            self.process.wait()

    @contextlib.contextmanager
    def stopped(self):
        self.crash()
        try:
            yield
        finally:
            self.start()

    @contextlib.contextmanager
    def frozen(self):
        """Its sockets stay open, and nothing answers on them."""
        main = psutil.Process(self.process.pid)
        main.suspend()
        processes = [main, *main.children()]
        _signal(processes, signal.SIGSTOP)
        try:
            yield
        finally:
            _signal(processes, signal.SIGCONT)

    @contextlib.contextmanager
    def lagging(self):
        self.sql("SELECT pg_wal_replay_pause()")
        eventually(lambda: self.sql("SELECT pg_get_wal_replay_pause_state()") == [("paused",)])
        try:
            yield
        finally:
            self.sql("SELECT pg_wal_replay_resume()")

    def catch_up_with(self, primary):
        [(position,)] = primary.sql("SELECT pg_current_wal_lsn()")
        eventually(lambda: self.sql(f"SELECT pg_last_wal_replay_lsn() >= '{position}'") == [(True,)])

    @property
    def url(self):
        return f"postgresql://postgres@127.0.0.1:{self.port}/{self.database}"


def _signal(processes, number):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


@contextlib.contextmanager
def primary_server(*, is_new=False, **variables):
    """A copy of the run's migrated cluster. Its `url` leads to an empty database if it must be new."""
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder), "postgres" if is_new else "folio", **variables)
        copy_folder(f"{migrated_data()}/postgres/.", server.folder)
        try:
            yield server.start()
        finally:
            server.crash()


@contextlib.contextmanager
def standby_of(primary):
    server = Postgres(primary.folder.parent, primary.database)
    source = ["-h", "127.0.0.1", "-p", primary.port, "-U", "postgres"]
    server.tool(
        "pg_basebackup", *source, "-D", server.folder, "--write-recovery-conf", "--checkpoint=fast", "--no-sync"
    )
    try:
        yield server.start()
    finally:
        server.crash()


@contextlib.contextmanager
def synchronous_standby(primary):
    with standby_of(primary) as server:
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.sql("ALTER SYSTEM SET synchronous_commit = remote_apply")
        primary.sql("SELECT pg_reload_conf()")
        eventually(lambda: primary.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"))
        yield server


@contextlib.contextmanager
def pooler(primary, size=2):
    """Transaction pooling over so few connections that every client shares them. Yields its URL."""
    port, settings = free_port(), primary.folder.parent / "pgbouncer.ini"
    settings.write_text(
        f"[databases]\n{primary.database} = host=127.0.0.1 port={primary.port} user=postgres\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = any\npool_mode = transaction\ndefault_pool_size = {size}\n"
        "server_login_retry = 1\nlog_connections = 0\nlog_disconnections = 0\n"
    )
    settings.chmod(0o644)
    with subprocess.Popen(
        [PGBOUNCER, settings], cwd="/", stderr=subprocess.PIPE, text=True, **primary.owner
    ) as process:
        try:
            assert any("process up" in line for line in process.stderr)
            yield f"postgresql://postgres@127.0.0.1:{port}/{primary.database}"
        finally:
            process.terminate()
