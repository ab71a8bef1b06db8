"""Funds, fiscal years, and the budgets that join them."""

from django.core.validators import RegexValidator
from django.db import models

from acquisitions.models.units import units_field
from folio_storage.database.constraints import unique_text
from folio_storage.directory.models import NamedRecord
from folio_storage.records.fields import NumberField
from folio_storage.records.history import with_history
from folio_storage.records.models import OpenRecord


@with_history
class Fund(NamedRecord):
    """Money that is set aside for one purpose, year after year."""

    class Status(models.TextChoices):
        ACTIVE = "Active"
        FROZEN = "Frozen"
        INACTIVE = "Inactive"

    code = models.TextField(validators=[RegexValidator("^[^:]+$", "a code without a colon")])
    fund_status = models.TextField("status", choices=Status)
    description = models.TextField(null=True)
    external_account_no = models.TextField("account number", null=True)
    acq_unit_ids = units_field()

    class Meta:
        constraints = [unique_text("code", name="fund_code_unique")]


@with_history
class FiscalYear(NamedRecord):
    """The time for which money is allocated. One that began as a bare name has no dates."""

    code = models.TextField()
    period_start = models.DateTimeField("first day", null=True)
    period_end = models.DateTimeField("last day", null=True)
    currency = models.TextField(null=True)
    series = models.TextField(null=True)
    description = models.TextField(null=True)
    retired = models.BooleanField(null=True)
    acq_unit_ids = units_field()

    class Meta:
        constraints = [unique_text("code", name="fiscal_year_code_unique")]


@with_history
class Budget(OpenRecord):
    """What one fund is allocated for one fiscal year, in that year's currency."""

    class Status(models.TextChoices):
        ACTIVE = "Active"
        FROZEN = "Frozen"
        INACTIVE = "Inactive"
        PLANNED = "Planned"
        CLOSED = "Closed"

    name = models.TextField()
    budget_status = models.TextField("status", choices=Status)
    fund = models.ForeignKey(Fund, models.PROTECT, related_name="budgets")
    fiscal_year = models.ForeignKey(FiscalYear, models.PROTECT, related_name="budgets")
    initial_allocation = NumberField("allocation", default=0)
    allocation_to = NumberField("added since", default=0)
    allocation_from = NumberField("taken away since", default=0)
    net_transfers = NumberField("transfers", default=0)
    allocated = NumberField(default=0)
    total_funding = NumberField(default=0)
    allowable_encumbrance = NumberField("may be committed (%)", null=True)
    acq_unit_ids = units_field()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fund", "fiscal_year"], name="budget_fund_and_year_unique")]

    def __str__(self) -> str:
        return self.name
