"""Which records hold a field's values: counting them, taking the values away, and putting them back.

Those records keep their metadata, and no rule or audit event follows. Their version moves on, and history is kept.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple
from uuid import UUID

from django.db import transaction
from django.db.models import F, JSONField, OuterRef, QuerySet, Subquery

from folio_storage.database.expressions import Sql, any_of, condition
from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.errors import Forbidden, rule_fault
from folio_storage.records.history import events_of, recorded_as
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from orders.models import CustomField, OrderTemplate, PoLine, PurchaseOrder
from orders.services.custom_fields import locks

AT_ONCE = 5000  # Keeps each statement well within the time limit.
MOST_LOCKING_TRIES = 20


class Removal(NamedTuple):
    field: CustomField
    option_ids: Collection[str] = ()  # Without any, the whole field goes.


@dataclass(frozen=True)
class Holder:
    """A table whose records hold values: in a column of their own, or among their extra properties."""

    model: type[Record]
    column: str
    member: str = ""

    @property
    def resource(self) -> Resource[Any]:
        return resource_for(self.model)

    @property
    def values(self) -> Sql | F:
        return Sql("{} -> {}", F(self.column), self.member) if self.member else F(self.column)

    def values_of(self, record: Record | None) -> Any:
        whole = getattr(record, self.column, None)
        return whole.get(self.member) if whole and self.member else whole

    def value(self, key: str) -> Sql:
        return Sql("{} -> {}::text", self.values, key)

    def has(self, key: str, option_ids: Collection[str] = ()) -> Sql:
        """The condition that a record holds the key, or one of these options under it, alone or in a list."""
        has_key = condition("{} ? {} AND jsonb_typeof({}) = 'object'", self.values, key, self.values)
        if not option_ids:
            return has_key
        value = self.value(key)
        return condition("{} AND {} ?| {} AND jsonb_typeof({}) <> 'object'", has_key, value, list(option_ids), value)

    def without(self, key: str, option_ids: Collection[str] = ()) -> Sql:
        """The values without that key, or without these options under it."""
        others = Sql("{} - {}::text", self.values, key)
        if not option_ids:
            return others
        value = self.value(key)
        rest = Sql("CASE jsonb_typeof({}) WHEN 'array' THEN {} - {}::text[] END", value, value, list(option_ids))
        return Sql("coalesce(jsonb_set({}, {}, nullif({}, '[]')), {})", self.values, [key], rest, others)

    def rewrite(self, ids: list[UUID], values: Sql) -> None:
        whole = Sql("jsonb_set({}, {}, {})", F(self.column), [self.member], values) if self.member else values
        changes = {self.column: Sql("{}", whole, output_field=JSONField()), "version": F("version") + 1}
        for start in range(0, len(ids), AT_ONCE):
            self.model._default_manager.filter(tables.among(ids[start : start + AT_ONCE])).update(**changes)


# In the order in which writes lock them. A record may hold the other entity type's keys, so all three always count.
HOLDERS: dict[type[Record], Holder] = {
    PurchaseOrder: Holder(PurchaseOrder, "custom_fields"),
    PoLine: Holder(PoLine, "custom_fields"),
    OrderTemplate: Holder(OrderTemplate, "extras", CUSTOM_FIELDS),
}


def uses_of(field: CustomField, actor: Actor, option_ids: Collection[str] = ()) -> dict[Resource[Any], int]:
    """How many records of each resource use the field, or one of these options, of those that the actor may read."""
    counts = {holder.resource: records.count() for holder, records in _using(field, actor, option_ids)}
    return {resource: count for resource, count in counts.items() if count}


def uses_by_option(field: CustomField, actor: Actor) -> Counter[str]:
    counts: Counter[str] = Counter()
    for holder, records in _using(field, actor):
        sql, params = records.values_list(holder.value(field.key)).query.sql_with_params()
        statement = (
            f"SELECT option, count(*) FROM ({sql}) held (value), unnest(%s::text[]) option"
            " WHERE value ? option AND jsonb_typeof(value) <> 'object' GROUP BY option"
        )
        counts.update(dict(tables.rows_of(statement, [*params, list(field.labels)])))
    return counts


def is_kept_from(field: CustomField, actor: Actor, option_ids: Collection[str] = ()) -> bool:
    """Whether units keep the actor from reading or changing a record that uses it."""
    return any(
        holder.model._default_manager.filter(holder.has(field.key, option_ids), barrier).exists()
        for holder in HOLDERS.values()
        for operation in (Operation.READ, Operation.UPDATE)
        for barrier in holder.resource.barriers(actor, operation)
    )


def hold_users(removals: Sequence[Removal]) -> None:
    """Locks every record that holds such a value, and lets no other gain one. Name all of a transaction's at once.

    A write locks its record before it relies on the definitions, so the records must come first here too. If one gains
    a value between the two steps, the second is undone to lock that record, as waiting for it could deadlock.
    """
    if not removals:
        return
    users = [
        holder.model._default_manager.filter(any_of(*(holder.has(field.key, ids) for field, ids in removals)))
        for holder in HOLDERS.values()
    ]
    for _ in range(MOST_LOCKING_TRIES):
        locked = [len(_lock(records)) for records in users]
        with transaction.atomic():
            locks.stop_value_writes()
            if [records.count() for records in users] == locked:
                return
            transaction.set_rollback(True)
    locks.stop_value_writes()
    for records in users:
        _lock(records)


def values_remove(removals: Sequence[Removal], actor: Actor) -> None:
    """Takes the values off their records. A single value, or a list that is left empty, loses its key."""
    hold_users(removals)
    for field, option_ids in removals:
        if is_kept_from(field, actor, option_ids):
            what = "an option that would go" if option_ids else f"“{field}”"
            problem = f"{what} is used by records that are kept to the members of a unit"
            raise Forbidden(rule_fault(problem, record_id=field.id))
        with recorded_as(actor):
            for holder in HOLDERS.values():
                users = holder.model._default_manager.filter(holder.has(field.key, option_ids))
                holder.rewrite(list(users.values_list("id", flat=True)), holder.without(field.key, option_ids))


def values_put_back(former_key: str, key: str, deletion: UUID, actor: Actor) -> None:
    """Puts back the values that went in that deletion. A record that has the key again keeps what it has."""
    with recorded_as(actor):
        for holder in HOLDERS.values():
            events = events_of(holder.model).filter(holder.has(former_key), pgh_context_id=deletion)
            has_room = "coalesce(jsonb_typeof({}), 'object') = 'object' AND {} IS NULL"
            lacks_it = condition(has_room, holder.values, holder.value(key))
            ids = _lock(holder.model._default_manager.filter(lacks_it, id__in=events.values("id")))
            own_events = events.filter(id=OuterRef("id")).order_by("-pgh_id")
            former = Subquery(own_events.values_list(holder.value(former_key))[:1])
            holder.rewrite(ids, Sql("coalesce({}, '{{}}') || jsonb_build_object({}, {})", holder.values, key, former))


def _using(
    field: CustomField, actor: Actor, option_ids: Collection[str] = ()
) -> Iterator[tuple[Holder, QuerySet[Any]]]:
    for holder in HOLDERS.values():
        yield holder, holder.resource.readable(actor).filter(holder.has(field.key, option_ids))


def _lock(records: QuerySet[Any]) -> list[UUID]:
    return list(records.select_for_update(no_key=True).order_by("id").values_list("id", flat=True))
