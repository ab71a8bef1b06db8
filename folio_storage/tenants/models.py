"""What each tenant's schema says about the tenant itself."""

import uuid

from django.db import models


class TenantJob(models.Model):
    """A finished install or upgrade, kept until Okapi has asked about it, perhaps of another server."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    attributes = models.JSONField()

    class Meta:
        default_permissions = ()


class TenantState(models.Model):
    """What decides which of other modules' messages are for this tenant. It has one row, or none."""

    id = models.IntegerField(primary_key=True, default=1)
    is_disabled = models.BooleanField(default=False)  # By the gateway, which has left its data here.
    pulled = models.DateTimeField(null=True)  # When its last copy began. Its source has handled what came before.
    first_listened = models.DateTimeField(null=True)  # To Kafka. Older messages may be older than its records.

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return "disabled" if self.is_disabled else "enabled"


class KeptZone(models.Model):
    """The installation's time zone when this tenant was made. It has one row, or none in a tenant that keeps UTC."""

    id = models.IntegerField(primary_key=True, default=1)
    name = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
