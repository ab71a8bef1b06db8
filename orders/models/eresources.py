"""E-resources."""

from django.db import models

from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record


@with_history
class Eresource(Record):
    """The terms of access to something ordered online."""

    activated = models.BooleanField(null=True)
    activation_due = models.IntegerField("days until activation", null=True)
    create_inventory = models.BooleanField(null=True)
    trial = models.BooleanField(null=True)
    expected_activation = models.DateTimeField(null=True)
    user_limit = models.IntegerField(null=True)
    access_provider = IdField(null=True, refers_to="vendor")
    po_line_id = IdField("order line", null=True, refers_to="orders.PoLine", db_index=True)
    license = IdField("licence", null=True, refers_to="licence")

    class Meta:
        verbose_name = "e-resource"

    def __str__(self) -> str:
        return "Trial access" if self.trial else "Online access"
