"""Tells the kinds of workbook apart by their content, as many a file named .xls is something else."""

import codecs
import contextlib
import re
from dataclasses import replace
from enum import Enum
from pathlib import Path

from folio_storage.transfer.formats import compound, excel_xml, html_tables, ods, xlsx
from folio_storage.transfer.formats.archives import Archive
from folio_storage.transfer.formats.decoding import encoding_of, marked_encoding
from folio_storage.transfer.formats.grids import Grid, failing_as, grids_of
from folio_storage.transfer.formats.limits import MIB
from folio_storage.transfer.formats.tables import Table
from folio_storage.transfer.source import Options, Unreadable

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".fods")
ZIP = b"PK\x03\x04"
PAGE_TAGS = ("html", "head", "meta", "title", "link", "style", "script", "body", "table", "div", "center", "p", "br")

_first_tag = re.compile(r"(?s)(?:\s+|<!--.*?-->|<[?!][^>]*>)*+<(?:\w+:)?(\w+)").match
_declared_encoding = re.compile(r"""(?i)<(?:meta[^<>]{0,200}charset|\?xml[^<>]{0,200}encoding)=["']?([\w-]+)""").search


class Kind(Enum):
    XLSX = ".xlsx workbook"
    XLS = ".xls workbook (open it, and save it as .xlsx)"
    ODS = ".ods workbook"
    FLAT_ODS = ".fods workbook"
    XML = "Excel 2003 XML workbook"
    HTML = "web page"


def is_workbook(path: Path) -> bool:
    return _kind_of(path) is not None


def sheets_in(path: Path, options: Options) -> list[Grid]:
    kind = _kind_of(path) or Kind.XLSX
    with failing_as(f"it is not a readable {kind.value}"):
        tables = _tables_in(path, kind, options)
    return grids_of(path, tables, options.warn)


def _tables_in(path: Path, kind: Kind, options: Options) -> list[Table]:
    match kind:
        case Kind.XLSX:
            return xlsx.tables_in(path)
        case Kind.XLS:
            from folio_storage.transfer.formats import xls  # Few loads need it, and it takes memory.

            return xls.tables_in(path, options.encoding)
        case Kind.ODS:
            return ods.tables_in(path)
        case Kind.FLAT_ODS:
            return ods.flat_tables_in(path, _encoding(path, options))
        case Kind.XML:
            return excel_xml.tables_in(path, _encoding(path, options))
        case Kind.HTML:
            return html_tables.tables_in(path, _encoding(path, options), options)


def _kind_of(path: Path) -> Kind | None:
    with path.open("rb") as file:
        start = file.read(4)
    if start not in (ZIP, compound.SIGNATURE):
        return _kind_of_text(_opening(path))
    try:
        if start == compound.SIGNATURE:
            from folio_storage.transfer.formats import xls

            return Kind.XLS if xls.is_xls(path) else None
        archive = Archive(path)
        return Kind.XLSX if xlsx.is_xlsx(archive) else Kind.ODS if ods.is_ods(archive) else None
    except Exception:  # Only its name can tell what a damaged file was. Its reader will say what is wrong.
        if path.suffix.lower() not in SUFFIXES:
            return None
        return Kind.XLS if start != ZIP else Kind.ODS if path.suffix.lower() == ".ods" else Kind.XLSX


def _kind_of_text(opening: str) -> Kind | None:
    tag = first[1].lower() if (first := _first_tag(opening)) else ""
    if tag == "workbook" and excel_xml.NAMESPACE in opening:
        return Kind.XML
    if tag == "document" and ods.MEDIA_TYPE in opening[:20_000]:
        return Kind.FLAT_ODS
    is_page = tag in PAGE_TAGS or re.fullmatch(r"h\d|b|font|span", tag)
    return (
        Kind.HTML
        if is_page and all(re.search(f"(?i)<{needed}[\\s>]", opening) for needed in ("table", "t[dh]"))
        else None
    )


def _opening(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(MIB)
    return start.decode(marked_encoding(start) or "latin-1", "replace")


def _encoding(path: Path, options: Options) -> str:
    """What a file declares is often wrong. Other encodings seldom pass for UTF-8, so that is tried first."""
    declared = found[1] if (found := _declared_encoding(_opening(path))) else "utf-8"
    for name in () if options.encoding else ("utf-8", declared):
        with contextlib.suppress(Unreadable, LookupError):
            if not (name := codecs.lookup(name).name).startswith(("utf-16", "utf-32")):  # Those have a mark.
                return encoding_of(path, replace(options, encoding="cp1252" if name == "iso8859-1" else name))
    return encoding_of(path, options)
