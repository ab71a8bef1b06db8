"""Asks before a step takes a fund over its allocation, or further over it.

The funds concerned are summed before the first change and again once the work is settled. So whatever counts on the
Funds page counts here, and a load of any size sums each year twice.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from uuid import UUID

from acquisitions.models import Budget, FiscalYear
from folio_storage.records import tables
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.schema import days
from folio_storage.records.workflow.hooks import Work
from orders.models import Carryover, PoLine, PurchaseOrder
from orders.workflow import rule_writes
from orders.workflow.funds import fiscal_years
from orders.workflow.funds.balances import Balance, Balances, balances_of
from orders.workflow.lines import prices
from orders.workflow.statuses import Status

COUNTED_BY = ("purchase_order_id", "cost", "fund_distribution", "order_format", "receipt_status", "payment_status")


@dataclass
class Watch:
    """For one piece of work. Funds are kept by the id of their year."""

    years: dict[UUID, FiscalYear]
    budgeted: dict[UUID, set[UUID]]
    used_before: dict[UUID, dict[UUID, Decimal]] = field(default_factory=dict)
    years_by_day: dict[date | None, FiscalYear | None] = field(default_factory=dict)
    may_ask: bool = True

    def year_for(self, year_id: UUID | None, day: date | None) -> FiscalYear | None:
        if year_id in self.years:
            return self.years[year_id]
        if day not in self.years_by_day:
            self.years_by_day[day] = fiscal_years.year_on(day, list(self.years.values()))
        return self.years_by_day[day]


def orders_watch(changes: Sequence[Change[PurchaseOrder]], work: Work) -> None:
    """Call this before they are stored."""
    orders = {change.record.id: change.record for change in changes if _may_count_anew(change)}
    if orders and _watch_of(work).budgeted:
        lines = PoLine.objects.filter(tables.among(orders, "purchase_order")).only(
            "purchase_order", "fund_distribution"
        )
        _lines_watch(list(lines), orders, work)


def lines_watch(changes: Sequence[Change[PoLine]], work: Work) -> None:
    """Call this before they are stored. Restore has no page to ask on."""
    funded = [change for change in changes if change.record.fund_distribution]
    if funded and _watch_of(work).budgeted:
        lines = [change.record for change in funded if any(map(change.alters, COUNTED_BY))]
        _watch_of(work).may_ask &= not any(change.origin is Origin.RESTORE for change in funded)
        _lines_watch(lines, rule_writes.orders_of(lines), work)


def reinstatement_watch(line: PoLine, work: Work) -> None:
    """It only takes a cancellation back, so it is told of and not asked about."""
    _watch_of(work).may_ask = False
    _lines_watch([line], rule_writes.orders_of([line]), work)


def term_watch(lines: Sequence[PoLine], first_day: date, work: Work) -> None:
    """Call this before the lines begin a new term, which counts in the year of its first day."""
    if year := _watch_of(work).year_for(None, first_day):
        _funds_watch(year, _funds_of(lines), work)


def _may_count_anew(change: Change[PurchaseOrder]) -> bool:
    status = change.record.workflow_status
    is_moved = status != Status.PENDING and (change.alters("fiscal_year_id") or change.alters("date_ordered"))
    return not change.is_new and (is_moved or (status == Status.OPEN and change.alters("workflow_status")))


def _watch_of(work: Work) -> Watch:
    return work.memo.of(_new_watch)


def _new_watch() -> Watch:
    budgeted = defaultdict(set)
    for year_id, fund_id in Budget.objects.values_list("fiscal_year", "fund"):
        budgeted[year_id].add(fund_id)
    return Watch({year.id: year for year in fiscal_years.all_years()} if budgeted else {}, budgeted)


def _lines_watch(lines: Sequence[PoLine], orders: dict[UUID, PurchaseOrder], work: Work) -> None:
    """A line counts in its order's year, or in one that it has been carried over to."""
    watch = _watch_of(work)
    counted = {line.id: line for line in lines if orders[line.purchase_order_id].workflow_status != Status.PENDING}
    places = [
        (line.id, orders[line.purchase_order_id].fiscal_year_id, orders[line.purchase_order_id].date_ordered)
        for line in counted.values()
    ]
    carryovers = Carryover.objects.filter(tables.among(counted, "po_line_id")).order_by("po_line_id", "-number")
    if counted:
        places += carryovers.distinct("po_line_id").values_list("po_line_id", "fiscal_year_id", "term_start")
    by_year = defaultdict(list)
    for line_id, year_id, moment in places:
        if year := watch.year_for(year_id, days.day_or_none(moment)):
            by_year[year].append(counted[line_id])
    for year, own in by_year.items():
        _funds_watch(year, _funds_of(own), work)


def _funds_of(lines: Iterable[PoLine]) -> set[UUID]:
    return set(map(UUID, {share["fundId"] for line in lines for share in line.fund_distribution}))


def _funds_watch(year: FiscalYear, fund_ids: set[UUID], work: Work) -> None:
    watch = _watch_of(work)
    budgeted = watch.budgeted.get(year.id, set())
    if not fund_ids & budgeted:
        return
    used = watch.used_before.setdefault(year.id, {})
    # A load's later rows may name any fund.
    if wanted := (budgeted if work.is_forgiving else fund_ids & budgeted) - used.keys():
        by_fund = _balances(year, wanted, work).by_fund
        used |= {fund_id: by_fund.get(fund_id, Balance()).used for fund_id in wanted}
    work.at_the_end(_funds_check, [year.id])


def _balances(year: FiscalYear, fund_ids: Collection[UUID], work: Work) -> Balances:
    """As the actor may see them: an allocation that is kept from someone is not given away in a question."""
    return balances_of(year, work.actor, only=next(iter(fund_ids)) if len(fund_ids) == 1 else None)


def _funds_check(year_ids: list[UUID], work: Work) -> None:
    if work.last_steps:  # Pieces and statuses are still to be settled, and the sums depend on them.
        work.at_the_end(_funds_check, year_ids)
        return
    watch, cautions = _watch_of(work), []
    asks = watch.may_ask and work.seen is not None
    for year_id in year_ids:
        before = watch.used_before.pop(year_id)
        balances = _balances(watch.years[year_id], before, work)
        for fund_id, balance in balances.by_fund.items():
            if fund_id in before and balance.is_overspent and balance.used > before[fund_id]:
                cautions.append(_caution(balance, balance.used - before[fund_id], balances, asks))
    if asks:
        work.must_see(cautions)
    else:
        work.notes += cautions


def _caution(balance: Balance, taken: Decimal, balances: Balances, asks: bool) -> Fault:
    """A page sends it back to show that it was read, so it is on one line, and other figures are asked about again."""
    assert balance.left is not None
    was_left = balance.left + taken
    had, takes, over = (
        prices.in_currency(abs(amount), balances.currency) for amount in (was_left, taken, balance.left)
    )
    if asks:
        state = f"has {had} left" if was_left >= 0 else f"is already over by {had}"
        outcome = f"This takes {takes}, so it goes over by {over}"
    else:
        state = f"had {had} left" if was_left >= 0 else f"was already over by {had}"
        outcome = f"This took {takes}, so it is now over by {over}"
    problem = " ".join(f"The fund “{balance.fund}” {state} in {balances.year}. {outcome}".split())
    return rule_fault(problem, code="fundOverspent")
