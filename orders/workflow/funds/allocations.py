"""Giving a fund its money for a year. The budget that holds it is made, changed or deleted as needed."""

from decimal import Decimal
from uuid import UUID

from acquisitions.models import Budget, FiscalYear, Fund
from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Forbidden, Invalid, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write.checks import check_reach
from orders.workflow.funds import fiscal_years
from orders.workflow.lines import prices
from orders.workflow.problems import LARGEST_AMOUNT


def check_amount(amount: Decimal, currency: str) -> None:
    if amount < 0:
        raise Invalid(rule_fault("cannot be negative", code="negativeBudgetAllocation"))
    if amount >= LARGEST_AMOUNT:
        raise Invalid(rule_fault("is too large to be right", code="tooLarge"))
    if amount != prices.rounded(amount, currency):
        raise Invalid(rule_fault(f"has more decimals than {currency} has", code="tooManyDecimals"))


def can_allocate(fund: Fund, budget: Budget | None) -> bool:
    """An inactive fund gets no new allocation, but one that it has can be changed."""
    return budget is not None or fund.fund_status != Fund.Status.INACTIVE


def allocate(fund: Fund, year: FiscalYear, amount: Decimal | None, work: Work) -> None:
    """`amount` is all that it has for the year, with any transfers that its budget records. None takes it away."""
    budgets = resource_for(Budget)
    tables.lock(FiscalYear, [year.id])
    budget = Budget.objects.filter(fund=fund, fiscal_year=year).first()
    if budget:
        check_reach(budgets, [budget.id], work.actor, Operation.UPDATE)
    if amount is None:
        if budget:
            _check_right(Operation.DELETE, work)
            steps.delete(budgets, [budget], work)
    elif not budget:
        _check_right(Operation.CREATE, work)
        _budget_add(fund, year, amount, fund.acq_unit_ids, work)
    elif amount != budget.total_funding:
        _check_right(Operation.UPDATE, work)
        initial = budget.initial_allocation + amount - budget.total_funding
        taken = budget.allocation_from - min(initial, 0)
        steps.amend([budget], {"initialAllocation": max(initial, 0), "allocationFrom": taken}, work)


def allocations_copy(old: FiscalYear, new: FiscalYear, work: Work) -> int:
    """For each fund in use that has none in the new year yet. Returns how many. Transfers were for the one year."""
    _check_right(Operation.CREATE, work)
    tables.lock(FiscalYear, [new.id])
    budgets, funds = resource_for(Budget), resource_for(Fund)
    lacking = Budget.objects.filter(fiscal_year=old).exclude(fund__budgets__fiscal_year=new)
    lacking = lacking.exclude(fund__fund_status=Fund.Status.INACTIVE).select_related("fund")
    if not lacking:
        return 0
    if (before := fiscal_years.currency_of(old)) != (after := fiscal_years.currency_of(new)):
        work.tell(f"no allocation was copied, as {old} is counted in {before} and {new} in {after}")
        return 0
    ids, acts = [budget.id for budget in lacking], (Operation.READ, Operation.CREATE)
    kept = set(budgets.out_of_reach(ids, work.actor, *acts))
    kept_funds = set(funds.out_of_reach([budget.fund_id for budget in lacking], work.actor, Operation.READ))
    copied = [budget for budget in lacking if budget.id not in kept and budget.fund_id not in kept_funds]
    for budget in copied:
        _budget_add(budget.fund, new, budget.allocated, budget.acq_unit_ids, work)
    if len(copied) < len(lacking):
        work.tell("some allocations belong to units that you are not in, and were not copied. A member can copy them")
    return len(copied)


def _budget_add(fund: Fund, year: FiscalYear, amount: Decimal, unit_ids: list[UUID], work: Work) -> None:
    document = {"fundId": str(fund.id), "fiscalYearId": str(year.id), "initialAllocation": amount}
    steps.create(resource_for(Budget), document | {"acqUnitIds": list(map(str, unit_ids))}, work)


def _check_right(operation: Operation, work: Work) -> None:
    if not work.actor.may(operation, Budget):
        raise Forbidden(rule_fault(f"you may not {operation} budgets", code="permissionRequired"))
