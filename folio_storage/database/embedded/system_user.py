"""The user whom the embedded PostgreSQL runs as, since it refuses root, and that user's way through closed folders."""

import errno
import grp
import logging
import os
import pwd
import shlex
import shutil
import stat
import struct
import subprocess
from pathlib import Path

from folio_storage.database.embedded import data_folder
from folio_storage.database.embedded.keeper import RunAs

SYSTEM_USER = "folio-postgres"

# Linux keeps a folder's access list in this attribute: a version, then a tag, the rights and an id for each entry.
ACCESS_LIST = "system.posix_acl_access"
VERSION = struct.pack("<I", 2)
ENTRY = struct.Struct("<HHI")
OWNER, USER, OWN_GROUP, GROUP, MASK, OTHERS = 1, 2, 4, 8, 16, 32
NO_ID = 2**32 - 1
PASS = 1

logger = logging.getLogger("folio_storage.database")


def for_cluster(cluster: Path) -> RunAs:
    """Returns the cluster's owner. A new one is the data folder's owner's, or in root's folder the system user's."""
    if not cluster.exists():
        uid = cluster.parent.stat().st_uid
        return (_known(uid) if uid else None) or system_user()  # initdb needs a user who has a name.
    held = cluster.stat()
    if held.st_uid == 0:
        name = data_folder.user_name(cluster.parent.stat().st_uid or system_user()["user"])
        raise OSError(f"PostgreSQL refuses root's files. Give them away: chown -R {name}: {shlex.quote(str(cluster))}")
    return _known(held.st_uid) or {"user": held.st_uid, "group": held.st_gid, "extra_groups": []}


def system_user() -> RunAs:
    try:
        user = pwd.getpwnam(SYSTEM_USER)
    except KeyError:
        add = shutil.which("useradd", path=f"{os.defpath}:/usr/sbin:/sbin")
        added = add and subprocess.run([add, "--system", "--no-create-home", SYSTEM_USER], capture_output=True)
        try:
            user = pwd.getpwnam(SYSTEM_USER)
        except KeyError:
            raise OSError(f"the user {SYSTEM_USER} could not be added; run as someone other than root") from None
        if added and added.returncode == 0:
            logger.warning(f"PostgreSQL will not run as root, so the system user {SYSTEM_USER} was added")
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


def let_through(user: RunAs, *paths: Path, quietly: Path | None = None) -> None:
    """Opens the folders that bar this user's way, and says which, other than `quietly`."""
    opened = []
    try:
        for folder in _on_the_way_to(*paths):
            if not _can_pass(user, folder):
                _admit(user, folder)
                opened.append(folder)
    finally:
        if outside := [str(folder) for folder in opened if folder != quietly]:
            name = data_folder.user_name(user["user"])
            logger.warning(f"PostgreSQL runs as {name}, who alone was let through {shlex.join(outside)}")


def close_to_others(user: RunAs, data: Path, programs: Path) -> None:
    """Takes back the `o+x` that releases 1 and 2 added, which a data folder still shows.

    Above it only mode 0701 is taken for their work, as people choose 0711 and 0751 themselves.
    """
    if data.stat().st_mode & stat.S_IRWXO != stat.S_IXOTH:
        return
    above = [folder for folder in _on_the_way_to(data.parent, programs) if folder.stat().st_mode & 0o777 == 0o701]
    for folder in *above, data:
        _admit(user, folder)
        folder.chmod(folder.stat().st_mode & ~stat.S_IXOTH)
    if above:
        logger.warning(f"Any user could pass through {shlex.join(map(str, above))}, so this was done: chmod o-x")


def _known(uid: int) -> RunAs | None:
    try:
        user = pwd.getpwuid(uid)
    except KeyError:
        return None
    return {"user": uid, "group": user.pw_gid, "extra_groups": os.getgrouplist(user.pw_name, user.pw_gid)}


def _on_the_way_to(*paths: Path) -> list[Path]:
    return list(dict.fromkeys(step for path in map(Path.resolve, paths) for step in (*reversed(path.parents), path)))


def _can_pass(user: RunAs, folder: Path) -> bool:
    if folder.stat().st_mode & stat.S_IXOTH:
        return True
    # Only the kernel knows what groups and access lists allow.
    return subprocess.run(["/bin/sh", "-c", 'test -x "$0"', folder], cwd="/", **user).returncode == 0


def _admit(user: RunAs, folder: Path) -> None:
    try:
        _add_to_access_list(user["user"], folder)
    except (AttributeError, OSError) as fault:  # This system, or its file system, has no access lists.
        if isinstance(fault, OSError) and fault.errno != errno.ENOTSUP:
            raise
        _give_to_own_group(user, folder)


def _add_to_access_list(uid: int, folder: Path) -> None:
    """As `setfacl -m u:UID:x`, but whom the list's mask held back stays held back."""
    if ACCESS_LIST in os.listxattr(folder):
        stored = os.getxattr(folder, ACCESS_LIST).removeprefix(VERSION)
        rights = {(tag, who): held for tag, held, who in ENTRY.iter_unpack(stored)}
    else:
        mode = folder.stat().st_mode
        rights = {(tag, NO_ID): mode >> shift & 7 for tag, shift in ((OWNER, 6), (OWN_GROUP, 3), (OTHERS, 0))}
    mask = rights.get((MASK, NO_ID), rights[OWN_GROUP, NO_ID])
    rights = {
        (tag, who): held & mask if tag in (USER, OWN_GROUP, GROUP) else held for (tag, who), held in rights.items()
    }
    rights[USER, uid] = rights.get((USER, uid), 0) | PASS
    rights[MASK, NO_ID] = mask | PASS
    entries = (ENTRY.pack(tag, held, who) for (tag, who), held in sorted(rights.items()))
    os.setxattr(folder, ACCESS_LIST, VERSION + b"".join(entries))


def _give_to_own_group(user: RunAs, folder: Path) -> None:
    """Gives a folder to the user's group, if its present group loses nothing and the user's has no other member."""
    name = data_folder.user_name(user["user"])
    group = grp.getgrgid(user["group"])
    mode = folder.stat().st_mode
    if mode & (stat.S_IRWXG | stat.S_ISGID) or group.gr_name != name or set(group.gr_mem) - {name}:
        raise OSError(f"{name} cannot pass through {folder}. Let that user through, or run as someone other than root")
    os.chown(folder, -1, group.gr_gid)
    folder.chmod(mode | stat.S_IXGRP)
