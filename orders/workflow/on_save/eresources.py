"""What happens when a person saves an e-resource."""

from collections.abc import Callable, Sequence
from uuid import UUID

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.history import events_of
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import types
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Rows, Work, Workflow
from orders.models import Eresource, PoLine
from orders.workflow import problems, rule_writes
from orders.workflow.lines import online_access
from orders.workflow.lists import retired
from orders.workflow.receiving.settlement import lines_settle


class EresourceWorkflow(Workflow[Eresource]):
    def recognise(self, rows: Rows, is_taken: Callable[[UUID], bool], actor: Actor) -> dict[int, UUID | None]:
        """Takes the first row that names a line to mean that line's own e-resource."""
        named = {n: UUID(row["po_line_id"]) for n, row in rows.items() if types.is_uuid(str(row.get("po_line_id")))}
        eresources = online_access.eresources_of(set(named.values()))
        stored = {line_id: own.id for line_id, own in eresources.items() if not is_taken(own.id)}
        return {position: stored.pop(line_id, None) for position, line_id in named.items()}

    def hold(self, records: Sequence[Eresource]) -> None:
        if line_ids := _line_ids(records):
            rule_writes.lock_orders_of(line_ids)
            tables.lock(PoLine, line_ids)

    def problems(self, record: Eresource) -> list[Fault]:
        numbers = {"user_limit": record.user_limit, "activation_due": record.activation_due}
        negative = [
            rule_fault("cannot be negative", code="negative", path=name)
            for name, value in numbers.items()
            if (value or 0) < 0
        ]
        return [*negative, *problems.date_problems(record)]

    def objections(self, changes: Sequence[Change[Eresource]], work: Work) -> list[Fault]:
        arriving = [change.record for change in changes if change.alters("po_line_id")]
        lines = PoLine.objects.in_bulk(_line_ids(arriving))
        own = online_access.eresources_of(lines)
        faults = retired.objections(changes, work)
        deleted = set(events_of(PoLine).filter(id__in=_line_ids(arriving) - set(lines)).values_list("id", flat=True))
        for eresource in arriving:
            if eresource.po_line_id in deleted:
                problem = "is deleted. Restore that first"
                faults.append(rule_fault(problem, code="deleted", path="po_line_id", record_id=eresource.id))
            elif eresource.po_line_id in own and online_access.is_online(lines[eresource.po_line_id]):
                problem = "has its e-resource already"
                faults.append(rule_fault(problem, code="notUnique", path="po_line_id", record_id=eresource.id))
        return faults

    def follow(self, changes: Sequence[Change[Eresource]], work: Work) -> None:
        """Gives each line its own e-resource's terms, as if they had been typed on it."""
        lines = PoLine.objects.in_bulk(_line_ids([change.record for change in changes]))
        own = online_access.eresources_of([line.id for line in lines.values() if online_access.is_online(line)])
        edits = []
        for change in changes:
            if own.get(change.record.po_line_id) == change.record and change.origin is not Origin.RESTORE:
                line = lines[change.record.po_line_id]
                terms = online_access.eresource_terms(change.record)
                passed_on = {name: value for name, value in terms.items() if value}
                if change.stored:
                    passed_on |= online_access.differing(terms, online_access.eresource_terms(change.stored))
                changed = online_access.with_terms(line, passed_on)
                if changed is not line:
                    edits.append(rule_writes.change_of(changed, expected_version=line.version))
        steps.save(resource_for(PoLine), edits, work)
        work.at_the_end(lines_settle, filter(None, own))


def _line_ids(eresources: Sequence[Eresource]) -> set[UUID]:
    return {eresource.po_line_id for eresource in eresources if eresource.po_line_id}
