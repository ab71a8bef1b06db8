"""Settles what each column of a sheet is read as, and says which are not read."""

from collections.abc import Callable
from functools import partial

from folio_storage.records.errors import shown
from folio_storage.transfer.sheets.matching import Column, Matcher
from folio_storage.transfer.sheets.sheet_kinds import Sheet
from folio_storage.transfer.source import Options, Unreadable, squashed

MOST_PROBLEMS = 5
MOST_NAMED = 40
ADVICE = 'rename it, or use --column "HEADING=FIELD" or --ignore-column HEADING'


def matched_columns(sheet: Sheet, options: Options) -> list[Column | None]:
    return sheet.matcher.columns(sheet.header.headings, options.choices.get(sheet.header.digest))


def settled_columns(sheet: Sheet, options: Options, warn: Callable[[str], None]) -> list[Column]:
    """Only a list may have unknown columns, or two for one field. Raises `Unreadable`."""
    matcher, resource = sheet.matcher, sheet.contents.resource
    columns: list[Column] = []
    problems: list[Callable[[], str]] = []  # Finding the nearest field is slow, so only those shown are worded.
    for heading, column in zip(sheet.header.headings, matched_columns(sheet, options), strict=True):
        is_said = squashed(heading) in matcher.said
        is_own = heading.partition(".")[0] not in resource.full_shape.members and not matcher.custom.paths_named(
            heading
        )
        if column is None and matcher.is_lenient and not is_said:
            column = Column(heading)
        elif column is None and resource.full_shape.open and is_own:
            warn(f"the column {shown(heading)} is no field of {resource.plural}, so is kept as it is.")
            column = Column(heading, heading)
        elif column is None:
            problems.append(partial(matcher.unknown, heading))
        elif column.path and not matcher.is_lenient and column.path in (earlier.path for earlier in columns):
            problems.append(partial("the column {} is a second one for {}".format, shown(heading), column.path))
        columns.append(column or Column(heading))
    if problems:
        more = f"; and {len(problems) - MOST_PROBLEMS} more like that" if len(problems) > MOST_PROBLEMS else ""
        worded = "; ".join(problem() for problem in problems[:MOST_PROBLEMS])
        raise Unreadable(f"row {sheet.header.number}: {worded}{more}; {ADVICE}")
    _warn_of_clashes(columns, matcher, warn)
    return columns


def fixed_columns(matcher: Matcher, options: Options) -> list[Column]:
    """One for each field that is set for every row."""
    columns = []
    for name in options.values:
        if not ((column := matcher.field(name)) and column.path):
            near = f" (nearest: {near})" if (near := matcher.nearest(name)) else ""
            raise Unreadable(f"--set names {shown(name)}, which is no field of {matcher.contents.label}{near}")
        columns.append(column)
    return columns


def unread_in_words(columns: list[Column]) -> str:
    """Those that nobody asked to have ignored."""
    headings = [shown(column.heading[:40]) for column in columns if not column.path and not column.is_said]
    more = f" and {len(headings) - MOST_NAMED} more" if len(headings) > MOST_NAMED else ""
    return ", ".join(headings[:MOST_NAMED]) + more


def _warn_of_clashes(columns: list[Column], matcher: Matcher, warn: Callable[[str], None]) -> None:
    paths = {column.path for column in columns}
    for column in (column for column in columns if column.path and not column.is_said):
        for own in matcher.custom.paths_named(column.heading):
            if own not in paths:
                advice = f"For the custom field, head it {matcher.custom.heading(own)!r}."
                warn(f"the column {shown(column.heading)} was read as the built-in {column.path}. {advice}")
