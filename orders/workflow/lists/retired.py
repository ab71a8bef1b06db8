"""What is retired, deprecated or inactive stays on the records that have it, and is put on no others."""

from collections.abc import Sequence
from typing import Any

from folio_storage.directory.lookup import name_for, retired_ids
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import types
from folio_storage.records.workflow.hooks import Work, Workflow
from folio_storage.records.write.references import references_in, referring_columns
from orders.models import Prefix, PurchaseOrder, Suffix

AFFIXES: dict[str, type[Prefix | Suffix]] = {"po_number_prefix": Prefix, "po_number_suffix": Suffix}


class RefusesRetired(Workflow[R]):
    """The workflow of a resource whose only rule is that nothing retired is put on it."""

    def objections(self, changes: Sequence[Change[R]], work: Work) -> list[Fault]:
        return objections(changes, work)


def objections(changes: Sequence[Change[R]], work: Work) -> list[Fault]:
    """Returns a fault for each retired entry that a change names anew."""
    changes = [change for change in changes if change.origin is not Origin.RESTORE]
    if not changes:
        return []
    faults = []
    for column, kinds in referring_columns(resource_for(type(changes[0].record))).items():
        edited = [
            change for change in changes if change.alters(column.attname) and getattr(change.record, column.attname)
        ]
        if not (edited and any(retired_of(kind, work) for kind in kinds)):
            continue
        for change in edited:
            before = getattr(change.stored, column.attname, None)
            had = {reference.id for reference in references_in(before, column.type, "")}
            for path, kind, given in references_in(getattr(change.record, column.attname), column.type, column.name):
                if given not in had and given in retired_of(kind, work):
                    problem = f"cannot be “{name_for(kind, given, work.actor)}”, which is retired"
                    faults.append(rule_fault(problem, code="retired", path=path, record_id=change.record.id))
    return faults


def affix_objections(changes: Sequence[Change[PurchaseOrder]]) -> list[Fault]:
    """As `objections`, for a prefix and a suffix, which an order holds by name."""
    faults = []
    for column, model in AFFIXES.items():
        given = [change.record for change in changes if change.alters(column) and change.origin is not Origin.RESTORE]
        deprecated = deprecated_affixes(model) if given else ()
        path = resource_for(PurchaseOrder).wire_name(column)
        for order in given:
            if getattr(order, column) in deprecated:
                problem = f"cannot be “{getattr(order, column)}”, which is retired"
                faults.append(rule_fault(problem, code="retired", path=path, record_id=order.id))
    return faults


def deprecated_affixes(model: type[Prefix | Suffix]) -> set[str]:
    return set(model.objects.filter(deprecated=True).values_list("name", flat=True))


def retired_of(refers_to: str, work: Work) -> set[str]:
    return work.memo.of(retired_ids, refers_to)


def without_retired(value: Any, kind: types.Type, work: Work) -> Any:
    """A document without what is retired, which the person is told of. A fund or a location goes with its row."""
    if isinstance(kind, types.Uuid) and kind.refers_to and value in retired_of(kind.refers_to, work):
        work.tell(f"“{name_for(kind.refers_to, value, work.actor)}” is retired, and was left out")
        return None
    if isinstance(kind, types.List):
        return [item for item in value if without_retired(item, kind.item, work) == item]
    if isinstance(kind, types.Object) and not kind.open:
        kept = {
            name: without_retired(item, kind.members.get(name, types.ANYTHING), work) for name, item in value.items()
        }
        return {name: item for name, item in kept.items() if item is not None}
    return value
