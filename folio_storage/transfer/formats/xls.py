"""Excel's older .xls, through xlrd. It trusts a file's counts and offsets, so those are checked first."""

import contextlib
import io
import mmap
import struct
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from xlrd import biffh

from folio_storage.transfer.formats import limits
from folio_storage.transfer.formats.compound import Compound
from folio_storage.transfer.formats.number_formats import BUILT_IN, LOCAL_DATE_IDS, NumberFormat
from folio_storage.transfer.formats.tables import CELL_WEIGHT, LONGEST_NAME, KeptBook, KeptSheet, Table
from folio_storage.transfer.source import CellError, Unreadable

LARGEST = 64 * limits.MIB
MOST_STYLES = 30_000  # With fonts and number formats. Excel allows about 4,000.
MOST_TEXTS = 1_000_000
STREAMS, ENCRYPTED = ("workbook", "book"), "encryptedpackage"
STYLES = (biffh.XL_XF, biffh.XL_FONT, biffh.XL_FORMAT)
NOT_NEEDED = {
    *(biffh.XL_NAME, biffh.XL_EXTERNNAME, biffh.XL_EXTERNSHEET, biffh.XL_SUPBOOK, biffh.XL_STYLE, biffh.XL_SHEETHDR),
    *(biffh.XL_BLANK, biffh.XL_MULBLANK, biffh.XL_COLINFO, biffh.XL_LABELRANGES, biffh.XL_HLINK, biffh.XL_QUICKTIP),
    *(biffh.XL_OBJ, biffh.XL_TXO, biffh.XL_NOTE, biffh.XL_HORIZONTALPAGEBREAKS, biffh.XL_VERTICALPAGEBREAKS),
}
UNKNOWN_RECORD = b"\xfe\x7f"
PROTECTED = "it is protected by a password; save it as .xlsx without one"


def is_xls(path: Path) -> bool:
    """An .xlsx with a password is in the same container."""
    with _opened(path) as compound:
        is_encrypted = ENCRYPTED in compound.streams and not path.suffix.lower().startswith((".doc", ".ppt"))
        return is_encrypted or any(name in compound.streams for name in STREAMS)


def tables_in(path: Path, encoding: str = "") -> list[Table]:
    """The encoding only matters to files from before Excel 97."""
    if (size := path.stat().st_size) > LARGEST:
        raise limits.TooLarge(f"it is an .xls file of more than {LARGEST // limits.MIB} MiB; save it as .xlsx")
    book = xlrd.open_workbook(
        file_contents=_checked(_records_in(path)),
        logfile=_Unheard(),
        encoding_override=encoding or None,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    own = {own_format.format_key: own_format.format_str[:LONGEST_NAME] for own_format in book.format_list}
    codes = BUILT_IN | {key: code for key, code in own.items() if key not in LOCAL_DATE_IDS}
    styles = [codes.get(style.format_key, "General") for style in book.xf_list]
    kept, epoch = KeptBook(size), MAC_EPOCH if book.datemode else WINDOWS_EPOCH
    for position in range(book.nsheets):
        sheet = book.sheet_by_index(position)
        target = kept.add_sheet(sheet.name, not sheet.visibility, epoch)
        _keep(sheet, target, styles, epoch)
        book.unload_sheet(position)
        vars(sheet).clear()  # It refers to itself, so its cells would stay until the next collection.
    return kept.tables


def _keep(sheet: Any, target: KeptSheet, styles: list[str], epoch: datetime) -> None:
    spans = {(top, left): (bottom - top, right - left) for top, bottom, left, right in sheet.merged_cells}
    for row in range(sheet.nrows):
        target.book.spend(CELL_WEIGHT + sheet.row_len(row), row + 1)  # xlrd has filled every gap.
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if value == "":
                continue
            if kind == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            elif kind == xlrd.XL_CELL_ERROR:
                value = CellError(xlrd.error_text_from_code.get(value, "#VALUE!"))
            elif kind != xlrd.XL_CELL_TEXT:
                value = NumberFormat.of(styles[sheet.cell_xf_index(row, column)]).cell(value, epoch)
            down, across = spans.get((row, column), (1, 1))
            target.put(column + 1, value, down=down, across=across)
        target.end_row(is_hidden=row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden))
    target.pack()


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[Compound]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if len(content) < 512:
            raise ValueError("it is cut short")
        yield Compound(content)


def _records_in(path: Path) -> bytearray:
    with _opened(path) as compound:
        if ENCRYPTED in compound.streams:
            raise Unreadable(PROTECTED)
        return bytearray(compound.read(next(name for name in STREAMS if name in compound.streams)))


def _checked(records: bytearray) -> bytes:
    """Also hides from xlrd what holds no value, such as names, links and comments."""
    starts, texts, styles, ranges, end = [0], [], 0, 0, 0
    while starts:
        if (start := min(starts)) < end:
            raise ValueError("its sheets overlap")
        starts.remove(start)
        last = 0
        for code, offset, end in _substream(records, start):
            last = last if code == biffh.XL_CONTINUE else code
            if code == biffh.XL_FILEPASS:
                raise Unreadable(PROTECTED)
            if code in NOT_NEEDED:
                records[offset - 4 : offset - 2] = UNKNOWN_RECORD
            elif code == biffh.XL_BOUNDSHEET and not start and records[offset + 5] == biffh.XL_BOUNDSHEET_WORKSHEET:
                starts += struct.unpack_from("<i", records, offset)
            elif last == biffh.XL_SST:
                texts.append((code, bytes(records[offset:end])))
            styles += code in STYLES
            ranges += (end - offset) // 8 if code == biffh.XL_MERGEDCELLS else 0
            if len(starts) > limits.MOST_SHEETS:
                raise limits.too_many(limits.MOST_SHEETS, "sheets")
    if styles > MOST_STYLES:
        raise limits.too_many(MOST_STYLES, "styles")
    if ranges > limits.MOST_MERGED:
        raise limits.too_many(limits.MOST_MERGED, "merged ranges")
    if texts:
        _check_texts(texts)
    return bytes(records)


def _substream(records: bytearray, offset: int) -> Iterator[tuple[int, int, int]]:
    """Each record's code, and where its data starts and ends. A chart inside a sheet has its own start and end."""
    depth = 0
    while offset + 4 <= len(records):
        code, length = struct.unpack_from("<HH", records, offset)
        yield code, offset + 4, (offset := offset + 4 + length)
        depth += (code in biffh.bofcodes) - (code == biffh.XL_EOF)
        if depth <= 0:
            return
    raise ValueError("it is cut short")


def _check_texts(records: list[tuple[int, bytes]]) -> None:
    """A wrong length would send xlrd back over the same texts without end."""
    reads = 0

    class ReadOnce:
        def __init__(self, content: bytes) -> None:
            self.content, self.position = content, 0

        def __len__(self) -> int:
            return len(self.content)

        def __getitem__(self, place: Any) -> Any:
            nonlocal reads
            if (start := getattr(place, "start", place)) < self.position:
                raise ValueError("its texts are damaged")
            self.position, reads = start, reads + 1
            if reads > 3 * MOST_TEXTS:
                raise limits.too_many(MOST_TEXTS, "different texts; save it as .xlsx")
            return self.content[place]

    if sum(code == biffh.XL_SST for code, _ in records) > 1:
        raise ValueError("its texts are damaged")
    (count,) = struct.unpack_from("<i", records[0][1], 4)
    xlrd.book.unpack_SST_table([ReadOnce(content) for _, content in records], count)


class _Unheard(io.TextIOBase):
    def write(self, text: str, /) -> int:
        return len(text)
