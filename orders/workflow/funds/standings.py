"""Where each line stands, worked out by PostgreSQL: the fiscal year it counts in, and how many of its copies are spent.

It is built in steps, each a query over the one before. `OFFSET 0` keeps PostgreSQL from merging two steps, which would
work a value out again wherever it is used. Only a mixed line has `electronic` copies: any other has one kind, `copies`.
`charges` carries on from here, and turns copies into money.
"""

import functools
import json
from collections.abc import Collection
from typing import Any
from uuid import UUID

from babel import numbers
from django.conf import settings
from django.db import connection

from acquisitions.models import FiscalYear
from folio_storage.records import tables
from orders.models import Carryover, Piece, PoLine, PurchaseOrder
from orders.workflow.funds import fiscal_years
from orders.workflow.lines import prices

LINES, ORDERS, PIECES, CARRYOVERS = (model._meta.db_table for model in (PoLine, PurchaseOrder, Piece, Carryover))
Parameters = dict[str, Any]


def is_in_year(year_id: str, moment: str) -> str:
    """As `fiscal_years.year_of`, with the day as in `days.day_of`, which is dear, so only near the year."""
    own = "(%(own_days)s::daterange[])[1]"
    before, after = (f"({end})::timestamp AT TIME ZONE 'UTC'" for end in (f"lower({own}) - 1", f"upper({own}) + 1"))
    day = f"({moment} AT TIME ZONE CASE WHEN {moment}::time = '00:00' THEN 'UTC' ELSE %(zone)s END)::date"
    return f"""CASE WHEN {year_id} = ANY(%(years)s::uuid[]) THEN {year_id} IS NOT DISTINCT FROM %(year)s::uuid
        WHEN {moment} < {before} OR {moment} > {after} THEN false
        ELSE coalesce(({day} <@ ANY(%(own_days)s::daterange[]) AND NOT {day} <@ ANY(%(other_days)s::daterange[])),
            %(year)s::uuid IS NULL) END"""


LATEST = f"""
    SELECT DISTINCT ON (po_line_id) po_line_id, number, term_start, fiscal_year_id, order_year_id, created_date,
        CASE WHEN is_renewal THEN 0 ELSE copies END AS copies,
        CASE WHEN is_renewal THEN 0 ELSE electronic_copies END AS electronic
    FROM {CARRYOVERS} ORDER BY po_line_id DESC, number DESC
"""
# Whether a line's latest carryover still says where it counts.
HOLDS = """c.number IS NOT NULL AND c.order_year_id IS NOT DISTINCT FROM l.order_year_id
    AND (date_ordered > c.created_date) IS NOT TRUE"""
CARRIED_DAY = "coalesce(term_start, date_ordered)"
QUANTITIES = """
    greatest(
        (cost -> CASE order_format WHEN 'Electronic Resource' THEN 'quantityElectronic'
            ELSE 'quantityPhysical' END)::int,
        CASE WHEN order_format = 'P/E Mix' AND (cost -> 'quantityElectronic')::int > 0 THEN 0 ELSE 1 END
    ) AS copies,
    CASE order_format WHEN 'P/E Mix' THEN greatest((cost -> 'quantityElectronic')::int, 0) ELSE 0 END AS electronic
"""


def _lines_of(orders: str) -> str:
    """Some orders' lines, with what the orders say.

    PostgreSQL cannot tell how many orders a year has, and would read every year's lines, so they are fetched by order.
    They are sorted as the pieces' index is, which makes the tally quicker.
    """
    return f"""
        SELECT * FROM (
            SELECT id AS order_id, fiscal_year_id AS order_year_id, date_ordered, workflow_status = 'Open' AS is_open,
                order_type IS NOT DISTINCT FROM 'Ongoing' AS is_ongoing,
                workflow_status = 'Open' OR (workflow_status = 'Closed' AND date_ordered IS NOT NULL) AS was_opened,
                {is_in_year("fiscal_year_id", "date_ordered")} AS in_year
            FROM {ORDERS} WHERE {orders} OFFSET 0
        ) o, LATERAL (
            SELECT id, order_format, cost, fund_distribution, {QUANTITIES}, order_format = 'P/E Mix' AS is_mixed,
                is_open AND receipt_status <> 'Cancelled' AND payment_status <> 'Cancelled' AS is_live,
                is_ongoing OR is_package OR checkin_items AS is_open_ended,
                receipt_status = 'Fully Received' AS is_complete,
                payment_status = 'Fully Paid' OR (receipt_status = 'Receipt Not Required'
                    AND was_opened AND payment_status <> 'Cancelled') AS is_paid,
                was_opened AND (is_ongoing OR is_package OR checkin_items)
                    AND order_format IN ('Electronic Resource', 'P/E Mix')
                    AND coalesce(eresource -> 'activated' = 'true', false) AS is_activated
            FROM {LINES} WHERE purchase_order_id = order_id
                AND (%(on_fund)s::jsonb IS NULL OR fund_distribution @> %(on_fund)s::jsonb)
            OFFSET 0
        ) l ORDER BY id
    """


def _placed(orders: str, lines: str) -> str:
    """The lines that are asked for, with where their carryovers put them."""
    return f"""
        SELECT l.*, coalesce(c.number, 0) AS number, c.term_start,
            coalesce(c.copies, 0) AS earlier, coalesce(c.electronic, 0) AS earlier_electronic,
            CASE WHEN {HOLDS} THEN c.fiscal_year_id ELSE l.order_year_id END AS year_id,
            CASE WHEN {HOLDS} THEN {CARRIED_DAY} ELSE date_ordered END AS day
        FROM ({_lines_of(orders)}) l LEFT JOIN latest c ON c.po_line_id = l.id WHERE {lines}
    """


# The orders with a line that may have been carried into the year. Without a year or a term, only the order can tell.
CARRIED_IN = f"""
    SELECT (SELECT purchase_order_id FROM {LINES} WHERE id = po_line_id) FROM latest c
    WHERE {is_in_year("c.fiscal_year_id", "term_start")}
        OR (term_start IS NULL AND (c.fiscal_year_id = ANY(%(years)s::uuid[])) IS NOT TRUE)
"""
OF_THE_YEAR = _placed(
    f"{is_in_year('fiscal_year_id', 'date_ordered')} OR id IN ({CARRIED_IN})",
    f"CASE WHEN {HOLDS} THEN {is_in_year('c.fiscal_year_id', CARRIED_DAY)} ELSE in_year END",
)


def standings_of(placed: str) -> str:
    """How many of each line's copies are spent, and how many are `wanted`: spent, or still to come."""

    def count(status: str, kind: str) -> str:
        return f"count(*) FILTER (WHERE {kind} AND receiving_status = '{status}')::int"

    def spent(copies: str, is_activated: str) -> str:
        return f"""CASE WHEN is_paid OR {is_activated} THEN {copies}
            WHEN is_complete THEN {copies} - {lost(copies)}
            WHEN term_start IS NOT NULL THEN CASE WHEN last_received >= term_start THEN {copies} ELSE 0 END
            ELSE least(received_{copies}, {copies}) END"""

    def lost(copies: str) -> str:
        return (
            f"CASE WHEN is_open_ended THEN 0 ELSE least(lost_{copies}, greatest({copies} - received_{copies}, 0)) END"
        )

    is_electronic = "(is_mixed AND format = 'Electronic')"
    return f"""
        SELECT placed.*,
            {spent("copies", "(is_activated AND NOT is_mixed)")} AS spent,
            {spent("electronic", "is_activated")} AS spent_electronic,
            CASE WHEN is_live THEN copies - {lost("copies")} ELSE 0 END AS wanted,
            CASE WHEN is_live THEN electronic - {lost("electronic")} ELSE 0 END AS wanted_electronic
        FROM ({placed}) placed, LATERAL (
            SELECT {count("Received", f"NOT {is_electronic}")} AS received_copies,
                {count("Unreceivable", f"NOT {is_electronic}")} AS lost_copies,
                {count("Received", is_electronic)} AS received_electronic,
                {count("Unreceivable", is_electronic)} AS lost_electronic,
                max(received_date) FILTER (WHERE receiving_status = 'Received') AS last_received
            FROM {PIECES}
            WHERE po_line_id = placed.id AND receiving_status IN ('Received', 'Unreceivable') AND supplement IS NOT TRUE
        ) tally OFFSET 0
    """


STANDING = """id, order_id, number, year_id, day, term_start,
    copies, electronic, earlier, earlier_electronic, spent, spent_electronic"""
# The lines of the year that have copies still to come.
OUTSTANDING = f"""
    WITH latest AS ({LATEST}) SELECT {STANDING} FROM ({standings_of(OF_THE_YEAR)}) standings
    WHERE wanted > greatest(spent, earlier) OR wanted_electronic > greatest(spent_electronic, earlier_electronic)
"""
# Every line of some orders, whatever its year.
OF_ORDERS = f"""
    WITH latest AS ({LATEST})
    SELECT {STANDING} FROM ({standings_of(_placed("id = ANY(%(orders)s::uuid[])", "true"))}) standings
"""


def rows_of(sql: str, named: Parameters) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, named)
        return cursor.fetchall()


def parameters(
    year: FiscalYear | None, currency: str, *, fund_id: UUID | None = None, order_ids: Collection[UUID] = ()
) -> Parameters:
    """With a fund, lines that do not name it may be passed over, so only that fund's rows are all there."""
    years = fiscal_years.all_years()
    periods = fiscal_years.periods_of(years)
    spans = {period.year: f"[{period.first},{period.last}]" for period in periods if period.first <= period.last}
    if year is None:
        own, others = ["(,)"], list(spans.values())
    elif year in spans:
        own, others = [spans[year]], list(spans.values())[: list(spans).index(year)]
    else:
        own, others = [], []
    return {
        "year": year and year.id,
        "years": tables.uuid_array([stored.id for stored in years]),
        "own_days": own,
        "other_days": others,
        "zone": settings.TIME_ZONE,
        "currency": currency,
        "places": prices.decimals_of(currency),
        "odd_places": _odd_places(),
        "on_fund": fund_id and json.dumps([{"fundId": str(fund_id)}]),
        "orders": tables.uuid_array(order_ids),
    }


@functools.cache
def _odd_places() -> str:
    """The currencies that have other than two decimals."""
    places = {code: prices.decimals_of(code) for code in sorted(numbers.list_currencies())}
    return json.dumps({code: count for code, count in places.items() if count != 2})
