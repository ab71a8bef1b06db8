"""What happens when a person saves a fiscal year or a budget."""

from collections.abc import Iterator, Sequence
from uuid import UUID

from acquisitions.models import Budget, FiscalYear, Fund, LibraryDetails
from folio_storage.directory.listed import ListedWorkflow
from folio_storage.records.changes import Change
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.schema import types
from folio_storage.records.workflow.hooks import Draft, Work, Workflow


class FiscalYearWorkflow(ListedWorkflow[FiscalYear]):
    def problems(self, record: FiscalYear) -> list[Fault]:
        if record.period_start and record.period_end:
            is_backwards = record.period_end < record.period_start
            fault = rule_fault("must not be before the first day", code="endsBeforeStart", path="periodEnd")
            return [fault] if is_backwards else []
        days = {"periodStart": record.period_start, "periodEnd": record.period_end}
        return [rule_fault("is required", code="required", path=path) for path, day in days.items() if day is None]

    def objections(self, changes: Sequence[Change[FiscalYear]], work: Work) -> list[Fault]:
        edits = [(change.record, change.stored) for change in changes if change.stored and not change.is_exact]
        work.must_see([caution for year, before in edits for caution in _currency_cautions(year, before)])
        return super().objections(changes, work)


def _currency_cautions(year: FiscalYear, before: FiscalYear) -> Iterator[Fault]:
    if year.currency == before.currency or not before.budgets.exists():
        return
    usual = LibraryDetails.current().currency or ""
    old, new = ((state.currency or usual).strip().upper() for state in (before, year))
    if old and new and old != new:
        effect = f"Nothing is converted: you must correct its allocations, and give its lines their rates to {new}"
        problem = f"This changes the year's currency from {old} to {new}. {effect}"
        yield rule_fault(problem, code="currencyChanged", record_id=year.id)


class BudgetWorkflow(Workflow[Budget]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        """Makes a budget active, and names it after the codes of its fund and year, as FOLIO does."""
        documents = [draft.document for draft in drafts]
        nameless = [document for document in documents if not document.get("name")]
        funds = _codes(Fund, [document.get("fundId") for document in nameless])
        years = _codes(FiscalYear, [document.get("fiscalYearId") for document in nameless])
        for document in nameless:
            fund, year = str(document.get("fundId")).lower(), str(document.get("fiscalYearId")).lower()
            document["name"] = f"{funds.get(fund, '')}-{years.get(year, '')}"
        for document in documents:
            document["budgetStatus"] = document.get("budgetStatus") or Budget.Status.ACTIVE.value


def _codes(model: type[Fund | FiscalYear], ids: list[object]) -> dict[str, str]:
    """Returns codes by id. The ids have not been checked yet."""
    found = model.objects.filter(id__in=[UUID(str(given)) for given in ids if types.is_uuid(str(given))])
    return {str(record_id): code for record_id, code in found.values_list("id", "code")}
