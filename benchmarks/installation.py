"""The installation under test: its commands, its server and their memory."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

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
user = User.objects.create_user("member")
user.groups.add(Group.objects.get(name="Acquisitions"))
writing.create(memberships, {"userId": str(user.id), "acquisitionsUnitId": id_of("unit", 0)}, actor.SYSTEM)
"""


class Installation:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith(("FOLIO_", "DB_", "DATABASE_"))
        }
        self.environment = inherited | {"FOLIO_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "benchmarks.settings"}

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
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"{arguments} failed; see {log}")
        return time.perf_counter() - start, usage.ru_maxrss / 1024

    def python(self, code: str) -> None:
        self.run("shell", "--no-imports", "-c", code)

    def client(self, user: str = "admin", tenant: str = "diku") -> Client:
        token = self.run("token", "create", user, "--tenant", tenant)
        return Client(self.port, {"X-Okapi-Token": token, "X-Okapi-Tenant": tenant})

    def processes(self) -> list[psutil.Process]:
        """The server and its workers, without PostgreSQL."""
        return [self.server, *self.server.children()]

    @contextlib.contextmanager
    def serving(self) -> Iterator[None]:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        command = [*MANAGE, "serve", "--port", str(self.port), "--workers", str(WORKERS)]
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with (self.folder / "serve.log").open("w") as log:
            self.server = psutil.Popen(command, env=self.environment, stdout=log, stderr=log)
        try:
            self._wait()
            yield
        finally:
            self.server.terminate()
            self.server.wait()

    def _wait(self) -> None:
        for _ in range(600):
            with contextlib.suppress(OSError):
                Client(self.port, {}).send("GET", "/admin/health")
                return
            time.sleep(0.1)
        raise RuntimeError(f"the server did not start; see {self.folder / 'serve.log'}")
