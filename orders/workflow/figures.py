"""The lines behind one figure of a year's balances. They come from the same query, so they add up to it."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from acquisitions.models import FiscalYear, Fund
from folio_storage.records import tables
from folio_storage.records.actor import Actor
from orders.workflow import balances, charges, fiscal_years, standings
from orders.workflow.balances import Amounts

COUNTED = {"committed": "committed <> 0", "spent": "spent <> 0", "left": "(committed <> 0 OR spent <> 0)"}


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
            SELECT line_id, fund_id::uuid, {balances.IS_KEPT} AS is_kept,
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
    asked["kept_funds"] = tables.uuid_array(balances.kept_fund_ids(actor))
    rows = standings.rows_of(sql, balances.parameters_for(figure.year, currency, actor, figure.fund_id) | asked)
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
