from acquisitions import models, reference, services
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
        conflict_status=(400, 422),
        unique_error=("AcquisitionsUnit", "Name"),
        interface_version="1.1",
        before_save=services.units_check_rights,
        before_delete=services.units_check_deletion,
    )
)

memberships = register(
    Resource(
        model=models.Membership,
        path="/acquisitions-units-storage/memberships",
        noun="membership",
        key="acquisitionsUnitMemberships",
        before_save=services.memberships_check_rights,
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
        unique_error=("AcquisitionMethod", "value"),
        errors_follow_accept=True,
        absent_means={"deprecated": False},
        interface_version="1.1",
        permission_stems=("", "orders-storage.acquisition-method"),
        reference_data=reference.METHODS,
    )
)
