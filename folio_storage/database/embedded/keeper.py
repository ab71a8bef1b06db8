"""Runs the embedded PostgreSQL, restarts it if it dies, and stops it when its last user has gone.

Run as a script with the standard library alone, so that it stays small.
"""

import fcntl
import os
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import IO, NamedTuple, TypedDict

CLUSTER = "postgres"
LOG = "postgres.log"
USERS_LOCK = "users.lock"
KEEPER_LOCK = "keeper.lock"
PORT = 5432  # Only names the socket: nothing listens on the network.
SOCKET = f".s.PGSQL.{PORT}"
PID_FILE = "postmaster.pid"
LONGEST_SOCKET_FOLDER = 85
FAILED_STARTS = 20

SETTINGS = {
    "listen_addresses": "",
    "port": PORT,
    "unix_socket_permissions": "0700",
    "shared_buffers": "256MB",
    "work_mem": "16MB",
    "max_wal_size": "2GB",
    "max_locks_per_transaction": 1024,  # A restore is one transaction, with some 800 locks for each tenant.
    "random_page_cost": 1.1,
    # Statements and their details quote records.
    "log_min_error_statement": "panic",
    "log_error_verbosity": "terse",
}


class RunAs(TypedDict, total=False):
    """The arguments for `subprocess` that run a program as another user. Without any, it runs as this one."""

    user: int
    group: int
    extra_groups: list[int]


class PidFile(NamedTuple):
    """What a server wrote about itself. It is copied with the folder and outlives a crash, so it proves nothing."""

    pid: str
    cluster: str
    sockets: str
    is_ready: bool


def open_private(path: Path) -> IO[str]:
    return open(path, "a", opener=lambda name, flags: os.open(name, flags, 0o600))


def try_lock(file: IO[str], kind: int = fcntl.LOCK_EX) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def ready_socket_folder(cluster: Path) -> str | None:
    """Where this cluster's own server listens, once it does."""
    written = _read_pid_file(cluster)
    sockets = _own_socket_folder(cluster, written)
    return sockets if written and written.is_ready and _listener(sockets) is not None else None


def stop_stray_server(cluster: Path, programs: Path, owner: RunAs) -> None:
    """Clears away this cluster's own server, if its keeper was killed."""
    written = _read_pid_file(cluster)
    sockets = _own_socket_folder(cluster, written)
    if (listener := _listener(sockets)) is None:
        return
    if written and listener in (written.pid, ""):  # pg_ctl signals whomever the file names.
        stop = [str(programs / "pg_ctl"), "stop", "--mode=fast", f"--pgdata={cluster}"]
        subprocess.run(stop, cwd="/", capture_output=True, check=False, **owner)
    if _listener(sockets) is not None:
        raise OSError("a PostgreSQL that cannot be stopped from here is running in it")


def refuse_linked_copy(cluster: Path) -> None:
    """Refuses a copy made of hard links, which shares even the locks and the socket with the original."""
    written = _read_pid_file(cluster)
    if not written or _is_same(written.cluster, cluster):
        return
    if _is_same(f"{written.cluster}/{PID_FILE}", cluster / PID_FILE):
        raise OSError(f"its files are hard links to those in {written.cluster}. Make a real copy")


def _read_pid_file(cluster: Path) -> PidFile | None:
    try:
        lines = os.fsdecode((cluster / PID_FILE).read_bytes()).splitlines()
    except OSError:
        return None
    return PidFile(lines[0], lines[1], lines[4], lines[7].strip() == "ready") if len(lines) >= 8 else None


def _own_socket_folder(cluster: Path, written: PidFile | None) -> str:
    """Returns the folder of this cluster's own socket: one inside it, or one outside that is named for it."""
    if written:
        name = Path(written.sockets).name
        is_of_release_1 = name.startswith("folio-") and name.count("-") == 1 and _is_same(written.cluster, cluster)
        if _is_same(written.sockets, cluster) or name.startswith(_socket_prefix(cluster)) or is_of_release_1:
            return written.sockets
    return str(cluster)


def _socket_prefix(cluster: Path) -> str:
    """Returns a name that is the same by any path to the folder, and different for any copy."""
    held = cluster.stat()
    return f"folio-{held.st_dev}-{held.st_ino}-"


def _is_same(path: str, other: Path) -> bool:
    try:
        return other.samefile(path)
    except OSError:
        return False


def _listener(sockets: str) -> str | None:
    """The pid of whoever listens there, or "" on a system that does not tell. None if nobody does."""
    try:
        with socket.socket(socket.AF_UNIX) as probe:
            probe.connect(f"{sockets}/{SOCKET}")
            if sys.platform != "linux":
                return ""
            return str(struct.unpack("3i", probe.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))[0])
    except OSError:
        return None


def _clear_stale_locks(cluster: Path) -> None:
    """Removes the lock files, whose pid may be that of the original's server, or of a newcomer.

    PostgreSQL's shared memory still keeps it from starting beside a process that has this very cluster open.
    """
    for name in (PID_FILE, f"{SOCKET}.lock", SOCKET):
        (cluster / name).unlink(missing_ok=True)


def keep(folder: Path, programs: Path, owner: RunAs) -> None:
    cluster = sockets = folder / CLUSTER
    prefix = _socket_prefix(cluster)
    if len(os.fsencode(cluster)) > LONGEST_SOCKET_FOLDER or set(str(cluster)) & set(',"'):
        sockets = Path(tempfile.mkdtemp(prefix=prefix, dir="/tmp"))  # Private, like the cluster's own folder.
        if owner:
            os.chown(sockets, owner["user"], owner["group"])
    command = [str(programs / "postgres"), "-D", str(cluster), "-k", f'"{sockets}"']
    command += [f"--{name}={value}" for name, value in SETTINGS.items()]
    failures = 0
    with open_private(folder / USERS_LOCK) as users:
        # Once the folder has been moved, whatever lies in its place is another keeper's.
        while failures < FAILED_STARTS and cluster.exists() and _socket_prefix(cluster) == prefix:
            _clear_stale_locks(cluster)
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
    runs_as: RunAs = {"user": ids[0], "group": ids[1], "extra_groups": ids[2:]} if ids else {}
    keep(Path(sys.argv[1]), Path(sys.argv[2]), runs_as)
