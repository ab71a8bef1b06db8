"""What a file, or anything else that can be loaded, looks like to the loader."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.types import Type


class Unreadable(Exception):
    """A fault of a whole file, which skipping rows cannot get round."""


class CellError(str):
    """A cell that shows an error, such as #N/A."""


@dataclass(frozen=True, slots=True)
class Shown:
    """A workbook's number or date, where its format shows more than the value says: `823.910`, `£5.00`, `Apr 2026`."""

    value: Any
    text: str
    currency: str = field(default="", compare=False)  # What its format means by the sign, such as AUD by `$`.

    def __str__(self) -> str:
        return self.text


@dataclass
class Choices:
    """What someone has said about every sheet with certain headings."""

    holds: str = ""
    columns: dict[int, str] = field(default_factory=dict)  # A field, or "" to ignore the column, by its position.


@dataclass
class Options:
    """What the person loading has said about their files."""

    resource: str = ""
    encoding: str = ""
    date_order: str = ""  # dmy, mdy or ymd
    decimal_mark: str = ""  # . or ,
    columns: Mapping[str, str] = field(default_factory=dict)  # A heading, and its field or "" to ignore it.
    warn: Callable[[str], None] = lambda message: None
    values: Mapping[str, str] = field(default_factory=dict)  # A field, and the cell that every row has for it.
    likely: str = ""  # The resource to expect, unless the headings say otherwise.
    choices: Mapping[str, Choices] = field(default_factory=dict)  # By the digest of a sheet's headings.
    can_ask: bool = False  # Whether they can say what the columns are, so that even unknown headings will do.


@dataclass(slots=True)
class Row:
    number: int
    document: Document  # From a sheet: by dotted path, with None for an empty cell.
    original: Any = None  # As it was read, for the file of refused rows.
    faults: list[Fault] = field(default_factory=list)
    weight: int = 0  # About how much memory it takes, so that the loader holds few large rows at a time.
    units: dict[str, str] | None = None  # What stood beside its numbers, such as £ or %, by path.
    notes: tuple[Fault, ...] = ()  # What to warn of, if it is stored.
    in_words: str = ""  # How it was read, where its cells alone would not show that.
    as_read: Document | None = None  # Its cells' values, if a domain has since rewritten the document.

    def note(self, problem: str, path: str = "") -> None:
        self.notes += (rule_fault(problem, path=path),)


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
    holds: str = ""  # For a sheet, the name of its `Contents`.
    is_foreign: bool = False  # Whether it is a list or another system's export, so that its names may be new here.
    width: int | None = None  # How many of the headings are the file's own.
    fixed: Mapping[str, str] = field(default_factory=dict)  # The fields that every row is given, with their cells.

    def with_columns_matched(self) -> "Source":
        return self.opened() if self.opened else self

    def heading_of(self, path: str) -> str:
        """The path itself, if no column is for it."""
        plain = as_in_a_sheet(path)
        columns = [(heading, own) for heading, own in zip(self.headings, self.paths, strict=True) if own]
        above = (heading for heading, own in columns if f"{plain}.".startswith(f"{own}."))
        below = [heading for heading, own in columns if own.startswith(f"{plain}.")]
        return next(above, below[0] if len(below) == 1 else path)


def as_in_a_sheet(path: str) -> str:
    """The API's `locations[0].name` is `locations.1.name`."""
    return re.sub(r"\[(\d+)]", lambda index: f".{int(index[1]) + 1}", path)


def squashed(name: str) -> str:
    """Without case, spaces or punctuation, so that `PO Line ID` is `poLineId`."""
    return re.sub(r"[\W_]+", "", name.casefold())


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(block.count(b"\n") for block in iter(partial(file.read, 2**20), b""))
