"""The lines behind one figure of the Funds page."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponseBase

from acquisitions.models import Fund
from folio_storage.records import tables
from folio_storage.records.read import queries
from folio_storage.records.schema import types
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.lists.list_page import PER_PAGE
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import link
from folio_storage.staff.wording import badge
from folio_storage.transfer.export.reports import Cell
from orders.admin.funds import shared
from orders.admin.funds.shared import ALL, NO_FUND, NO_YEAR, NONE, funds_url
from orders.admin.lines.line_money import rate_url
from orders.models import PoLine
from orders.workflow.funds import balances, line_totals, shares
from orders.workflow.funds.balances import COUNTED, Amounts, Behind, Charge, Figure, lines_behind
from orders.workflow.lines import prices

KEPT = "Lines of units that you are not in"
LAST_PAGE = 10**6


def behind_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponseBase:
    if not shared.may_see_figures(request):
        raise PermissionDenied
    figure, actor = _figure(request), actor_of(request)
    subject = "All funds" if figure.is_total else _fund_names(request, [figure.fund_id])[figure.fund_id]
    title = f"{subject}: {figure.kind}" + (f" in {figure.year}" if figure.year else "")
    if figure.apart is not None:
        title = f"{subject}: {figure.apart} with no exchange rate" + (f" in {figure.year}" if figure.year else "")
    kinds = ["committed", "spent"] if figure.kind == "left" else [figure.kind]
    if "format" in request.GET:
        table = _table(request, figure, kinds, lines_behind(figure, actor))
        return shared.exported(request, title, table, funds_url(figure.year))
    number = _page_number(request)
    behind = lines_behind(figure, actor, (number - 1) * PER_PAGE, PER_PAGE)
    page = Paginator(range(behind.count), PER_PAGE).get_page(number)
    if page.number != number:
        behind = lines_behind(figure, actor, (page.number - 1) * PER_PAGE, PER_PAGE)

    def figures(amounts: Amounts | Charge) -> list[str]:
        return [prices.figure(getattr(amounts, kind), behind.currency) for kind in kinds]

    rows = [
        (
            link(line, line.po_line_number or line),
            line.title_or_package,
            vendor,
            fund,
            badge(line.receipt_status),
            line_totals.in_words(price),
            rate_url(line) if figure.apart is not None else "",
            figures(charge),
        )
        for charge, line, vendor, fund, price in _described(request, behind.charges)
    ]
    asked = request.GET.copy()
    asked.pop("p", None)
    return fund_admin.page(
        request,
        "orders/funds/behind.html",
        title,
        figure=figure,
        behind=behind,
        kinds=kinds,
        page=page,
        rows=rows,
        kept=behind.kept and (KEPT, figures(behind.kept)),
        total=figures(behind.total),
        reckoning=figure.kind == "left" and _reckoning(request, figure, behind),
        buttons=shared.export_buttons(f"?{asked.urlencode()}"),
        back=funds_url(figure.year),
    )


def _figure(request: HttpRequest) -> Figure:
    year = shared.chosen_year(request, shared.visible_years(request))
    fund, kind = request.GET.get("fund", ALL).lower(), request.GET.get("figure", "left")
    apart = request.GET.get("currency")
    if kind not in COUNTED or not (fund in (ALL, NONE) or types.is_uuid(fund)) or "\x00" in (apart or ""):
        raise Http404
    fund_id = None if fund in (ALL, NONE) else UUID(fund)
    if fund_id in balances.kept_fund_ids(actor_of(request)):
        raise Http404
    return Figure(year, kind, fund_id, fund == ALL, apart)


def _page_number(request: HttpRequest) -> int:
    try:
        return min(max(int(request.GET.get("p", "")), 1), LAST_PAGE)
    except ValueError:
        return 1


def _fund_names(request: HttpRequest, ids: Sequence[UUID | None]) -> dict[UUID | None, str]:
    names = names_of(request, "fund", ids)
    return {fund_id: names.get(str(fund_id), NO_FUND) for fund_id in ids}


def _described(
    request: HttpRequest, charges: Sequence[Charge]
) -> Iterator[tuple[Charge, PoLine, str, str, line_totals.Sums]]:
    """Each with its line, its vendor's name, its fund's, and what the line comes to."""
    shown = ("po_line_number", "title_or_package", "receipt_status", "order_format", "cost", "purchase_order__vendor")
    for start in range(0, len(charges), queries.BATCH):
        batch = charges[start : start + queries.BATCH]
        found = PoLine.objects.filter(tables.among([charge.line_id for charge in batch]))
        lines = {line.id: line for line in found.select_related("purchase_order").only(*shown)}
        vendors = names_of(request, "vendor", [line.purchase_order.vendor for line in lines.values()])
        funds = _fund_names(request, [charge.fund_id for charge in batch])
        whole = line_totals.whole_prices(list(lines.values()))
        for charge in batch:
            if line := lines.get(charge.line_id):  # It may have been deleted just now.
                vendor = vendors.get(str(line.purchase_order.vendor), "")
                yield charge, line, vendor, funds[charge.fund_id], whole[line.id]


def _reckoning(request: HttpRequest, figure: Figure, behind: Behind) -> dict[str, str]:
    allocations = balances.allocations_of(figure.year, actor_of(request))
    balance = allocations.total if figure.is_total else allocations.by_fund.get(figure.fund_id)
    if figure.apart is not None or balance is None or balance.allocated is None:
        return {}
    amounts = {"allocated": balance.allocated, "left": balance.allocated - behind.total.used, **vars(behind.total)}
    return {name: prices.figure(amount, behind.currency) for name, amount in amounts.items()}


def _table(request: HttpRequest, figure: Figure, kinds: list[str], behind: Behind) -> Iterator[list[Cell]]:
    def cells(amounts: Any) -> list[str | Decimal]:
        return [behind.currency, *(prices.rounded(getattr(amounts, kind), behind.currency) for kind in kinds)]

    about = ["Fiscal year", "Line", "Title", "Vendor", "Fund", "Receipt status", "Price", "Price's currency"]
    yield [*about, "Currency", *(kind.title() for kind in kinds)]
    year = str(figure.year or NO_YEAR)
    for charge, line, vendor, fund, price in _described(request, behind.charges):
        named = [year, line.po_line_number, line.title_or_package, vendor, fund, line.receipt_status]
        currency = shares.currency_code(line.cost)
        yield [*named, price[currency], currency, *cells(charge)]
    if behind.kept:
        yield [year, None, KEPT, *[None] * 5, *cells(behind.kept)]
