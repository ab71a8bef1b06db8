"""The lists that orders depend on. What is in use is retired, and not deleted."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from acquisitions.models import Membership, Unit
from acquisitions.protection import FLAGS, records_in
from folio_storage.directory.models import Name
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.workflow.hooks import Work, Workflow
from folio_storage.records.write import storage
from folio_storage.records.write.references import dependents, uses_in_words, uses_of
from orders.models import PurchaseOrder
from orders.workflow.lists import retired

Uses = list[QuerySet[Any]]


class ListWorkflow(Workflow[R]):
    def uses(self, record: R) -> Uses:
        return uses_of(record._meta.label, record.id)

    def reasons_to_keep(self, records: Sequence[R], actor: Actor) -> list[Fault]:
        in_use = ((record, uses) for record in records if (uses := self.uses(record)))
        return [
            rule_fault(f"Used by {uses_in_words(uses, actor)}", code="inUse", record_id=record.id)
            for record, uses in in_use
        ]


def reasons_from_children(records: Sequence[R], advice: str, actor: Actor) -> list[Fault]:
    """Returns a reason to keep each record that has others hanging on it."""
    held = dependents(resource_for(type(records[0])), [record.id for record in records]) if records else {}
    return [
        rule_fault(f"It has {uses_in_words(children, actor)}. {advice}", code="hasDependents", record_id=record_id)
        for record_id, children in held.items()
    ]


class NamedOnOrders(ListWorkflow[R]):
    """A list whose entries an order holds by name."""

    def __init__(self, resource: Resource[R], lookup: str) -> None:
        super().__init__(resource)
        self.lookup = lookup

    def uses(self, record: R) -> Uses:
        orders = PurchaseOrder.objects.filter(**{self.lookup: str(record)})
        return [orders] if orders.exists() else []


class NameWorkflow(ListWorkflow[Name]):
    def uses(self, record: Name) -> Uses:
        return uses_of(record.kind, record.id)

    def objections(self, changes: Sequence[Change[Name]], work: Work) -> list[Fault]:
        """Refuses a new kind for a name in use, and a name twice. A load may have that, as FOLIO's lists do."""
        faults = []
        for change in changes:
            name, before = change.record, change.stored
            if before and change.alters("kind") and (uses := self.uses(before)):
                problem = f"cannot change, as it is a {before.kind} of {uses_in_words(uses, work.actor)}"
                faults.append(rule_fault(problem, code="inUse", path="kind", record_id=name.id))
            if change.origin is not Origin.LOAD and (change.alters("name") or change.alters("kind")):
                others = resource_for(Name).readable(work.actor).filter(kind=name.kind).exclude(id=name.id)
                alike = by_folded_text(others, "name", [name.name]).get(name.name, [])
                for spelling in {spelling for _, spelling in alike if spelling.casefold() == name.name.casefold()}:
                    problem = f"is in the list already, as “{spelling}”"
                    faults.append(rule_fault(problem, code="notUnique", path="name", record_id=name.id))
        return faults


class UnitWorkflow(ListWorkflow[Unit]):
    def uses(self, record: Unit) -> Uses:
        return records_in(record.id)

    def effect_of_retiring(self, record: Unit, actor: Actor) -> str:
        protects = not record.is_deleted and any(getattr(record, flag) for flag in FLAGS.values())
        if not (protects and (uses := self.uses(record))):
            return ""
        name = " ".join(str(record).split())  # A page sends this back, to show that it was read.
        return f"Once retired, “{name}” no longer protects {uses_in_words(uses, actor)}, or anything that hangs on them"

    def objections(self, changes: Sequence[Change[Unit]], work: Work) -> list[Fault]:
        retiring = [change.stored for change in changes if change.stored and change.record.is_deleted]
        effects = {unit.id: self.effect_of_retiring(unit, work.actor) for unit in retiring}
        work.must_see(
            [rule_fault(effect, code="unitInUse", record_id=unit_id) for unit_id, effect in effects.items() if effect]
        )
        return []


class MembershipWorkflow(Workflow[Membership]):
    def objections(self, changes: Sequence[Change[Membership]], work: Work) -> list[Fault]:
        joining = [
            change.record for change in changes if change.alters("user_id") or change.alters("acquisitions_unit_id")
        ]
        members = set(_others_like(joining).values_list("user_id", "acquisitions_unit"))
        return retired.objections(changes, work) + [
            rule_fault("is a member of that unit already", code="notUnique", path="userId", record_id=membership.id)
            for membership in joining
            if (membership.user_id, membership.acquisitions_unit_id) in members
        ]

    def before_delete(self, records: Sequence[Membership], work: Work) -> None:
        """Deletes their twins too, as a program may have made someone a member twice."""
        leaving = {(membership.user_id, membership.acquisitions_unit_id) for membership in records}
        twins = [other.id for other in _others_like(records) if (other.user_id, other.acquisitions_unit_id) in leaving]
        storage.delete(resource_for(Membership), twins, work.actor)


def _others_like(memberships: Sequence[Membership]) -> QuerySet[Membership]:
    """The other memberships of the same people."""
    others = Membership.objects.exclude(id__in=[membership.id for membership in memberships])
    return others.filter(user_id__in={membership.user_id for membership in memberships})
