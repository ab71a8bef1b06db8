"""The Funds page: every fund's figures for one fiscal year."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.http import HttpRequest, HttpResponseBase

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, link, link_to, page_url
from folio_storage.transfer.export.reports import Cell
from orders.admin.funds import shared
from orders.admin.funds.shared import ALL, NO_FUND, NO_YEAR, NONE, funds_url
from orders.workflow.funds import fiscal_years
from orders.workflow.funds.balances import Amounts, Balance, Balances, balances_of
from orders.workflow.lines import prices


class Bar(NamedTuple):
    """Widths are percentages, as text so that no locale puts a comma in them."""

    spent: str
    committed: str
    limit: str  # Where the allocation ends, if that is before the end.
    words: str
    tone: str


@dataclass
class Row:
    """One balance, as links to what lies behind it."""

    balance: Balance
    balances: Balances
    may_allocate: bool = False
    is_total: bool = False

    @property
    def name(self) -> str:
        return "Total" if self.is_total else str(self.balance.fund or self.balance.fund_id or NO_FUND)

    @property
    def heading(self) -> str:
        return link(self.balance.fund) if self.balance.fund else self.name

    @property
    def allocated(self) -> str:
        balance, year = self.balance, self.balances.year
        if balance.allocated is None or year is None:
            may_allocate = self.may_allocate and balance.fund and not balance.is_allocation_kept
            return link_to(f"{funds_url(year, 'allocate')}#id_{balance.fund_id}", "Allocate") if may_allocate else ""
        url = page_url(balance.budget) if balance.budget else page_url(Budget, "changelist", fiscalYearId=year.id)
        return link_to(url, prices.figure(balance.allocated, self.balances.currency))

    @property
    def committed(self) -> str:
        return self._figure("committed", self.balance.committed)

    @property
    def spent(self) -> str:
        return self._figure("spent", self.balance.spent)

    @property
    def left(self) -> str:
        return "" if self.balance.left is None else self._figure("left", self.balance.left)

    @property
    def apart(self) -> list[tuple[str, str, str, str]]:
        return [
            (
                code,
                self._figure("committed", amounts.committed, code),
                self._figure("spent", amounts.spent, code),
                link_to(self._url("left", code), "Type the rates"),
            )
            for code, amounts in sorted(self.balance.apart.items())
        ]

    @property
    def bar(self) -> Bar:
        balance = self.balance
        spent, committed, allocated = (
            max(amount or 0, 0) for amount in (balance.spent, balance.committed, balance.allocated)
        )
        whole = max(allocated, spent + committed) or 1
        widths = [f"{100 * part / whole:.1f}" for part in (spent, committed, allocated)]
        if balance.left is None:
            words = "Allocation not shown to you" if balance.is_allocation_kept else "Nothing allocated"
            return Bar("0", "0", "", words if balance.fund or self.is_total else "", "none")
        if balance.is_overspent:
            over = prices.figure(-balance.left, self.balances.currency)
            return Bar(widths[0], widths[1], widths[2], f"Overspent by {over}", "over")
        if not allocated:
            return Bar("0", "0", "", "Nothing allocated", "none")
        words = f"{100 * spent / whole:.0f}% spent, {100 * committed / whole:.0f}% committed"
        return Bar(widths[0], widths[1], "", words, "")

    def _figure(self, kind: str, amount: Decimal, apart: str | None = None) -> str:
        text = prices.figure(amount, self.balances.currency) if apart is None else prices.in_currency(amount, apart)
        return link_to(self._url(kind, apart), text)

    def _url(self, kind: str, apart: str | None) -> str:
        asked = {"fund": ALL if self.is_total else self.balance.fund_id or NONE, "figure": kind}
        return funds_url(self.balances.year, "lines", **asked, **({} if apart is None else {"currency": apart}))


def overview_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponseBase:
    years = shared.visible_years(request)
    year = shared.chosen_year(request, years)
    balances = balances_of(year, actor_of(request))
    may_allocate = year is not None and shared.may_allocate(request)
    rows = [Row(balance, balances, may_allocate) for balance in balances.by_fund.values() if _is_shown(balance)]
    total = Row(balances.total, balances, is_total=True)
    if "format" in request.GET:
        return shared.exported(request, f"funds {year or ''}", _table([*rows, total]), funds_url(year))
    unfunded = sum(row.balance.used for row in rows if row.balance.allocated is None)
    return fund_admin.page(
        request,
        "orders/funds/overview.html",
        f"Funds: {year or NO_YEAR}" if years else "Funds",
        year=year,
        period=year and shared.period_in_words(year),
        tabs=[(other or NO_YEAR, funds_url(other), other == year) for other in (*years, None) if years],
        balances=balances,
        rows=rows,
        total=total,
        unfunded=unfunded and total.balance.left is not None and prices.in_currency(unfunded, balances.currency),
        buttons=list(_buttons(fund_admin, request, year, years)),
        start_url=shared.may_start_year(request) and page_url(Fund, "new-year"),
    )


def _is_shown(balance: Balance) -> bool:
    is_in_use = balance.fund is not None and balance.fund.fund_status != Fund.Status.INACTIVE
    return bool(is_in_use or balance.budget or balance.committed or balance.spent or balance.apart)


def _buttons(
    fund_admin: ResourceAdmin[Fund], request: HttpRequest, year: FiscalYear | None, years: list[FiscalYear]
) -> Iterator[Button]:
    yield Button("List of funds", page_url(Fund, "changelist", q=""))
    yield from shared.export_buttons(funds_url(year))
    if years and shared.may_start_year(request):
        yield Button("New year", page_url(Fund, "new-year"))
    if (
        year
        and fiscal_years.years_before(year, years)
        and (shared.may_allocate(request) or shared.may_take_over(request))
    ):
        yield Button("Carry over", funds_url(year, "carry-over"))
    if fund_admin.has_add_permission(request):
        yield Button("Add fund", page_url(Fund, "add"))
    if year and shared.may_allocate(request):
        yield Button("Allocate", funds_url(year, "allocate"), primary=True)


def _table(rows: list[Row]) -> Iterator[list[Cell]]:
    yield ["Fiscal year", "Fund", "Code", "Currency", "Allocated", "Committed", "Spent", "Left", "Note"]
    for row in rows:
        balance, balances = row.balance, row.balances
        named: list[Cell] = [str(balances.year or NO_YEAR), row.name, balance.fund.code if balance.fund else None]
        notes = {
            "Overspent": balance.is_overspent,
            "Allocation not shown to you": balance.is_allocation_kept,
            "Includes lines of units that you are not in": balance.has_kept_lines,
            "Without what other units keep to themselves": row.is_total and balances.is_partial,
        }
        amounts = _cells(balances.currency, balance.allocated, balance, balance.left)
        yield [*named, *amounts, "; ".join(note for note, applies in notes.items() if applies)]
        for currency, apart in sorted(balance.apart.items()):
            yield [*named, *_cells(currency, None, apart, None), "No exchange rate, so not counted above"]


def _cells(currency: str, allocated: Decimal | None, amounts: Amounts, left: Decimal | None) -> list[Cell]:
    figures = (allocated, amounts.committed, amounts.spent, left)
    return [currency, *(None if figure is None else prices.rounded(figure, currency) for figure in figures)]
