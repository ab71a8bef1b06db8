"""What each fund has allocated, committed, spent and left in a fiscal year, and the lines behind each figure."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.database.expressions import any_of
from folio_storage.records import tables
from folio_storage.records.actor import SYSTEM, Actor, Operation
from folio_storage.records.registry import resource_for
from orders.models import PurchaseOrder
from orders.workflow.funds import charges, fiscal_years, standings
from orders.workflow.lines import prices

IS_KEPT = "order_id = ANY(%(kept)s::uuid[])"
COUNTED = {"committed": "committed <> 0", "spent": "spent <> 0", "left": "(committed <> 0 OR spent <> 0)"}


@dataclass
class Amounts:
    committed: Decimal = Decimal(0)
    spent: Decimal = Decimal(0)

    @property
    def used(self) -> Decimal:
        return self.committed + self.spent

    def add(self, committed: Decimal, spent: Decimal) -> None:
        self.committed += committed
        self.spent += spent


@dataclass
class Balance(Amounts):
    """One fund's. Without a `fund` it is for an id that no record has, or for the lines that name none."""

    fund_id: UUID | None = None
    fund: Fund | None = None
    budget: Budget | None = None
    allocated: Decimal | None = None  # None if it has no budget, or one that the actor may not see.
    is_allocation_kept: bool = False
    has_kept_lines: bool = False  # Whether lines that the actor may not see are counted in it.
    apart: dict[str, Amounts] = field(default_factory=dict)  # By currency, for lines that have no exchange rate.

    @property
    def left(self) -> Decimal | None:
        return None if self.allocated is None else self.allocated - self.used

    @property
    def is_overspent(self) -> bool:
        return self.left is not None and self.left < 0


@dataclass
class Balances:
    year: FiscalYear | None
    currency: str
    by_fund: dict[UUID | None, Balance]  # Funds by name, then unknown ids, and then None for lines without a fund.
    is_partial: bool = False  # Whether something that units keep from the actor is left out.

    @property
    def total(self) -> Balance:
        total = Balance()
        for balance in self.by_fund.values():
            total.add(balance.committed, balance.spent)
            if balance.allocated is not None:
                total.allocated = (total.allocated or 0) + balance.allocated
            total.is_allocation_kept |= balance.is_allocation_kept
            total.has_kept_lines |= balance.has_kept_lines
            for currency, amounts in balance.apart.items():
                total.apart.setdefault(currency, Amounts()).add(amounts.committed, amounts.spent)
        if total.is_allocation_kept:
            total.allocated = None
        return total


def balances_of(year: FiscalYear | None, actor: Actor = SYSTEM, *, only: UUID | None = None) -> Balances:
    """Every fund that the actor may see, or `only` one, which is quicker. None is for all that is in no fiscal year.

    A fund's figures count the lines that units keep from the actor too, or what is left would be wrong.
    """
    balances, kept_funds = allocations_of(year, actor, only=only), kept_fund_ids(actor)
    by_fund, currency, balances.is_partial = balances.by_fund, balances.currency, bool(kept_funds)
    sql = f"""
        SELECT fund_id::uuid, apart, is_kept, committed, spent FROM (
            SELECT fund_id, apart, {IS_KEPT} AS is_kept, sum(committed) AS committed, sum(spent) AS spent
            FROM ({charges.CHARGES}) charges WHERE committed <> 0 OR spent <> 0 GROUP BY 1, 2, 3
        ) sums ORDER BY 1, 2
    """
    for fund_id, apart, is_kept, committed, spent in standings.rows_of(
        sql, parameters_for(year, currency, actor, only)
    ):
        if only and fund_id != only:
            continue
        if fund_id in kept_funds or (is_kept and not (fund_id in by_fund and by_fund[fund_id].fund)):
            balances.is_partial = True
            continue
        balance = by_fund.setdefault(fund_id, Balance(fund_id=fund_id))
        (balance if apart is None else balance.apart.setdefault(apart, Amounts())).add(committed, spent)
        balance.has_kept_lines |= is_kept
    return balances


def allocations_of(year: FiscalYear | None, actor: Actor, *, only: UUID | None = None) -> Balances:
    """As `balances_of`, with nothing committed or spent."""
    currency, kept = fiscal_years.currency_of(year), _kept_ids(Budget, actor)
    funds = resource_for(Fund).readable(actor).filter(Q(id=only) if only else Q())
    by_fund: dict[UUID | None, Balance] = {
        fund.id: Balance(fund_id=fund.id, fund=fund) for fund in sorted(funds, key=lambda fund: fund.name.casefold())
    }
    for budget in Budget.objects.filter(fiscal_year=year) if year else ():
        if balance := by_fund.get(budget.fund_id):
            if budget.id in kept or not actor.may(Operation.READ, Budget):
                balance.is_allocation_kept = True
            else:
                balance.budget, balance.allocated = budget, prices.rounded(budget.total_funding, currency)
    return Balances(year, currency, by_fund)


def parameters_for(year: FiscalYear | None, currency: str, actor: Actor, fund_id: UUID | None) -> standings.Parameters:
    """For the charges, and for `IS_KEPT`."""
    return standings.parameters(year, currency, fund_id=fund_id) | {
        "kept": tables.uuid_array(_kept_ids(PurchaseOrder, actor))
    }


def kept_fund_ids(actor: Actor) -> Collection[UUID]:
    return _kept_ids(Fund, actor)


def _kept_ids(model: type[PurchaseOrder | Fund | Budget], actor: Actor) -> set[UUID]:
    barriers = resource_for(model).barriers(actor, Operation.READ)
    return set(model.objects.filter(any_of(*barriers)).values_list("id", flat=True)) if barriers else set()


@dataclass(frozen=True)
class Figure:
    year: FiscalYear | None
    kind: str  # One of `COUNTED`. What is left has both the others behind it.
    fund_id: UUID | None = None  # None is for the lines without a fund, unless it is the total.
    is_total: bool = False
    apart: str | None = None  # A currency, for the amounts that have no exchange rate.


class Charge(NamedTuple):
    """One line's share of one fund."""

    line_id: UUID
    fund_id: UUID | None
    committed: Decimal
    spent: Decimal


class Behind(NamedTuple):
    currency: str
    charges: list[Charge]  # Those that were asked for, the largest first.
    count: int  # type: ignore[assignment]
    total: Amounts
    kept: Amounts | None  # The part of the total from lines that the actor may not see.


def lines_behind(figure: Figure, actor: Actor, start: int = 0, most: int | None = None) -> Behind:
    """From one statement, so the lines and their sums agree whatever is being saved meanwhile."""
    currency = fiscal_years.currency_of(figure.year)
    size = "committed + spent" if figure.kind == "left" else figure.kind
    sql = f"""
        WITH found AS (
            SELECT line_id, fund_id::uuid, {IS_KEPT} AS is_kept,
                sum(committed) AS committed, sum(spent) AS spent
            FROM ({charges.CHARGES}) charges
            WHERE apart IS NOT DISTINCT FROM %(apart)s
                AND (%(is_total)s OR fund_id::uuid IS NOT DISTINCT FROM %(fund)s::uuid)
            GROUP BY 1, 2, 3
        ), counted AS (
            SELECT * FROM found WHERE {COUNTED[figure.kind]} AND (fund_id = ANY(%(kept_funds)s::uuid[])) IS NOT TRUE
                AND (NOT is_kept OR fund_id IN (SELECT id FROM {Fund._meta.db_table}))
        )
        SELECT NULL::uuid, NULL::uuid, sum(committed), sum(spent), is_kept, count(*) FROM counted GROUP BY is_kept
        UNION ALL (
            SELECT line_id, fund_id, committed, spent, NULL, NULL FROM counted WHERE NOT is_kept
            ORDER BY {size} DESC, line_id, fund_id OFFSET %(start)s LIMIT %(most)s
        )
    """
    asked = {"apart": figure.apart, "is_total": figure.is_total, "fund": figure.fund_id, "start": start, "most": most}
    asked["kept_funds"] = tables.uuid_array(kept_fund_ids(actor))
    rows = standings.rows_of(sql, parameters_for(figure.year, currency, actor, figure.fund_id) | asked)
    found, count, total, kept = [], 0, Amounts(), None
    for line_id, fund_id, committed, spent, is_kept, how_many in rows:
        if line_id:
            found.append(Charge(line_id, fund_id, committed, spent))
            continue
        total.add(committed, spent)
        if is_kept:
            kept = Amounts(committed, spent)
        else:
            count = how_many
    return Behind(currency if figure.apart is None else figure.apart, found, count, total, kept)
