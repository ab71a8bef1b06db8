"""A file as people save it gives the same result as a clean one, or says what is unclear."""

import io
import json
from datetime import datetime
from decimal import Decimal

import openpyxl
import pytest

from tests.support.api import new_id, without
from tests.support.samples import add

LINE_ID = new_id()
CLEAN = f"poLineId,format,caption,supplement,receivedDate\n{LINE_ID},Physical,Été 007,true,2026-03-04T00:00:00Z\n"
PIECE = {
    "poLineId": LINE_ID,
    "format": "Physical",
    "caption": "Été 007",
    "supplement": True,
    "receivedDate": "2026-03-04T00:00:00.000Z",
    "receivingStatus": "Received",
}


def workbook(formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in dict(formats).items():
            sheet[cell].number_format = number_format
    book.save(file := io.BytesIO())
    return file.getvalue()


HEADINGS, WHEN = (
    ["PO Line ID", " Format ", "CAPTION", "Supplement?", "received_date"],
    datetime.fromisoformat("2026-03-04"),
)
TEXTS = {
    "pieces.csv": CLEAN,
    "pieces.tsv": CLEAN.replace(",", "\t"),
    "semicolon pieces.csv": "sep=;\r\n" + CLEAN.replace(",", ";").replace("\n", ";\r\n"),
    "titled pieces.txt": "Pieces received, spring\n\n,,\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "loose pieces.csv": f"{', '.join(HEADINGS)}\r{LINE_ID.upper()} , PHYSICAL, Été 007 , Yes, 4 March 2026\r",
    "piece.json": json.dumps(PIECE, ensure_ascii=False, indent=2),
    "loose pieces.json": json.dumps(
        [dict(zip(HEADINGS, [LINE_ID, "physical", "Été 007", "Yes", "4 Mar 2026"], strict=True))], ensure_ascii=False
    ),
    "list of pieces.json": json.dumps([PIECE], ensure_ascii=False),
    "dump.json": json.dumps({"totalRecords": 1, "pieces": [PIECE]}, ensure_ascii=False),
    "pieces.jsonl": f"\r\n{json.dumps(PIECE, ensure_ascii=False)}\r\n\r\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", TEXTS)
def test_text_files(api, load, name, encoding):
    said = load(name, TEXTS[name].encode(encoding))
    assert [without(piece, "id") for piece in api.rows("pieces")] == [PIECE]
    assert ("--encoding" in said) == (encoding == "cp1252")


@pytest.mark.parametrize("when", [WHEN, 46085, "4 Mar 2026"])
def test_workbooks(api, load, when):
    rows = [["Received in spring"], [], [None, *HEADINGS], [], [None, LINE_ID, "physical", "Été 007", True, when]]
    assert "'About' was not read" in load("pieces.xlsx", workbook(About=[["Made by hand"]], Sheet1=rows))
    assert [without(piece, "id") for piece in api.rows("pieces")] == [PIECE]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Славянский фонд редких книг", "cp1251"), ("東亜図書室の雑誌と新聞", "cp932")]
)
def test_other_code_pages(api, load, name, encoding):
    assert encoding in load("units.csv", f"name\n{name}\n".encode(encoding))
    load("units.csv", "name\nŁódź\n".encode("cp1250"), "--encoding", "cp1250")
    assert {unit["name"] for unit in api.rows("units")} == {name, "Łódź"}


def test_leading_zeros_survive(api, load):
    load("settings.csv", 'key,value\na,007\nb,"=""007"""\nc,\'007\n')
    load("settings.xlsx", workbook({"B2": "000"}, Sheet=[["key", "value"], ["d", 7], ["e", "007"]]))
    assert [setting["value"] for setting in api.rows("settings")] == ["007"] * 5
    assert "rounded off" in load("settings.csv", "key,value\nf,9.78014E+12\n", fails=True)


@pytest.mark.parametrize(
    ("cells", "options", "first"),
    [
        (["03/04/2026", "25/04/2026"], [], "2026-04-03T00:00"),
        (["3/4/26 2:30 PM", "4/25/26"], [], "2026-03-04T14:30"),
        (["03.04.2026"], ["--date-order", "dmy"], "2026-04-03T00:00"),
        (["04/04/2026"], [], "2026-04-04T00:00"),
        (["2026/3/4 09:15"], [], "2026-03-04T09:15"),
        (["March 4th, 2026"], [], "2026-03-04T00:00"),
        (["2026-03-04 10:00 GMT+2"], [], "2026-03-04T08:00"),
        (["20260304"], [], "2026-03-04T00:00"),
        (["46085.5"], [], "2026-03-04T12:00"),
        (["03/04/2026"], [], "--date-order"),
        (["03/04/2026", "25/04/2026", "04/25/2026"], [], "--date-order"),
        (["2026-13-01"], [], "must be a date"),
        (["March 2026"], [], "must be a date"),
        (["2026"], [], "must be a date"),
    ],
)
def test_dates(api, load, cells, options, first):
    content = "user limit;expected activation\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells))
    said = load("eresources.csv", content, *options, fails=not first[0].isdigit())
    assert first in said + "".join(row["expected_activation"] for row in api.rows("eresources", "user_limit==0"))


@pytest.mark.parametrize(
    ("cell", "stored"), [("2026-03-04", "2026-03-04T00:00:00.000Z"), ("2026-03-04 09:30", "2026-03-04T15:30:00.000Z")]
)
def test_a_day_is_midnight_utc_and_a_time_is_the_librarys(api, load, settings, cell, stored):
    settings.TIME_ZONE = "America/Chicago"
    load("eresources.csv", f"expected_activation\n{cell}\n")
    assert api.rows("eresources")[0]["expected_activation"] == stored


@pytest.mark.parametrize(
    ("cells", "options", "first"),
    [
        (["12,50"], [], "12.50"),
        (["1.234,50 €"], [], "1234.50"),
        (["$1,234.50"], [], "1234.50"),
        (["1.234", "9,95"], [], "1234"),
        (["1,234"], ["--decimal-mark", ","], "1.234"),
        (["1,234"], [], None),
        (["1,2,3"], [], None),
        (["1 250,5"], [], "1250.5"),
        (["12€50"], [], None),
        (["12 50"], [], None),
    ],
)
def test_numbers(api, load, cells, options, first):
    lines = [add(api, "po-lines") for _ in cells]
    content = "id;cost.listUnitPrice\n" + "".join(
        f"{line['id']};{cell}\n" for line, cell in zip(lines, cells, strict=True)
    )
    assert (repr(cells[0]) in load("po-lines.csv", content, *options, fails=not first)) == (not first)
    assert api.get(f"po-lines/{lines[0]['id']}")["cost"].get("listUnitPrice") == (first and Decimal(first))


def test_no_column_is_dropped_silently(api, load):
    said = load("units.csv", "name,Protect raed,Shelf\nLaw,yes,A\n", fails=True)
    assert "'Protect raed' is no field of units (nearest: protectRead)" in said
    assert "no heading" in load("units.csv", "name\nLaw,yes\n", fails=True)
    load(
        "units.csv",
        "name,Protect raed,Shelf\nLaw,yes,A\n",
        "--column",
        "protect raed=protectRead",
        "--ignore-column",
        "shelf",
    )
    assert api.rows("units")[0]["protectRead"] is True


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("data.csv", b"name\nLaw\n", "--resource"),
        ("units.csv", b"", "empty"),
        ("units.csv", b'name\n"Law\nArts\n', "quotation marks"),
        ("units.csv", b"Law,1\nArts,2\n", "headings of acquisitions units"),
        ("units.csv", "name\nCafé Été\n".encode() + b"Th\xe9\n", "line 3"),
        ("units.json", b'[{"name": "Law"},\n{"name": }]', "line 2, column 10"),
        ("units.json", b'[{"name": "Law"}, {"na', "malformed JSON"),
        ("units.xlsx", b"PK\x03\x04 cut short", "not a readable"),
        ("units.xls", b"\xd0\xcf\x11\xe0....", "save it as .xlsx"),
    ],
)
def test_unreadable_files_say_why(api, load, name, content, says):
    assert says in load(name, content, fails=True)
    assert api.rows("units") == []


def test_no_row_is_taken_for_a_title_silently(api, load):
    pasted = "name,description\nLaw,a\nNAME,Description\nname,description,protectRead\nArts,b,no\n"
    assert "row 4" in load("units.csv", pasted, fails=True)
    assert "headings are in row 3" in load("units.csv", "name\nLaw\nname,description\nArts,b\nNAME,Description\n")
    assert [unit["name"] for unit in api.rows("units")] == ["Arts"]


def test_a_workbook_is_read_as_it_shows(api, load):
    line = add(api, "po-lines")
    load("po-lines.xlsx", workbook({"B2": "0%"}, Sheet=[["id", "discount"], [line["id"], 0.2]]))
    assert api.get(f"po-lines/{line['id']}")["cost"]["discount"] == 20
    assert "formula in B2" in load(
        "po-lines.xlsx", workbook(Sheet=[["id", "discount"], [line["id"], "=10*2"]]), fails=True
    )
