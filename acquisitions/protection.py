"""Which records acquisitions units keep from whom. This is the only place that decides it.

The least strict unit wins: a record is barred when it has a live unit that protects the operation, and no live unit
that leaves it open or has the actor as a member.
"""

from typing import Any
from uuid import UUID

from django.db.models import Exists, F, OuterRef

from acquisitions.models import Membership, Unit
from folio_storage.database.expressions import all_of, condition
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.relations import parent_barriers
from folio_storage.records.resource import Resource

FLAGS = {
    Operation.READ: "protect_read",
    Operation.CREATE: "protect_create",
    Operation.UPDATE: "protect_update",
    Operation.DELETE: "protect_delete",
}


def live_units(actor: Actor) -> list[dict[str, Any]]:
    """Each unit's id and flags, and whether the actor belongs to it. Read once for each request."""
    if "units" not in actor.memo:
        is_member = Exists(Membership.objects.filter(acquisitions_unit=OuterRef("id"), user_id=actor.id))
        actor.memo["units"] = list(Unit.objects.filter(is_deleted=False).values("id", *FLAGS.values(), mine=is_member))
    return list(actor.memo["units"])


class OwnUnits:
    """For records that list their units."""

    columns: tuple[str, ...] = ("acq_unit_ids",)

    def barriers(self, actor: Actor, operation: Operation) -> list[Any]:
        closed: list[UUID] = []
        opened: list[UUID] = []
        for unit in live_units(actor):
            (closed if unit[FLAGS[operation]] and not unit["mine"] else opened).append(unit["id"])
        if not closed:
            return []
        units = F(self.columns[0])
        return [condition("{} && {}::uuid[] AND NOT {} && {}::uuid[]", units, closed, units, opened)]


class UnitsOf:
    """For records that follow a parent: the first of these columns that is set."""

    def __init__(self, **parents: Resource[Any]) -> None:
        self.parents = parents
        self.columns = tuple(parents)

    def barriers(self, actor: Actor, operation: Operation) -> list[Any]:
        barriers = []
        for position, (column, parent) in enumerate(self.parents.items()):
            unset = [condition("{} IS NULL", F(earlier)) for earlier in self.columns[:position]]
            barriers += [all_of(*unset, barrier) for barrier in parent_barriers(parent, column, actor, operation)]
        return barriers
