"""Which records acquisitions units keep from whom. This is the only place that decides it.

The least strict unit wins: a record is barred when it has a live unit that protects the operation, and no live unit
that leaves it open or has the actor as a member. The statement that reads a record reads the units too, so it sees
both as they were at one moment.
"""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from acquisitions.models import Membership, Unit
from folio_storage.database.expressions import Sql, all_of, any_of, condition
from folio_storage.database.subqueries import Select
from folio_storage.records import registry
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.history import last_states
from folio_storage.records.models import OpenRecord, Record
from folio_storage.records.options import Protection
from folio_storage.records.read.relations import parent_barriers
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types

FLAGS = {
    Operation.READ: "protect_read",
    Operation.CREATE: "protect_create",
    Operation.UPDATE: "protect_update",
    Operation.DELETE: "protect_delete",
}
LIVE_UNITS = f"SELECT id FROM {Unit._meta.db_table} WHERE NOT is_deleted"
OWN_UNITS = f"SELECT acquisitions_unit_id FROM {Membership._meta.db_table} WHERE user_id = {{}}"


def _ids_in(json: Sql) -> Sql:
    """The UUIDs in a JSON value, as an array. Anything else in it is passed over."""
    texts = "SELECT item #>> '{{}}' FROM jsonb_path_query({}, '$[*]') item"
    return Sql(f"ARRAY(SELECT id::uuid FROM ({texts}) items (id) WHERE id ~ {{}})", json, types.ANY_UUID_PATTERN)


class OwnUnits(Protection):
    """Protects records that list their units. `hidden_with` has parents, by column, that hide them too."""

    columns: tuple[str, ...] = ("acq_unit_ids",)
    units: F | Sql = F("acq_unit_ids")

    def __init__(self, hidden_with: Mapping[str, Resource[Any]] | None = None) -> None:
        self.hidden_with = hidden_with or {}

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        closes = f"({FLAGS[operation]} AND id NOT IN ({OWN_UNITS}))"
        closed, opened = f"{LIVE_UNITS} AND {closes}", f"{LIVE_UNITS} AND NOT {closes}"
        # The first test does not depend on the record, so a library with no closed unit pays for none of the rest.
        template = f"EXISTS ({closed}) AND {{}} && ARRAY({closed}) AND NOT {{}} && ARRAY({opened})"
        barriers = [condition(template, actor.id, self.units, actor.id, self.units, actor.id)]
        if operation is Operation.READ:
            for column, parent in self.hidden_with.items():
                barriers += parent_barriers(parent, column, actor, operation)
        return barriers

    def is_orphaned(self) -> Sql:
        deleted = last_states(Unit).values("id")
        return condition("{} && ARRAY{}", self.units, deleted)


class UnitsAmongExtras(OwnUnits):
    """Protects open records that list their units in a property which nothing checks."""

    columns = ("extras",)
    units = _ids_in(Sql("{} -> 'acqUnitIds'", F("extras")))

    def deciding_values(self, record: Record) -> object:
        assert isinstance(record, OpenRecord)
        return record.extras.get("acqUnitIds")


class UnitsOf(Protection):
    """Protects records as their parent is, which is in the first of these columns that is set."""

    def __init__(self, **parents: Resource[Any]) -> None:
        self.parents = parents
        self.columns = tuple(parents)

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        barriers = []
        for position, (column, parent) in enumerate(self.parents.items()):
            unset = [condition("{} IS NULL", F(earlier)) for earlier in self.columns[:position]]
            barriers += [all_of(*unset, barrier) for barrier in parent_barriers(parent, column, actor, operation)]
        return barriers


class UnitsOfEach(Protection):
    """Protects records that list other records' ids as text. They are barred if any of those is."""

    def __init__(self, column: str, listed: Resource[Any]) -> None:
        self.columns, self.listed = (column,), listed

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        is_barred = any_of(*self.listed.barriers(actor, operation))
        barred_ids = Select(self.listed.model, F("id"), is_barred)
        listed_ids = _ids_in(Sql("to_jsonb({})", F(self.columns[0])))
        return [condition("EXISTS (SELECT FROM unnest({}) listed WHERE listed IN {})", listed_ids, barred_ids)]


def records_in(unit_id: UUID) -> list[QuerySet[Any]]:
    """The records that list the unit as one of their own, whoever may see them, from each resource that has any."""
    found = (
        resource.model.objects.filter(condition("{} @> ARRAY[{}]::uuid[]", resource.protection.units, unit_id))
        for resource in registry.resources.values()
        if isinstance(resource.protection, OwnUnits)
    )
    return [records for records in found if records.exists()]
