"""Formats that are not read, each by its name."""

from pathlib import Path

from folio_storage.transfer.files.source import Unreadable

COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"BZh91AY", b"Rar!\x1a")


def refuse_other_formats(path: Path) -> None:
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable("it is an old or password-protected Excel file; save it as .xlsx without a password")
    if start.startswith(COMPRESSED):
        raise Unreadable("it is a compressed file; unpack it first")
