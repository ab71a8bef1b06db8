"""What merging means for vendors, funds, fiscal years, locations and material types."""

from collections.abc import Callable, Sequence
from decimal import localcontext
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from acquisitions.models import Budget, FiscalYear, Fund, Vendor
from folio_storage.directory.lookup import retired_ids
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import R
from folio_storage.records.errors import Fault, Invalid, rule_fault
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days, types
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import storage
from folio_storage.records.write.mergers import Merger, Pair, filled_from
from inventory.models import Location
from orders.models import Carryover, Dispatch, OrderTemplate, PoLine
from orders.workflow.lines import prices
from orders.workflow.lines.copies import ELECTRONIC, PHYSICAL
from orders.workflow.lines.prices import covered

# A vendor's lists, each with what tells one of its items from another.
VENDOR_LISTS = {
    "emails": ("value",),
    "urls": ("value",),
    "aliases": ("value",),
    "phoneNumbers": ("phoneNumber",),
    "accounts": ("accountNo",),
    "addresses": ("addressLine1", "addressLine2", "city", "stateRegion", "zipCode", "country"),
}
BUDGET_AMOUNTS = ("initial_allocation", "allocation_to", "allocation_from", "net_transfers")
Join = Callable[[Document, Document], Document | None]  # None where the two must stay apart.


class ListMerger(Merger[R]):
    def objections(self, pair: Pair[R], actor: Actor) -> list[Fault]:
        """Refuses to keep a retired record in place of one in use, as that would put it on other records."""
        retired = retired_ids(pair.resource.kind)
        if str(pair.staying.id) in retired and str(pair.leaving.id) not in retired:
            problem = f"“{pair.staying}” is no longer in use. Keep the other one, or make it active first"
            return [rule_fault(problem, code="retired")]
        return []


class VendorMerger(ListMerger[Vendor]):
    note = "The other name is kept as an alias."

    def combined(self, staying: Document, leaving: Document) -> Document:
        if leaving["name"] != staying["name"]:
            leaving = leaving | {"aliases": [*leaving["aliases"], {"value": leaving["name"]}]}
        lists = {name: _joined(staying[name], leaving[name], told_by) for name, told_by in VENDOR_LISTS.items()}
        roles = {role: True for role in ("isVendor", "isDonor") if leaving.get(role)}
        return filled_from(staying, leaving) | lists | roles

    def children_move(self, pair: Pair[Vendor], actor: Actor) -> None:
        Dispatch.objects.filter(vendor_id=pair.leaving.id).update(vendor_id=pair.staying.id)


class BudgetedMerger(ListMerger[R]):
    """Merges funds or fiscal years, which have at most one budget for each of the other."""

    own_column = other_column = ""

    def children(self, record: R) -> list[QuerySet[Any]]:
        return [self._budgets(record)]

    def objections(self, pair: Pair[R], actor: Actor) -> list[Fault]:
        budgets = resource_for(Budget)
        faults = super().objections(pair, actor)
        if twins := [(budget, twin) for budget, twin in self._paired(pair) if twin]:
            barred = budgets.out_of_reach([twin.id for _, twin in twins], actor, Operation.READ, Operation.UPDATE)
            if barred or budgets.out_of_reach([budget.id for budget, _ in twins], actor, Operation.DELETE):
                problem = "one of their budgets is kept to the members of its acquisitions units"
                faults.append(rule_fault(problem, code="budgetProtected"))
            if not budgets.permits(actor, Operation.DELETE):
                faults.append(rule_fault("it takes the permission to delete budgets", code="permissionRequired"))
        return faults

    def children_move(self, pair: Pair[R], actor: Actor) -> None:
        budgets = resource_for(Budget)
        changes, added = [], []
        for budget, twin in self._paired(pair):
            if twin:
                sums = {budgets.wire_name(name): getattr(twin, name) + getattr(budget, name) for name in BUDGET_AMOUNTS}
                changes.append(storage.amended(twin, sums))
                added.append(budget.id)
            else:
                changes.append(storage.amended(budget, {budgets.wire_name(self.own_column): str(pair.staying.id)}))
        storage.delete(budgets, added, actor)
        storage.save(budgets, changes, actor)

    def _budgets(self, record: R) -> QuerySet[Budget]:
        return Budget.objects.filter(**{self.own_column: record.id})

    def _paired(self, pair: Pair[R]) -> list[tuple[Budget, Budget | None]]:
        """Each budget of the one that leaves, and any that it is to be added to."""
        own = {getattr(budget, self.other_column): budget for budget in self._budgets(pair.staying)}
        return [(budget, own.get(getattr(budget, self.other_column))) for budget in self._budgets(pair.leaving)]


class FundMerger(BudgetedMerger[Fund]):
    own_column, other_column = "fund_id", "fiscal_year_id"
    note = "Allocations for the same year are added together, and so are two shares of one line."

    def tidy(self, holder: Record, staying: Fund) -> None:
        for year in _rows(_payment_terms(holder), "fiscalYearDistributions"):
            if shares := _rows(year, "fundDistributions"):
                year["fundDistributions"] = _shares_joined(shares, staying)
        if isinstance(holder, PoLine | Carryover):
            holder.fund_distribution = _shares_joined(holder.fund_distribution, staying, holder.cost)
        elif isinstance(holder, OrderTemplate) and (shares := _rows(holder.extras, "fundDistribution")):
            holder.extras["fundDistribution"] = _shares_joined(shares, staying)


class FiscalYearMerger(BudgetedMerger[FiscalYear]):
    own_column, other_column = "fiscal_year_id", "fund_id"
    note = "Allocations to the same fund are added together."

    def objections(self, pair: Pair[FiscalYear], actor: Actor) -> list[Fault]:
        """Also refuses other currencies, and other days: orders that go by their date would lose their year."""
        faults = super().objections(pair, actor)
        years = (pair.staying, pair.leaving)
        ends = [{days.day_or_none(getattr(year, end)) for year in years} for end in ("period_start", "period_end")]
        if any(len(given - {None}) > 1 for given in ends):
            problem = "they cover different days. If they are one year, give both the same dates first"
            faults.append(rule_fault(problem, code="periodMismatch"))
        if len({year.currency.upper() for year in years if year.currency}) > 1:
            problem = "they are in different currencies, so their allocations cannot be added"
            faults.append(rule_fault(problem, code="currencyMismatch"))
        return faults

    def tidy(self, holder: Record, staying: FiscalYear) -> None:
        terms = _payment_terms(holder)
        if years := _rows(terms, "fiscalYearDistributions"):
            terms["fiscalYearDistributions"] = _years_joined(years, staying.id)


class LocationMerger(ListMerger[Location]):
    note = "A line that has both gets one row, with the copies of both."

    def tidy(self, holder: Record, staying: Location) -> None:
        if isinstance(holder, PoLine):
            holder.locations = _locations_joined(holder.locations, staying.id)
        elif isinstance(holder, OrderTemplate) and (rows := _rows(holder.extras, "locations")):
            holder.extras["locations"] = _locations_joined(rows, staying.id)


def _joined(own: list[Document], theirs: list[Document], told_by: tuple[str, ...]) -> list[Document]:
    """Joins two vendors' lists. The primary address, e-mail or telephone number stays the one that it was."""

    def key(item: Document) -> list[str]:
        return [item.get(name, "").strip().casefold() for name in told_by]

    joined = list(own)
    for item in theirs:
        if own and item.get("isPrimary"):
            item = item | {"isPrimary": False}
        position = next((position for position, other in enumerate(joined) if key(other) == key(item)), None)
        if position is None:
            joined.append(item)
        else:
            joined[position] = filled_from(joined[position], item)
    return joined


def _payment_terms(holder: Record) -> Document:
    """Returns the payment terms of a line or a template, which are empty if it has none."""
    if isinstance(holder, PoLine):
        terms = holder.payment_terms
    else:
        terms = holder.extras.get("paymentTerms") if isinstance(holder, OrderTemplate) else None
    return terms if isinstance(terms, dict) else {}


def _rows(document: Document, name: str) -> list[Document]:
    """Returns the list of rows under that name, or none: a template is not checked, and may hold anything."""
    rows = document.get(name)
    return rows if isinstance(rows, list) and all(isinstance(row, dict) for row in rows) else []


def _shares_joined(shares: Sequence[Document], fund: Fund, cost: Document | None = None) -> list[Document]:
    """Joins a fund's shares of one expense class. It takes the cost to add a percentage to an amount."""

    def join(first: Document, second: Document) -> Document | None:
        is_alike = all(first.get(name) == second.get(name) for name in ("expenseClassId", "distributionType"))
        return _added(first, second, "value") if is_alike else None

    own = str(fund.id)
    coded = [
        share | {"code": fund.code} if share.get("fundId") == own and "code" in share else share for share in shares
    ]
    joined = _one_row(coded, "fundId", fund.id, join)
    return _one_row(_as_amounts(joined, own, cost), "fundId", fund.id, join) if cost else joined


def _as_amounts(shares: list[Document], fund_id: str, cost: Document) -> list[Document]:
    """Turns each percentage that is to join an amount into its worth, so the shares still come to the price."""
    shares = list(shares)
    own = {position: share for position, share in enumerate(shares) if share["fundId"] == fund_id}
    with_amounts = [share.get("expenseClassId") for share in own.values() if share["distributionType"] == "amount"]
    for position, share in own.items():
        if share["distributionType"] == "percentage" and share.get("expenseClassId") in with_amounts:
            worth = covered(shares, cost) - covered(shares[:position] + shares[position + 1 :], cost)
            shares[position] = share | {"distributionType": "amount", "value": worth}
    return shares


def _locations_joined(locations: Sequence[Document], location_id: UUID) -> list[Document]:
    """Joins a location's rows, except those of different holdings or tenants."""

    def join(first: Document, second: Document) -> Document | None:
        if any(first.get(name) and second.get(name) not in (None, first[name]) for name in ("holdingId", "tenantId")):
            return None
        return _added(first, second, "quantity", PHYSICAL, ELECTRONIC)

    return _one_row(locations, "locationId", location_id, join)


def _years_joined(years: Sequence[Document], year_id: UUID) -> list[Document]:
    def join(first: Document, second: Document) -> Document | None:
        own, theirs = (year.get("fundDistributions") or [] for year in (first, second))
        are_lists = isinstance(own, list) and isinstance(theirs, list)
        return first | {"fundDistributions": own + theirs} if are_lists else None

    return _one_row(years, "fiscalYearId", year_id, join)


def _one_row(rows: Sequence[Document], name: str, record_id: UUID, join: Join) -> list[Document]:
    """Joins each row with that id to the first earlier one that will take it."""
    kept: list[Document] = []
    for row in rows:
        for position, earlier in enumerate(kept):
            if earlier.get(name) == row.get(name) == str(record_id) and (both := join(earlier, row)):
                kept[position] = both
                break
        else:
            kept.append(row)
    return kept


def _added(first: Document, second: Document, *names: str) -> Document | None:
    try:
        with localcontext(prec=prices.EXACT):
            sums = {
                name: sum(types.NUMBER.clean(row.get(name) or 0) or 0 for row in (first, second))
                for name in names
                if name in first or name in second
            }
    except Invalid:
        return None
    return second | first | sums
