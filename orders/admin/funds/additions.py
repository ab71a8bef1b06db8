"""What orders add to the pages of funds, fiscal years and budgets."""

from django.http import HttpRequest, HttpResponseBase
from django.utils.html import format_html

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.staff.additions import Addition, add_to_pages
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, link_to, page_url
from orders.admin.funds import shared
from orders.admin.funds.allocations import allocation_page
from orders.admin.funds.behind import behind_page
from orders.admin.funds.new_year import carry_over_page, new_year_page
from orders.admin.funds.overview import Row, overview_page
from orders.admin.funds.shared import NO_YEAR, funds_url
from orders.workflow.funds.balances import balances_of

MOST_YEARS = 6  # Each is summed afresh.


def _figures_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponseBase | None:
    """Funds opens on the figures. A search, even an empty one, gives the list of records."""
    is_plain_visit = request.method != "POST" and (not request.GET or "year" in request.GET)
    return overview_page(fund_admin, request) if is_plain_visit and shared.may_see_figures(request) else None


def _fund_panels(request: HttpRequest, fund: Fund) -> list[Panel]:
    if not shared.may_see_figures(request):
        return []
    years = shared.visible_years(request)
    panel = _years_panel(request, fund, [*years[:MOST_YEARS], None])
    if len(years) > MOST_YEARS:
        panel.buttons = [Button("Earlier years", funds_url(years[MOST_YEARS]))]
    elif not years and shared.may_start_year(request):
        panel.buttons = [Button("Set up a fiscal year", page_url(Fund, "new-year"))]
    return [panel]


def _year_buttons(request: HttpRequest, year: FiscalYear) -> list[Button]:
    return [Button("Its funds", funds_url(year), primary=True)] if shared.may_see_figures(request) else []


def _budget_panels(request: HttpRequest, budget: Budget) -> list[Panel]:
    if not shared.may_see_figures(request) or budget.fiscal_year not in shared.visible_years(request):
        return []
    panel = _years_panel(request, budget.fund, [budget.fiscal_year])
    panel.title = str(budget.fund)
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


add_to_pages(
    Fund,
    Addition(
        front_page=_figures_page,
        panels=_fund_panels,
        pages={
            "lines/": behind_page,
            "allocate/": allocation_page,
            "new-year/": new_year_page,
            "carry-over/": carry_over_page,
        },
    ),
)
add_to_pages(FiscalYear, Addition(buttons=_year_buttons))
add_to_pages(Budget, Addition(panels=_budget_panels))
