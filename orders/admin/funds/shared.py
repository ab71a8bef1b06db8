"""What the pages about funds have in common: the chosen year, their addresses, and exports."""

import tempfile
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.text import slugify

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.staff.lists.list_page import EXPORTS
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, page_url
from folio_storage.transfer.export.reports import REPORT_WRITERS, Rows
from folio_storage.transfer.export.written_sheets import Unwritable
from orders.models import PoLine
from orders.workflow.funds import fiscal_years

NONE, ALL = "none", "all"  # In an address, in place of an id.
NO_YEAR, NO_FUND = "No fiscal year", "No fund"


def may_see_figures(request: HttpRequest) -> bool:
    """Behind a gateway, FOLIO's finance module has the real ones."""
    return runs_alone() and all(actor_of(request).may(Operation.READ, model) for model in (Fund, PoLine))


def may_allocate(request: HttpRequest) -> bool:
    operations = (Operation.READ, Operation.CREATE, Operation.UPDATE)
    return may_see_figures(request) and all(actor_of(request).may(operation, Budget) for operation in operations)


def may_take_over(request: HttpRequest) -> bool:
    return may_see_figures(request) and actor_of(request).may(Operation.UPDATE, PoLine)


def may_start_year(request: HttpRequest) -> bool:
    return may_see_figures(request) and actor_of(request).may(Operation.CREATE, FiscalYear)


def visible_years(request: HttpRequest) -> list[FiscalYear]:
    """The latest first."""
    readable = set(resource_for(FiscalYear).readable(actor_of(request)).values_list("id", flat=True))
    return [year for year in fiscal_years.all_years() if year.id in readable]


def chosen_year(request: HttpRequest, years: list[FiscalYear]) -> FiscalYear | None:
    """Today's, unless the address names one."""
    if not (asked := request.GET.get("year", "").lower()):
        return fiscal_years.year_on(days.from_today(), years)
    found = {str(year.id): year for year in years} | {NONE: None}
    if asked not in found:
        raise Http404
    return found[asked]


def funds_url(year: FiscalYear | None, page: str = "changelist", **parameters: Any) -> str:
    return page_url(Fund, page, year=year.id if year else NONE, **parameters)


def period_in_words(year: FiscalYear) -> str:
    if year.period_start and year.period_end:
        return f"{days.day_of(year.period_start)} to {days.day_of(year.period_end)}"
    return "It has no dates, so only orders that name it count in it"


def export_buttons(url: str) -> list[Button]:
    return [Button(label, f"{url}&format={file_format}") for file_format, label in EXPORTS.items()]


def exported(request: HttpRequest, name: str, rows: Rows, back: str) -> HttpResponseBase:
    if (file_format := request.GET["format"]) not in REPORT_WRITERS:
        raise Http404
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    try:
        REPORT_WRITERS[file_format](file, rows)
    except Unwritable as fault:
        file.close()
        messages.error(request, f"Nothing was exported. {fault}")
        return redirect(back)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{slugify(name)[:100]}.{file_format}")
