"""Which records acquisitions units keep from whom. This is the only place that decides it.

The least strict unit wins: a record is barred when it has a live unit that protects the operation, and no live unit
that leaves it open or has the actor as a member.
"""

from typing import Any
from uuid import UUID

from django.db.models import F

from acquisitions.models import Membership, Unit
from folio_storage.database.expressions import all_of, condition
from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.reading import ON_STANDBY
from folio_storage.records.relations import parent_barriers
from folio_storage.records.resource import Resource

FLAGS = {
    Operation.READ: "protect_read",
    Operation.CREATE: "protect_create",
    Operation.UPDATE: "protect_update",
    Operation.DELETE: "protect_delete",
}


# Nearly every request of a member runs this, so it is spelled out rather than built each time.
LIVE_UNITS = f"""
    SELECT id, id IN (SELECT acquisitions_unit_id FROM {Membership._meta.db_table} WHERE user_id = %s),
           {", ".join(FLAGS.values())}
    FROM {Unit._meta.db_table} WHERE NOT is_deleted
"""


def units_by_effect(actor: Actor, operation: Operation) -> tuple[list[UUID], list[UUID]]:
    """The live units that bar the actor from the operation, and those that admit them. Read once for each request."""
    if "units" not in actor.memo:
        actor.memo["units"] = tables.rows_of(LIVE_UNITS, [actor.id])
    closed: list[UUID] = []
    opened: list[UUID] = []
    for unit_id, is_member, *flags in actor.memo["units"]:
        (closed if flags[list(FLAGS).index(operation)] and not is_member else opened).append(unit_id)
    return closed, opened


class OwnUnits:
    """For records that list their units."""

    columns: tuple[str, ...] = ("acq_unit_ids",)

    def barriers(self, actor: Actor, operation: Operation) -> list[Any]:
        closed, opened = units_by_effect(actor, operation)
        units = F(self.columns[0])
        barriers = [_barred(units, closed, opened)] if closed else []
        if ON_STANDBY in actor.memo:
            barriers.append(_barred_where_read(units, actor, operation))
        return barriers


def _barred(units: F, closed: list[UUID], opened: list[UUID]) -> Any:
    template = "{} && {}::uuid[] AND NOT {} && {}::uuid[]"
    return condition(template, units, tables.uuid_array(closed), units, tables.uuid_array(opened))


def _barred_where_read(units: F, actor: Actor, operation: Operation) -> Any:
    """By the units as the statement itself sees them. A standby's record may still name one that has since changed.

    The first test does not depend on the record, so a library with no closed unit pays for none of the rest.
    """
    live = f"SELECT id FROM {Unit._meta.db_table} WHERE NOT is_deleted"
    own = f"SELECT acquisitions_unit_id FROM {Membership._meta.db_table} WHERE user_id = {{}}"
    closes = f"({FLAGS[operation]} AND id NOT IN ({own}))"
    closed, opened = f"{live} AND {closes}", f"{live} AND {closes} IS NOT TRUE"
    template = f"EXISTS ({closed}) AND {{}} && ARRAY({closed}) AND NOT {{}} && ARRAY({opened})"
    return condition(template, actor.id, units, actor.id, units, actor.id)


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
