"""Formats that are not read, each by its name."""

import re
import zipfile
from pathlib import Path

from folio_storage.database.session import SCHEMA_SUFFIX
from folio_storage.transfer.formats.archives import Archive
from folio_storage.transfer.formats.decoding import opening_of
from folio_storage.transfer.source import Unreadable

COMPRESSED = (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"BZh91AY", b"Rar!\x1a")

ASK = "ask the sender for CSV, Excel or MARC"
COPY = "copy its table into a spreadsheet, and load that"
EXPORT = "export its tables as CSV, and load those"
WORD = f"a Word or other text document; {COPY}"
DUMP = f"a PostgreSQL dump; restore it with PostgreSQL's tools, {EXPORT}"
EMAIL = "an e-mail; save its attachment, and load that"
OLE = rb"\xd0\xcf\x11\xe0"


def _wide(name: str) -> bytes:
    return re.escape(name.encode("utf-16-le"))


# Each is matched at the start of the file, and the first that fits counts.
BINARY = {
    b"|".join(map(re.escape, COMPRESSED)) + rb"|BZh\d1AY&SY|\x04\x22\x4d\x18": "a compressed file; unpack it first",
    rb".{257}ustar(?:\0|  \0)": "a tar archive; unpack it first",
    rb"PGDMP[\0-\x08].*?\w" + SCHEMA_SUFFIX.encode(): "a backup of FOLIO Storage; use the restore command",
    rb"PGDMP[\0-\x08]": DUMP,
    rb"SQLite format 3\0": f"an SQLite database; {EXPORT}",
    rb"\0\x01\0\0Standard (?:Jet|ACE) DB": f"an Access database; {EXPORT}",
    rb"\s*%PDF-\d": f"a PDF; {ASK}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a..[^\n]{0,9}\0|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}|\0...ftyp(?:hei|mif|avi)": (
        f"an image; {ASK}"
    ),
    rb"\{\\rtf|" + OLE + b".*" + _wide("WordDocument"): WORD,
    OLE + b".*" + _wide("__substg1.0_"): EMAIL,
    OLE: "an old or password-protected Office file; save it as .xlsx without a password",
}
ZIP_PARTS = {
    "word/document.xml": WORD,
    "ppt/presentation.xml": f"a PowerPoint presentation; {COPY}",
    "Index/Document.iwa": "an Apple Numbers or Pages file; export it as Excel or CSV",
    "xl/workbook.bin": "a binary Excel workbook; save it as .xlsx",
    "content.xml": f"an OpenDocument file; {COPY}",
}
_HEADER = r"[\w-]+:[^\n]*\n(?:[ \t][^\n]*\n)*"
_EMAIL = rf"(?=(?:{_HEADER})*?From:[^\n]*@)(?:{_HEADER})*?(?:Received|Message-ID|MIME-Version):"
# Without a declaration it takes more than a first tag, as a heading may be in angle brackets.
_XML = (
    r"<(?:\?xml\s|!--|!DOCTYPE\s|[\w:.-]+\s+[\w:.-]+\s*=\s*[\"']"
    r"|(?P<root>[\w:.-]+)>(?=.*</(?P=root)>\s*\Z|\s*<\w.{8000})(?:\s*<|[^<>\n]*</(?P=root)>\s*\Z))"
)
TEXT = {
    r"UNA[^\w\s]{2}[.,].{3}\s*UN[BH]|UNB\+[A-Z]{4}:\d|UNH\+\w+\+[A-Z]{6}:": f"an EDIFACT message; {ASK}",
    r"ISA(\W)\d\d\1.{0,10}\1\d\d\1": f"an X12 message; {ASK}",
    r"=(?:LDR|000)  ": "mnemonic MARC (.mrk); compile it to .mrc, as MarcEdit does, and load that",
    r"(?:[^\n,;\t\"{]*\n){0,6}TY  - [A-Z]+\s*\n\w\w  -": "a list of citations in RIS; export it as CSV",
    r"(?:%[^\n]*\n\s*)*+@[A-Za-z]+\s*\{\s*[^\s{}]+\s*[,=:]": "a list of citations in BibTeX; export it as CSV",
    r"--\s+-- PostgreSQL database (?:cluster )?dump": DUMP,
    rf"(?i)(?:From [^\n]*\n)?{_EMAIL}": EMAIL,
    r"(?i)(?:<[?!][^<]*)*<ONIX": f"an ONIX message in XML; {ASK}",
    r"(?i)(?:<[?!][^<]*)*<html[\s>]|<!DOCTYPE html": "a web page with no table to read; download the file itself",
    _XML: f"XML of a kind that is not read; {ASK}",
}


def refuse_other_formats(path: Path) -> None:
    if kind := _binary_kind(path) or _text_kind(opening_of(path)):
        raise Unreadable(f"it is {kind}")


def _binary_kind(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(2**20)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_kind(path)
    return next((kind for pattern, kind in BINARY.items() if re.match(pattern, start, re.DOTALL)), "")


def _zip_kind(path: Path) -> str:
    try:
        parts = Archive(path).parts
    except (zipfile.BadZipFile, Unreadable, ValueError, NotImplementedError, OSError):
        return "not a readable workbook or zip archive; save or download it again"
    return next((kind for part, kind in ZIP_PARTS.items() if part in parts), "a zip archive; unpack it first")


def _text_kind(opening: str) -> str:
    # A stray control character may be in any text, and is a fault of its cell. NULs may pad a text's end.
    controls = re.findall(r"[\0-\x08\x0e-\x19\x1c-\x1f]", text := opening.rstrip("\0"))
    if len(controls) > max(4, len(text) / 20):
        return "a binary file of an unknown kind; save its data as CSV or Excel"
    return next((kind for pattern, kind in TEXT.items() if re.match(pattern, opening[:8192], re.DOTALL)), "")
