import uuid

from django.db import models


class TenantJob(models.Model):
    """A finished install or upgrade, kept until Okapi has asked about it, perhaps of another server."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    attributes = models.JSONField()

    class Meta:
        default_permissions = ()
