"""A backup's file: a pg_dump archive, with a checksum after its end, where pg_restore does not look.

The archive's header says that a checksum follows. So a backup that has lost it is not taken for one of the first two
releases, which wrote none.
"""

import hashlib
import os
import re
import struct
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from django.utils import timezone

from folio_storage.database.session import SCHEMA_SUFFIX

MAGIC = b"PGDMP"
PROMISE = b" (FOLIO Storage: a checksum follows)"  # After pg_dump's version, so `pg_restore --list` shows it.
LABEL = b"\nFOLIO Storage SHA-256: "
TRAILER_SIZE = len(LABEL) + 65
BLOCK = 2**16
NUMBER = struct.Struct("<xI")  # The first byte is its sign.


class BackupError(Exception):
    pass


class Header(NamedTuple):
    made: datetime
    version_start: int  # Of pg_dump's version, which comes last, behind its length.
    end: int


def write(dump: IO[bytes], file: IO[bytes]) -> bytes:
    """Copies what pg_dump writes, and returns the trailer to add once it has ended well.

    An archive that was piped has no offsets in it, so its header may grow.
    """
    digest = hashlib.sha256()
    for position, block in enumerate(iter(partial(dump.read, BLOCK), b"")):
        block = block if position else _with_promise(block)
        digest.update(block)
        file.write(block)
    return _trailer(digest.hexdigest())


def check(path: Path) -> None:
    """Raises `BackupError` unless it is an archive that matches its checksum, or that never had one."""
    with path.open("rb") as file:
        opening = file.read(BLOCK)
        size = max(os.fstat(file.fileno()).st_size - TRAILER_SIZE, 0)
        file.seek(size)
        trailer = file.read()
        if PROMISE in opening or trailer.startswith(LABEL):
            digest = hashlib.sha256()
            for block in _blocks(file, size):
                digest.update(block)
            if trailer != _trailer(digest.hexdigest()):
                raise BackupError("the backup is damaged or cut short, as it does not match its checksum")
        elif opening.startswith(b"\x1f\x8b"):
            raise BackupError("it is packed with gzip; unpack it first")
        elif not opening.startswith(MAGIC):
            raise BackupError("it is not a backup")


def check_contents(contents: str) -> None:
    """Refuses a `pg_restore --list` with an entry of no tenant, which would be passed over without a word."""
    schemas = {tenant + SCHEMA_SUFFIX for tenant in tenants_listed(contents)}
    for entry in re.findall(r"^\d+; .*", contents, re.MULTILINE):
        if schemas and schemas.isdisjoint(entry.split()):
            raise BackupError(f"the backup is damaged, as this belongs to none of its tenants: {entry}")


def tenants_listed(contents: str) -> list[str]:
    return re.findall(rf" SCHEMA - (\w+){SCHEMA_SUFFIX} ", contents)


def is_backup(path: Path) -> bool:
    """Whether the file is a backup of ours, and not another database's dump."""
    opening = _opening(path)
    return opening.startswith(MAGIC) and SCHEMA_SUFFIX.encode() in opening


def when_made(path: Path) -> datetime:
    return _header(_opening(path)).made


def _header(opening: bytes) -> Header:
    start = 12 if tuple(opening[5:7]) >= (1, 15) else 16  # The kind of compression became one byte in format 1.15.
    try:
        clock = [number for (number,) in NUMBER.iter_unpack(opening[start : start + 6 * NUMBER.size])]
        second, minute, hour, day, month, year = clock
        # pg_dump inherits the library's time zone.
        made = datetime(year + 1900, month + 1, day, hour, minute, second, tzinfo=timezone.get_default_timezone())
        end = start + 7 * NUMBER.size
        for _text in "the database's name", "the server's version", "pg_dump's version":
            start, end = end, end + NUMBER.size + NUMBER.unpack_from(opening, end)[0]
    except (struct.error, ValueError, OverflowError):
        raise BackupError("the archive's header cannot be read") from None
    return Header(made, start, end)


def _with_promise(opening: bytes) -> bytes:
    _, start, end = _header(opening)
    version = opening[start + NUMBER.size : end] + PROMISE
    return opening[:start] + NUMBER.pack(len(version)) + version + opening[end:]


def _trailer(digest: str) -> bytes:
    return LABEL + f"{digest}\n".encode()


def _opening(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(BLOCK)


def _blocks(file: IO[bytes], size: int) -> Iterator[bytes]:
    file.seek(0)
    for start in range(0, size, BLOCK):
        yield file.read(min(BLOCK, size - start))
