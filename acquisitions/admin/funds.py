from django.contrib import admin

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.staff.listed import ListedAdmin
from folio_storage.staff.pages import RecordAdmin


@admin.register(Fund)
class FundAdmin(ListedAdmin[Fund]):
    menu = ("Vendors and funds", "savings")
    columns = ("name", "code", "fundStatus")
    filters = ("fundStatus",)


@admin.register(FiscalYear)
class FiscalYearAdmin(ListedAdmin[FiscalYear]):
    menu = ("Vendors and funds", "calendar_month")
    columns = ("name", "code", "periodStart", "periodEnd", "currency")
    filters = ("periodStart",)


@admin.register(Budget)
class BudgetAdmin(RecordAdmin[Budget]):
    menu = ("Vendors and funds", "account_balance_wallet")
    columns = ("name", "fundId", "fiscalYearId", "totalFunding", "budgetStatus")
    filters = ("fundId", "fiscalYearId")
    search_fields = ("name", "fundId")
    sort = "name"
