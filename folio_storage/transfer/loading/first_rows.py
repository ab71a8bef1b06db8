"""Which row of a file first meant each record, so that a repeat can be refused by name."""

from collections import defaultdict
from collections.abc import Hashable
from uuid import UUID

ID_BYTES, ROW_BYTES = 16, 8
SHELVES = 8191


class FirstRows:
    """Ids are packed into bytes, as a dict of half a million would take a third of a load's memory.

    >>> rows = FirstRows()
    >>> rows.note(UUID(int=1), ("Law",), 2), rows.note(UUID(int=1), None, 3), rows.note(UUID(int=9), ("Law",), 4)
    (2, 2, 2)
    """

    def __init__(self) -> None:
        self.count = 0
        self._by_id: dict[int, bytearray] = defaultdict(bytearray)
        self._by_name: dict[Hashable, int] = {}

    def __contains__(self, record_id: UUID) -> bool:
        return self._row_of(record_id) is not None

    def note(self, record_id: UUID, name: Hashable, row: int) -> int:
        """Returns the first row with that id or that name, which may be this one."""
        if (first := self._row_of(record_id)) is None:
            self._by_id[record_id.int % SHELVES] += record_id.bytes + row.to_bytes(ROW_BYTES)
            first, self.count = row, self.count + 1
        first = type(row)(first)  # A line within an order's row has a number that reads as both.
        return min(first, self._by_name.setdefault(name, row)) if name else first

    def _row_of(self, record_id: UUID) -> int | None:
        shelf, place = self._by_id[record_id.int % SHELVES], -1
        while (place := shelf.find(record_id.bytes, place + 1)) >= 0:
            if place % (ID_BYTES + ROW_BYTES) == 0:  # Otherwise it matched across two entries.
                return int.from_bytes(shelf[place + ID_BYTES : place + ID_BYTES + ROW_BYTES])
        return None
