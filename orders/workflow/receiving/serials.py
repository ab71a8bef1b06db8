"""Runs of issues: what one would add, adding it, and where the next would start."""

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from orders.models import LastRun, Piece, PoLine, Title
from orders.workflow import rule_writes
from orders.workflow.lines import copies
from orders.workflow.lines.copies import Copy
from orders.workflow.problems import BELIEVABLE_YEARS
from orders.workflow.receiving.patterns import FREQUENCIES, Issue, Pattern, issues_of
from orders.workflow.receiving.settlement import lines_settle

MOST_PIECES_PER_RUN = 5000
SAME_ISSUE_DAYS = 180  # A number that comes round again later than this is another issue.


class Foreseen(NamedTuple):
    issue: Issue
    exists: bool


class Shelf:
    """The issues that a title has."""

    def __init__(self, title: Title) -> None:
        pieces = title.pieces.exclude(supplement=True).exclude(enumeration=None, chronology=None)
        self.chronologies: set[str] = set()
        self.days_by_enumeration: dict[str, list[date | None]] = defaultdict(list)
        self.enumerations_by_day: dict[date, str | None] = {}
        for enumeration, chronology, expected in pieces.values_list("enumeration", "chronology", "receipt_date"):
            self.chronologies.add(_plain(chronology))
            self.days_by_enumeration[_plain(enumeration)].append(days.day_or_none(expected))
            if expected:
                self.enumerations_by_day[days.day_of(expected)] = enumeration

    def has(self, issue: Issue) -> bool:
        numbered_alike = self.days_by_enumeration.get(_plain(issue.enumeration), []) if issue.enumeration else []
        is_near = (not day or abs((day - issue.due).days) < SAME_ISSUE_DAYS for day in numbered_alike)
        return _plain(issue.chronology) in self.chronologies or any(is_near)


def copies_per_issue(line: PoLine) -> list[Copy]:
    """Returns the copies that each issue gets: at least one, even if the line gives no quantity."""
    ordered = copies.ordered_copies(line).elements()
    place = copies.place_of(line.locations[0]) if line.locations else None
    lone = Copy(next(iter(copies.KINDS[line.order_format].values())), place)
    return list(itertools.islice(ordered, MOST_PIECES_PER_RUN + 1)) or [lone]


def is_serial() -> Q:
    """The condition that a title's pieces come one by one, or that some are issues."""
    has_issues = Exists(Piece.objects.filter(title=OuterRef("id")).exclude(enumeration=None, chronology=None))
    return Q(has_issues) | Q(po_line__checkin_items=True)


def usual_piece(line: PoLine) -> Document:
    """What a piece that comes unannounced starts from: a copy as ordered, received today."""
    copy = copies_per_issue(line)[0]
    return {"format": copy.format, "receivedDate": days.text(days.from_today())} | copies.place_fields(line, copy.place)


def issue_in_hand(line: PoLine, awaited: Sequence[Piece]) -> Piece | None:
    """Returns the awaited piece to offer first, or None if they are not a serial's."""
    are_issues = line.checkin_items or any(piece.enumeration or piece.chronology for piece in awaited)
    return _due_nearest_today(awaited) if are_issues else None


def likely_in_a_box(line: PoLine, awaited: Sequence[Piece]) -> list[Piece]:
    """Returns every copy of a book, but of a serial only undated pieces and the issue due nearest today."""
    nearest = _due_nearest_today(awaited) if line.checkin_items else None
    if not nearest:
        return list(awaited)
    day = days.day_or_none(nearest.receipt_date)
    return [piece for piece in awaited if days.day_or_none(piece.receipt_date) in (day, None)]


def run_preview(title: Title, pattern: Pattern, count: int) -> list[Foreseen]:
    issues = list(itertools.islice(issues_of(pattern), count))
    shelf = Shelf(title)
    if len(issues) < count:
        years = f"{BELIEVABLE_YEARS[0]} and {BELIEVABLE_YEARS[-1]}"
        raise Refused(rule_fault(f"the pattern gives only {len(issues)} issues between {years}", code="tooFewIssues"))
    if count * len(copies_per_issue(title.po_line)) > MOST_PIECES_PER_RUN:
        raise Refused(rule_fault(f"a run has at most {MOST_PIECES_PER_RUN:,} pieces", code="tooManyPieces"))
    return [Foreseen(issue, shelf.has(issue)) for issue in issues]


def run_add(title: Title, pattern: Pattern, count: int, work: Work) -> list[Foreseen]:
    """Adds a piece for each copy and location of each issue that the title lacks, and returns the whole run."""
    rule_writes.lock_orders_of([title.po_line_id])
    title = Title.objects.select_related("po_line").get(id=title.id)
    run = run_preview(title, pattern, count)
    per_issue = copies_per_issue(title.po_line)
    pieces = [
        {"receiptDate": days.text(issue.due), "enumeration": issue.enumeration, "chronology": issue.chronology}
        | {"format": copy.format}
        | copies.place_fields(title.po_line, copy.place)
        for issue, exists in run
        for copy in per_issue
        if not exists
    ]
    if rule_writes.pieces_add({title: pieces}, work.actor):
        stored = asdict(pattern) | {"first": pattern.first.isoformat()}
        LastRun.objects.update_or_create(title_id=title.id, defaults={"pattern": stored})
        work.at_the_end(lines_settle, [title.po_line_id])
    return run


def next_run(title: Title) -> Pattern | None:
    """The pattern that carries on from the title's last issue, if it has any."""
    shelf = Shelf(title)
    if not shelf.enumerations_by_day:
        return None
    latest = max(shelf.enumerations_by_day)
    pattern = _last_pattern(title) or _pattern_shown_by(shelf)
    following, was_there = None, False
    for issue in issues_of(pattern):
        following = issue if was_there else following
        was_there = shelf.has(issue) or issue.due == latest
        if issue.due > latest and not was_there:
            break
    if following is None:
        return None
    number = following.numbers[0] if following.numbers else None
    return replace(pattern, first=following.due, first_number=number, first_volume=following.volume)


def issues_in_a_year(pattern: Pattern) -> int:
    end = pattern.first.toordinal() + (364 if pattern.frequency != "Daily" else 365)  # 52 weeks.
    return len(list(itertools.takewhile(lambda issue: issue.due.toordinal() < end, issues_of(pattern))))


def _due_nearest_today(pieces: Sequence[Piece]) -> Piece | None:
    """Returns the piece that is due nearest today. Of two as near, it is the earlier."""
    today = days.from_today()
    dated = [(days.day_of(piece.receipt_date), piece) for piece in pieces if piece.receipt_date]
    return min(dated, key=lambda issue: (abs(issue[0] - today), issue[0]))[1] if dated else None


def _last_pattern(title: Title) -> Pattern | None:
    run = LastRun.objects.filter(title_id=title.id).first()
    return Pattern(**run.pattern | {"first": date.fromisoformat(run.pattern["first"])}) if run else None


def _pattern_shown_by(shelf: Shelf) -> Pattern:
    """Guesses the pattern of loaded or typed issues: from the last, with the gap that the last two had."""
    *earlier, last = sorted(shelf.enumerations_by_day)
    gap = (last - earlier[-1]).days if earlier else 30
    start = date(2001, 1, 1)
    frequency = min(FREQUENCIES, key=lambda name: abs((start + FREQUENCIES[name] - start).days - gap))
    enumeration = shelf.enumerations_by_day[last] or ""
    volume = re.search(r"\bv(?:ol)?\.? ?([0-9]{1,6})", enumeration, re.IGNORECASE)
    number = re.search(r"\bno\.? ?(?:[0-9]+/)?([0-9]{1,6})", enumeration, re.IGNORECASE)
    first_volume, first_number = (int(found[1]) if found else None for found in (volume, number))
    return Pattern(last, frequency, first_number=first_number, first_volume=first_volume, restarts=volume is not None)


def _plain(text: str | None) -> str:
    return re.sub(r"[\s.,]+", " ", text or "").strip().casefold()
