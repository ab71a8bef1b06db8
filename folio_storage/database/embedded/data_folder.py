"""The data folder: who may make one, and whose its files are.

Whatever root makes there goes to the folder's owner, who would otherwise be locked out.
"""

import contextlib
import os
import pwd
from pathlib import Path
from typing import IO

_may_create = True


def allow_creation(*, allowed: bool = True) -> None:
    """Whether this process may begin an installation where there is none. It may, unless told otherwise."""
    global _may_create
    _may_create = allowed


def may_create() -> bool:
    return _may_create


def make(folder: Path) -> None:
    for step in reversed([step for step in (folder, *folder.parents) if not step.exists()]):
        with contextlib.suppress(FileExistsError):
            step.mkdir(mode=0o700 if step == folder else 0o777)
            if heir := _heir(step.parent):
                os.chown(step, *heir, follow_symlinks=False)


def open_private(path: Path) -> IO[str]:
    """Opens a file for appending. A new one is for the folder's owner alone."""

    def opener(name: str, flags: int) -> int:
        try:
            descriptor = os.open(name, flags | os.O_EXCL, 0o600)
        except FileExistsError:
            # Root does not write to wherever another user's link leads.
            return os.open(name, flags | (os.O_NOFOLLOW if _heir(path.parent) else 0), 0o600)
        hand_over(descriptor, path.parent)
        return descriptor

    return open(path, "a", opener=opener)


def hand_over(descriptor: int, folder: Path) -> None:
    if heir := _heir(folder):
        os.fchown(descriptor, *heir)


def explain(fault: OSError) -> str:
    """The fault in words, with whom to run as if it is another user's file that is in the way."""
    if isinstance(fault, PermissionError) and fault.filename:
        path = Path(fault.filename)
        found = next(step for step in (path, *path.parents) if os.path.lexists(step))
        if (uid := found.lstat().st_uid) != os.geteuid():
            return f"{found} belongs to {user_name(uid)}. Run as that user, or set FOLIO_DATA_DIR to a folder of yours"
    return str(fault)


def user_name(uid: int) -> str:
    try:
        return pwd.getpwuid(uid).pw_name
    except KeyError:
        return f"the user {uid}"


def _heir(folder: Path) -> tuple[int, int] | None:
    held = folder.stat()
    return (held.st_uid, held.st_gid) if os.geteuid() == 0 and held.st_uid != 0 else None
