"""Whether a disk is full, and whether that is why something failed."""

import errno
import os
import tempfile
from pathlib import Path

import psycopg2.errors
from django.conf import settings

LEAST_FOR_DATA = 16 * 2**20  # One file of PostgreSQL's log of writes. It stops if it cannot make the next.
LEAST_FOR_TEMPORARY_FILES = 2**20
OF_DATABASE = "the database's disk is full"
OF_TEMPORARY_FILES = "the disk for temporary files (TMPDIR) is full"


def full_disk() -> str:
    """Which of this machine's disks is full, in words. Empty if none is."""
    return _full_data_disk() or _full_temporary_disk()


def full_disk_behind(fault: BaseException | None) -> str:
    """Returns which full disk caused the fault, if any. A database that the disk has stopped cannot say so."""
    while fault:
        if isinstance(fault, psycopg2.errors.DiskFull):
            return OF_DATABASE
        if isinstance(fault, OSError) and fault.errno in (errno.ENOSPC, errno.EDQUOT):
            return full_disk() or "a disk is full"
        if isinstance(fault, psycopg2.OperationalError) and not fault.pgcode and (reason := _full_data_disk()):
            return reason
        if isinstance(fault, FileNotFoundError) and "No usable temporary directory" in str(fault):
            return OF_TEMPORARY_FILES
        fault = fault.__cause__ or fault.__context__
    return ""


def _full_data_disk() -> str:
    # Unlike Path's, this test takes a folder that is closed to us for a missing one.
    is_here = settings.DATABASES["default"]["EMBEDDED"] and os.path.isdir(settings.FOLIO_DATA_DIR)  # noqa: PTH112
    return OF_DATABASE if is_here and _has_less(settings.FOLIO_DATA_DIR, LEAST_FOR_DATA) else ""


def _full_temporary_disk() -> str:
    try:
        is_full = _has_less(Path(tempfile.gettempdir()), LEAST_FOR_TEMPORARY_FILES)
    except FileNotFoundError:  # Python could write a file in none of the usual folders.
        is_full = True
    return OF_TEMPORARY_FILES if is_full else ""


def _has_less(folder: Path, least: int) -> bool:
    disk = os.statvfs(folder)
    lacks_room = disk.f_blocks > 0 and disk.f_bavail * disk.f_frsize < least
    return lacks_room or (disk.f_files > 0 and disk.f_favail == 0)  # Some file systems count neither.
