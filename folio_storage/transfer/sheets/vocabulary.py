"""The everyday words for files, columns and cells. Each domain app keeps its own in a `headings.toml`."""

import functools
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.apps import apps

from folio_storage.transfer.source import squashed

FILE_NAME = "headings.toml"
NOT_READ = ""


@dataclass
class Words:
    """All are looked up squashed. Of two headings for one field, the earlier is preferred."""

    called: list[str] = field(default_factory=list)
    counted_as: str = ""  # In “14 lines”.
    headings: dict[str, str] = field(default_factory=dict)  # Each with its field's path.
    labels: dict[str, str] = field(default_factory=dict)  # By path: its first heading.
    cells: dict[str, dict[str, str]] = field(default_factory=dict)  # By path: each word, with the choice that it means.

    def add(self, table: Mapping[str, Any]) -> None:
        self.called += table.get("called", [])
        self.counted_as = self.counted_as or table.get("counted_as", "")
        for path, headings in table.get("headings", {}).items():
            self.labels.setdefault(path, headings[0])
            for heading in headings:
                self.headings.setdefault(heading_key(heading), path)
        for path, choices in table.get("cells", {}).items():
            meanings = {squashed(word): choice for choice, words in choices.items() for word in (choice, *words)}
            self.cells.setdefault(path, meanings)


@dataclass
class Layout:
    """Another system's export."""

    name: str
    holds: str
    known_by: set[str]
    words: Words
    blanks: Collection[str] = ()  # What it writes where it has no value.
    separator: str = ""  # Between a list's items, if not a semicolon.
    gives: Mapping[str, str] = field(default_factory=dict)  # Values for every row, by path.


def heading_key(heading: str) -> str:
    """`Order #` is not `Order`, and `Discount %` not `Discount`."""
    return squashed(heading.replace("#", "no").replace("%", "percent"))


@functools.cache
def words_for(name: str) -> Words:
    words, table = Words(), _tables().get(name, {})
    words.add(table)
    if "like" in table:
        words.add(_tables()[table["like"]] | {"called": []})
    return words


@functools.cache
def layouts() -> list[Layout]:
    found = []
    for name, table in _tables().items():
        if "known_by" in table:
            known_by = set(map(heading_key, table["known_by"]))
            habits = {key: table[key] for key in ("blanks", "separator", "gives") if key in table}
            found.append(Layout(name, table["holds"], known_by, words_for(name), **habits))
    return found


def reason_not_to_load(headings: set[str]) -> str:
    """`headings` are keys."""
    for table in _tables().values():
        if any(set(map(heading_key, mark)) <= headings for mark in table.get("marked_by", ())):
            return str(table["because"])
    return ""


@functools.cache
def _tables() -> dict[str, Any]:
    paths = (Path(app.path) / FILE_NAME for app in apps.get_app_configs())
    return {
        name: table for path in paths if path.exists() for name, table in tomllib.loads(path.read_text("utf-8")).items()
    }
