from folio_storage.directory.listed import ListedWorkflow, listed, names_are_unique
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from inventory import models, reference

relationship_types = register(
    Resource(
        model=models.InstanceRelationshipType,
        path="/instance-relationship-types",
        noun="instance-relationship-type",
        key="instanceRelationshipTypes",
        named_by="name",
        reference_data=reference.RELATIONSHIP_TYPES,
        conflict_status=(422, 400),
        permission_stems=("inventory-storage.instance-relationship-types",) * 2,
        reference_is_optional=True,
    )
)

locations = register(
    listed(
        Resource(
            model=models.Location,
            path="/locations",
            noun="location",
            key="locations",
            named_by="name",
            coded_by="code",
            kind="location",
            retired_by="is_active",
            retired_as=False,
            when_new={"isActive": True},
            before_save=names_are_unique,
            workflow=ListedWorkflow(),
            conflict_status=(422, 400),
            is_foreign=True,
        )
    )
)

material_types = register(
    listed(
        Resource(
            model=models.MaterialType,
            path="/material-types",
            noun="material-type",
            key="mtypes",
            named_by="name",
            kind="material type",
            retired_by="retired",
            reference_data=reference.MATERIAL_TYPES,
            before_save=names_are_unique,
            workflow=ListedWorkflow(),
            recognised_by=("name",),
            filled_by_rules=("retired",),  # FOLIO's records do not have it.
            conflict_status=(422, 400),
            is_foreign=True,
            reference_is_optional=True,
        )
    )
)
