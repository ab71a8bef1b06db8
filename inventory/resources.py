"""Declares the resources of the inventory."""

from folio_storage.directory.listed import ListedWorkflow, listed, names_are_unique
from folio_storage.records.options import (
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    PullOptions,
    Retirement,
    StorageRules,
)
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from folio_storage.records.workflow.hooks import register_workflow
from inventory import models, reference_data

relationship_types = register(
    Resource(
        model=models.InstanceRelationshipType,
        path="/instance-relationship-types",
        noun="instance-relationship-type",
        key="instanceRelationshipTypes",
        named_by="name",
        reference_data=reference_data.RELATIONSHIP_TYPES,
        pull=PullOptions(may_be_missing=True),
        errors=ErrorForm(conflict_status=(422, 400), table="instance_relationship_type"),
        gateway=GatewayOptions(
            permission_stems=("inventory-storage.instance-relationship-types",) * 2,
            reference_is_optional=True,
        ),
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
            retirement=Retirement("is_active", value=False),
            when_new={"isActive": True},
            rules=StorageRules(before_save=[names_are_unique]),
            loading=LoadOptions(names_have_codes=True),
            errors=ErrorForm(conflict_status=(422, 400)),
            gateway=GatewayOptions(is_foreign=True),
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
            retirement=Retirement("retired"),
            reference_data=reference_data.MATERIAL_TYPES,
            rules=StorageRules(before_save=[names_are_unique]),
            # FOLIO's records do not say whether they are retired.
            loading=LoadOptions(recognised_by=("name",), filled_by_rules=("retired",)),
            errors=ErrorForm(conflict_status=(422, 400)),
            gateway=GatewayOptions(is_foreign=True, reference_is_optional=True),
        )
    )
)

register_workflow(ListedWorkflow(locations))
register_workflow(ListedWorkflow(material_types))
