"""What the library's rules remember, and FOLIO's records have no field for.

None has a foreign key, so each is still there when its order, line or title is restored.
"""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from folio_storage.records.fields import NestedField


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

    class Way(models.TextChoices):
        SERVER = "server", "Through the mail server"
        OWN_PROGRAM = "own program", "From their own mail program"
        BY_HAND = "by hand", "By post, by phone or on the vendor's site"
        PRESUMED = "presumed"  # No letter is known, but the order is ticked as sent, or something has come.

    order_id = models.UUIDField(db_index=True)
    kind = models.TextField(choices=Kind)
    way = models.TextField(choices=Way)
    subject = models.TextField(default="")
    vendor_id = models.UUIDField(null=True)
    # The order as the vendor has it after this letter, in the form that `workflow/ordering/order_changes.py` compares.
    contents = NestedField(default=dict)
    piece_ids = ArrayField(models.UUIDField(), default=list)
    recipient = models.TextField()
    sent_by = models.TextField()
    sent_date = models.DateTimeField()
    # False while the mail server has not answered. If it never does, the letter has perhaps gone.
    has_gone = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["order_id", "kind", "sent_date"], name="dispatch_unique")]
