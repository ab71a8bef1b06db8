"""What a file would do, in the words of the Import page."""

import hashlib
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst

from folio_storage.records.errors import Fault
from folio_storage.records.schema import types
from folio_storage.staff.imports.column_choices import SheetColumns
from folio_storage.staff.imports.uploads import name_on_disk
from folio_storage.staff.parts import Panel
from folio_storage.transfer.load.messages import grouped, runs_of
from folio_storage.transfer.load.outcome import OUTCOMES, Summary
from folio_storage.transfer.source import Row, Source

MOST_FAULTS_SHOWN, MOST_ROWS_SHOWN = 500, 20
OUTCOME_WORDS = {"created": "Added", "updated": "Changed", "unchanged": "Left as it is"}
# The loader's advice names the command's flags, and this page has inputs in their place.
ADVICE = {
    r"--date-order \w+( or --date-order \w+)*": "“Dates” below",
    r"--decimal-mark \. or --decimal-mark ,": "“Decimals” below",
    r'rename it, or use --column "HEADING=FIELD" or --ignore-column HEADING': "choose a field for it below, or Ignore",
    r'use --column "HEADING=FIELD"': "choose its field below",
    r'with --column "HEADING=.*?"': "below",
    r'--set "[^"]*=…"': "“Give every row” below",
    r"--set": "“Give every row”",
    r"--resource( with its kind, such as pieces)?": "“What it holds” below",
    r"--encoding": "“Encoding” below",
}
# The least that can go is tried first. A full stop inside a quoted example ends no sentence.
LAST_CHOICE, LAST_SENTENCE = r", or use [^,;.]*", r"""\. (?:'[^']*'|"[^"]*"|[^.'"])*"""


def without_advice(warning: str) -> str:
    """Once a file is imported, there are no inputs below to point to."""
    for advice in (LAST_CHOICE, LAST_SENTENCE):
        warning = re.sub(rf"{advice} below(?=\.?$)", "", warning)
    return warning


@dataclass
class Preview:
    summary: Summary = field(default_factory=Summary)
    problem: str = ""
    warnings: list[str] = field(default_factory=list)
    faults: list[list[Any]] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    sheets: list[SheetColumns] = field(default_factory=list)
    file_name: str = ""
    _waiting: list[tuple[int, Fault]] = field(default_factory=list)

    def warn(self, message: str) -> None:
        if len(self.warnings) <= MOST_FAULTS_SHOWN:
            is_one_too_many = len(self.warnings) == MOST_FAULTS_SHOWN
            self.warnings.append("There are more warnings." if is_one_too_many else self.worded(message))

    def refused(self, source: Source, row: Row) -> None:
        if len(self.faults) < MOST_FAULTS_SHOWN:
            self._waiting += [(row.number, fault) for fault in row.faults[:MOST_FAULTS_SHOWN]]

    def progress(self, source: Source, rows: int) -> None:
        sheet = source.name.removeprefix(self.file_name).removeprefix(", sheet ")
        for numbers, text in grouped(source, self._waiting):
            if len(self.faults) < MOST_FAULTS_SHOWN:
                self.faults.append([f"{sheet} {runs_of(numbers)}".strip(), self.worded(text)])
        self._waiting.clear()

    def accepted(self, source: Source, row: Row, outcome: str) -> None:
        if len(self.rows) < MOST_ROWS_SHOWN // 2:
            values = itertools.compress(row.original, source.paths) if source.headings else row.document.values()
            words = [str(value) for value in values if isinstance(value, str) and value and not types.is_uuid(value)]
            self.rows.append([row.number, OUTCOME_WORDS[outcome], (row.in_words or " · ".join(words[:5]))[:200]])

    def worded(self, message: str) -> str:
        """The page has named the file already, so its name stays only where a sentence needs it."""
        for flags, words in ADVICE.items():
            message = re.sub(flags, words, message)
        for name in (self.file_name, name_on_disk(self.file_name)):
            if message.startswith(f"{name} "):
                return self.file_name + message.removeprefix(name)
            if message.startswith((f"{name}: ", f"{name}, ")):
                return str(capfirst(message[len(name) + 2 :]))
        return str(capfirst(message))

    @property
    def counts(self) -> dict[str, int]:
        return {outcome: self.summary.total(outcome) for outcome in OUTCOMES}

    @property
    def choices_made(self) -> str:
        made = [(sheet.holds.name, [column.chosen for column in sheet.columns]) for sheet in self.sheets]
        return hashlib.sha256(repr(made).encode(errors="replace")).hexdigest() if made else ""

    @property
    def has_work(self) -> bool:
        return bool(self.counts["created"] or self.counts["updated"] or self.summary.also.total())

    def panels(self) -> Iterator[Panel]:
        if self.faults:
            more = f" (the first {MOST_FAULTS_SHOWN})" if len(self.faults) >= MOST_FAULTS_SHOWN else ""
            yield Panel(f"Faults{more}", ["Row", "What is wrong"], self.faults, "")

    def first_rows(self) -> Panel:
        return Panel("The first good rows", ["Row", "Would be", "Read as"], self.rows, "")
