"""PostgreSQL's sums against a plain model, on lines as odd as a program may store."""

import random
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from uuid import UUID

import pytest

from acquisitions.models import FiscalYear, Fund
from folio_storage.records import tables
from folio_storage.records.actor import SYSTEM
from folio_storage.records.schema import days
from folio_storage.records.workflow.hooks import Work
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import statuses
from orders.workflow.funds import balances, carryovers, fiscal_years, shares
from orders.workflow.lines import prices
from tests.support.samples import PURCHASE

START = datetime(2024, 1, 1, tzinfo=UTC)
YEARS = [("USD", 0, 365), ("USD", 366, 730), ("JPY", 700, 800), ("KWD", None, None)]


def made_up(chance):
    def some_id():
        return UUID(int=chance.getrandbits(128), version=4)

    def maybe(**values):
        return {name: value for name, value in values.items() if chance.random() < 0.4}

    def amount(most=20_000):
        return Decimal(chance.randrange(most)).scaleb(-chance.choice([0, 2, 2, 3]))

    def moment(day):
        return None if day is None else START + timedelta(day)

    def distribution():
        whole = [[], [100], [100], [50, 50], [Decimal("33.33"), Decimal("33.33"), Decimal("33.34")], [30], [70, 60]]
        parts = [(value, "percentage") for value in chance.choice(whole)]
        parts += [(amount(3000) - 1, "amount") for _ in range(chance.choice([0, 0, 0, 1, 2]))]
        chance.shuffle(parts)
        return [{"fundId": str(chance.choice(fund_ids)), "value": n, "distributionType": kind} for n, kind in parts]

    years = [
        FiscalYear(id=some_id(), name=f"{n}", code=f"{n}", currency=code, period_start=moment(a), period_end=moment(z))
        for n, (code, a, z) in enumerate(YEARS)
    ]
    funds = [Fund(id=some_id(), name=f"{n}", code=f"{n}", fund_status="Active") for n in range(3)]
    fund_ids = [*(fund.id for fund in funds), some_id()]
    orders = [
        PurchaseOrder(
            id=some_id(),
            workflow_status=chance.choice(["Open", "Open", "Open", "Closed", "Pending"]),
            order_type=chance.choice(["One-Time", "One-Time", "Ongoing", None]),
            fiscal_year_id=chance.choice([None] * 8 + [some_id(), *(year.id for year in years)]),
            date_ordered=moment(chance.choice([None, -1, 0, 0.1, 100, 365, 366, 366.1, 500, 699, 700, 730, 800, 801])),
        )
        for _ in range(120)
    ]
    lines = [
        PoLine(
            id=some_id(),
            purchase_order=chance.choice(orders),
            title_or_package="Tide tables",
            acquisition_method=PURCHASE,
            source="API",
            order_format=chance.choice([*PoLine.Format.values, "P/E Mix"]),
            receipt_status=chance.choice([*PoLine.ReceiptStatus.values, *["Partially Received"] * 6]),
            payment_status=chance.choice([*PoLine.PaymentStatus.values, *["Awaiting Payment"] * 9]),
            is_package=chance.random() < 0.1,
            checkin_items=chance.random() < 0.1,
            eresource=maybe(activated=chance.random() < 0.7) or None,
            fund_distribution=distribution(),
            cost={"currency": chance.choice(["USD", "USD", " usd", "JPY", "KWD", "EUR", "dollars"])}
            | {"discountType": chance.choice(["amount", "percentage"])}
            | maybe(listUnitPrice=amount(), quantityPhysical=chance.randrange(-1, 4))
            | maybe(listUnitPrice=amount(), quantityPhysical=3, listUnitPriceElectronic=amount(), discount=amount(90))
            | maybe(quantityElectronic=chance.randrange(4), additionalCost=amount(), exchangeRate=amount(300))
            | maybe(quantityElectronic=2, poLineEstimatedPrice=amount(), fyroAdjustmentAmount=-amount(500)),
        )
        for _ in range(600)
    ]
    pieces = [
        Piece(
            id=some_id(),
            po_line=chance.choice(lines),
            format=chance.choice(Piece.Format.values),
            receiving_status=chance.choice(["Received", "Received", "Unreceivable", "Expected"]),
            supplement=chance.choice([None, False, False, True]),
        )
        for _ in range(1500)
    ]
    for records in years, funds, orders, lines, pieces:
        tables.insert(type(records[0]), records)
    return years, lines, pieces


def year_of(order, years):
    day = days.day_or_none(order.date_ordered)
    holding = [year for year in years[:3] if day and year.period_start.date() <= day <= year.period_end.date()]
    return next((year for year in years if year.id == order.fiscal_year_id), holding[-1] if holding else None)


def fractions_of(line, pieces):
    """How much of the price is spent, and how much is spent or committed."""
    order, cost = line.purchase_order, line.cost
    ordered = {kind: max(cost.get(f"quantity{kind}", 0), 0) for kind in ("Physical", "Electronic")}
    only = {"P/E Mix": None, "Electronic Resource": "Electronic"}.get(line.order_format, "Physical")
    if only or not any(ordered.values()):
        ordered = {only or "Physical": ordered[only or "Physical"] or 1}
    listed = {"Physical": cost.get("listUnitPrice", 0), "Electronic": cost.get("listUnitPriceElectronic", 0)}
    weights = listed if sum(listed[kind] * ordered[kind] for kind in ordered) else dict.fromkeys(listed, 1)
    tally = Counter(
        (only or ("Electronic" if piece.format == "Electronic" else "Physical"), piece.receiving_status)
        for piece in pieces
        if not piece.supplement
    )
    is_open_ended = order.order_type == "Ongoing" or line.is_package or line.checkin_items
    was_opened = order.workflow_status == "Open" or (order.workflow_status == "Closed" and order.date_ordered)
    needs_no_receipt = line.receipt_status == "Receipt Not Required" and not statuses.is_cancelled(line)
    is_active = is_open_ended and was_opened and (line.eresource or {}).get("activated")
    whole = spent = used = 0
    for kind, count in ordered.items():
        got = min(tally[kind, "Received"], count)
        lost = 0 if is_open_ended else min(tally[kind, "Unreceivable"], count - got)
        if (
            line.payment_status == "Fully Paid"
            or (needs_no_receipt and was_opened)
            or (is_active and kind == "Electronic")
        ):
            got = count
        elif line.receipt_status == "Fully Received":
            got = count - lost
        is_live = order.workflow_status == "Open" and not statuses.is_cancelled(line)
        whole += weights[kind] * count
        spent += weights[kind] * got
        used += weights[kind] * max(got, count - lost if is_live else 0)
    return Fraction(spent) / Fraction(whole), Fraction(used) / Fraction(whole)


def charges_of(line, pieces, currency):
    """(fund, currency if it has no rate, committed, spent) for each share."""
    own, price = shares.currency_code(line.cost), prices.line_price(line)
    rate = 1 if own == currency else line.cost.get("exchangeRate")
    apart, currency = (None, currency) if rate else (own, own)
    amounts = [s["value"] * (1 if s["distributionType"] == "amount" else price / 100) for s in line.fund_distribution]
    ends = [sorted([0, prices.rounded(end, own), price])[1] for end in (0, *accumulate(amounts), price)]
    ends = [prices.rounded(end * (rate or 1), currency) for end in ends]
    spent, used = (
        [prices.rounded(end * part.numerator / part.denominator, currency) for end in ends]
        for part in fractions_of(line, pieces)
    )
    for n, fund_id in enumerate([*(UUID(share["fundId"]) for share in line.fund_distribution), None]):
        yield fund_id, apart, used[n + 1] - used[n] - (spent[n + 1] - spent[n]), spent[n + 1] - spent[n]


def sums_of(year):
    return {
        (fund_id, apart, kind): amount
        for fund_id, balance in balances.balances_of(year).by_fund.items()
        for apart, amounts in ({None: balance} | balance.apart).items()
        for kind in ("committed", "spent")
        if (amount := getattr(amounts, kind))
    }


@pytest.mark.parametrize(("seed", "zone"), [(1, "UTC"), (2, "America/Chicago")])
def test_the_sums_are_those_of_a_plain_model(db, settings, seed, zone):
    settings.TIME_ZONE = zone
    years, lines, pieces = made_up(random.Random(seed))
    pieces_by_line, years_by_order = defaultdict(list), {line.purchase_order: None for line in lines}
    for piece in pieces:
        pieces_by_line[piece.po_line_id].append(piece)
    for order in years_by_order:
        years_by_order[order] = year_of(order, years)
        assert fiscal_years.year_of(order) == years_by_order[order]
    for year in [*years, None]:
        currency, expected = fiscal_years.currency_of(year), defaultdict(Decimal)
        for line in (line for line in lines if years_by_order[line.purchase_order] == year):
            by_fund = defaultdict(Decimal)
            for fund_id, apart, committed, spent in charges_of(line, pieces_by_line[line.id], currency):
                expected[fund_id, apart, "committed"] += committed
                expected[fund_id, apart, "spent"] += spent
                by_fund[fund_id] += committed + spent
            if fractions_of(line, pieces_by_line[line.id])[1] == 1:
                whole = shares.line_shares(line, currency) or shares.line_shares(line)
                assert {**dict.fromkeys(by_fund, 0), **whole} == by_fund
            assert sum(shares.line_shares(line).values()) == prices.line_price(line)
        assert expected
        assert sums_of(year) == {key: amount for key, amount in expected.items() if amount}


def test_taking_over_moves_what_is_committed_and_nothing_else(db):
    (old, new, *_), _, _ = made_up(random.Random(3))
    expected_old, expected_new = sums_of(old), defaultdict(Decimal, sums_of(new))
    for key in [key for key in expected_old if key[2] == "committed"]:
        expected_new[key] += expected_old.pop(key)
    assert carryovers.take_over(old, new, Work(SYSTEM)) > 20
    assert carryovers.take_over(old, new, Work(SYSTEM)) == 0
    assert (sums_of(old), sums_of(new)) == (expected_old, expected_new)
    for (fund_id, apart, kind), amount in sums_of(old).items():
        if apart in (None, "EUR"):
            behind = balances.lines_behind(balances.Figure(old, kind, fund_id, apart=apart), SYSTEM)
            assert sum(getattr(charge, kind) for charge in behind.charges) == getattr(behind.total, kind) == amount
