"""Declares the resources of acquisitions, and gives them their workflows."""

from acquisitions import models, reference_data
from acquisitions.protection import OwnUnits
from acquisitions.services.budgets import budgets_add_up
from acquisitions.services.library import library_details_are_one, library_details_take_their_id
from acquisitions.services.units import memberships_check_rights, units_check_deletion, units_check_rights
from acquisitions.workflow.funds import BudgetWorkflow, FiscalYearWorkflow
from acquisitions.workflow.library import LibraryWorkflow
from acquisitions.workflow.vendors import VendorWorkflow
from folio_storage.directory.listed import ListedWorkflow, listed
from folio_storage.records.options import (
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    PullOptions,
    Retirement,
    SearchOptions,
    StorageRules,
    WireForm,
)
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from folio_storage.records.workflow.hooks import register_workflow

units = register(
    Resource(
        model=models.Unit,
        path="/acquisitions-units-storage/units",
        noun="unit",
        key="acquisitionsUnits",
        named_by="name",
        retirement=Retirement("is_deleted"),
        rules=StorageRules(before_save=[units_check_rights], before_delete=[units_check_deletion]),
        pull=PullOptions(is_read_twice=True),
        errors=ErrorForm(
            conflict_status=(400, 422), unique_error=("AcquisitionsUnit", "Name"), table="acquisitions_unit"
        ),
        gateway=GatewayOptions(interface_version="1.1"),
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
            retirement=Retirement("status", "Inactive"),
            when_new={"status": "Active", "isVendor": True},
            protection=OwnUnits(),
            wire=WireForm(drops_passwords=True),
            gateway=GatewayOptions(is_foreign=True),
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
            retirement=Retirement("fund_status", "Inactive"),
            when_new={"fundStatus": "Active"},
            protection=OwnUnits(),
            wire=WireForm(requires_version=True),
            gateway=GatewayOptions(is_foreign=True),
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
            retirement=Retirement("retired"),
            protection=OwnUnits(),
            # FOLIO's records do not say whether they are retired.
            loading=LoadOptions(filled_by_rules=("retired",)),
            wire=WireForm(requires_version=True),
            gateway=GatewayOptions(is_foreign=True),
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
        rules=StorageRules(before_save=[budgets_add_up]),
        loading=LoadOptions(filled_by_rules=("name", "budgetStatus", "allocated", "totalFunding")),
        wire=WireForm(requires_version=True),
        gateway=GatewayOptions(is_foreign=True),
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
        rules=StorageRules(before_save=[library_details_are_one]),
        loading=LoadOptions(before_load=library_details_take_their_id),
    )
)

memberships = register(
    Resource(
        model=models.Membership,
        path="/acquisitions-units-storage/memberships",
        noun="membership",
        key="acquisitionsUnitMemberships",
        rules=StorageRules(before_save=[memberships_check_rights]),
        loading=LoadOptions(recognised_by=("user_id", "acquisitions_unit_id")),
        pull=PullOptions(is_read_twice=True),
        errors=ErrorForm(table="acquisitions_unit_membership"),
    )
)

acquisition_methods = register(
    Resource(
        model=models.AcquisitionMethod,
        path="/orders-storage/acquisition-methods",
        noun="acquisition-method",
        key="acquisitionMethods",
        named_by="value",
        retirement=Retirement("deprecated"),
        reference_data=reference_data.METHODS,
        search=SearchOptions(absent_means={"deprecated": False}),
        pull=PullOptions(is_read_twice=True),
        errors=ErrorForm(
            unique_error=("AcquisitionMethod", "value"),
            errors_follow_accept=True,
            table="acquisition_method",
        ),
        gateway=GatewayOptions(interface_version="1.1", permission_stems=("", "orders-storage.acquisition-method")),
    )
)

register_workflow(VendorWorkflow(vendors))
register_workflow(ListedWorkflow(funds))
register_workflow(FiscalYearWorkflow(fiscal_years))
register_workflow(BudgetWorkflow(budgets))
register_workflow(LibraryWorkflow(library_details))
