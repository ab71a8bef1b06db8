"""Which of a file's sheets hold records. Notes and lists to choose from are passed over."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from folio_storage.transfer.formats.grids import Grid
from folio_storage.transfer.sheets import contents
from folio_storage.transfer.sheets.headers import ROWS_SEARCHED, Top
from folio_storage.transfer.sheets.matching import Matcher
from folio_storage.transfer.sheets.naming import resource_named, resources_suggested
from folio_storage.transfer.sheets.sheet_kinds import Sheet, sheet_in
from folio_storage.transfer.source import Options, Unreadable, squashed

_is_aside = re.compile(r"notes?|readme|instructions?|help|about|lookups?|dropdowns?|summary|totals?|pivot.*").fullmatch


class NamedSheet(NamedTuple):
    name: str
    sheet: Sheet


def only_sheet(name: str, path: Path, grids: Sequence[Grid], options: Options) -> NamedSheet:
    """`grids` are the ways to split it."""
    top, suggested = Top(grids), _suggested(options, path, grids[0].title)
    if sheet := sheet_in(top, options, suggested):
        return NamedSheet(name, sheet)
    if top.fault:
        raise top.fault
    expected = options.resource or next(iter(suggested), "")
    matcher = Matcher(contents.named(expected) if expected else contents.lists()[0], options)
    if options.can_ask and (header := top.widest()):
        return NamedSheet(name, Sheet(header, matcher))
    examples = ", ".join(list(matcher.offered().values())[:5])
    problem = f"none of its first {ROWS_SEARCHED} rows has headings of {matcher.contents.label}, such as {examples}"
    advice = 'say which column is the title with --column "HEADING=Title", or what else it holds with --resource'
    raise Unreadable(problem if expected else f"{problem}; {advice}")


def workbook_sheets(name: str, path: Path, grids: Sequence[Grid], options: Options) -> list[NamedSheet]:
    if not (filled := [grid for grid in grids if next(grid.rows(), None)]):
        raise Unreadable("it is empty")
    if len(filled) == 1:
        return [only_sheet(name, path, filled, options)]
    found = [sheet for grid in filled if (sheet := _sheet_among_others(path, grid, options))]
    plain = [sheet for sheet in found if _is_plainly_records(sheet)]
    kept = plain or [sheet for sheet in found if not _is_aside(squashed(sheet.header.grid.title))] or found
    if not kept and options.can_ask:
        kept = [only_sheet(name, path, filled[:1], options).sheet]
    if not kept:
        raise Unreadable("none of its sheets has a row of known headings")
    for grid in filled:
        if not any(sheet.header.grid is grid for sheet in kept):
            options.warn(f"{name}: the sheet {grid.title!r} was not read, as it does not look like a list of records.")
    return [NamedSheet(f"{name}, sheet {sheet.header.grid.title}", sheet) for sheet in kept]


def _sheet_among_others(path: Path, grid: Grid, options: Options) -> Sheet | None:
    own = resource_named(grid.title)
    if options.resource and own and own.name not in (options.resource, *contents.named(options.resource).stands_in_for):
        return None
    top = Top([grid])
    sheet = sheet_in(top, options, _suggested(options, path, grid.title))
    if top.fault and not sheet:
        raise top.fault
    return sheet if sheet and (sheet.has_headings or own is sheet.contents.resource) else None


def _is_plainly_records(sheet: Sheet) -> bool:
    title, header = sheet.header.grid.title, sheet.header
    if resource_named(title) is sheet.contents.resource:
        return True
    if sheet.contents.is_list:
        is_whole = sheet.contents.needs in header.paths
    else:
        is_whole = sheet.matcher.is_lenient or (sheet.says_which_records and header.known * 2 >= header.filled)
    return is_whole and not _is_aside(squashed(title))


def _suggested(options: Options, path: Path, title: str) -> list[str]:
    return [resource.name for resource in resources_suggested(options, path, title)]
