"""A fund with an allocation for this year."""

from decimal import Decimal
from uuid import UUID

from acquisitions.models import FiscalYear
from orders.workflow.funds.balances import balances_of
from tests.support.library import day
from tests.support.samples import add


def year_of_days(api, first=-100, last=100, name="FY1"):
    period = {"periodStart": f"{day(first)}T00:00:00Z", "periodEnd": f"{day(last)}T00:00:00Z"}
    return add(api, "fiscal-years", name=name, currency="USD", **period)


class Purse:
    def __init__(self, api, allocation=None, year=None, name="Books", **budget):
        self.year, self.fund = year or year_of_days(api), add(api, "funds", name=name)
        self.pays = {"fundDistribution": [self.share(100)]}
        if allocation is not None:
            ids = {"fundId": self.fund["id"], "fiscalYearId": self.year["id"]}
            add(api, "budgets", initialAllocation=allocation, **ids, **budget)

    def share(self, value, kind="percentage"):
        return {"fundId": self.fund["id"], "value": Decimal(value), "distributionType": kind}

    @property
    def figures(self):
        """Committed and spent, as the Funds page has them."""
        balance = balances_of(FiscalYear.objects.get(id=self.year["id"])).by_fund[UUID(self.fund["id"])]
        return f"{balance.committed:.2f}", f"{balance.spent:.2f}"
