"""The page where a year's allocations are typed, and funds are added along with theirs."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from acquisitions.models import FiscalYear, Fund
from folio_storage.records.errors import Invalid
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import types
from folio_storage.records.workflow import steps
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.forms.inputs import input_for
from folio_storage.staff.names import actor_of, is_listed
from orders.admin.base import decimal_mark_for, reporting
from orders.admin.funds import shared
from orders.admin.funds.shared import funds_url
from orders.workflow.funds import balances
from orders.workflow.funds.allocations import allocate, can_allocate, check_amount

NEW_ROWS = 3
WAS = "-was"  # Each amount is sent back as it was shown too, so that only what was typed is saved.


class AllocationForm(forms.Form):
    def __init__(self, request: HttpRequest, year: FiscalYear, *, may_add_funds: bool) -> None:
        super().__init__(request.POST or None, label_suffix="")
        allocations = balances.allocations_of(year, actor_of(request))
        self.request, self.currency = request, allocations.currency
        self.funds: dict[str, Fund] = {}
        for balance in allocations.by_fund.values():
            fund, name = balance.fund, str(balance.fund_id)
            if fund and not balance.is_allocation_kept and can_allocate(fund, balance.budget):
                self.funds[name], self.fields[name] = fund, self._amount_field(str(fund))
                self.fields[name + WAS] = forms.CharField(required=False, widget=forms.HiddenInput)
                self.initial[name] = self.initial[name + WAS] = self.fields[name].widget.show(balance.allocated)
        self.new = [(f"new{n}-name", f"new{n}-amount") for n in range(NEW_ROWS if may_add_funds else 0)]
        for name, amount in self.new:
            self.fields[name] = forms.CharField(label="New fund", required=False)
            self.fields[amount] = self._amount_field("Its allocation")

    def fund_rows(self) -> list[tuple[Fund, forms.BoundField]]:
        return [(fund, self[name]) for name, fund in self.funds.items()]

    def new_rows(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in names] for names in self.new]

    def clean(self) -> dict[str, Any]:
        typed = [name for name in self.funds if name in self.data and self.data[name] != self.data.get(name + WAS)]
        self._meet_other_changes(typed)
        added: dict[str, Decimal | None] = {}
        for name, amount in self.new:
            fund = self.cleaned_data.get(name, "")
            if not fund and self.data.get(amount, "").strip():
                self.add_error(name, "Give the fund a name.")
            elif fund and (is_listed(self.request, "fund", fund) or fund.casefold() in map(str.casefold, added)):
                self.add_error(name, f"There is a fund “{fund}” already.")
            elif fund:
                added[fund] = self._amount(amount)
        return {"changed": {self.funds[name]: self._amount(name) for name in typed}, "added": added}

    def _meet_other_changes(self, typed: list[str]) -> None:
        """Says where someone else has changed an allocation that was typed over, or has taken its fund away."""
        sent = self.data = dict(self.data.items())
        for name in typed:
            if sent.get(name + WAS, self.initial[name]) != self.initial[name]:
                now = self.initial[name] or "nothing"
                self.add_error(name, f"Someone has changed this to {now} meanwhile. Save again to replace that.")
                sent[name + WAS] = self.initial[name]
        for name, amount in sent.items():
            if types.is_uuid(name) and name not in self.funds and amount != sent.get(name + WAS):
                problem = f"The fund that you typed {amount or 'nothing'} for has been merged or removed meanwhile."
                self.add_error(None, f"{problem} Check the other amounts, and save again.")

    def _amount_field(self, label: str) -> forms.Field:
        widget = input_for(self.request, "", types.NUMBER, decimal_mark_for(self.currency))
        return forms.Field(widget=widget, label=label, required=False)

    def _amount(self, name: str) -> Decimal | None:
        try:
            if (typed := self.fields[name].widget.read(self[name].value(), None)) is None:
                return None
            amount = Decimal(types.NUMBER.clean(typed) or 0)
            check_amount(amount, self.currency)
        except Invalid as invalid:
            self.add_error(name, f"The allocation {invalid}.")
            return None
        return amount


def allocation_page(fund_admin: ResourceAdmin[Fund], request: HttpRequest) -> HttpResponse:
    if not shared.may_allocate(request):
        raise PermissionDenied
    if not (year := shared.chosen_year(request, shared.visible_years(request))):
        raise Http404
    form = AllocationForm(request, year, may_add_funds=fund_admin.has_add_permission(request))
    if form.is_valid() and _save(request, year, **form.cleaned_data):
        return redirect(request.get_full_path() if "_addanother" in request.POST else funds_url(year))
    context = {"form": form, "period": shared.period_in_words(year), "back": funds_url(year)}
    return fund_admin.page(request, "orders/funds/allocate.html", f"Allocations for {year}", **context)


def _save(
    request: HttpRequest, year: FiscalYear, changed: dict[Fund, Decimal | None], added: dict[str, Decimal | None]
) -> bool:
    with reporting(request, "Nothing was saved") as work:
        work.seen = None  # The form has checked the names, and has nowhere to ask.
        new = {steps.create(resource_for(Fund), {"name": name}, work): amount for name, amount in added.items()}
        for fund, amount in (changed | new).items():
            allocate(fund, year, amount, work)
        messages.success(request, f"Saved the allocations for {year}." if changed or new else "Nothing was changed.")
        return True
    return False
