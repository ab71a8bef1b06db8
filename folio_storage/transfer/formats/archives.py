"""XML, alone or in a zip archive of parts as most workbooks are, read in bounded memory and time."""

import io
import itertools
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from xml.parsers import expat

from folio_storage.transfer.formats.limits import LARGEST_PART, LARGEST_WORKBOOK, MIB, TooLarge, allowed_for

MOST_PARTS = 50_000
LONGEST_DIRECTORY = 128 * MOST_PARTS
LONGEST_TAG = 2 * MIB
LONGEST_VOCABULARY = 100_000  # All the names of elements and attributes together, which the parser keeps.
DEEPEST = 64
ELEMENTS_ALWAYS_ALLOWED, ELEMENTS_PER_BYTE = 2_000_000, 10  # Real workbooks have one or two for each packed byte.
BLOCK = 2**16

Attributes = dict[str, str]


class Listener:
    """Hears of a part's elements, by their names without prefixes."""

    def start(self, name: str, attributes: Attributes) -> None:
        pass

    def end(self, name: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass


class _OnDemand(io.RawIOBase):
    """A file that is open only during a read, as a load may hold more workbooks than it can keep open."""

    def __init__(self, path: Path) -> None:
        self.path, self.position = path, 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        self.position = offset + (self.path.stat().st_size if whence == io.SEEK_END else self.position * whence)
        return self.position

    def read(self, size: int = -1, /) -> bytes:
        # zipfile reads the whole directory at once, and makes an object of each part before they can be counted.
        if size > LONGEST_DIRECTORY:
            raise _too_many_parts()
        with self.path.open("rb") as file:
            file.seek(self.position)
            content = file.read(size)
        self.position += len(content)
        return content


class _PlainNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        return self.setdefault(name, name.rpartition(":")[2])


class Archive:
    """Only the parts that are read count towards its limits, so pictures and pivot tables do not."""

    def __init__(self, path: Path) -> None:
        self.size = path.stat().st_size
        self._zip = zipfile.ZipFile(_OnDemand(path))
        if len(self._zip.infolist()) > MOST_PARTS:
            raise _too_many_parts()
        self.parts = {part.filename: part for part in self._zip.infolist()}
        self._elements: Counter[str] = Counter()  # In each part that was read.
        self._packed = self._unpacked = 0

    def read(self, name: str, listener: Listener) -> None:
        """For a part whose content is kept."""
        if self.parts[name].file_size > LARGEST_PART:
            raise TooLarge(f"its part {name} unpacks to more than {LARGEST_PART // MIB} MiB; save it as CSV")
        self.read_through(name, listener)

    def read_through(self, name: str, listener: Listener) -> None:
        """For a part of any size, whose listener limits what it keeps."""
        for _ in self.stream(name, listener):
            pass

    def stream(self, name: str, listener: Listener) -> Iterator[None]:
        """Pauses after each block, so that the caller can take what the listener has gathered."""
        yield from _parse(self._counted_blocks(name), listener, f"its part {name}")

    def mentions(self, name: str, word: str) -> bool:
        """Far quicker than parsing. Without its zeros, a word in UTF-16 is found too."""
        tail = b""
        for block in self.blocks(name):
            if word.encode() in (both := tail + block.replace(b"\0", b"")):
                return True
            tail = both[-len(word) :]
        return False

    def blocks(self, name: str) -> Iterator[bytes]:
        with self._zip.open(self._admitted(name)) as content:
            yield from iter(partial(content.read, BLOCK), b"")

    def _counted_blocks(self, name: str) -> Iterator[bytes]:
        self._admitted(name)
        allowed = ELEMENTS_ALWAYS_ALLOWED + ELEMENTS_PER_BYTE * min(self._packed, self.size)
        elements, left = 0, allowed - self._elements.total() + self._elements[name]
        for block in self.blocks(name):
            elements += block.count(b"<") - block.count(b"</")
            if elements > left:
                raise TooLarge(f"the workbook has more than {allowed:,} XML tags, which is too many for its size")
            self._elements[name] = max(elements, self._elements[name])
            yield block

    def _admitted(self, name: str) -> zipfile.ZipInfo:
        """zipfile gives no more than the size that a part declares, so that can be relied on."""
        part = self.parts[name]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # It unpacks the others unbounded.
            raise ValueError(f"{name} is packed in a way that spreadsheets do not use")
        if name not in self._elements:
            self._elements[name] = 0
            self._packed += part.compress_size
            self._unpacked += part.file_size
        if self._unpacked > (most := allowed_for(min(self._packed, self.size))):
            limit = "2 GiB" if most == LARGEST_WORKBOOK else f"{most // MIB} MiB, which is too much for its size"
            raise TooLarge(f"the workbook unpacks to more than {limit}; save it as CSV")
        return part


def read_xml(path: Path, encoding: str, listener: Listener) -> None:
    """For a file that is not packed. Programs often write an empty line before the XML."""
    with path.open(encoding=encoding) as text:
        blocks = itertools.chain([text.read(BLOCK).lstrip()], iter(partial(text.read, BLOCK), ""))
        for _ in _parse(map(str.encode, blocks), listener, "it", "utf-8"):
            pass


def unprefixed(attributes: Attributes) -> Attributes:
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


def _parse(blocks: Iterable[bytes], listener: Listener, subject: str, encoding: str | None = None) -> Iterator[None]:
    names: dict[str, str] = {}
    parser, fed = _parser(listener, names, encoding), 0
    for block in blocks:
        parser.Parse(block)
        fed += len(block)
        if fed - parser.CurrentByteIndex > LONGEST_TAG:
            raise TooLarge(f"{subject} has a tag longer than {LONGEST_TAG // MIB} MiB")
        if sum(map(len, names)) > LONGEST_VOCABULARY:
            raise TooLarge(f"{subject} has far more kinds of tag than a workbook has")
        yield
    parser.Parse(b"", True)
    yield


def _parser(listener: Listener, names: dict[str, str], encoding: str | None) -> expat.XMLParserType:
    plain, depth = _PlainNames(), 0

    def start(name: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST:
            raise TooLarge(f"its XML is nested more than {DEEPEST} deep")
        listener.start(plain[name], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        listener.end(plain[name])

    def refuse_entities(*_: object) -> None:
        raise ValueError("its XML has a document type, which no spreadsheet writes")

    parser = expat.ParserCreate(encoding, intern=names)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, listener.text
    parser.StartDoctypeDeclHandler = refuse_entities
    return parser


def _too_many_parts() -> TooLarge:
    return TooLarge(f"the archive lists too many parts; a workbook may have {MOST_PARTS:,}")
