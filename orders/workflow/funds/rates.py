"""A line's exchange rate: it goes with its currency, and without it a foreign line is not counted."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from uuid import UUID

from django.db.models import F

from acquisitions.models import FiscalYear
from folio_storage.directory.lookup import name_for
from folio_storage.records import tables
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.schema.natural_order import natural
from folio_storage.records.workflow.hooks import Work
from orders.models import Carryover, PoLine, PurchaseOrder
from orders.workflow import rule_writes, statuses
from orders.workflow.funds import carryovers, fiscal_years, shares
from orders.workflow.statuses import Status

RATE = "exchangeRate"
MOST_NAMED = 5


def has_rate(cost: Document) -> bool:
    return bool(cost.get(RATE, 0) > 0)


def against_zero(change: Change[PoLine]) -> Iterator[Fault]:
    """Programs store 0 for no rate, so that is no problem of the line. A person means something by it."""
    had_zero = change.stored is not None and change.stored.cost.get(RATE) == 0
    if change.record.cost.get(RATE) == 0 and not (had_zero or change.is_exact):
        yield rule_fault("must be more than 0, or empty", code="notPositive", path=f"cost.{RATE}")


def stale_rate_clear(change: Change[PoLine], work: Work) -> None:
    line, before = change.record, change.stored
    if not (before and has_rate(line.cost) and line.cost[RATE] == before.cost.get(RATE)):
        return
    if (old := shares.currency_code(before.cost)) != (new := shares.currency_code(line.cost)):
        rate = Decimal(line.cost.pop(RATE))
        work.tell(f"the exchange rate {rate:f} was for {old}, so it is cleared now that the line is in {new}", line.id)


def years_of(lines: Sequence[PoLine]) -> dict[UUID, FiscalYear | None]:
    """Where each counts now, or would if its order were opened today."""
    years, orders = fiscal_years.all_years(), rule_writes.orders_of(lines)
    named: dict[UUID | None, FiscalYear] = {year.id: year for year in years}
    places = {}
    for line in lines:
        order = orders[line.purchase_order_id]
        today = days.from_today() if order.workflow_status == Status.PENDING else None
        places[line.id] = order.fiscal_year_id, days.day_or_none(order.date_ordered) or today
    carried = set(Carryover.objects.filter(tables.among(places, "po_line_id")).values_list("po_line_id", flat=True))
    for standing in carryovers.standings_of([line for line in lines if line.id in carried]):
        places[standing.line_id] = standing.year_id, days.day_or_none(standing.day)
    return {
        line_id: named.get(year_id) or fiscal_years.year_on(day, years) for line_id, (year_id, day) in places.items()
    }


def orders_watch(edits: Sequence[tuple[PurchaseOrder, PurchaseOrder]], work: Work) -> None:
    opened = [order.id for order, before in edits if order.workflow_status == Status.OPEN != before.workflow_status]
    if not opened:
        return
    if work.memo.of(_currencies):
        _watch(PoLine.objects.filter(tables.among(opened, "purchase_order")).only("cost", "fund_distribution"), work)


def lines_watch(changes: Sequence[Change[PoLine]], work: Work) -> None:
    _watch((change.record for change in changes if _counted_by(change.record) != _counted_by(change.stored)), work)


def _counted_by(line: PoLine | None) -> object:
    return line and (line.purchase_order_id, line.cost["currency"], has_rate(line.cost), bool(line.fund_distribution))


class _Uncounted(dict[tuple[FiscalYear, str], list[str]]):
    """The lines that lack a rate and are still to be told of, by year and currency."""


def _currencies() -> set[str]:
    return {fiscal_years.currency_of(year) for year in fiscal_years.all_years()}


def _watch(lines: Iterable[PoLine], work: Work) -> None:
    """Most lines are in the currency of every year, and are not read again."""
    rateless = (line for line in lines if line.fund_distribution and not has_rate(line.cost))
    foreign = (line for line in rateless if work.memo.of(_currencies) - {shares.currency_code(line.cost)})
    work.at_the_end(_find, (line.id for line in foreign))


def _find(line_ids: list[UUID], work: Work) -> None:
    is_open = PoLine.objects.filter(tables.among(line_ids), statuses.LIVE, purchase_order__workflow_status=Status.OPEN)
    if not (
        lines := [line for line in is_open.order_by(natural(F("po_line_number")), "id") if not has_rate(line.cost)]
    ):
        return
    years, found = years_of(lines), work.memo.of(_Uncounted)
    currencies = {year: fiscal_years.currency_of(year) for year in set(years.values()) if year}
    for line in lines:
        if (year := years[line.id]) and (code := shares.currency_code(line.cost)) != currencies[year]:
            found.setdefault((year, code), []).append(line.po_line_number or f"“{line.title_or_package}”")
            work.at_the_end(_tell, [year.id])


def _tell(year_ids: list[UUID], work: Work) -> None:
    """Once for each year and currency, however large a load is."""
    uncounted = work.memo.of(_Uncounted)
    for (year, code), names in uncounted.items():
        more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
        named, own = ", ".join(names[:MOST_NAMED]) + more, fiscal_years.currency_of(year)
        if len(names) == 1:
            subject = f"line {named} is in {code} with no exchange rate, so it is not counted against its funds"
        else:
            subject = f"lines {named} are in {code} with no exchange rate, so they are not counted against their funds"
        year_name = name_for("fiscal year", year.id, work.actor)
        work.tell(f"{subject} in {year_name}. Give a rate to {own} on {'the' if len(names) == 1 else 'each'} line")
    uncounted.clear()
