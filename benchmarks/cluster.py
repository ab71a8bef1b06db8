"""Three Patroni members and one etcd, on loopback, set up as in docs/scaling.md."""

import contextlib
import http.client
import json
import os
import pwd
import secrets
import socket
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import psutil
import psycopg2

HOST = "127.0.0.1"
SHARED_SETTINGS = {
    "ttl": 20,
    "loop_wait": 2,
    "retry_timeout": 5,
    "synchronous_mode": True,
    "synchronous_mode_strict": True,
    "postgresql": {"use_pg_rewind": True},
}

T = TypeVar("T")


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(check: Callable[[], T | None], what: str) -> T:
    for _ in range(900):
        if found := check():
            return found
        time.sleep(0.2)
    raise RuntimeError(f"gave up waiting for {what}")


class Program:
    def __init__(self, log: Path, *command: object) -> None:
        self.log, self.command = log, list(map(str, command))
        self.process: psutil.Popen | None = None

    def start(self) -> None:
        with self.log.open("a") as log:
            self.process = psutil.Popen(self.command, cwd=self.log.parent, stdout=log, stderr=log, **_owner())

    def processes(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)] if self.process else []

    def kill(self) -> None:
        for process in self.processes():
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        if self.process:
            self.process.wait()
        self.process = None


class Member(Program):
    def __init__(self, folder: Path, patroni: str, settings: dict[str, Any]) -> None:
        self.port, self.api_port, self.data = free_port(), free_port(), folder
        database, api = f"{HOST}:{self.port}", f"{HOST}:{self.api_port}"
        own = {"listen": database, "connect_address": database, "data_dir": str(folder)}
        settings = settings | {
            "name": folder.name,
            "restapi": {"listen": api, "connect_address": api},
            "postgresql": settings["postgresql"] | own,
        }
        folder.with_suffix(".yml").write_text(json.dumps(settings))  # JSON is YAML.
        super().__init__(folder.with_suffix(".log"), patroni, folder.with_suffix(".yml"))

    def processes(self) -> list[psutil.Process]:
        """Patroni detaches PostgreSQL, which is known by the folder that it works in."""
        found = super().processes()
        return found + [process for process in psutil.process_iter(["cwd"]) if process.info["cwd"] == str(self.data)]

    def is_a(self, role: str) -> bool:
        with contextlib.closing(http.client.HTTPConnection(HOST, self.api_port, timeout=2)) as link:
            try:
                link.request("GET", f"/{role}")
                return link.getresponse().status == 200
            except OSError:
                return False


class Cluster:
    def __init__(self, folder: Path, patroni: str, etcd: str, postgres: Path) -> None:
        if owner := _owner():
            os.chown(folder, owner["user"], owner["group"])
        self.password, address = secrets.token_hex(16), f"{HOST}:{free_port()}"
        peer = f"http://{HOST}:{free_port()}"
        self.etcd = Program(
            folder / "etcd.log",
            etcd,
            f"--listen-client-urls=http://{address}",
            f"--advertise-client-urls=http://{address}",
            f"--listen-peer-urls={peer}",
            f"--initial-advertise-peer-urls={peer}",
            f"--initial-cluster=default={peer}",
        )
        settings = {
            "scope": "folio",
            "etcd3": {"hosts": address},
            "bootstrap": {
                "dcs": SHARED_SETTINGS,
                "initdb": [{"encoding": "UTF8"}, {"locale": "C.UTF-8"}, "data-checksums"],
            },
            "postgresql": {
                "bin_dir": str(postgres),
                "pgpass": str(folder / "pgpass"),
                "parameters": {"unix_socket_directories": ""},
                "pg_hba": [f"host {what} all {HOST}/32 scram-sha-256" for what in ("all", "replication")],
                "authentication": {
                    "superuser": {"username": "postgres", "password": self.password},
                    "replication": {"username": "replicator", "password": self.password},
                },
            },
            "watchdog": {"mode": "off"},  # It would reset the machine that the trial runs on.
        }
        self.members = [Member(folder / f"db{number}", patroni, settings) for number in (1, 2, 3)]

    def start(self) -> str:
        """Returns the URL of a new database."""
        for program in self.etcd, *self.members:
            program.start()
        self.settle()
        leader = self.member("primary")
        link = psycopg2.connect(host=HOST, port=leader.port, user="postgres", password=self.password)
        with contextlib.closing(link):
            link.autocommit = True
            link.cursor().execute("CREATE USER folio PASSWORD %s", [self.password])
            link.cursor().execute("CREATE DATABASE folio OWNER folio")
        return (
            f"postgresql://folio:{self.password}@{','.join(f'{HOST}:{member.port}' for member in self.members)}/folio"
        )

    def member(self, role: str) -> Member:
        return wait_for(
            lambda: next((member for member in self.members if member.is_a(role)), None), f"a {role} member"
        )

    def settle(self) -> None:
        for role in "primary", "synchronous", "asynchronous":
            self.member(role)

    def kill(self) -> None:
        for program in *self.members, self.etcd:
            program.kill()


def _owner() -> dict[str, Any]:
    """PostgreSQL will not run as root."""
    if os.geteuid():
        return {}
    user = pwd.getpwnam("postgres")
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
