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
        conflict_status=(422, 400),
        permission_stems=("inventory-storage.instance-relationship-types",) * 2,
        reference_data=reference.RELATIONSHIP_TYPES,
        reference_is_optional=True,
    )
)
