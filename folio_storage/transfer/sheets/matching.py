"""Matches a row of headings to fields: by what the person said, by the export that it is, or by the usual words."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from folio_storage.records.errors import shown
from folio_storage.records.schema import types
from folio_storage.transfer.sheets.contents import Contents
from folio_storage.transfer.sheets.custom_columns import CustomColumns
from folio_storage.transfer.sheets.headings import LEAST_LIKENESS, REASON, field_label, fields_of, nearest_field
from folio_storage.transfer.sheets.units import PER_CENT, currencies_meant
from folio_storage.transfer.sheets.vocabulary import NOT_READ, Layout, Words, heading_key, words_for
from folio_storage.transfer.source import Choices, Options, squashed

SAID, IN_LAYOUT, EVERYDAY, DECLARED = range(0, 40_000, 10_000)  # Ranks.
_with_unit = re.compile(r"(.*\w) *[(\[ ] *([^\s()\[\]]{1,4}) *[)\]]?").fullmatch


@dataclass
class Column:
    heading: str
    path: str = ""  # Empty, if it is not read.
    kind: types.Type = types.TEXT
    rank: int = DECLARED  # Of two columns for one field, the lower is preferred.
    unit: str = ""  # That which the heading gives its numbers: `Price (EUR)`.
    plain: "Column | None" = None  # Where a cell goes that is not JSON, as under `Cost`.

    @property
    def is_said(self) -> bool:
        return self.rank == SAID


class Matcher:
    """It reads the custom fields when it is made, and needs no database afterwards."""

    def __init__(self, contents: Contents, options: Options, layout: Layout | None = None) -> None:
        self.contents, self.layout = contents, layout
        self.is_lenient = contents.is_list or layout is not None
        self.custom = CustomColumns(contents.resource)
        self.parents = {prefix: CustomColumns(parent) for prefix, parent in contents.parents.items()}
        self.words = words_for(contents.name)
        self.said = {squashed(heading): field for heading, field in options.columns.items()} | {squashed(REASON): ""}

    def columns(self, headings: Sequence[str], choices: Choices | None = None) -> list[Column | None]:
        """None for a heading that is not known."""
        chosen = choices.columns if choices and choices.holds == self.contents.name else {}
        return [
            self._as_said(heading, chosen[position]) if position in chosen else self.column(heading)
            for position, heading in enumerate(headings)
        ]

    def column(self, heading: str) -> Column | None:
        if not heading:
            return Column("", rank=SAID)
        if squashed(heading) in self.said:
            return self._as_said(heading, self.said[squashed(heading)])
        if (parts := _with_unit(heading)) and (parts[2] == PER_CENT or currencies_meant(parts[2])):
            found = self.field(parts[1])
            if found and isinstance((found.plain or found).kind, types.Number):
                return replace(found.plain or found, heading=heading, unit=parts[2])
        return (self.layout and self._by_words(heading, self.layout.words, IN_LAYOUT)) or self.field(heading)

    def field(self, name: str) -> Column | None:
        """By its path, its label or an everyday word. In a list, the everyday meaning comes first."""
        if name in self.contents.extra:
            return Column(name, name, self.contents.extra[name])
        everyday = self._by_words(name, self.words)
        if everyday and self.contents.is_list:
            return everyday
        own = self._declared(name)
        if own and everyday and everyday.path and _holds_json(own.kind):
            return replace(own, plain=everyday)
        return own or everyday

    def nearest(self, heading: str) -> str:
        if near := self.custom.nearest(heading) or nearest_field(self.contents.resource, heading):
            return near
        close = difflib.get_close_matches(squashed(heading[:100]), self.words.headings, n=1, cutoff=LEAST_LIKENESS)
        return self.label(self.words.headings[close[0]]) if close and self.words.headings[close[0]] else ""

    def unknown(self, heading: str) -> str:
        """Why the heading will not do."""
        if namesakes := self.custom.paths_named(heading):
            return f"the column {shown(heading)} could be {' or '.join(map(repr, map(self.custom.heading, namesakes)))}"
        near = self.nearest(self.said.get(squashed(heading), heading))
        holder = self.contents.label if self.contents.is_list else self.contents.resource.plural
        said = f", said to be {shown(self.said[squashed(heading)])}," if squashed(heading) in self.said else ""
        return f"the column {shown(heading)}{said} is no field of {holder}{f' (nearest: {near})' if near else ''}"

    def label(self, path: str) -> str:
        return self.words.labels.get(path) or field_label(path, self._kind(path))

    def offered(self) -> dict[str, str]:
        """The fields that someone could choose for a column, with their labels."""
        paths = [path for path in self.words.labels if path]
        paths += [f"{prefix}.{path}" for prefix, parent in self.parents.items() for path in parent.fields]
        labels = {path: self.label(path) for path in (*paths, *self.custom.fields)}
        fields = {} if self.contents.is_list else fields_of(self.contents.resource)
        for path, kind in fields.items():
            if not (path in labels or kind.hidden or _holds_json(kind) or path.startswith("metadata")):
                outer = path.rpartition(".")[0].removesuffix(".1")
                own = field_label(path, kind)
                labels[path] = f"{field_label(outer, fields[outer])}: {own.lower()}" if outer else own
        return labels

    def _as_said(self, heading: str, name: str) -> Column | None:
        found = self.field(name) if name else Column(heading)
        if found and found.plain:
            found.plain.heading = heading
        return found and replace(found, heading=heading, rank=SAID)

    def _by_words(self, heading: str, words: Words, first_rank: int = EVERYDAY) -> Column | None:
        key = heading_key(heading)
        if (path := words.headings.get(key)) is None:
            return None
        kind = self._kind(path) if path != NOT_READ else types.TEXT
        unit = PER_CENT if PER_CENT in heading else ""
        return Column(heading, path, kind, first_rank + list(words.headings).index(key), unit)

    def _kind(self, path: str) -> types.Type:
        found = None if path in self.contents.extra else self._declared(path)
        return found.kind if found else self.contents.extra.get(path, types.TEXT)

    def _declared(self, name: str) -> Column | None:
        prefix, _, rest = name.partition(".")
        if prefix in self.parents and (found := self.parents[prefix].field_for(rest)):
            return Column(name, f"{prefix}.{found[0]}", found[1])
        for prefix, columns in {"": self.custom, **self.parents}.items():
            if (found := columns.field_for(name)) and not (self.contents.is_list and _is_a_records_own(found[0])):
                return Column(name, f"{prefix}.{found[0]}".lstrip("."), found[1])
        return None


def _holds_json(kind: types.Type) -> bool:
    return isinstance(kind.item if isinstance(kind, types.List) else kind, types.Object)


def _is_a_records_own(path: str) -> bool:
    """A list's ID column is somebody's own numbering."""
    return path == "id" or path.startswith("metadata")
