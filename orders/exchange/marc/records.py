"""The records of an ISO 2709 or MARCXML file. Each is parsed alone, so that a damaged one does not lose the rest."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from xml.parsers import expat

from folio_storage.transfer.formats.decoding import opening_of, unicode_form
from folio_storage.transfer.formats.limits import MIB, TooLarge
from folio_storage.transfer.source import CellError, Options, Unreadable
from orders.exchange.marc.text import Decoder, tidied

LARGEST_RECORD = 4 * MIB  # ISO 2709 itself allows 99,999 bytes.
FIELD_END, RECORD_END = b"\x1e", b"\x1d"
PADDING = "\r\n\t \0\x1a\xef\xbb\xbf"  # Line ends and byte order marks, which some systems put between records.
DAMAGED = "it is damaged or cut short; ask for the file again"
PREFIX = r"(?:[\w.-]{1,50}:)?"

_iso_record = re.compile(r"(?:\A|\x1d)[\s\0\xef\xbb\xbf]{0,8}\d{5}[ -~]{7}\d{5}[ -~]{7}(?:\w{3}\d{9})+\x1e", re.ASCII)
_iso_cut = re.compile("(?P<cut>\x1d)")
_xml_comment = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_xml_start = re.compile(rf"<{PREFIX}record[\s>]")
_xml_field = re.compile(rf"<{PREFIX}(?:leader[\s>]|(?:control|data)field\s)")
_xml_cut = re.compile(
    rf"{_xml_comment.pattern}|<!\[CDATA\[.*?(?:]]>|\Z)|(?P<cut>(?={_xml_start.pattern})|</{PREFIX}record\s*>)",
    re.DOTALL,
)


@dataclass(slots=True)
class Field:
    tag: str
    second_indicator: str
    subfields: list[tuple[str, str]]  # A control field has one, with no code.

    def values(self, code: str) -> list[str]:
        return [text for own, text in self.subfields if own == code and text]


def is_iso_2709(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_iso_record.search(file.read(2**17).decode("latin-1")))


def is_marcxml(path: Path) -> bool:
    opening = opening_of(path)
    return opening.startswith("<") and bool(
        (_xml_start.search(opening) and _xml_field.search(opening))
        or re.search(rf"<{PREFIX}collection\s[^<>]*loc\.gov/MARC21/slim", opening)
    )


def records_in(path: Path, options: Options, is_wanted: Callable[[str], bool]) -> Iterator[list[Field] | CellError]:
    """Each record's wanted fields, or why it cannot be read."""
    decoder = Decoder(path.name, options)
    is_xml = is_marcxml(path)
    for segment in _xml_segments(path, options) if is_xml else _iso_segments(path):
        try:
            yield _from_xml(segment, is_wanted) if is_xml else _from_iso(segment.encode("latin-1"), is_wanted, decoder)
        except ValueError as fault:
            yield CellError(f"the record cannot be read, as {fault}")


def _segments(path: Path, encoding: str, boundary: re.Pattern[str]) -> Iterator[str]:
    pending = ""
    with path.open(encoding=encoding, errors="surrogateescape", newline="") as file:
        for block in iter(partial(file.read, MIB // 4), ""):
            pending, start = pending + block, 0
            for found in boundary.finditer(pending):
                if found["cut"] is not None:
                    yield pending[start : found.end()]
                    start = found.end()
            if len(pending := pending[start:]) > LARGEST_RECORD:
                raise TooLarge(f"it has a MARC record longer than {LARGEST_RECORD // MIB} MiB; ask for the file again")
    yield pending


def _iso_segments(path: Path) -> Iterator[str]:
    """pymarc's reader goes by the stated lengths, and stops at a wrong one or at a line end."""
    for segment in _segments(path, "latin-1", _iso_cut):
        if segment := segment.removesuffix("\x1d").strip(PADDING):
            yield segment


def _from_iso(content: bytes, is_wanted: Callable[[str], bool], decoder: Decoder) -> list[Field]:
    if not _fits_its_directory(content) or re.search(rb"\x1f[\x80-\xff]", content):
        raise ValueError(DAMAGED)
    import pymarc  # Few loads need it, and it takes memory.

    try:
        record = pymarc.Record(b"00000" + content[5:] + RECORD_END, to_unicode=False)
    except (ValueError, pymarc.PymarcException):
        raise ValueError(DAMAGED) from None
    decode = decoder.for_record(content)
    return [
        Field(field.tag, "", [("", decode(field.data))])
        if field.control_field
        else Field(field.tag, field.indicator2, [(code, decode(data)) for code, data in field.subfields])
        for field in record.fields
        if is_wanted(field.tag)
    ]


def _fits_its_directory(content: bytes) -> bool:
    """pymarc trusts the directory, and would cut the fields at the wrong places."""
    head, *fields = content.split(FIELD_END)
    if not fields or fields.pop() or head[12:17] != b"%05d" % (len(head) + 1) or len(head) != 24 + 12 * len(fields):
        return False
    places, offset = set(), 0
    for field in fields:
        places.add(b"%04d%05d" % (len(field) + 1, offset))
        offset += len(field) + 1
    return places == {head[start + 3 : start + 12] for start in range(24, len(head), 12)}


def _xml_segments(path: Path, options: Options) -> Iterator[str]:
    """No document type reaches the parser, so no entity is expanded and nothing is fetched."""
    opening, segment = _xml_comment.sub("", opening_of(path)), ""
    declared = re.match(r"<\?xml[^>]*encoding=[\"'](?!(?i:utf))([\w.-]+)", opening)
    encoding = unicode_form(path) or options.encoding or (declared[1] if declared else "utf-8")
    try:
        for segment in _segments(path, encoding, _xml_cut):
            if _xml_field.search(_xml_comment.sub("", segment)):
                yield segment
    except LookupError:
        raise Unreadable(f"{encoding!r} is not a known encoding; name the right one with --encoding") from None
    except UnicodeError:
        raise Unreadable(f"it is not {encoding}; name its encoding with --encoding") from None
    is_collection = re.search(rf"<{PREFIX}collection(?:\s[^<>]*)?(?<!/)>", opening)
    is_closed = re.search(rf"</{PREFIX}collection\s*>", segment) or not is_collection
    if not (is_closed or _xml_field.search(segment)):
        yield ""  # Stands for the records that were cut off.


def _from_xml(segment: str, is_wanted: Callable[[str], bool]) -> list[Field]:
    fields: list[Field] = []
    texts: list[str] = []
    code = ""

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal code
        name = name.rpartition(":")[2]
        if name in ("controlfield", "datafield"):
            fields.append(Field(attributes["tag"], attributes.get("ind2", ""), []))
        if name in ("controlfield", "subfield"):
            code = attributes["code"] if name == "subfield" else ""
            texts.clear()

    def end(name: str) -> None:
        if name.rpartition(":")[2] in ("controlfield", "subfield"):
            fields[-1].subfields.append((code, tidied("".join(texts))))

    if not _xml_start.match(segment):
        raise ValueError(DAMAGED)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, texts.append
    try:
        parser.Parse(segment.encode(), True)
    except UnicodeError:
        raise ValueError("its text is not in the file's encoding; name the right one with --encoding") from None
    except expat.ExpatError as fault:
        raise ValueError(f"its XML is damaged ({expat.ErrorString(fault.code)}); ask for the file again") from None
    except LookupError:
        raise ValueError("a field has no tag, or a subfield no code; ask for the file again") from None
    return [field for field in fields if is_wanted(field.tag)]
