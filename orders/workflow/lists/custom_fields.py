"""What happens when a person defines a custom field, and what such fields ask of orders and lines."""

from collections.abc import Iterator, Sequence

from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow.hooks import Draft, Work, Workflow
from folio_storage.records.write.references import counts_in_words
from orders.models import CustomField, PoLine, PurchaseOrder
from orders.models.custom_fields import SELECT_TYPES
from orders.services.custom_fields import definitions, locks, usage


class CustomFieldWorkflow(Workflow[CustomField]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for document, _, _ in drafts:
            kind = document.get("type")
            if kind == CustomField.Type.CHECKBOX:
                document["checkboxField"] = document.get("checkboxField") or {}
            elif kind in SELECT_TYPES and isinstance(block := document.get("selectField") or {}, dict):
                document["selectField"] = {"multiSelect": kind == CustomField.Type.MULTI_SELECT, "options": {}} | block

    def hold(self, records: Sequence[CustomField]) -> None:
        locks.hold_definitions()

    def complete(self, changes: Sequence[Change[CustomField]], work: Work) -> None:
        """Completes definitions, and asks before values are lost. It asks here, so as to ask inside FOLIO too."""
        for change in changes:
            definitions.definition_complete(change)
        removals = definitions.option_removals(changes)
        work.must_see([loss for removal in removals for loss in _losses(removal, work.actor)])

    def objections(self, changes: Sequence[Change[CustomField]], work: Work) -> list[Fault]:
        faults = []
        renamed = [change.record for change in changes if change.alters("name") and change.origin is not Origin.RESTORE]
        for field in renamed:
            others = CustomField.objects.filter(entity_type=field.entity_type).exclude(id=field.id)
            if any(other.name.casefold() == field.name.casefold() for other in others):
                problem = f"is already used for a field on {field.get_entity_type_display().lower()}"
                faults.append(rule_fault(problem, code="notUnique", path="name", record_id=field.id))
        return faults


def field_move(field: CustomField, places: int, work: Work) -> None:
    """Moves a field up or down among those that are shown on the same records."""
    locks.hold_definitions()
    fields = list(CustomField.objects.filter(entity_type=field.entity_type).order_by("position", "id"))
    if field in fields:
        place = fields.index(field)
        fields.insert(max(place + places, 0), fields.pop(place))
        definitions.positions_give(fields, work.actor)


def missing_values(changes: Sequence[Change[PurchaseOrder]] | Sequence[Change[PoLine]], work: Work) -> list[Fault]:
    """Returns a fault for each required value that a new record lacks, or a stored one loses."""
    faults = []
    for change in changes:
        record, before = change.record, change.stored
        if change.is_exact or (before and not change.alters("custom_fields")):
            continue
        for key in work.memo.of(_required_keys, type(record)):
            if _lacks(record, key) and not (before and _lacks(before, key)):
                path = f"{CUSTOM_FIELDS}.{key}"
                faults.append(rule_fault("is required", code="required", path=path, record_id=record.id))
    return faults


def _losses(removal: usage.Removal, actor: Actor) -> Iterator[Fault]:
    field = removal.field
    for option_id in removal.option_ids:
        if uses := usage.uses_of(field, actor, [option_id]):
            label = " ".join(field.labels[option_id].split())  # A page sends this back, to show it was read.
            loss = f"removing the option “{label}” takes it off {counts_in_words(uses)}, and Restore cannot undo that"
            yield rule_fault(loss, code="optionInUse", record_id=field.id)


def _lacks(record: PurchaseOrder | PoLine, key: str) -> bool:
    return (record.custom_fields or {}).get(key) in (None, [])


def _required_keys(model: type[PurchaseOrder | PoLine]) -> list[str]:
    custom = resource_for(model).custom_values()
    return [key for key, kind in custom.fields.items() if kind.is_required] if custom else []
