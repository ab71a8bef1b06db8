"""The files that `backup` and `export` write: whole or not at all, and never in place of something else."""

import contextlib
import errno
import fcntl
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

STANDARD_OUTPUT = 1
UNFINISHED = ".unfinished-"
DISK_IS_FULL = "the disk is full"


class Occupied(Exception):
    """The name is that of a file which must not be replaced."""


@contextlib.contextmanager
def whole_file(path: Path, kind: str, is_of_kind: Callable[[Path], bool]) -> Iterator[IO[bytes]]:
    """A file that appears only once it is complete, and that only its owner can read.

    It replaces only an empty file, or an earlier one of its `kind`, such as "a backup".
    """
    if is_standard_output(path):  # It may be a socket, which has no name to open, or a file to append to.
        sys.stdout.flush()
        with os.fdopen(os.dup(STANDARD_OUTPUT), "wb") as output:
            yield output
        return
    if path.exists() and not path.is_file():  # Such as a pipe.
        with path.open("wb") as stream:
            yield stream
        return
    if path.exists() and path.stat().st_size and not is_of_kind(path):
        raise Occupied(f"{path} exists, and is not {kind}. Choose another name, or remove that file")
    path = path.resolve()
    _remove_abandoned(path.parent)
    descriptor, name = tempfile.mkstemp(prefix=UNFINISHED, dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield file
            file.flush()
            os.fsync(descriptor)
            Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def _remove_abandoned(folder: Path) -> None:
    """Removes what a killed command left. One that is still writing holds its file's lock."""
    for path in folder.glob(UNFINISHED + "?" * 8):
        with contextlib.suppress(OSError):
            if path.is_file() and path.stat().st_size:  # An empty one may be about to be locked.
                with path.open("r+b") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    path.unlink()


@contextlib.contextmanager
def tidy_when_stopped() -> Iterator[None]:
    """Makes a request to stop unwind the command, as Ctrl-C does, so that its temporary files go."""
    stops = [stop for stop in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(stop) is signal.SIG_DFL]
    for stop in stops:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in stops:
            signal.signal(stop, signal.SIG_DFL)


def reason_for(fault: Exception) -> str:
    """Why a file could not be written, in a few words."""
    if isinstance(fault, OSError) and fault.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_IS_FULL
    if os.strerror(errno.ENOSPC) in str(fault):  # As PostgreSQL passes it on.
        return f"{DISK_IS_FULL} where the database is kept"
    return getattr(fault, "strerror", None) or str(fault)


def is_standard_output(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(STANDARD_OUTPUT))
    except OSError:
        return False
