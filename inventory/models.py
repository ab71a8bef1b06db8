import uuid

from django.db import models

from folio_storage.database.constraints import unique_text
from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import OpenRecord


@with_history
class InstanceRelationshipType(OpenRecord):
    """How one catalogue record relates to another, such as being bound with it."""

    id = IdField(primary_key=True, default=uuid.uuid4, any_version=True)
    name = models.TextField()

    class Meta:
        constraints = [unique_text("name", name="instance_relationship_type_name_unique")]

    def __str__(self) -> str:
        return self.name
