"""What the library's rules remember, and FOLIO's records have no field for.

Neither has a foreign key, so each is still there when its line or title is restored.
"""

from django.db import models


class Cancellation(models.Model):
    """That a line was cancelled on its own, and not by the closing of its order."""

    po_line_id = models.UUIDField(primary_key=True)
    reason = models.TextField(default="")
    note = models.TextField(default="")

    class Meta:
        default_permissions = ()


class LastRun(models.Model):
    """The pattern of a serial's latest run of issues, for the next to carry on from."""

    title_id = models.UUIDField(primary_key=True)
    pattern = models.JSONField()

    class Meta:
        default_permissions = ()
