"""Acquisitions units and their members."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from folio_storage.database.constraints import unique_text
from folio_storage.records.fields import IdField
from folio_storage.records.history import with_history
from folio_storage.records.models import Record


@with_history
class Unit(Record):
    """A team, such as the law library, that can keep its orders to its own members."""

    name = models.TextField()
    description = models.TextField(null=True)
    is_deleted = models.BooleanField("retired", default=False)
    protect_create = models.BooleanField("only members can create", default=True)
    protect_read = models.BooleanField("only members can see", default=False)
    protect_update = models.BooleanField("only members can change", default=True)
    protect_delete = models.BooleanField("only members can delete", default=True)

    class Meta:
        verbose_name = "acquisitions unit"
        constraints = [unique_text("name", name="unit_name_unique")]

    def __str__(self) -> str:
        return self.name


@with_history
class Membership(Record):
    """One person's place in a unit. The person may be a user here or in FOLIO."""

    user_id = IdField("person", refers_to="person", db_index=True)
    acquisitions_unit = models.ForeignKey(Unit, models.PROTECT, related_name="memberships", verbose_name="unit")

    def __str__(self) -> str:
        unit = Unit.objects.filter(id=self.acquisitions_unit_id).first()  # A deleted membership may outlive it.
        return f"Membership of {unit or 'a deleted unit'}"


def units_field() -> ArrayField:
    return ArrayField(IdField(refers_to="acquisitions.Unit"), default=list, verbose_name="acquisitions units")
