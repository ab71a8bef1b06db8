"""Whom the embedded PostgreSQL runs as when root starts it, as it refuses root. Users are `subprocess`'s arguments."""

import logging
import os
import pwd
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import Any

from folio_storage.database import data_folder

SYSTEM_USER = "folio-postgres"

logger = logging.getLogger("folio_storage.database")


def for_cluster(cluster: Path) -> dict[str, Any]:
    """The cluster's owner. A new one is the data folder's owner's, or in root's folder the system user's."""
    if not cluster.exists():
        uid = cluster.parent.stat().st_uid
        return (_known(uid) if uid else None) or system_user()  # initdb needs a user who has a name.
    held = cluster.stat()
    if held.st_uid == 0:
        name = data_folder.user_name(cluster.parent.stat().st_uid or system_user()["user"])
        raise OSError(f"PostgreSQL refuses root's files. Give them away: chown -R {name}: {shlex.quote(str(cluster))}")
    return _known(held.st_uid) or {"user": held.st_uid, "group": held.st_gid, "extra_groups": []}


def system_user() -> dict[str, Any]:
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


def _known(uid: int) -> dict[str, Any] | None:
    try:
        user = pwd.getpwuid(uid)
    except KeyError:
        return None
    return {"user": uid, "group": user.pw_gid, "extra_groups": os.getgrouplist(user.pw_name, user.pw_gid)}
