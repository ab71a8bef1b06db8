"""What a sheet holds: its headings tell, and so do the names of the sheet, its file and its folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from folio_storage.transfer.sheets import contents, vocabulary
from folio_storage.transfer.sheets.contents import Contents
from folio_storage.transfer.sheets.headers import LONGEST_KNOWN, Header, Top
from folio_storage.transfer.sheets.headings import key_columns
from folio_storage.transfer.sheets.matching import Matcher
from folio_storage.transfer.source import Options, Unreadable


@dataclass
class Sheet:
    header: Header
    matcher: Matcher
    has_headings: bool = True

    @property
    def contents(self) -> Contents:
        return self.matcher.contents

    @property
    def says_which_records(self) -> bool:
        """Whether it has the columns to tell a stored record by, or to make a new one."""
        resource, paths = self.contents.resource, self.header.paths
        key = key_columns(resource)
        needed, outer = set(resource.layout.shape.needed), {path.partition(".")[0] for path in paths}
        has_key = bool(key) and set(map(resource.wire_name, key)) <= paths
        return "id" in paths or has_key or (bool(needed) and needed - {"cost"} <= outer)


def sheet_in(top: Top, options: Options, names: Sequence[str]) -> Sheet | None:
    """`names` are the resources that it is named after, the likeliest first."""
    chosen = next((options.choices[row.digest] for row in top.rows() if row.digest in options.choices), None)
    said = options.resource or (chosen.holds if chosen else "")
    if export := _known_export(top, options, said):
        return export
    if said:
        return as_contents(top, options, contents.named(said)) or _bare_names(top, options, said)
    lists = _tried(top, options, contents.lists())
    named = max(_tried(top, options, map(contents.named, names)), key=lambda sheet: sheet.header.known, default=None)
    for listed in lists:
        if _is_list(listed, named):
            return listed
    found = named or (_bare_names(top, options, names[0]) if names else None) or _by_headings_alone(top, options)
    return found or next((listed for listed in lists if listed.header.known > 2), None)  # It will say what it lacks.


def as_contents(top: Top, options: Options, held: Contents, layout: vocabulary.Layout | None = None) -> Sheet | None:
    matcher = Matcher(held, options, layout)
    header = top.header_for(matcher, options)
    return Sheet(header, matcher) if header else None


def _tried(top: Top, options: Options, candidates: Iterator[Contents] | Sequence[Contents]) -> list[Sheet]:
    return [sheet for held in candidates if (sheet := as_contents(top, options, held))]


def _known_export(top: Top, options: Options, said: str) -> Sheet | None:
    rows = [set(map(vocabulary.heading_key, row.headings)) for row in top.rows()]
    if reason := next(filter(None, map(vocabulary.reason_not_to_load, rows)), ""):
        raise Unreadable(reason)
    for layout in vocabulary.layouts():
        if said in ("", layout.holds) and any(layout.known_by <= row for row in rows):
            return as_contents(top, options, contents.named(layout.holds), layout)
    return None


def _is_list(listed: Sheet, named: Sheet | None) -> bool:
    """A resource's own sheet stays one, unless it has columns that only a list knows or lacks those that it needs."""
    header = listed.header
    if listed.contents.needs not in header.paths or header.known < min(header.filled, 2):
        return False
    if named is None or header.known > named.header.known:
        return True
    is_as_good = header.known == named.header.known and named.contents.name in listed.contents.stands_in_for
    return is_as_good and not named.says_which_records


def _by_headings_alone(top: Top, options: Options) -> Sheet | None:
    """Only if one resource alone knows them all."""
    sheets = _tried(top, options, [held for held in contents.everything() if not held.is_list])
    whole = [sheet for sheet in sheets if sheet.header.known == sheet.header.filled > 1]
    return whole[0] if len(whole) == 1 else None


def _bare_names(top: Top, options: Options, name: str) -> Sheet | None:
    """One column with no heading, of records that need only a name."""
    held = contents.named(name)
    resource = held.resource
    if top.fault or held.is_list or not resource.named_by:
        return None
    path = resource.wire_name(resource.named_by)
    needed = set(resource.layout.shape.needed)
    is_split = any(split and all(row.filled > 1 for row in split[:3]) for split in top.splits)
    rows = next((split for split in top.splits if split and all(map(_is_one_name, split))), None)
    if is_split or not rows or needed - {"code", *resource.when_new} != {path}:
        return None
    return Sheet(replace(rows[0], number=0, headings=[path], known=1), Matcher(held, options), has_headings=False)


def _is_one_name(row: Header) -> bool:
    return len(row.headings) == 1 and len(row.headings[0]) < LONGEST_KNOWN
