"""The tables of locations, material types and relationship types."""

import uuid

from django.db import models

from folio_storage.database.constraints import unique_text
from folio_storage.directory.models import NamedRecord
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


@with_history
class Location(NamedRecord):
    """Where copies are shelved."""

    code = models.TextField()
    is_active = models.BooleanField("in use", null=True)
    description = models.TextField(null=True)
    discovery_display_name = models.TextField("name in the catalogue", null=True)

    class Meta:
        constraints = [unique_text("code", name="location_code_unique")]


@with_history
class MaterialType(NamedRecord):
    """What a copy physically is, such as a book or a DVD."""

    source = models.TextField(null=True)
    retired = models.BooleanField(null=True)
