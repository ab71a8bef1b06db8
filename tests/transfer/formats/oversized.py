"""Files that would take great memory or time to read, each with what its refusal must say."""

import gzip
import random
import struct
import zipfile

from tests.transfer.formats import workbooks
from tests.transfer.formats.workbooks import excel_xml, ods, ods_row, ods_text, record, zipped

MIB = 2**20
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


HEADINGS = f"<row>{text_cell('name')}{text_cell('description')}</row>"
LAW = f"<row>{text_cell('Law')}</row>"


def noise(length):
    """A comment that does not pack, which lets the rest unpack to more."""
    return f"<!--{random.Random(length).randbytes(length // 2).hex()}-->"


def workbook(rows=LAW, *, before="", after="", texts="", styles="", sheets=1, prologue="", parts=(), method=8):
    listed = "".join(f'<sheet name="Sheet{n}" r:id="s{n}"/>' for n in range(sheets))
    related = "".join(
        f'<Relationship Id="s{n}" Type="{RELATIONS}/worksheet" Target="worksheets/{n}.xml"/>' for n in range(sheets)
    )
    sheet = f'{prologue}<worksheet xmlns="{MAIN}">{before}<sheetData>{HEADINGS}{rows}</sheetData>{after}</worksheet>'
    content = {
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{related}</Relationships>",
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{texts}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">{styles}</styleSheet>',
    } | {f"xl/worksheets/{n}.xml": sheet for n in range(sheets)}
    return zipped(content | dict(parts), method)


SHARED = '<c t="s"><v>0</v></c>'
ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "xxxxxxxxxx">' + "".join(
    f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9)
)
WORKBOOKS = {
    "millions of cells": (lambda: workbook(f"<row>{'<c><v>1</v></c>' * 3_000_000}</row>"), "unpacks to more than"),
    "a million cells": (lambda: workbook(f"<row>{'<c><v>1</v></c>' * 10**6}</row>"), "more than 16,384 cells"),
    "one cell again and again": (lambda: workbook("<row>" + '<c r="A2"/>' * 10**6 + "</row>"), "16,384 cells"),
    "a huge cell": (lambda: workbook(f"<row>{text_cell('x' * 200 * MIB)}</row>"), "unpacks to more than"),
    "a long cell": (lambda: workbook(f"<row>{text_cell('x' * 10 * MIB)}</row>"), "1,048,576 characters"),
    "a cell of many runs": (lambda: workbook(texts=f"<si>{'<r><t>xx</t></r>' * 10**6}</si>"), "1,048,576 characters"),
    "too much shared text": (lambda: workbook(texts=" " * 129 * MIB), "128 MiB"),
    "millions of shared texts": (lambda: workbook(texts="<si><t>ab</t></si>" * 6_000_000), "unpacks to more than"),
    "a text across a row": (
        lambda: workbook(f"<row>{SHARED * 16_000}</row>", texts=f"<si><t>{'x' * MIB}</t></si>"),
        "too much text",
    ),
    "a text down a column": (
        lambda: workbook(f"<row>{SHARED}</row>" * 200_000, texts=f"<si><t>{'x' * 8000}</t></si>"),
        "too much for a workbook of its size",
    ),
    "styles": (lambda: workbook(styles=f"<cellXfs>{'<xf/>' * 3_000_000}</cellXfs>"), "500,000 styles"),
    "number formats": (
        lambda: workbook(
            styles="<numFmts>" + "".join(f'<numFmt numFmtId="{n}"/>' for n in range(10**5)) + "</numFmts>"
        ),
        "10,000 number formats",
    ),
    "a huge attribute": (lambda: workbook(f'<row spans="{"1" * 15 * MIB}"/>'), "tag longer than"),
    "many attributes": (
        lambda: workbook("".join(f'<row a{n}=""/>' for n in range(200_000))),
        "more kinds of tag",
    ),
    "nesting": (lambda: workbook(after="<a>" * 4_000_000), "nested more than"),
    "entities": (lambda: workbook(f"<row>{text_cell('&e9;')}</row>", prologue=f"{ENTITIES}]>"), "document type"),
    "a far row": (lambda: workbook('<row r="4000000000"><c><v>1</v></c></row>'), "1,048,576 rows"),
    "a far column": (lambda: workbook('<row><c r="ZZZ2"><v>1</v></c></row>'), "16,384 cells"),
    "the last column in every row": (
        lambda: workbook('<row><c r="XFD2"><v>1</v></c></row>' * 300_000),
        "too much for a workbook of its size",
    ),
    "empty rows": (lambda: workbook("<row/>" * 2_000_000), "1,048,576 rows"),
    "rows out of order": (lambda: workbook(f'{LAW}<row r="1">{text_cell("Arts")}</row>'), "row 1 comes after row 2"),
    "tags": (lambda: workbook(after="<a/>" * 3_500_000), "XML tags"),
    "merged ranges": (
        lambda: workbook(after="".join(f'<mergeCell ref="C{n}:D{n}"/>' for n in range(3, 600_000))),
        "500,000 merged ranges",
    ),
    "a text merged down": (
        lambda: workbook(
            f"<row>{text_cell('x' * MIB)}</row>" + '<row><c r="B1"><v>1</v></c></row>' * 9000,
            after='<mergeCell ref="A2:A9000"/>',
        ),
        "too much for a workbook of its size",
    ),
    "sheets": (lambda: workbook(sheets=5000), "1,000 sheets"),
    "parts": (lambda: workbook(parts={str(n): "" for n in range(150_000)}), "too many parts"),
    "another packing": (lambda: workbook(after=" " * 10 * MIB, method=zipfile.ZIP_BZIP2), "packed in a way"),
    "an archive in an archive": (lambda: zipped({"units.xlsx": workbook()}), "unpack it first"),
}
# What these hold in plenty is never kept, so they load.
HARMLESS_WORKBOOKS = {
    "declared size": lambda: workbook(before='<dimension ref="A1:XFD1048576"/>'),
    "the last row": lambda: workbook(f'<row r="1048576">{text_cell("Law")}<c r="XFD1048576" s="0"/></row>'),
    "merged ranges": lambda: workbook(
        after="<mergeCells>" + '<mergeCell ref="C3:XFD99999"/>' * 400_000 + "</mergeCells>"
    ),
    "fonts": lambda: workbook(styles=f"<fonts>{'<font><b/></font>' * 500_000}</fonts>"),
    "unused texts": lambda: workbook(texts=noise(MIB) + "<si><t>ab</t></si>" * 1_000_000),
    "a huge theme": lambda: workbook(parts={"xl/theme/theme1.xml": " " * 200 * MIB}),
}
NAME = ods_row(ods_text("name"))
WIDE = ods_text("x", 'table:number-columns-repeated="16000"')
OTHER_WORKBOOKS = {
    "a repeated cell.ods": (
        lambda: ods(ods_row(ods_text("x", 'table:number-columns-repeated="3000000"'))),
        "16,384 cells",
    ),
    "a repeated row.ods": (
        lambda: ods(ods_row(ods_text("x"), 'table:number-rows-repeated="4000000000"')),
        "1,048,576 rows",
    ),
    "a repeated block.ods": (
        lambda: ods(NAME + ods_row(WIDE, 'table:number-rows-repeated="1000000"')),
        "too much for a workbook",
    ),
    "wide rows.ods": (lambda: ods(NAME + ods_row(WIDE) * 50_000), "too much for a workbook"),
    "a text across a row.ods": (lambda: ods(ods_row(WIDE.replace(">x<", f">{'x' * MIB}<"))), "too much text"),
    "spaces.ods": (lambda: ods(ods_row(ods_text('<text:s text:c="4000000000"/>'))), "1,048,576 characters"),
    "a huge cell.ods": (lambda: ods(ods_row(ods_text("x" * 200 * MIB))), "unpacks to more than"),
    "sheets.ods": (lambda: ods("</table:table><table:table>" * 5000), "1,000 sheets"),
    "cells in HTML.xls": (lambda: b"<table><tr>" + b"<td>1" * 3_000_000, "16,384 cells"),
    "a huge cell in HTML.xls": (lambda: b"<table><tr><td>" + b"x" * 30 * MIB, "1,048,576 characters"),
    "a huge tag in HTML.xls": (lambda: b"<table><tr><td>name<td " + b"a=b " * 5 * MIB, "far more attributes"),
    "a huge value in HTML.xls": (lambda: b"<table><tr><td>name<td a=" + b"b" * 20 * MIB, "tag longer than"),
    "nesting in HTML.xls": (lambda: b"<table><tr><td>" * 10**6, "nested more than"),
    "cells in XML.xls": (lambda: excel_xml("<Row>" + workbooks.xml_cell("1") * 100_000 + "</Row>"), "16,384 cells"),
    "a document type in XML.xls": (lambda: b"<!DOCTYPE a>" + excel_xml("").partition(b"?>")[2], "document type"),
    "styles.xls": (lambda: workbooks.xls_of_records(record(0xE0, bytes(20)) * 10**6), "30,000 styles"),
    "endless texts.xls": (
        lambda: workbooks.xls_of_records(record(0xFC, struct.pack("<iiHBi", 1, 2**31 - 1, 0, 4, -7))),
        "texts are damaged",
    ),
    "one sheet again and again.xls": (
        lambda: workbooks.xls_of_records(record(0x85, bytes(6) + b"\1\0a") * 900),
        "sheets overlap",
    ),
    "the last column in every row.xls": (
        lambda: workbooks.xls({"Units": [(row, 255, 1) for row in range(65_536)]}),
        "headings",
    ),
}
FILES = (
    {f"{name}.xlsx": case for name, case in WORKBOOKS.items()}
    | OTHER_WORKBOOKS
    | {
        "cells.csv": (lambda: b"name\n" + b"ab," * 10**7, "1,000,000 cells"),
        "headings.csv": (lambda: b"name," * 6_000_000, "1,000,000 cells"),
        "a row of many lines.csv": (lambda: b"name\n" + b'"a\n",' * 6_000_000, "1,000,000 cells"),
        "a wide row.tsv": (lambda: b"name\tdescription\n" + b"a\t" * 20_000, "16,384 cells"),
        "a long heading.csv": (lambda: b"name," + b"a " * 10**7, "heading longer than"),
        "unknown headings.csv": (lambda: b"name," + b",".join(b"%d abc" % n for n in range(999)), "more like that"),
        "a list.csv": (lambda: b"name,metadata\nLaw," + b"ab;" * 10**7, "1,000,000 values"),
        "values.json": (lambda: b'[{"name": [' + b"[]," * 10**7 + b"[]]}]", "1,000,000 values"),
        "values.jsonl": (lambda: b'{"name": [' + b"[]," * 10**7 + b"[]]}", "1,000,000 values"),
        "a long key.json": (
            lambda: b'[{"' + b"k" * 10**7 + b'" : {' + b'"a":1,' * 900_000 + b'"a":1}}]',
            "key is longer",
        ),
        "heavy records.jsonl": (lambda: (b'{"name": [' + b"{}," * 300_000 + b"{}]}\n") * 30, "not a list"),
        "heavy records.json": (lambda: (b'{"name": [' + b"{}," * 300_000 + b"{}]}\n") * 30, "not a list"),
        "packed.csv.gz": (lambda: gzip.compress(b"name\n" * 10**7), "unpack it first"),
    }
)
