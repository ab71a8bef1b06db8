"""What each line has committed and spent from each fund in a fiscal year, worked out by PostgreSQL.

It adds steps to those in `standings`, which counts the copies and gives the query's parameters.
"""

from orders.workflow.funds.standings import CARRYOVERS, LATEST, LINES, OF_THE_YEAR, QUANTITIES, is_in_year, standings_of
from orders.workflow.lines import prices


def _number(name: str) -> str:
    return f"coalesce((cost -> '{name}')::numeric, 0)"


# A line as it stands, and what lines have left behind in the year. Funds and a rate that were filled in later count.
PARTS = f"""
    SELECT id, order_id, order_format, cost, fund_distribution, copies, electronic,
        least(earlier, copies) AS earlier, least(earlier_electronic, electronic) AS earlier_electronic,
        spent, spent_electronic, wanted, wanted_electronic
    FROM ({standings_of(OF_THE_YEAR)}) standings
    UNION ALL
    SELECT id, order_id, order_format, cost, fund_distribution, {QUANTITIES},
        earlier_copies, earlier_electronic_copies, spent, spent_electronic, 0, 0
    FROM (
        SELECT l.id, l.purchase_order_id AS order_id, c.order_format,
            CASE WHEN l.cost -> 'currency' = c.cost -> 'currency' AND l.cost ? 'exchangeRate'
                AND coalesce((c.cost -> 'exchangeRate')::numeric, 0) <= 0
                THEN c.cost || jsonb_build_object('exchangeRate', l.cost -> 'exchangeRate') ELSE c.cost END AS cost,
            coalesce(nullif(c.fund_distribution, '[]'), l.fund_distribution) AS fund_distribution,
            c.earlier_copies, c.earlier_electronic_copies, c.copies AS spent, c.electronic_copies AS spent_electronic
        FROM {CARRYOVERS} c, LATERAL (
            SELECT id, purchase_order_id, cost, fund_distribution FROM {LINES} WHERE id = c.po_line_id OFFSET 0
        ) l WHERE {is_in_year("c.former_year_id", "c.former_day")}
    ) behind
"""


def _weight(copies: str, electronic: str) -> str:
    """A mixed line's copies weigh what they are listed at."""
    each, each_electronic = (f"greatest({_number(name)}, 0)" for name in ("listUnitPrice", "listUnitPriceElectronic"))
    return f"""CASE WHEN electronic = 0 THEN {copies}
        WHEN {each} * copies + {each_electronic} > 0 THEN {each} * {copies} + {each_electronic} * {electronic}
        ELSE {copies}::numeric + {electronic} END"""


def _weight_of_most(*counts: str) -> str:
    electronic = (f"{count}_electronic" for count in counts)
    return _weight(f"greatest({', '.join(counts)})", f"greatest({', '.join(electronic)})")


LISTED = """(coalesce((cost -> 'listUnitPrice')::numeric * (cost -> 'quantityPhysical')::numeric, 0)
    + coalesce((cost -> 'listUnitPriceElectronic')::numeric * (cost -> 'quantityElectronic')::numeric, 0))"""
# As `prices.price_of`, before rounding.
PRICE = f"""
    CASE WHEN NOT (cost ? 'listUnitPrice' OR cost ? 'listUnitPriceElectronic') AND cost ? '{prices.ESTIMATE}'
        THEN (cost -> '{prices.ESTIMATE}')::numeric
    ELSE CASE WHEN NOT cost ? 'discount' THEN {LISTED}
        WHEN cost ->> 'discountType' = 'amount' THEN {LISTED} - {_number("discount")}
        ELSE {LISTED} * (1 - {_number("discount")} * 0.01) END
        + {_number("additionalCost")} + {_number("fyroAdjustmentAmount")} END
"""
CODE = r"upper(btrim(cost ->> 'currency', E' \t\r\n'))"
WEIGHED = f"""
    SELECT id, order_id, cost, fund_distribution,
        CASE WHEN cost ->> 'currency' <> %(currency)s THEN nullif({CODE}, %(currency)s) END AS other_currency,
        {_weight("copies", "electronic")} AS whole,
        {_weight("earlier", "earlier_electronic")} AS earlier,
        {_weight_of_most("earlier", "spent")} AS spent,
        {_weight_of_most("earlier", "spent", "wanted")} AS wanted
    FROM ({PARTS}) parts
    WHERE greatest(spent, wanted) > earlier OR greatest(spent_electronic, wanted_electronic) > earlier_electronic
    OFFSET 0
"""
OWN_PLACES = """CASE WHEN other_currency IS NULL THEN %(places)s
    ELSE coalesce((%(odd_places)s::jsonb -> other_currency)::int, 2) END"""
RATE = "CASE WHEN other_currency IS NOT NULL THEN nullif(greatest((cost -> 'exchangeRate')::numeric, 0), 0) END"
PRICED = f"""
    SELECT id, order_id, fund_distribution, other_currency, whole, earlier, spent, wanted,
        round({PRICE}, {OWN_PLACES}) AS price, {OWN_PLACES} AS own_places, {RATE} AS rate,
        CASE jsonb_array_length(fund_distribution) WHEN 0 THEN true
            WHEN 1 THEN fund_distribution @> '[{{"value": 100, "distributionType": "percentage"}}]'
            ELSE false END AS is_undivided
    FROM ({WEIGHED}) weighed OFFSET 0
"""


def _counted(amount: str) -> str:
    return f"CASE WHEN rate IS NULL THEN {amount} ELSE round({amount} * rate, %(places)s) END"


def _within_price(amount: str) -> str:
    return f"least(greatest(round({amount}, own_places), least(price, 0)), greatest(price, 0))"


# As `shares.line_shares`: a share runs from `low` to `high` of the price. A last share of nothing takes up the rest.
# The inner `OFFSET 0` has an undivided line passed over before its shares are worked out, and not after.
SHARED = f"""
    SELECT id, order_id, whole, earlier, spent, wanted,
        CASE WHEN is_undivided THEN fund_distribution -> 0 ->> 'fundId' ELSE share.fund_id END AS fund_id,
        CASE WHEN rate IS NULL THEN other_currency END AS apart,
        CASE WHEN rate IS NULL THEN own_places ELSE %(places)s END AS places,
        {_counted("share.low")} AS low, {_counted("coalesce(share.high, price)")} AS high
    FROM ({PRICED}) priced LEFT JOIN LATERAL (
        SELECT fund_id, {_within_price("running - amount")} AS low,
            CASE WHEN fund_id IS NULL THEN price ELSE {_within_price("running")} END AS high
        FROM (
            SELECT fund_id, amount, sum(amount) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) AS running
            FROM (
                SELECT position, item ->> 'fundId' AS fund_id, (item -> 'value')::numeric
                    * CASE item ->> 'distributionType' WHEN 'amount' THEN 1 ELSE price * 0.01 END AS amount
                FROM jsonb_array_elements(fund_distribution || '{{"value": 0}}') WITH ORDINALITY items(item, position)
                OFFSET 0
            ) amounts
        ) running WHERE NOT is_undivided OFFSET 0
    ) share ON true
    WHERE is_undivided OR share.low <> share.high OFFSET 0
"""


def _part(weight: str) -> str:
    """Of a share, for so many of the copies. Its two ends are rounded, so the parts add up over the funds too."""
    return f"""CASE WHEN {weight} = 0 THEN 0 WHEN {weight} = whole THEN high - coalesce(low, 0)
        ELSE round(high * {weight} / whole, places) - coalesce(round(low * {weight} / whole, places), 0) END"""


# A row for each line and share. `apart` is the currency of amounts that have no rate into the year's.
CHARGES = f"""
    WITH latest AS ({LATEST})
    SELECT id AS line_id, order_id, fund_id, apart, wanted - spent AS committed, spent - earlier AS spent
    FROM (
        SELECT id, order_id, fund_id, apart, {_part("earlier")} AS earlier, {_part("spent")} AS spent,
            {_part("wanted")} AS wanted
        FROM ({SHARED}) shared OFFSET 0
    ) amounts
"""
