"""An .xlsx workbook: which of its parts are sheets, and which hold what their cells need.

openpyxl's reader is not used, as it builds whole rows, styles and charts in memory, even when it only reads.
"""

import posixpath
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.archives import Archive, Attributes, Listener, unprefixed
from folio_storage.transfer.formats.limits import NumberedRow
from folio_storage.transfer.formats.tables import LONGEST_NAME, StoredRow, Table, Unseen, laid_out
from folio_storage.transfer.formats.xlsx_cells import Cells, MergedRanges, SharedTexts
from folio_storage.transfer.formats.xlsx_styles import Styles
from folio_storage.transfer.source import Unreadable


class Sheet(NamedTuple):
    title: str
    part: str
    is_visible: bool


def is_xlsx(archive: Archive) -> bool:
    return any(name.startswith("xl/") or name == "workbook.xml" for name in archive.parts)


def tables_in(path: Path) -> list[Table]:
    book = Workbook(path)
    return [Table(sheet.title, sheet.is_visible, partial(book.rows, sheet), book.epoch) for sheet in book.sheets]


class Workbook:
    def __init__(self, path: Path) -> None:
        self.archive = Archive(path)
        self.texts, self.styles = SharedTexts(), Styles()
        main = self._main_part()
        book = self._listed(main, sheet=limits.MOST_SHEETS, workbookPr=10)
        is_1904 = any(properties.get("date1904") in ("1", "true") for properties in book["workbookPr"])
        self.epoch: datetime = MAC_EPOCH if is_1904 else WINDOWS_EPOCH
        related = self._related(main)
        self.sheets = []
        for sheet in book["sheet"]:
            kind, part = related.get(sheet.get("id", ""), ("", ""))
            if part in self.archive.parts and kind != "chartsheet":
                self.sheets.append(Sheet(sheet["name"], part, sheet.get("state", "visible") == "visible"))
        if len({sheet.part for sheet in self.sheets}) < len(self.sheets):
            raise ValueError("several of its sheets are the same one")
        parts = {kind: part for kind, part in related.values() if part in self.archive.parts}
        for kind, listener in ("sharedStrings", self.texts), ("styles", self.styles):
            if (part := parts.get(kind, f"xl/{kind}.xml")) in self.archive.parts:
                self.archive.read(part, listener)
        self._ranges: dict[str, dict[int, int]] = {}

    def rows(self, sheet: Sheet, unseen: Unseen | None = None) -> Iterator[NumberedRow]:
        """Those that are not empty, each without its last empty cells. The size that a sheet declares plays no part."""
        return laid_out(self._stored_rows(sheet), unseen or Unseen())

    def _stored_rows(self, sheet: Sheet) -> Iterator[StoredRow]:
        cells = Cells(self.texts, self.styles, self.epoch, self._ranges_in(sheet.part))
        for _ in self.archive.stream(sheet.part, cells):
            yield from cells.take_rows()

    def _ranges_in(self, part: str) -> dict[int, int]:
        """They are listed after the rows, so they take a pass of their own."""
        if part not in self._ranges:
            merged = MergedRanges(limits.MOST_MERGED - sum(map(len, self._ranges.values())))
            if self.archive.mentions(part, "mergeCell"):
                self.archive.read_through(part, merged)
            self._ranges[part] = merged.ranges
        return self._ranges[part]

    def _main_part(self) -> str:
        related = self._related("") if "_rels/.rels" in self.archive.parts else {}
        main = dict(related.values()).get("officeDocument", "xl/workbook.xml")
        if main.endswith(".bin"):
            raise Unreadable("it is a binary Excel workbook (.xlsb); save it as .xlsx")
        if main not in self.archive.parts:
            raise ValueError("it is a zip archive of something else; unpack it first")
        return main

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        listed = self._listed(posixpath.join(folder, "_rels", f"{name}.rels"), Relationship=10 * limits.MOST_SHEETS)
        return {
            reference["Id"]: (
                reference.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, reference["Target"])).lstrip("/"),
            )
            for reference in listed["Relationship"]
        }

    def _listed(self, part: str, **most: int) -> dict[str, list[Attributes]]:
        self.archive.read(part, listener := _Listed(most))
        return listener.found


class _Listed(Listener):
    """Gathers the elements of a few kinds, up to a number for each."""

    KEPT = ("name", "state", "id", "date1904", "Id", "Type", "Target")

    def __init__(self, most: dict[str, int]) -> None:
        self.most = most
        self.found: dict[str, list[Attributes]] = {name: [] for name in most}

    def start(self, name: str, attributes: Attributes) -> None:
        if name in self.most:
            if len(self.found[name]) == self.most[name]:
                raise limits.too_many(self.most[name], f"{name.lower()}s")
            plain = unprefixed(attributes)
            self.found[name].append({key: plain[key][:LONGEST_NAME] for key in self.KEPT if key in plain})
