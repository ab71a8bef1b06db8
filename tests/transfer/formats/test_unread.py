import bz2
import gzip
import io
import lzma
import random
import sqlite3
import tarfile
import zipfile

import pytest

from folio_storage.database.session import SCHEMA_SUFFIX
from folio_storage.transfer.formats.unread import refuse_other_formats
from folio_storage.transfer.source import Unreadable


def zipped(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, "name\nLaw\n")
    return file.getvalue()


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE units (name)")
    content = connection.serialize()
    connection.close()
    return content


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
BINARY = [
    ("compressed", gzip.compress(b"name")),
    ("compressed", bz2.compress(b"name", 1)),
    ("compressed", lzma.compress(b"name")),
    ("tar archive", tarfile.TarInfo("units.csv").tobuf()),
    ("zip archive; unpack", zipped("units.csv")),
    ("not a readable", zipped("units.csv")[:40]),
    ("Word", zipped("word/document.xml")),
    ("Word", OLE + "WordDocument".encode("utf-16-le")),
    ("Word", rb"{\rtf1\ansi Law}"),
    ("Numbers", zipped("Index/Document.iwa")),
    ("password", OLE),
    ("the restore command", f"PGDMP\x01\x10\0\x04CREATE SCHEMA diku{SCHEMA_SUFFIX};".encode()),
    ("PostgreSQL dump", b"PGDMP\x01\x10\0\x04CREATE SCHEMA shop;"),
    ("SQLite", database()),
    ("PDF", b"%PDF-1.7\n"),
    ("image", b"\x89PNG\r\n\x1a\n"),
    ("image", b"\xff\xd8\xff\xe0\0\x10JFIF"),
    ("binary", random.Random(1).randbytes(3000)),
    ("binary", b"\x7fELF\x02\x01\x01" + bytes(200) + b"\x01"),
]
TEXT = [
    ("EDIFACT", "UNA:+.? '\nUNB+UNOC:3+1+2'"),
    ("EDIFACT", "UNB+UNOA:2+1+2'"),
    ("X12", "ISA*00*          *00*          *ZZ*1"),
    ("ONIX", '<?xml version="1.0"?>\n<!DOCTYPE ONIXMessage SYSTEM "onix.dtd">\n<ONIXMessage/>'),
    ("XML of", '<?xml version="1.0"?><orders/>'),
    ("XML of", "\n<orders>\n  <order>1</order>\n</orders>"),
    ("XML of", '<order number="1"/>'),
    ("web page", "<!DOCTYPE html><p>Sign in"),
    ("mnemonic MARC", "=LDR  00000nam  2200000 a 4500\n=245  10$aTides"),
    ("RIS", "TY  - BOOK\r\nTI  - Tides\r\nER  - \r\n"),
    ("RIS", "Provider: Quay Press\n\nTY  - BOOK\nTI  - Tides\n"),
    ("BibTeX", "% Spring\n\n@book{reed2026,\n title={Tides}}"),
    ("PostgreSQL dump", "--\n-- PostgreSQL database dump\n--\n"),
    ("e-mail", "Received: by a\r\n\tfor b\r\nFrom: Ida <ida@example.org>\r\nSubject: Orders\r\n\r\nname,code"),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.fixture
def check(tmp_path):
    def check(content):
        (tmp_path / "units.csv").write_bytes(content)
        refuse_other_formats(tmp_path / "units.csv")

    return check


@pytest.mark.parametrize(("says", "content"), BINARY, ids=[says for says, _ in BINARY])
def test_binary_formats_are_named(check, says, content):
    with pytest.raises(Unreadable, match=says) as refusal:
        check(content)
    assert len(str(refusal.value)) < 120


@pytest.mark.parametrize(("says", "text"), TEXT)
def test_text_formats_are_named(check, says, text):
    for encoding in ENCODINGS:
        with pytest.raises(Unreadable, match=says):
            check(text.encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        "",
        *(f"{start},name\n1,Law\n" for start in ("UNA", "UNB", "ISA", "PK", "BM", "PGDMP", "GIF89a", "TY", "@id", "=")),
        "<name>,<code>\nLaw,L\n",
        "<b>name</b>,code\nLaw,L\n",
        "<name>\n<b>Law</b>\n",
        "From: ida@example.org\nDate: 4 March\nSubject: Units\n\nname\nLaw\n",
        "name,note\nLaw,\0\x01\n",
        "name\nLaw\n" + "\0" * 500,
        'name,note\nLaw,"\nTY  - BOOK\nTI  - Tides"\n',
        '{"name": "<?xml version=\\"1.0\\"?>"}',
        "name\n" + "Славянский фонд 東亜図書室\n" * 500,
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_sheets_and_json_pass(check, text):
    for encoding in ENCODINGS:
        check(text.encode(encoding))
