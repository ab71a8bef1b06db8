"""Instants as FOLIO reads and writes them: to the millisecond, in UTC."""

import re
from datetime import UTC, date, datetime, time, timedelta
from email.utils import parsedate_to_datetime

from django.utils import timezone

OFFSET = "+00:00"
ZULU = "Z"
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_ISO = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d(:?[0-5]\d)?)?)?", re.ASCII)
_RFC_1123 = re.compile(r"\w{3}, \d\d? \w{3} \d{4} \d\d:\d\d:\d\d (GMT|UTC|[+-]\d{4})", re.ASCII)
_EPOCH_MILLISECONDS = re.compile(r"-?\d{9,15}", re.ASCII)  # Fewer digits are more likely a year or a date.


def now() -> datetime:
    return _to_millisecond(datetime.now(UTC))


def parse(value: str | int) -> datetime | None:
    try:
        if isinstance(value, str) and _ISO.fullmatch(value):
            instant = datetime.fromisoformat(value)
        elif isinstance(value, int) or _EPOCH_MILLISECONDS.fullmatch(value):
            instant = EPOCH + timedelta(milliseconds=int(value))
        elif _RFC_1123.fullmatch(value):
            instant = parsedate_to_datetime(value)
        else:
            return None
        return _to_millisecond(instant.astimezone(UTC) if instant.tzinfo else instant.replace(tzinfo=UTC))
    except (ValueError, OverflowError):
        return None


def start_of(day: date) -> datetime:
    """Returns the instant at which the day begins in the library's time zone."""
    return timezone.make_aware(datetime.combine(day, time()))


def text(instant: datetime, zone: str = OFFSET) -> str:
    return instant.astimezone(UTC).isoformat(timespec="milliseconds")[:23] + zone


def _to_millisecond(instant: datetime) -> datetime:
    spare = instant.microsecond % 1000
    return instant - timedelta(microseconds=spare) if spare else instant
