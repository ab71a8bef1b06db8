"""Takes the place of the plain pages of funds, years and budgets, which know nothing of orders."""

from functools import partial
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html

from acquisitions.admin import funds as plain
from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.staff.base import Views
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, link_to, page_url
from orders.admin.funds import shared
from orders.admin.funds.allocations import allocation_page
from orders.admin.funds.behind import behind_page
from orders.admin.funds.new_year import carry_over_page, new_year_page
from orders.admin.funds.overview import Row, overview_page
from orders.admin.funds.shared import NO_YEAR, funds_url
from orders.workflow.balances import balances_of

MOST_YEARS = 6  # Each is summed afresh.

admin.site.unregister([Fund, FiscalYear, Budget])


@admin.register(Fund)
class FundAdmin(plain.FundAdmin):
    def own_views(self) -> Views:
        routes = {
            "lines/": behind_page,
            "allocate/": allocation_page,
            "new-year/": new_year_page,
            "carry-over/": carry_over_page,
        }
        return super().own_views() | {route: partial(page, self) for route, page in routes.items()}

    def changelist_view(self, request: HttpRequest, extra_context: object = None) -> Any:
        """Funds opens on the figures. A search, even an empty one, gives the list of records."""
        is_plain_visit = request.method != "POST" and (not request.GET or "year" in request.GET)
        if is_plain_visit and shared.may_see_figures(request):
            return overview_page(self, request)
        return super().changelist_view(request, extra_context)

    def panels(self, request: HttpRequest, record: Fund) -> list[Panel]:
        if not shared.may_see_figures(request):
            return super().panels(request, record)
        years = shared.visible_years(request)
        panel = _years_panel(request, record, [*years[:MOST_YEARS], None])
        if len(years) > MOST_YEARS:
            panel.buttons = [Button("Earlier years", funds_url(years[MOST_YEARS]))]
        elif not years and shared.may_start_year(request):
            panel.buttons = [Button("Set up a fiscal year", page_url(Fund, "new-year"))]
        return [panel, *super().panels(request, record)]


@admin.register(FiscalYear)
class FiscalYearAdmin(plain.FiscalYearAdmin):
    def buttons(self, request: HttpRequest, record: FiscalYear) -> list[Button]:
        own = [Button("Its funds", funds_url(record), primary=True)] if shared.may_see_figures(request) else []
        return [*own, *super().buttons(request, record)]


@admin.register(Budget)
class BudgetAdmin(plain.BudgetAdmin):
    def panels(self, request: HttpRequest, record: Budget) -> list[Panel]:
        if not shared.may_see_figures(request) or record.fiscal_year not in shared.visible_years(request):
            return []
        panel = _years_panel(request, record.fund, [record.fiscal_year])
        panel.title = str(record.fund)
        return [panel] if panel.rows else []


def _years_panel(request: HttpRequest, fund: Fund, years: list[FiscalYear | None]) -> Panel:
    rows: list[list[str]] = []
    for year in years:
        balances = balances_of(year, actor_of(request), only=fund.id)
        balance = balances.by_fund.get(fund.id)
        if not balance or not (year or balance.used or balance.apart):
            continue
        row = Row(balance, balances, may_allocate=year is not None and shared.may_allocate(request))
        name = link_to(funds_url(year), year or NO_YEAR)
        rows.append([name, balances.currency, row.allocated, row.committed, row.spent, row.left, row.bar.words])
        for code, committed, spent, rates in row.apart:
            rows.append(["", code, "", committed, spent, "", format_html("No exchange rate. {}", rates)])
    headings = ["Fiscal year", "Currency", "Allocated", "Committed", "Spent", "Left", "Use"]
    return Panel("Its years", headings, rows, "Nothing has been allocated or ordered yet.")
