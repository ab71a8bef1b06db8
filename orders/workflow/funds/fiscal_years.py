"""Which fiscal year a day or an order belongs to, and the currency that a year is counted in.

None stands for all that is in no fiscal year, which is everything until a library sets one up.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple
from uuid import UUID

from django.db.models import F

from acquisitions.models import FiscalYear, LibraryDetails
from folio_storage.records.schema import days
from orders.models import PoLine, PurchaseOrder
from orders.workflow.lines import prices

RECENT_LINES = 50


class Period(NamedTuple):
    first: date
    last: date
    year: FiscalYear


def all_years() -> list[FiscalYear]:
    """The latest first, and those without dates last."""
    return list(FiscalYear.objects.order_by(F("period_start").desc(nulls_last=True), "period_end", "name", "id"))


def is_over(year: FiscalYear) -> bool:
    return year.period_end is not None and days.day_of(year.period_end) < days.from_today()


def periods_of(years: Sequence[FiscalYear]) -> list[Period]:
    """A day is in the first that holds it: where years overlap, the one that starts last, and then ends first."""
    periods = [
        Period(days.day_of(year.period_start), days.day_of(year.period_end), year)
        for year in years
        if year.period_start and year.period_end
    ]
    return sorted(periods, key=lambda period: (date.max - period.first, period.last, period.year.id))


def year_on(day: date | None, years: Sequence[FiscalYear] | None = None) -> FiscalYear | None:
    periods = periods_of(all_years() if years is None else years)
    return next((year for first, last, year in periods if day and first <= day <= last), None)


def year_of(order: PurchaseOrder) -> FiscalYear | None:
    """Its own, if that is a stored year, or else that of its order date."""
    years = all_years()
    named: dict[UUID | None, FiscalYear] = {year.id: year for year in years}
    return named.get(order.fiscal_year_id) or year_on(days.day_or_none(order.date_ordered), years)


def years_before(year: FiscalYear, years: Sequence[FiscalYear]) -> list[FiscalYear]:
    """The latest first. A year without dates could be anywhere, so it comes after those that surely are earlier."""
    start = year.period_start
    return [
        other for other in years if other != year and not (start and other.period_start and other.period_start >= start)
    ]


def currency_of(year: FiscalYear | None) -> str:
    """The year's, or else the library's, or else the commonest on the latest lines."""
    if stated := ((year and year.currency) or LibraryDetails.current().currency or "").strip().upper():
        return stated
    latest = PoLine.objects.order_by("-updated_date").values_list("cost", flat=True)[:RECENT_LINES]
    codes = [code for cost in latest if prices.is_currency(code := cost["currency"].strip().upper())]
    # One line from abroad must not turn the whole page into its currency. In a tie, the earlier has it.
    return max(reversed(codes), key=codes.count, default="USD")
