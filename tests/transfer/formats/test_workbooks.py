"""Each kind of workbook gives the same rows, and what is no workbook is left to others."""

import contextlib
import io
import struct
from datetime import datetime
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from folio_storage.transfer.formats import grids, workbooks
from folio_storage.transfer.source import CellError, Options, Shown, Unreadable
from tests.transfer.formats import oversized
from tests.transfer.formats.workbooks import (
    excel_xml,
    ods,
    ods_content,
    ods_row,
    ods_text,
    record,
    xls,
    xls_of_records,
    xml_cell,
    zipped,
)

APRIL = datetime.fromisoformat("2026-04-01")


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(tmp_path, warnings):
    def read(content, name="book.xls", **options):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        assert workbooks.is_workbook(path)
        sheets = workbooks.sheets_in(path, Options(warn=warnings.append, **options))
        rows = [list(sheet.rows()) for sheet in sheets]
        assert [list(sheet.rows()) for sheet in sheets] == rows
        return [row for sheet in rows for row in sheet]

    return read


def merged_xlsx():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet("Units")
        sheet.merge_range("A1:A3", "down")
        sheet.merge_range("B1:C2", "both")
        sheet.write_column("D1", ["a", "b"])
        sheet.write("B4", "c")
        sheet.set_row(1, options={"hidden": True})
    return file.getvalue()


def merged_xls():
    def change(book):
        sheet = book.get_sheet(0)
        sheet.write_merge(0, 2, 0, 0, "down")
        sheet.write_merge(0, 1, 1, 2, "both")
        sheet.row(1).hidden = True

    return xls({"Units": [(0, 3, "a"), (1, 3, "b"), (3, 1, "c")]}, change)


MERGED_ODS = (
    ods_row(
        ods_text("down", 'table:number-rows-spanned="3"')
        + ods_text("both", 'table:number-rows-spanned="2" table:number-columns-spanned="2"')
        + "<table:covered-table-cell/>"
        + ods_text("a")
    )
    + ods_row(
        '<table:covered-table-cell table:number-columns-repeated="3"/>' + ods_text("b"), 'table:visibility="filter"'
    )
    + ods_row("<table:covered-table-cell/>")
    + ods_row("<table:table-cell/>" + ods_text("c"))
)
MERGED_XML = (
    "<Row>"
    + xml_cell("down", 'ss:MergeDown="2"')
    + xml_cell("both", 'ss:MergeDown="1" ss:MergeAcross="1"')
    + xml_cell("a")
    + '</Row><Row ss:Hidden="1">'
    + xml_cell("b", 'ss:Index="4"')
    + f'</Row><Row ss:Index="4"><Cell/>{xml_cell("c")}</Row>'
)
MERGED = {
    "xlsx": merged_xlsx(),
    "xls": merged_xls(),
    "ods": ods(MERGED_ODS),
    "fods": ods_content(MERGED_ODS, "document").encode(),
    "xml": b"\n" + excel_xml(MERGED_XML),
    "html": b'<TABLE><tr><td rowspan=3>down<td rowspan="2" colspan="2">both<td>a'
    b'<tr style="display: none"><td>b<tr><tr><td><td>c</table>',
}


@pytest.mark.parametrize("kind", MERGED)
def test_merged_cells_are_filled_and_hidden_rows_are_counted(read, warnings, kind):
    assert read(MERGED[kind]) == [(1, ["down", "both", "", "a"]), (2, ["down", "both", "", "b"]), (4, ["", "c"])]
    (warning,) = warnings
    assert "has 1 hidden row, which was read" in warning


@pytest.mark.parametrize("kind", MERGED)
def test_damage_is_never_a_crash(tmp_path, kind):
    @given(st.lists(st.tuples(st.integers(0, len(MERGED[kind]) - 1), st.binary(min_size=1, max_size=4)), max_size=6))
    def survives(edits):
        content = bytearray(MERGED[kind])
        for place, replacement in edits:
            content[place : place + len(replacement)] = replacement
        (path := tmp_path / "book.xls").write_bytes(content)
        with contextlib.suppress(Unreadable):
            for sheet in workbooks.sheets_in(path, Options()) if workbooks.is_workbook(path) else ():
                list(sheet.rows())

    survives()


def test_a_value_under_a_merged_range_is_reported(read, warnings):
    rows = oversized.LAW + f"<row>{oversized.text_cell('Arts')}{oversized.text_cell('b')}</row>"
    assert read(oversized.workbook(rows, after='<mergeCell ref="A2:A3"/>'))[-1] == (3, ["Law", "b"])
    assert "cover 1 value, which was not read" in warnings[0]


def test_the_cells_of_an_ods(read):
    def typed(kind, value, text, name="value"):
        return ods_text(text, f'office:{name}="{value}"').replace('"string"', f'"{kind}"')

    comment = "<office:annotation><text:p>Ask</text:p></office:annotation>"
    cells = {
        typed("float", 24.5, "24,5"): Decimal("24.5"),
        typed("float", 9780306406157, "9.78E+12"): 9780306406157,
        typed("float", 823.91, "823.910"): Shown(Decimal("823.91"), "823.910"),
        typed("percentage", 0.15, "15%"): Shown(15, "15%"),
        typed("currency", 24.5, "£24.50"): Shown(Decimal("24.5"), "£24.50"),
        typed("date", "2026-04-01", "Apr 2026", "date-value"): Shown(APRIL, "Apr 2026"),
        typed("date", "2026-04-01", "04/01/26", "date-value"): APRIL,
        typed("boolean", "true", "WAHR", "boolean-value"): True,
        ods_text('a <text:s text:c="2"/><text:span>b</text:span></text:p><text:p>c'): "a   b\nc",
        f"<table:table-cell>{comment}<text:p>d</text:p></table:table-cell>": "d",
        ods_text("#N/A", 'table:formula="of:=NA()"'): "#N/A",
    }
    ((_, found),) = read(ods(ods_row("".join(cells))))
    assert found == list(cells.values())
    assert isinstance(found[-1], CellError)


def test_repeats_and_hidden_sheets_in_an_ods(read, warnings):
    rest = '<table:table-cell table:number-columns-repeated="16382"/>'
    rows = ods_row(ods_text("a", 'table:number-columns-repeated="2"') + rest, 'table:number-rows-repeated="2"')
    rows += ods_row(rest, 'table:number-rows-repeated="1048574"')
    rows += f'</table:table><table:table table:name="Lists" table:style-name="hidden">{ods_row(ods_text("b"))}'
    assert read(ods(rows)) == [(1, ["a", "a"]), (2, ["a", "a"])]
    assert warnings == ["book.xls: the hidden sheet 'Lists' was not read."]


def test_the_cells_of_an_xls(read, warnings):
    def change(book):
        book.get_sheet(0).row(0).set_cell_error(6, "#N/A!")
        book.get_sheet(1).visibility = 1

    cells = [("Été",), (9780306406157,), (True,), (0.15, "0%"), (APRIL, "mmm yyyy"), (APRIL, "M/D/YY")]
    sheets = {"Units": [(0, column, *cell) for column, cell in enumerate(cells)], "Lists": [(0, 0, "a")]}
    ((_, found),) = read(xls(sheets, change))
    assert found == ["Été", 9780306406157, True, Shown(15, "15%"), Shown(APRIL, "Apr 2026"), APRIL, "#N/A"]
    assert isinstance(found[-1], CellError)
    assert "'Lists' was not read" in warnings[0]


@pytest.mark.slow
def test_a_long_xls(read):
    texts = [f"{number} {'é東' * 50}" for number in range(36_000)]  # Past 7 MB, its container has a second index.
    rows = read(xls({"Units": [(row, 0, text) for row, text in enumerate(texts)]}))
    assert [cells[0] for _, cells in rows] == texts


def test_the_cells_of_excel_xml(read, warnings):
    styles = (
        '<Style ss:ID="a"><NumberFormat ss:Format="Percent"/></Style><Style ss:ID="b" ss:Parent="a"/>'
        '<Style ss:ID="c"><NumberFormat ss:Format="Short Date"/></Style>'
    )
    cells = (
        xml_cell("0.15", kind="Number")
        + xml_cell("2026-04-01T00:00:00.000", 'ss:StyleID="c"', "DateTime")
        + xml_cell("<B>Łódź</B>&#10;b").replace("</Cell>", "<Comment><ss:Data>Ask</ss:Data></Comment></Cell>")
    )
    hidden = (
        '<Worksheet ss:Name="Lists"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>'
    )
    content = excel_xml(f'<Column ss:StyleID="b"/><Row>{cells}</Row>', styles=styles, after=hidden, encoding="cp1250")
    assert read(content) == [(1, [Shown(15, "15.00%"), APRIL, "Łódź\nb"])]
    assert warnings == ["book.xls: the hidden sheet 'Lists' was not read."]


@pytest.mark.parametrize(
    ("declared", "encoding"), [("windows-1250", "cp1250"), ("iso-8859-1", "utf-8"), ("", "utf-8"), ("", "utf-16")]
)
def test_the_cells_of_a_web_page(read, warnings, declared, encoding):
    page = f"""<!DOCTYPE html><!-- Report --><html><meta content="text/html; charset={declared}"><p>Units</p><table>
        <tr><th>Łódź &amp;
          <b>co</b><br>b</th><td>&nbsp;007<script>x</script></td><td x:num="9780306406157">9.78E+12</td></tr></table>"""
    assert read(page.encode(encoding)) == [(1, ["Łódź & co\nb", "007", 9780306406157])]
    assert warnings == []


def test_a_page_that_is_cut_short_says_so(read, warnings):
    assert read("<table><tr><td>R&D") == [(1, ["R&D"])]
    assert "cut short" in warnings[0]


def test_a_table_inside_another_is_a_sheet(api, load):
    load("units.xls", "<table><tr><td><table><tr><td>name<tr><td>Law</table></table>")
    assert [unit["name"] for unit in api.rows("units")] == ["Law"]


@pytest.mark.parametrize(
    "content",
    [
        zipped({"units.csv": "name"}),
        zipped({"_rels/.rels": "", "word/document.xml": ""}),
        zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}),
        xls_of_records(b"", "WordDocument"),
        b"<html><p>Please sign in</p></html>",
        b"<order><table><td>1</td></table></order>",
        b"name\n<table><td>",
        b"",
    ],
    ids=range(8),
)
def test_other_files_are_no_workbooks(tmp_path, content):
    (path := tmp_path / "units.xls").write_bytes(content)
    assert not workbooks.is_workbook(path)


def looping_xls():
    content = bytearray(merged_xls())
    (table,) = struct.unpack_from("<i", content, 76)
    struct.pack_into("<i", content, 512 * (table + 1), 0)
    return bytes(content)


UNREADABLE = {
    "password.xls": (xls_of_records(record(0x2F, bytes(6))), "protected by a password"),
    "password.xlsx": (xls_of_records(b"", "EncryptedPackage"), "protected by a password"),
    "password.ods": (ods("", {"META-INF/manifest.xml": "<manifest:encryption-data/>"}), "protected by a password"),
    "cut.ods": (ods("")[:100], "not a readable .ods"),
    "cut.xls": (merged_xls()[:2000], "cut short"),
    "loop.xls": (looping_xls(), "not a readable .xls"),
    "cut.xml": (excel_xml("")[:-5], "not a readable Excel 2003 XML"),
    "formula.ods": (ods(ods_row('<table:table-cell table:formula="of:=1"/>')), "formula in A1"),
    "formula.xml": (excel_xml('<Row><Cell ss:Formula="=1"/></Row>'), "formula in A1"),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_an_unreadable_workbook_says_why(read, name):
    content, says = UNREADABLE[name]
    with pytest.raises(Unreadable, match=says):
        read(content, name)


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ('"KITES" AND OTHER ESSAYS.\t1', ['"KITES" AND OTHER ESSAYS.', "1"]),
        ('1\t"Kites" and "Tides"', ["1", '"Kites" and "Tides"']),
        ('12" single\t"Kites"', ['12" single', "Kites"]),
        ('"a\t""b"" c\r\n\r\n""d"" e\t""f"" g"\t"h" i\t""', ['a\t"b" c\r\n\r\n"d" e\t"f" g', '"h" i', ""]),
    ],
)
def test_quotation_marks_between_tabs(tmp_path, line, cells):
    (path := tmp_path / "titles.txt").write_bytes(f"title\tcopies\r\n{line}\r\nlast\t2".encode())
    (grid,) = (one for one in grids.text_grids(path, "utf-8") if one.delimiter == "\t")
    assert list(grid.rows())[1:] == [(2, cells), (3, ["last", "2"])]


@pytest.mark.parametrize(
    "content", ['name\n"Law" b\n', 'name,description\n"Law" b,c\n', 'name\tdescription\n"Law\ta\n"Arts" b\tc\n']
)
def test_broken_quoting_is_refused(load, content):
    assert "quotation marks" in load("units.csv", content, fails=True)
