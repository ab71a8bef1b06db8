"""What the library's rules remember, and FOLIO's records have no field for.

None has a foreign key, so each is still there when its order, line or title is restored.
"""

from django.contrib.postgres.fields import ArrayField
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


class Dispatch(models.Model):
    """That an order, or a claim for some of its pieces, went to the vendor."""

    class Kind(models.TextChoices):
        ORDER = "order"
        CLAIM = "claim"

    order_id = models.UUIDField(db_index=True)
    kind = models.TextField(choices=Kind)
    piece_ids = ArrayField(models.UUIDField(), default=list)
    recipient = models.TextField()
    sent_by = models.TextField()
    sent_date = models.DateTimeField()
    by_own_program = models.BooleanField(default=False)
    # False while the mail server has not answered, and for good if we were stopped before it did.
    has_gone = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
