"""Small workbooks of each kind."""

import io
import struct
import zipfile

import xlwt
from xlwt.CompoundDoc import XlsDoc

ODS = "application/vnd.oasis.opendocument.spreadsheet"
OFFICE = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text", "style")
)
SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods_text(text, attributes=""):
    return f'<table:table-cell {attributes} office:value-type="string"><text:p>{text}</text:p></table:table-cell>'


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


def ods_content(rows, root="document-content"):
    style = '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
    body = f'<office:spreadsheet><table:table table:name="Units">{rows}</table:table></office:spreadsheet>'
    return (
        f'<office:{root} {OFFICE} office:mimetype="{ODS}"><office:automatic-styles>{style}</office:automatic-styles>'
        f"<office:body>{body}</office:body></office:{root}>"
    )


def ods(rows, parts=()):
    return zipped({"mimetype": ODS, "content.xml": ods_content(rows)} | dict(parts))


def xml_cell(text, attributes="", kind="String"):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{text}</Data></Cell>'


def excel_xml(rows, *, styles="", after="", encoding="utf-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?><Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="Units"><Table>{rows}</Table></Worksheet>{after}</Workbook>'
    ).encode(encoding)


def xls(sheets, change=lambda book: None):
    """A cell is its row, its column, its value and perhaps its format code."""
    book = xlwt.Workbook(style_compression=2)
    for title, cells in sheets.items():
        sheet = book.add_sheet(title)
        for row, column, value, *code in cells:
            sheet.write(row, column, value, *(xlwt.easyxf(num_format_str=one) for one in code))
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def record(code, content=b""):
    return struct.pack("<HH", code, len(content)) + content


def xls_of_records(records, stream="Workbook"):
    XlsDoc().save(file := io.BytesIO(), record(0x809, b"\0\6\5\0" + bytes(12)) + records + record(0x0A))
    return file.getvalue().replace(
        "Workbook".encode("utf-16-le").ljust(64, b"\0"), stream.encode("utf-16-le").ljust(64, b"\0")
    )
