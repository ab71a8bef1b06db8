"""A serial's pattern of publication, and the issues that it predicts."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from orders.workflow.problems import BELIEVABLE_YEARS

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
FREQUENCIES = {
    "Daily": relativedelta(days=1),
    "Weekly": relativedelta(weeks=1),
    "Every two weeks": relativedelta(weeks=2),
    "Monthly": relativedelta(months=1),
    "Every two months": relativedelta(months=2),
    "Quarterly": relativedelta(months=3),
    "Twice a year": relativedelta(months=6),
    "Yearly": relativedelta(years=1),
}
TWICE_A_MONTH, SO_MANY_A_YEAR = "Twice a month", "So many a year"
SEASONS = {  # From the one that December begins.
    "Seasons": ("Winter", "Spring", "Summer", "Autumn"),
    "Seasons, southern hemisphere": ("Summer", "Autumn", "Winter", "Spring"),
}
CHOICES = (*list(FREQUENCIES)[:3], TWICE_A_MONTH, *list(FREQUENCIES)[3:], *SEASONS, SO_MANY_A_YEAR)


@dataclass(frozen=True)
class Pattern:
    """How often a serial comes, and how its issues are numbered. Months are numbered from 1."""

    first: date
    frequency: str
    per_year: int | None = None  # With SO_MANY_A_YEAR.
    first_number: int | None = None
    first_volume: int | None = None
    restarts: bool = False  # Whether each volume begins with no. 1.
    volume_months: Sequence[int] = (1,)  # Those in which a volume begins.
    skipped: Sequence[int] = ()
    combined: Sequence[Sequence[int]] = ()
    combined_count_once: bool = False  # Whether Jul/Aug is no. 7, and not no. 7/8.


class Issue(NamedTuple):
    due: date
    chronology: str
    volume: int | None
    numbers: range

    @property
    def enumeration(self) -> str | None:
        parts = [] if self.volume is None else [f"v. {self.volume}"]
        if self.numbers:
            first, last = self.numbers[0], self.numbers[-1]
            parts.append(f"no. {first}" if first == last else f"no. {first}/{last}")
        return ", ".join(parts) or None


def issues_of(pattern: Pattern) -> Iterator[Issue]:
    volume, number, previous = pattern.first_volume, pattern.first_number, None
    days = (day for day in _days(pattern) if day.month not in pattern.skipped)
    for _, together in itertools.groupby(days, lambda day: _combination(pattern, day) or day):
        covered = list(together)
        if previous and (begun := _volumes_begun(pattern, previous, covered[0])):
            volume = None if volume is None else volume + begun
            number = 1 if pattern.restarts and number is not None else number
        count = 1 if pattern.combined_count_once else len(covered)
        numbers = range(0) if number is None else range(number, number + count)
        yield Issue(covered[0], _chronology(pattern, covered), volume, numbers)
        number = None if number is None else numbers.stop
        previous = covered[0]


def _days(pattern: Pattern) -> Iterator[date]:
    days = (_day(pattern, position) for position in itertools.count())
    return itertools.takewhile(lambda day: day.year in BELIEVABLE_YEARS, days)


def _day(pattern: Pattern, position: int) -> date:
    """Returns the day in that position, reckoned from the first so that the 31st does not drift after February."""
    first = pattern.first
    if pattern.frequency == TWICE_A_MONTH:
        starts_late = first.day > 14
        months, is_late = divmod(position + starts_late, 2)
        return first + relativedelta(months=months, day=first.day + 14 * (is_late - starts_late))
    if pattern.frequency in SEASONS:
        return first + relativedelta(months=3 * position)
    if pattern.frequency != SO_MANY_A_YEAR:
        return first + FREQUENCIES[pattern.frequency] * position
    per_year = pattern.per_year or 1
    years, within = divmod(position, per_year)
    if 12 % per_year == 0:
        return first + relativedelta(months=position * 12 // per_year)
    return first + relativedelta(years=years) + timedelta(365 * within // per_year)


def _combination(pattern: Pattern, day: date) -> tuple[int, int] | None:
    """The year and month in which the combined issue that covers this day begins."""
    months = next((months for months in pattern.combined if day.month in months), None)
    return (day.year - (day.month < months[0]), months[0]) if months else None


def _volumes_begun(pattern: Pattern, previous: date, day: date) -> int:
    since, until = (12 * end.year + end.month - 1 for end in (previous, day))
    return sum(month % 12 + 1 in pattern.volume_months for month in range(since + 1, until + 1))


def _chronology(pattern: Pattern, covered: Sequence[date]) -> str:
    first, last = covered[0], covered[-1]
    next_year = pattern.first + relativedelta(years=1)
    if first == last and _day(pattern, 12) < next_year:  # More often than monthly.
        return f"{first.day} {MONTHS[first.month - 1]} {first.year}"
    if first == last and _day(pattern, 1) == next_year:
        return str(first.year)
    start, end = (_period(pattern, day) for day in (first, last))
    if first.year != last.year:
        return f"{start} {first.year}/{end} {last.year}"
    return f"{start} {first.year}" if start == end else f"{start}/{end} {first.year}"


def _period(pattern: Pattern, day: date) -> str:
    seasons = SEASONS.get(pattern.frequency)
    return seasons[day.month % 12 // 3] if seasons else MONTHS[day.month - 1]
