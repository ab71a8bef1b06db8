"""Runs the embedded PostgreSQL, restarts it if it dies, and stops it when its last user has gone.

Run as a script with the standard library alone, so that it stays small.
"""

import fcntl
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import IO, Any

CLUSTER = "postgres"
LOG = "postgres.log"
USERS_LOCK = "users.lock"
KEEPER_LOCK = "keeper.lock"
PORT = 5432  # Only names the socket: nothing listens on the network.
LONGEST_SOCKET_FOLDER = 85
FAILED_STARTS = 20

SETTINGS = {
    "listen_addresses": "",
    "port": PORT,
    "unix_socket_permissions": "0700",
    "shared_buffers": "256MB",
    "work_mem": "16MB",
    "max_wal_size": "2GB",
    "random_page_cost": 1.1,
    # Statements and their details quote records.
    "log_min_error_statement": "panic",
    "log_error_verbosity": "terse",
}


def open_private(path: Path) -> IO[str]:
    return open(path, "a", opener=lambda name, flags: os.open(name, flags, 0o600))


def try_lock(file: IO[str], kind: int = fcntl.LOCK_EX) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def ready_socket_folder(cluster: Path) -> str | None:
    """Where the server listens, once it does."""
    try:
        lines = os.fsdecode((cluster / "postmaster.pid").read_bytes()).splitlines()
        if len(lines) < 8 or lines[7].strip() != "ready":
            return None
        with socket.socket(socket.AF_UNIX) as probe:  # A killed server leaves its file behind.
            probe.connect(f"{lines[4]}/.s.PGSQL.{PORT}")
    except OSError:
        return None
    return lines[4]


def stop_stray_server(cluster: Path, programs: Path, owner: dict[str, Any]) -> None:
    """Clears away a server whose keeper was killed."""
    if ready_socket_folder(cluster):
        stop = [str(programs / "pg_ctl"), "stop", "--mode=fast", f"--pgdata={cluster}"]
        subprocess.run(stop, cwd="/", capture_output=True, check=False, **owner)


def keep(folder: Path, programs: Path, owner: dict[str, Any]) -> None:
    cluster = sockets = folder / CLUSTER
    if len(os.fsencode(cluster)) > LONGEST_SOCKET_FOLDER or set(str(cluster)) & set(',"'):
        sockets = Path(tempfile.mkdtemp(prefix="folio-", dir="/tmp"))  # Private, like the cluster's own folder.
        if owner:
            os.chown(sockets, owner["user"], owner["group"])
    command = [str(programs / "postgres"), "-D", str(cluster), "-k", f'"{sockets}"']
    command += [f"--{name}={value}" for name, value in SETTINGS.items()]
    failures = 0
    with open_private(folder / USERS_LOCK) as users:
        while failures < FAILED_STARTS:
            server = subprocess.Popen(command, stdin=subprocess.DEVNULL, cwd="/", env={"LC_ALL": "C"}, **owner)
            began = time.monotonic()
            while server.poll() is None and not try_lock(users):
                time.sleep(0.05)
            if server.poll() is None:
                # Newcomers now wait at the users' lock, and start a new keeper once this one has gone.
                server.send_signal(signal.SIGINT)
                server.wait()
                break
            failures = failures + 1 if time.monotonic() - began < 2 else 0
            time.sleep(0.25)
        if sockets != cluster:
            shutil.rmtree(sockets, ignore_errors=True)
        os.close(0)  # Frees the keeper's own lock before the users'.


if __name__ == "__main__":
    ids = [int(number) for number in sys.argv[3:]]
    keep(Path(sys.argv[1]), Path(sys.argv[2]), {"user": ids[0], "group": ids[1], "extra_groups": []} if ids else {})
