"""The pages that start a fiscal year, and carry an earlier one over into it."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize

from acquisitions.models import FiscalYear, Fund
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.forms.single_inputs import DayField
from folio_storage.staff.names import is_listed
from folio_storage.staff.parts import page_url
from orders.admin.base import reporting
from orders.admin.funds import shared
from orders.admin.funds.shared import funds_url
from orders.workflow.funds import allocations, carryovers, fiscal_years
from orders.workflow.lines import prices
from orders.workflow.problems import BELIEVABLE_YEARS

ALLOCATIONS = "Each fund in use that has no allocation in the new year gets the same again."
ORDERS = (
    "Copies that have not come are committed in the new year, and those that have stay spent in the old one. "
    "A subscription moves on when it is renewed. If the old year has not ended, wait, and use Carry over once it has."
)


class CarryOverForm(forms.Form):
    """Without an earlier year it has no fields of its own."""

    def __init__(self, request: HttpRequest, earlier: list[FiscalYear], **initial: Any) -> None:
        super().__init__(request.POST or None, initial=initial, label_suffix="")
        self.request, self.earlier = request, {str(year.id): year for year in earlier}
        if not earlier:
            return
        choices = [(year_id, str(year)) for year_id, year in self.earlier.items()]
        self.fields["old"] = forms.ChoiceField(label="Carry over from", choices=choices)
        self.initial["old"] = str(earlier[0].id)
        if shared.may_allocate(request):
            label = "Start from its allocations"
            self.fields["allocations"] = forms.BooleanField(label=label, help_text=ALLOCATIONS, required=False)
        if shared.may_take_over(request):
            label = "Take over what is still on order"
            self.fields["orders"] = forms.BooleanField(label=label, help_text=ORDERS, required=False)
        # While the old year runs, what comes is still paid from it.
        self.initial.update(allocations=True, orders=fiscal_years.is_over(earlier[0]))

    def carry_over(self, new: FiscalYear, work: Work) -> list[str]:
        """Returns what to say of it."""
        old, said = self.earlier.get(self.cleaned_data.get("old", "")), []
        if old and self.cleaned_data.get("allocations"):
            count = allocations.allocations_copy(old, new, work)
            said.append(f"Copied {count or 'no'} allocation{pluralize(count)} from {old}.")
        if old and self.cleaned_data.get("orders"):
            count = carryovers.take_over(old, new, work)
            said.append(f"Took over {f'{count:,}' if count else 'no'} line{pluralize(count)} still on order in {old}.")
        return said


class NewYearForm(CarryOverForm):
    name = forms.CharField(label="Name")
    first = DayField(label="First day")
    last = DayField(label="Last day")
    currency = forms.CharField(label="Currency")

    def __init__(self, request: HttpRequest, years: list[FiscalYear]) -> None:
        latest = years[0] if years else None
        first, last = carryovers.next_period(latest)
        name = carryovers.period_name(first, last)
        super().__init__(request, years, name=name, first=first, last=last, currency=fiscal_years.currency_of(latest))

    def clean_name(self) -> str:
        if is_listed(self.request, "fiscal year", name := str(self.cleaned_data["name"])):
            raise forms.ValidationError(f"There is a fiscal year “{name}” already.")
        return name

    def clean_currency(self) -> str:
        if not prices.is_currency(code := str(self.cleaned_data["currency"]).upper()):
            raise forms.ValidationError("Give a currency's code, such as USD, EUR or GBP.")
        return code

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        for name, day in ("first", first), ("last", last):
            if isinstance(day, date) and day.year not in BELIEVABLE_YEARS:
                self.add_error(name, f"This is in the year {day.year}: check it.")
        if first and last and last < first:
            self.add_error("last", "The last day must not be before the first.")

    def create(self, work: Work) -> FiscalYear:
        typed = self.cleaned_data
        period = {"periodStart": days.text(typed["first"]), "periodEnd": days.text(typed["last"])}
        return steps.create(
            resource_for(FiscalYear), {"name": typed["name"], "currency": typed["currency"]} | period, work
        )


def new_year_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponse:
    if not shared.may_start_year(request):
        raise PermissionDenied
    form = NewYearForm(request, shared.visible_years(request))
    if form.is_valid():
        with reporting(request, "The year was not added", resource_for(FiscalYear)) as work:
            work.seen = None  # The form has checked the name, and has nowhere to ask.
            year = form.create(work)
            messages.success(request, " ".join([f"Added {year}.", *form.carry_over(year, work)]))
            must_allocate = shared.may_allocate(request) and not year.budgets.exists()
            return redirect(funds_url(year, "allocate" if must_allocate else "changelist"))
    effect = "An order counts in the year that it names, or else in the year of its order date."
    context = {"form": form, "effect": effect, "step": "Add the year", "back": page_url(Fund, "changelist")}
    return fund_admin.page(request, "orders/funds/year.html", "New fiscal year", **context)


def carry_over_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponse:
    if not (shared.may_allocate(request) or shared.may_take_over(request)):
        raise PermissionDenied
    years = shared.visible_years(request)
    if not (year := shared.chosen_year(request, years)):
        raise Http404
    if not (earlier := fiscal_years.years_before(year, years)):
        messages.warning(request, f"There is no year before {year} to carry over from.")
        return redirect(funds_url(year))
    form = CarryOverForm(request, earlier)
    if form.is_valid():
        with reporting(request, "Nothing was carried over") as work:
            messages.success(request, " ".join(form.carry_over(year, work)) or "Nothing was changed.")
            return redirect(funds_url(year))
    effect = "Nothing is carried over twice, so this is safe to repeat."
    context = {"form": form, "effect": effect, "step": "Carry over", "back": funds_url(year)}
    return fund_admin.page(request, "orders/funds/year.html", f"Carry over into {year}", **context)
