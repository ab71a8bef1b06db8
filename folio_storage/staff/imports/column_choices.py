"""The Import page's table of columns, and the choices that are made in it."""

import contextlib
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from django.http import QueryDict

from folio_storage.staff.models import ImportChoices
from folio_storage.transfer.sheets import contents
from folio_storage.transfer.sheets.matching import Column
from folio_storage.transfer.sheets.sheet_finding import NamedSheet
from folio_storage.transfer.sheets.sheets import body_of
from folio_storage.transfer.source import Choices, Unreadable

AS_GUESSED, IGNORE = "*", ""
ROWS_LOOKED_AT, VALUES_SHOWN, LONGEST_VALUE, MOST_COLUMNS_SHOWN = 200, 3, 40, 200
_input_name = re.compile(r"column-([0-9a-f]{64})-([0-9]{1,3})").fullmatch


@dataclass
class ColumnChoice:
    name: str  # Of its input.
    heading: str
    values: list[str]
    options: dict[str, str]
    chosen: str
    is_read: bool


@dataclass
class SheetColumns:
    title: str
    digest: str
    holds: contents.Contents
    columns: list[ColumnChoice]
    is_remembered: bool = False


def columns_of(named: NamedSheet, choices: Mapping[str, Choices]) -> SheetColumns:
    header, matcher = named.sheet.header, named.sheet.matcher
    said = choices.get(header.digest)
    chosen = said.columns if said and said.holds == matcher.contents.name else {}
    offered = dict(sorted(matcher.offered().items(), key=lambda option: option[1].casefold()))
    headings, columns = header.headings[:MOST_COLUMNS_SHOWN], []
    rows: list[list[object]] = []
    with contextlib.suppress(Unreadable):  # The preview reports it.
        rows.extend(cells for _, cells in itertools.islice(body_of(header), ROWS_LOOKED_AT))
    for position, (heading, guess) in enumerate(zip(headings, matcher.columns(headings), strict=True)):
        if not (values := list(itertools.islice(_values(rows, position), VALUES_SHOWN))) and not heading:
            continue
        path = (guess.plain or guess).path if guess else ""
        options = {AS_GUESSED: (offered.get(path) or matcher.label(path)) if path else _when_unknown(named, guess)}
        if options[AS_GUESSED] != "Ignore":
            options[IGNORE] = "Ignore"
        options |= {other: label for other, label in offered.items() if other != path}
        choice = chosen[position] if chosen.get(position) in options else AS_GUESSED
        is_read = bool(path if choice == AS_GUESSED else choice)
        name = f"column-{header.digest}-{position}"
        columns.append(ColumnChoice(name, heading or f"Column {position + 1}", values, options, choice, is_read))
    return SheetColumns(header.grid.title if ", sheet " in named.name else "", header.digest, matcher.contents, columns)


def remembered() -> dict[str, Choices]:
    known = {held.name for held in contents.everything()}
    return {
        stored.digest: Choices(stored.holds, {int(position): path for position, path in stored.columns.items()})
        for stored in ImportChoices.objects.filter(holds__in=known)
    }


def posted(form: QueryDict) -> dict[str, Choices]:
    known = {held.name for held in contents.everything()}
    choices: dict[str, Choices] = {}
    for name, path in form.items():
        if (parts := _input_name(name)) and (holds := form.get(f"holds-{parts[1]}")) in known:
            said = choices.setdefault(parts[1], Choices(str(holds)))
            if path != AS_GUESSED:
                said.columns[int(parts[2])] = str(path).replace("\x00", "")[:500]
    return choices


def remember(sheets: Sequence[SheetColumns], *, was_told: bool) -> None:
    """`was_told` says that the person chose what the file holds."""
    for sheet in sheets:
        chosen = {
            column.name.rpartition("-")[2]: column.chosen for column in sheet.columns if column.chosen != AS_GUESSED
        }
        if chosen or was_told:
            ImportChoices.objects.update_or_create({"holds": sheet.holds.name, "columns": chosen}, digest=sheet.digest)
        else:
            ImportChoices.objects.filter(digest=sheet.digest).update(columns={})


def _values(rows: Sequence[Sequence[object]], position: int) -> Iterator[str]:
    texts = (str(cells[position]).removesuffix(" 00:00:00").strip() for cells in rows if position < len(cells))
    for text in dict.fromkeys(filter(None, texts)):
        yield text if len(text) <= LONGEST_VALUE else f"{text[:LONGEST_VALUE]}…"


def _when_unknown(named: NamedSheet, guess: Column | None) -> str:
    if guess or named.sheet.matcher.is_lenient:
        return "Ignore"
    return "Keep as it is" if named.sheet.contents.resource.full_shape.open else "Choose…"
