"""What a load did, and what it tells its caller on the way."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from folio_storage.records.errors import Fault
from folio_storage.transfer.files.source import Row, Source

OUTCOMES = ("created", "updated", "unchanged", "refused")


@dataclass
class Listener:
    """Does nothing unless told to."""

    warn: Callable[[str], None] = lambda message: None
    refused: Callable[[Source, Row], None] = lambda source, row: None
    accepted: Callable[[Source, Row, str], None] = lambda source, row, outcome: None
    progress: Callable[[Source, int], None] = lambda source, rows: None


@dataclass
class Summary:
    counts: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))  # By resource and outcome.
    is_stored: bool = False

    def total(self, outcome: str) -> int:
        return sum(counts[outcome] for counts in self.counts.values())

    def lines(self) -> list[str]:
        return [
            f"{name}: {', '.join(f'{counts[one]} {one}' for one in OUTCOMES)}" for name, counts in self.counts.items()
        ]


def described(source: Source, fault: Fault) -> str:
    """With the column under the name that the file gives it."""
    if not fault.path:
        return fault.plainly
    return f"{'column' if source.headings else 'field'} {source.heading_of(fault.path)}: {fault.plainly}"
