"""The tables that say when carried rows changed, and which backups a tenant began from."""

import uuid

from django.db import models


class RowChange(models.Model):
    """When a row of a plain table was last written or deleted. Triggers keep it, as those tables have no history."""

    table_name = models.TextField()
    key = models.JSONField()
    changed = models.DateTimeField(null=True)  # Null if that was before any release noted it.

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["table_name", "key"], name="row_change_unique")]


class Fork(models.Model):
    """That this tenant began anew from a backup, and knows nothing of what the original did afterwards."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    backup_made = models.DateTimeField()

    class Meta:
        default_permissions = ()
