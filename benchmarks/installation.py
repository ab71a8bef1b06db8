"""The installation under test: its commands, its server and their memory."""

import contextlib
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil
import psycopg2

from benchmarks.client import Client

MANAGE = [sys.executable, str(Path(__file__).resolve().parent.parent / "manage.py")]
WORKERS = 2
MIB = 2**20
MEMBER = """
from django.contrib.auth.models import Group
from acquisitions.resources import memberships
from benchmarks.library import id_of
from folio_storage.accounts.models import User
from folio_storage.records import actor, writing
user = User.objects.create_user("member", is_staff=True)
user.groups.add(Group.objects.get(name="Acquisitions"))
writing.create(memberships, {"userId": str(user.id), "acquisitionsUnitId": id_of("unit", 0)}, actor.SYSTEM)
"""
SESSION = """
from django.test import Client
from folio_storage.accounts.models import User
client = Client()
client.force_login(User.objects.get(username={!r}), "django.contrib.auth.backends.ModelBackend")
print(client.cookies["sessionid"].value)
"""


class Installation:
    def __init__(self, folder: Path, **variables: str) -> None:
        self.folder = folder
        self.pid_file = folder / "postgres" / "postmaster.pid"
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("FOLIO_", "DB_", "DATABASE_", "KAFKA_"))
        }
        own = {"FOLIO_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "benchmarks.settings"}
        self.environment = inherited | own | variables

    def run(self, *arguments: object) -> str:
        command = [*MANAGE, *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, check=True, stdout=subprocess.PIPE, text=True
        ).stdout.strip()

    def timed(self, *arguments: object) -> tuple[float, float]:
        """A command's seconds, start-up included, and its peak memory in MiB."""
        start = time.perf_counter()
        with (log := self.folder / "timed.log").open("w") as said:  # A load warns of thousands of the made-up rows.
            process = subprocess.Popen([*MANAGE, *map(str, arguments)], env=self.environment, stdout=said, stderr=said)
        peak = 0
        while process.poll() is None:  # The peak that `wait4` gives would count this process's own.
            if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
                peak = int(found[1])
            time.sleep(0.02)
        if process.returncode:
            raise RuntimeError(f"{arguments} failed; see {log}")
        return time.perf_counter() - start, peak / 1024

    def python(self, code: str) -> None:
        self.run("shell", "--no-imports", "-c", code)

    def client(self, user: str = "admin", tenant: str = "diku") -> Client:
        token = self.run("token", "create", user, "--tenant", tenant)
        return Client(self.port, {"X-Okapi-Token": token, "X-Okapi-Tenant": tenant})

    def browser(self, user: str) -> Client:
        session, token = self.run("shell", "--no-imports", "-c", SESSION.format(user)), secrets.token_hex(16)
        return Client(self.port, {"Cookie": f"sessionid={session}; csrftoken={token}", "X-CSRFToken": token})

    def connect(self) -> psycopg2.extensions.connection:
        host = self.pid_file.read_text().splitlines()[4]
        options = "-c search_path=diku_folio_storage"
        link = psycopg2.connect(host=host, port=5432, user="postgres", dbname="folio", options=options)
        link.autocommit = True
        return link

    def processes(self) -> list[psutil.Process]:
        """The server and its workers, without PostgreSQL."""
        return [self.server, *self.server.children()]

    @contextlib.contextmanager
    def serving(self) -> Iterator[None]:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        command = [*MANAGE, "serve", "--port", str(self.port), "--workers", str(WORKERS)]
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (self.folder / "serve.log").open("a") as log:
            self.server = psutil.Popen(command, env=self.environment, stdout=log, stderr=log)
        try:
            self._wait()
            yield
        finally:
            self.server.terminate()
            self.server.wait()

    def remove(self) -> None:
        """After so many writes, PostgreSQL can take longer to stop than the server waits for it."""
        deadline = time.monotonic() + 300
        while self.pid_file.exists() and time.monotonic() < deadline:
            time.sleep(0.2)
        shutil.rmtree(self.folder)

    def _wait(self) -> None:
        for _ in range(600):
            with contextlib.suppress(OSError):
                Client(self.port, {}).send("GET", "/admin/health")
                return
            time.sleep(0.1)
        raise RuntimeError(f"the server did not start; see {self.folder / 'serve.log'}")
