"""Moving lines on to a new fiscal year or a new term, while what they have spent stays behind."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from dateutil.relativedelta import relativedelta
from django.db.models import Q

from acquisitions.models import FiscalYear
from folio_storage.records import tables, timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from orders.models import Carryover, PoLine, PurchaseOrder
from orders.workflow import rule_writes
from orders.workflow.funds import fiscal_years, standings
from orders.workflow.problems import BELIEVABLE_YEARS
from orders.workflow.statuses import is_cancelled

DAY = timedelta(1)
IS_SUBSCRIPTION = Q(order_type=PurchaseOrder.Type.ONGOING, ongoing__isSubscription=True)


class Standing(NamedTuple):
    """Where a line counts now, and its copies. As `standings.STANDING`."""

    line_id: UUID
    order_id: UUID
    carryovers: int
    year_id: UUID | None
    day: datetime | None
    term_start: datetime | None
    copies: int
    electronic: int
    earlier: int
    earlier_electronic: int
    spent: int
    spent_electronic: int


def next_period(last: FiscalYear | None) -> tuple[date, date]:
    """The twelve months after that year, or else this calendar year."""
    first = days.from_today().replace(month=1, day=1)
    if last and last.period_end and last.period_end.year in BELIEVABLE_YEARS:
        first = last.period_end.date() + DAY if _ends_a_day(last.period_end) else days.day_of(last.period_end) + DAY
    return first, first + relativedelta(years=1) - DAY


def period_name(first: date, last: date) -> str:
    """Such as FY2031, or FY2031/32."""
    return f"FY{first.year}" if first.year == last.year else f"FY{first.year}/{last:%y}"


def _ends_a_day(moment: datetime) -> bool:
    """FOLIO ends a year just before midnight UTC, which is the next day further east."""
    return (moment.hour, moment.minute) == (23, 59)


def still_on_order(year: FiscalYear, actor: Actor) -> tuple[list[Standing], bool]:
    """The lines that the actor can take out of that year, and whether units keep others from them.

    A subscription's term belongs to the year that it was ordered for. Renewing it is what moves it on.
    """
    found = _standings(standings.OUTSTANDING, standings.parameters(year, ""))
    order_ids = {standing.order_id for standing in found}
    order_ids -= set(
        PurchaseOrder.objects.filter(IS_SUBSCRIPTION, tables.among(order_ids)).values_list("id", flat=True)
    )
    kept = set(resource_for(PurchaseOrder).out_of_reach(order_ids, actor, Operation.READ, Operation.UPDATE))
    order_ids -= kept
    return [standing for standing in found if standing.order_id in order_ids], bool(kept)


def take_over(old: FiscalYear, new: FiscalYear, work: Work) -> int:
    """Returns how many lines moved. They are then no longer the old year's, so a second time finds none."""
    if old not in fiscal_years.years_before(new, [old]):
        raise Refused(rule_fault(f"{old} is not before {new}", code="yearNotEarlier"))
    locked = tables.lock(PurchaseOrder, {standing.order_id for standing in still_on_order(old, work.actor)[0]})
    found, are_some_kept = still_on_order(old, work.actor)  # Again, now that nothing of theirs can be received.
    moving = [standing for standing in found if standing.order_id in locked]
    for start in range(0, len(moving), steps.SETTLED_AT_ONCE):
        batch = moving[start : start + steps.SETTLED_AT_ONCE]
        moves = [
            {
                "formerYearId": str(old.id),
                "copies": max(standing.spent, standing.earlier),
                "electronicCopies": max(standing.spent_electronic, standing.earlier_electronic),
                "fiscalYearId": str(new.id),
                "termStart": _text(standing.term_start),
            }
            for standing in batch
        ]
        _record(batch, moves, work)
    if are_some_kept:
        work.tell("some orders belong to units that you are not in, and were not taken over. A member can do that")
    if moving and old.period_end and not fiscal_years.is_over(old):
        work.tell(f"{old} has not ended. An order that you open or reopen before it ends still counts in {old}")
    if moving and (before := fiscal_years.currency_of(old)) != (after := fiscal_years.currency_of(new)):
        work.tell(f"{old} is counted in {before} and {new} in {after}, so check these lines' exchange rates")
    return len(moving)


def copies_kept_tell(line_ids: list[UUID], work: Work) -> None:
    """For lines that have lost a received piece. What an earlier year has paid for stays spent there."""
    carried = Carryover.objects.filter(tables.among(line_ids, "po_line_id")).values("po_line_id")
    lines = PoLine.objects.filter(id__in=carried).in_bulk()
    for standing in standings_of(list(lines.values())):
        if standing.spent < standing.earlier or standing.spent_electronic < standing.earlier_electronic:
            kept = "stay spent in the earlier year, so Funds does not change"
            work.tell(f"“{lines[standing.line_id]}” was carried over, and the copies that had come by then {kept}")


def term_end(order: PurchaseOrder, ending: date, work: Work) -> None:
    """Call this as an order is renewed, with its lock held and before any new prices are saved.

    The term that ends stays spent in its year, at its own price. The next counts in the year in which it starts.
    """
    renewed = standings_of([line for line in order.lines.all() if not is_cancelled(line)])
    moves = [
        {
            "formerYearId": standing.year_id and str(standing.year_id),
            "copies": standing.copies,
            "electronicCopies": standing.electronic,
            "termStart": days.text(ending + DAY),
            "isRenewal": True,
        }
        for standing in renewed
    ]
    _record(renewed, moves, work)


def standings_of(lines: Sequence[PoLine]) -> list[Standing]:
    if not (ids := {line.id for line in lines}):
        return []
    asked = standings.parameters(None, "", order_ids={line.purchase_order_id for line in lines})
    return [standing for standing in _standings(standings.OF_ORDERS, asked) if standing.line_id in ids]


def _standings(sql: str, parameters: standings.Parameters) -> list[Standing]:
    return [Standing(*row) for row in standings.rows_of(sql, parameters)]


def _record(moving: Sequence[Standing], moves: Sequence[Document], work: Work) -> None:
    resource = resource_for(Carryover)
    lines = {line.id: line for line in PoLine.objects.filter(tables.among([standing.line_id for standing in moving]))}
    orders, changes = rule_writes.orders_of(lines.values()), []
    for standing, move in zip(moving, moves, strict=True):
        line, order_year = lines[standing.line_id], orders[standing.order_id].fiscal_year_id
        document = {
            "poLineId": str(line.id),
            "number": standing.carryovers + 1,
            "formerDay": _text(standing.day),
            "orderFormat": line.order_format,
            "cost": line.cost,
            "fundDistribution": line.fund_distribution,
            "earlierCopies": standing.earlier,
            "earlierElectronicCopies": standing.earlier_electronic,
            "orderYearId": order_year and str(order_year),
        }
        changes.append(Change(resource.build(document | move), is_new=True, origin=Origin.RULE))
    steps.save(resource, changes, Work(work.actor.without_limits()))


def _text(moment: datetime | None) -> str | None:
    return timestamps.text(moment) if moment else None
