from acquisitions import models, reference
from acquisitions.protection import OwnUnits
from acquisitions.services.budgets import budgets_add_up
from acquisitions.services.library import library_details_are_one, library_details_take_their_id
from acquisitions.services.units import memberships_check_rights, units_check_deletion, units_check_rights
from acquisitions.workflow.funds import BudgetWorkflow, FiscalYearWorkflow
from acquisitions.workflow.library import LibraryWorkflow
from acquisitions.workflow.vendors import VendorWorkflow
from folio_storage.directory.listed import ListedWorkflow, listed
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource

units = register(
    Resource(
        model=models.Unit,
        path="/acquisitions-units-storage/units",
        noun="unit",
        key="acquisitionsUnits",
        named_by="name",
        retired_by="is_deleted",
        before_save=units_check_rights,
        before_delete=units_check_deletion,
        conflict_status=(400, 422),
        unique_error=("AcquisitionsUnit", "Name"),
        interface_version="1.1",
    )
)

vendors = register(
    listed(
        Resource(
            model=models.Vendor,
            path="/organizations-storage/organizations",
            noun="organization",
            key="organizations",
            named_by="name",
            coded_by="code",
            kind="vendor",
            retired_by="status",
            retired_as="Inactive",
            when_new={"status": "Active", "isVendor": True},
            protection=OwnUnits(),
            workflow=VendorWorkflow(),
            drops_passwords=True,
            is_foreign=True,
        )
    )
)

funds = register(
    listed(
        Resource(
            model=models.Fund,
            path="/finance-storage/funds",
            noun="fund",
            key="funds",
            named_by="name",
            coded_by="code",
            kind="fund",
            retired_by="fund_status",
            retired_as="Inactive",
            when_new={"fundStatus": "Active"},
            protection=OwnUnits(),
            workflow=ListedWorkflow(),
            requires_version=True,
            is_foreign=True,
        )
    )
)

fiscal_years = register(
    listed(
        Resource(
            model=models.FiscalYear,
            path="/finance-storage/fiscal-years",
            noun="fiscal-year",
            key="fiscalYears",
            named_by="name",
            coded_by="code",
            kind="fiscal year",
            retired_by="retired",
            protection=OwnUnits(),
            workflow=FiscalYearWorkflow(),
            filled_by_rules=("retired",),  # FOLIO's records do not have it.
            requires_version=True,
            is_foreign=True,
        )
    )
)

budgets = register(
    Resource(
        model=models.Budget,
        path="/finance-storage/budgets",
        noun="budget",
        key="budgets",
        named_by="name",
        protection=OwnUnits(hidden_with={"fund_id": funds, "fiscal_year_id": fiscal_years}),
        before_save=budgets_add_up,
        workflow=BudgetWorkflow(),
        filled_by_rules=("name", "budgetStatus", "allocated", "totalFunding"),
        requires_version=True,
        is_foreign=True,
    )
)

library_details = register(
    Resource(
        model=models.LibraryDetails,
        path="/acquisitions/library-details",
        noun="library details",
        key="libraryDetails",
        plural="library details",
        is_served=False,
        before_save=library_details_are_one,
        workflow=LibraryWorkflow(),
        before_load=library_details_take_their_id,
    )
)

memberships = register(
    Resource(
        model=models.Membership,
        path="/acquisitions-units-storage/memberships",
        noun="membership",
        key="acquisitionsUnitMemberships",
        before_save=memberships_check_rights,
        recognised_by=("user_id", "acquisitions_unit_id"),
    )
)

acquisition_methods = register(
    Resource(
        model=models.AcquisitionMethod,
        path="/orders-storage/acquisition-methods",
        noun="acquisition-method",
        key="acquisitionMethods",
        named_by="value",
        retired_by="deprecated",
        reference_data=reference.METHODS,
        absent_means={"deprecated": False},
        unique_error=("AcquisitionMethod", "value"),
        errors_follow_accept=True,
        interface_version="1.1",
        permission_stems=("", "orders-storage.acquisition-method"),
    )
)
