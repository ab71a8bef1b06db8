"""Template filters for sentences and days."""

from datetime import date, datetime

from django import template

from folio_storage.staff.page_work import sentence
from folio_storage.staff.wording import local_day

register = template.Library()


register.filter("sentence", lambda text: sentence(str(text)))


@register.filter
def day(instant: datetime | None) -> date | None:
    """Returns an instant's day. Django's conversion fails on the last day there is, which some write for “never”."""
    return local_day(instant) if instant else None
