"""What a file, or anything else that can be loaded, looks like to the loader."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from folio_storage.records.errors import Fault
from folio_storage.records.layout import Document
from folio_storage.records.resource import Resource
from folio_storage.records.types import Type


class Unreadable(Exception):
    """A fault of a whole file, which skipping rows cannot get round."""


class CellError(str):
    """A cell that shows an error, such as #N/A."""


@dataclass(frozen=True, slots=True)
class Shown:
    """A workbook's number or date, where its format shows more than the value says: `823.910`, `£5.00`, `Apr 2026`."""

    value: Any
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass
class Options:
    """What the person loading has said about their files."""

    resource: str = ""
    encoding: str = ""
    date_order: str = ""  # dmy or mdy
    decimal_mark: str = ""  # . or ,
    columns: Mapping[str, str] = field(default_factory=dict)  # A heading, and its field or "" to ignore it.
    warn: Callable[[str], None] = lambda message: None


@dataclass(slots=True)
class Row:
    number: int
    document: Document  # From a sheet: by dotted path, with None for an empty cell.
    original: Any = None  # As it was read, for the file of refused rows.
    faults: list[Fault] = field(default_factory=list)
    weight: int = 0  # About how much memory it takes, so that the loader holds few large rows at a time.


@dataclass
class Source:
    name: str
    resource: Resource[Any]
    rows: Callable[[], Iterator[Row]]
    headings: Sequence[str] = ()  # Only a sheet has them.
    paths: Sequence[str] = ()  # The field under each heading.
    kinds: Sequence[Type] = ()
    delimiter: str = ""
    is_copy: bool = False
    size: Callable[[], int] = int  # About how many rows there are, or 0 if that would take long to tell.
    opened: Callable[[], "Source"] | None = None  # Gives the whole source, where its columns are matched only later.

    def heading_of(self, path: str) -> str:
        plain = re.sub(r"\[(\d+)]", lambda index: f".{int(index[1]) + 1}", path)
        for heading, own in zip(self.headings, self.paths, strict=True):
            if own and f"{plain}.".startswith(f"{own}."):
                return heading
        return path


def squashed(name: str) -> str:
    """Without case, spaces or punctuation, so that `PO Line ID` is `poLineId`."""
    return re.sub(r"[\W_]+", "", name.casefold())


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(partial(file.read, 2**20), b""))
