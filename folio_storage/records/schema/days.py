"""Calendar days. FOLIO's screens store one as midnight UTC, so such a value is that day in every zone.

Any other instant falls on the day that it is in the library's `TIME_ZONE`.
"""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta

from django.conf import settings
from django.db.models import DateField, F, IntegerField, Q
from django.utils import timezone

from folio_storage.database.expressions import Sql
from folio_storage.records import timestamps


def from_today(days: int = 0) -> date:
    return _local_day(timezone.now()) + timedelta(days)


def instant(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


def text(day: date) -> str:
    """Returns a day as a document holds it."""
    return timestamps.text(instant(day))


def day_of(value: str | datetime) -> date:
    moment = (datetime.fromisoformat(value) if isinstance(value, str) else value).astimezone(UTC)
    try:
        return moment.date() if moment.time() == time() else _local_day(moment)
    except OverflowError:  # The first or last day there is.
        return moment.date()


def day_or_none(value: str | datetime | None) -> date | None:
    return day_of(value) if value else None


def sql_day(column: F | Sql) -> Sql:
    """As `day_of`, in SQL. Django's connections are always in UTC."""
    template = "({0} AT TIME ZONE CASE WHEN {1}::time = '00:00' THEN 'UTC' ELSE {2} END)::date"
    return Sql(template, column, column, settings.TIME_ZONE, output_field=DateField())


def sql_period(column: F, firsts: Sequence[date]) -> Sql:
    """The number, from 1, of the last of these days that is not after the column's. Far quicker than `sql_day`."""
    midnights = [instant(day) for day in firsts]
    starts = [timestamps.start_of(day) for day in firsts]
    template = "coalesce(array_position({}, {}), width_bucket({}, {}))"
    return Sql(template, midnights, column, column, starts, output_field=IntegerField())


# These two compare instants, which an index can help with. They suit a column and a JSON member alike.


def on_or_after(lookup: str, day: date) -> Q:
    start, since = timestamps.start_of(day), f"{lookup}__gte"
    if start <= instant(day):
        return Q(**{since: timestamps.text(start)})
    return Q(**{since: text(day)}) & (Q(**{since: timestamps.text(start)}) | Q(**{lookup: text(day)}))


def before(lookup: str, day: date) -> Q:
    return Q(**{f"{lookup}__lt": timestamps.text(timestamps.start_of(day))}) & ~Q(**{lookup: text(day)})


def _local_day(moment: datetime) -> date:
    """Returns the day in the library's zone. Asking for the request's zone is slow in a long load."""
    return moment.astimezone(timezone.get_default_timezone()).date()
