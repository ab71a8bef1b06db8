"""The container of Office's older files, which is a small file system. xlrd's own reader can loop on a damaged one."""

import mmap
import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

SIGNATURE = b"\xd0\xcf\x11\xe0"
ENTRY, SMALL_SECTOR, SMALL_STREAM = 128, 64, 4096

Content = bytes | mmap.mmap


class Stream(NamedTuple):
    first: int
    size: int


class Compound:
    def __init__(self, content: Content) -> None:
        self.content = content
        shift, directory, self.small_table, more = struct.unpack_from("<H16xi8xi4xi", content, 30)
        if shift not in (9, 12):
            raise ValueError("its first bytes are damaged")
        self.size = 2**shift
        self.table = _numbers(b"".join(map(self._sector, self._table_sectors(more))))
        entries = self._joined(directory)
        self.root = Stream(*struct.unpack_from("<iI", entries, 116))
        self.streams = dict(_streams_at_the_top(entries))

    def read(self, name: str) -> bytes:
        first, size = self.streams[name]
        if size >= SMALL_STREAM:
            content = self._joined(first)
        else:
            small, chain = self._joined(self.root.first), _chain(_numbers(self._joined(self.small_table)), first)
            content = b"".join(small[number * SMALL_SECTOR : (number + 1) * SMALL_SECTOR] for number in chain)
        if len(content) < size:
            raise ValueError("it is cut short")
        return content[:size]

    def _table_sectors(self, more: int) -> list[int]:
        count = len(self.content) // self.size
        needed = count // (self.size // 4) + 1
        sectors = list(_numbers(self.content[76:512]))
        while len(sectors) < needed and more >= 0:
            *listed, more = _numbers(self._sector(more).ljust(self.size, b"\xff"))
            sectors += listed
        return [number for number in sectors[:needed] if number >= 0]

    def _sector(self, number: int) -> bytes:
        if not (sector := self.content[(number + 1) * self.size : (number + 2) * self.size]):
            raise ValueError("it is cut short")
        return sector

    def _joined(self, first: int) -> bytes:
        return b"".join(map(self._sector, _chain(self.table, first)))


def _numbers(content: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(content) // 4}i", content)


def _chain(table: Sequence[int], number: int) -> Iterator[int]:
    for _ in range(len(table) + 1):
        if number < 0:
            return
        if number >= len(table):
            break
        yield number
        number = table[number]
    raise ValueError("its parts do not fit together")


def _streams_at_the_top(entries: bytes) -> Iterator[tuple[str, Stream]]:
    """Deeper ones belong to embedded objects, such as a table in a letter."""
    waiting, seen = list(struct.unpack_from("<i", entries, 76)), set()
    while waiting:
        if (number := waiting.pop()) > 0 and number not in seen:
            seen.add(number)
            name, kind, left, right, first, size = struct.unpack_from("<64s2xBxii40xiI", entries, number * ENTRY)
            waiting += left, right
            if kind == 2:
                yield name.decode("utf-16-le", "replace").partition("\0")[0].lower(), Stream(first, size)
