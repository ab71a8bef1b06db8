"""The pages of funds, fiscal years and budgets."""

from dataclasses import replace

from django.contrib import admin
from django.http import HttpRequest

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.records.schema import types
from folio_storage.records.schema.documents import Document
from folio_storage.staff.parts import Section
from folio_storage.staff.records.record_admin import ListedAdmin, RecordAdmin


@admin.register(Fund)
class FundAdmin(ListedAdmin[Fund]):
    menu = ("Vendors and funds", "savings")
    columns = ("name", "code", "fundStatus")
    filters = ("fundStatus",)
    status_field = "fund_status"
    sections = (
        Section("", "name code fundStatus externalAccountNo description"),
        Section("Access", "acqUnitIds", folded=True),
    )
    help_texts = {
        "fundStatus": "An inactive fund is not offered for new lines, and gets no allocation in a new year.",
        "externalAccountNo": "Its number in your accounts, if it has one.",
    }


@admin.register(FiscalYear)
class FiscalYearAdmin(ListedAdmin[FiscalYear]):
    menu = ("Vendors and funds", "calendar_month")
    columns = ("name", "code", "periodStart", "periodEnd", "currency")
    filters = ("periodStart",)
    sections = (
        Section("", "name code periodStart periodEnd currency description"),
        Section("More", "series retired acqUnitIds", folded=True),
    )
    help_texts = {"currency": "What its allocations and figures are in. Without one, it is the library's."}


@admin.register(Budget)
class BudgetAdmin(RecordAdmin[Budget]):
    menu = ("Lists", "account_balance_wallet")
    introduction = "What one fund has for one year. Allocate, on the Funds page, makes and changes these for you."
    columns = ("name", "fundId", "fiscalYearId", "totalFunding", "budgetStatus")
    filters = ("fundId", "fiscalYearId")
    search_fields = ("name", "fundId")
    sort = "name"
    sections = (
        Section("", "fundId fiscalYearId initialAllocation"),
        Section("Changes during the year", "allocationTo allocationFrom netTransfers"),
        Section("More", "name budgetStatus allowableEncumbrance acqUnitIds", folded=True),
    )
    help_texts = {
        "netTransfers": "From other funds, or with a minus to them. They are not carried into a new year.",
        "name": "Leave it empty to have one made from the fund and the year.",
    }

    def form_shape(self, request: HttpRequest, record: Budget | None) -> types.Object:
        shape = super().form_shape(request, record)
        return replace(shape, required=tuple(name for name in shape.required if name != "name"))

    def blank_document(self, request: HttpRequest) -> Document:
        return {"budgetStatus": Budget.Status.ACTIVE.value}
